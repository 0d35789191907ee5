#include "cover/search/swap_search.hpp"

#include "cover/cover_edits.hpp"
#include "cover/search/swap_move.hpp"
#include "cycles/order/free_lists.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {
namespace {

// A cycle of at most this many hops leads from any of its vertices to any other, or back, in two.
constexpr std::uint32_t kMostHopsInBatches = 5;
constexpr std::size_t kMovesInTask = 4;
constexpr std::size_t kMovesInBatch = 192;

// Tells which members can have a new cycle, because of the vertices released during a batch.
class Releases {
 public:
  explicit Releases(const CycleFinder& finder) : finder_(&finder) {}

  void add(VertexId released) {
    for (const int direction : {kForward, kBackward}) {
      mark(released, direction);
      for (const VertexId u : finder_->free_lists()->free_neighbours(1 - direction, released))
        mark(u, direction);
    }
  }
  bool are_near(VertexId v) const {
    const auto is_marked = [&](std::span<const VertexId> neighbours, int direction) {
      std::uint64_t any = 0;
      for (const VertexId u : neighbours) any |= bits_[u / 32] >> (u % 32 * 2 + direction);
      return (any & 1) != 0;
    };
    const Graph& graph = finder_->graph();
    return is_marked(graph.out[v], kForward) || is_marked(graph.in[v], kBackward);
  }
  void clear() {
    for (const VertexId u : marked_) bits_[u / 32] = 0;
    marked_.clear();
  }

 private:
  void mark(VertexId u, int direction) {
    bits_[u / 32] |= std::uint64_t{1} << (u % 32 * 2 + direction);
    marked_.push_back(u);
  }

  const CycleFinder* finder_;
  // For each vertex and direction, whether at most one step leads to a released vertex.
  Buffer<std::uint64_t> bits_{finder_->vertex_count() / 32 + 1};
  Vector<VertexId> marked_;
};

class SwapSearch {
 public:
  SwapSearch(Problem& problem, Random& random, Budget& budget)
      : problem_(problem), finder_(*problem.finder), random_(random), budget_(budget) {
    for (VertexId v = 0; v < state_.count; ++v) {
      budget_.spend(1);
      state_.free[v] = finder_.is_free(v) ? 1 : 0;
      if (problem_.cost(v) == 0) {
        if (state_.free[v] != 0) block(v);
        continue;
      }
      state_.cheapest = std::min(state_.cheapest, problem_.cost(v));
      if (state_.free[v] == 0) add_member(v);
    }
    if (problem_.costs.empty() && finder_.rule().hop_limit <= kMostHopsInBatches)
      searches_ = finder_.parallel_searches();
    for (const auto& search : searches_) moves_.emplace_back(state_, *search);
    if (searches_.empty()) {
      moves_.emplace_back(state_, finder_);
    } else {
      releases_.emplace(finder_);
    }
  }

  void run(Cooling cooling) {
    Vector<VertexId>& members = state_.members;
    const std::size_t first_size = members.size();
    while (!budget_.spent() && !members.empty()) {
      const double earned_share =
          cooling.is_thrifty ? static_cast<double>(state_.sweep) / earned_sweeps(first_size) : 0;
      if (earned_share >= 1) break;
      ++state_.sweep;
      // Credit can mislead, as in a clique, so the end of a run is left to undo its harm.
      state_.gives_credit = budget_.progress() < 0.5;
      temperature_ = cooling.at(std::max(budget_.progress(), earned_share));
      for (std::size_t end = members.size(); end > 0 && !budget_.spent();) {
        if (releases_) {
          end -= try_batch(end);
        } else {
          --end;
          try_move(end, draw_allowance(problem_.cost(members[end]), temperature_, random_));
        }
      }
    }
    if (!problem_.costs.empty()) return prune_cover(problem_, budget_.context());
    Vector<VertexId> in_doubt;
    for (std::size_t slot = 0; slot < members.size(); ++slot) {
      moves_[0].recall(slot);
      budget_.spend(state_.stride);
      if (!moves_[0].knows_cycles()) in_doubt.push_back(members[slot]);
    }
    finder_.prune(in_doubt);
  }

 private:
  struct Proposal {
    double allowance;
    SwapMove::Choice choice;
  };

  // A cover that shrinks fast has more to give. Sweeps over a small one cost little, and each of
  // its vertices is a large share.
  double earned_sweeps(std::size_t first_size) const {
    constexpr double kLeastSweeps = 4;
    constexpr double kFreeMoves = 6000;
    constexpr double kMovesPerGain = 300;
    const auto size = static_cast<double>(first_size);
    const double gain = std::max(0.0, size - static_cast<double>(state_.members.size()));
    return kLeastSweeps + (kFreeMoves + kMovesPerGain * gain) / size;
  }

  void block(VertexId v) {
    const std::uint64_t before = finder_.work();
    finder_.block(v);
    state_.free[v] = 0;
    budget_.spend(finder_.work() - before);
  }
  void release(VertexId v) {
    const std::uint64_t before = finder_.work();
    finder_.release(v);
    state_.free[v] = 1;
    budget_.spend(finder_.work() - before);
    if (releases_) releases_->add(v);
  }

  void add_member(VertexId v) {
    state_.members.push_back(v);
    state_.memories.grow_to(state_.members.size() * state_.stride);
    state_.memory(state_.members.size() - 1)[0] = kNoVertex;
  }
  void remove_member(std::size_t slot) {
    Vector<VertexId>& members = state_.members;
    members[slot] = members.back();
    members.pop_back();
    if (slot < members.size())
      std::copy_n(state_.memory(members.size()), state_.stride, state_.memory(slot));
  }

  void enter(SwapMove::Traces& traces) {
    for (const auto& [u, claim] : traces.claims) state_.claims[u] = claim;
    traces.claims.clear();
    budget_.spend(std::exchange(traces.work, 0));
  }

  // Releases the member, whose cycles the vertices of `added_` have broken. The last of those
  // takes its slot, and must be on all cycles that `moves_[0]` knows.
  void finish_move(std::size_t slot) {
    release(state_.members[slot]);
    if (added_.empty()) return remove_member(slot);
    moves_[0].hand_over(added_.back());
    added_.pop_back();
    for (const VertexId u : added_) add_member(u);
    added_.clear();
  }

  // Blocks vertices until the member is on no cycle, unless that costs too much.
  void try_move(std::size_t slot, double allowance) {
    SwapMove& move = moves_[0];
    for (move.recall(slot);; move.drop_broken_cycles()) {
      const auto [is_needed, u, on_all] =
          move.choose(allowance, added_.empty(), random_, traces_[0]);
      enter(traces_[0]);
      if (!is_needed) return finish_move(slot);
      if (u == kNoVertex || (!on_all && budget_.spent())) break;
      block(u);
      added_.push_back(u);
      if (on_all) return finish_move(slot);
      allowance -= problem_.cost(u);
    }
    for (const VertexId u : added_) release(u);
    added_.clear();
  }

  // Takes the slots before `end`, and returns their number. All are searched with the same cover.
  // A choice then stands unless an earlier move of the batch has released a vertex nearby.
  std::size_t try_batch(std::size_t end) {
    const std::size_t count = std::min(end, kMovesInBatch);
    const std::size_t tasks = (count + kMovesInTask - 1) / kMovesInTask;
    const std::uint64_t seed = random_.next();
    budget_.context().parallel(moves_.size(), tasks, [&](std::size_t task, unsigned lane) {
      Random random(seed + task);
      for (std::size_t i = task * kMovesInTask; i < std::min(count, (task + 1) * kMovesInTask);
           ++i) {
        const double allowance = draw_allowance(1, temperature_, random);
        moves_[lane].recall(end - 1 - i);
        proposals_[i] = {allowance, moves_[lane].choose(allowance, true, random, traces_[task])};
      }
    });
    for (SwapMove::Traces& traces : traces_) enter(traces);
    releases_->clear();
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t slot = end - 1 - i;
      const auto [is_needed, u, on_all] = proposals_[i].choice;
      if (is_needed && u == kNoVertex) continue;
      if ((is_needed && !on_all) || releases_->are_near(state_.members[slot])) {
        try_move(slot, proposals_[i].allowance);
        continue;
      }
      if (is_needed && state_.free[u] != 0) {
        moves_[0].recall(slot);
        block(u);
        added_.push_back(u);
      }
      finish_move(slot);
    }
    return count;
  }

  Problem& problem_;
  CycleFinder& finder_;
  Random& random_;
  Budget& budget_;
  SwapState state_{problem_};
  double temperature_ = 0;
  std::vector<std::unique_ptr<CycleSearch>> searches_;
  // One for each lane.
  std::vector<SwapMove> moves_;
  Vector<VertexId> added_;
  // Set if the moves come in batches.
  std::optional<Releases> releases_;
  std::vector<Proposal> proposals_{kMovesInBatch};
  // One for each task.
  std::vector<SwapMove::Traces> traces_{kMovesInBatch / kMovesInTask};
};

}  // namespace

void anneal_by_swaps(Problem& problem, Cooling cooling, Random& random, Budget& budget) {
  SwapSearch(problem, random, budget).run(cooling);
}

}  // namespace hccc
