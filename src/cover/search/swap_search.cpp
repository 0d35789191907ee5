#include "cover/search/swap_search.hpp"

#include <algorithm>
#include <cmath>

#include "cover/cover_edits.hpp"

namespace hccc {
namespace {

// Cycles are stored end to end without the cover vertex, and this bit marks each one's last vertex.
constexpr VertexId kLastOfCycle = VertexId{1} << 31;

class SwapSearch {
 public:
  SwapSearch(Problem& problem, Random& random, Budget& budget)
      : problem_(problem),
        finder_(*problem.finder),
        random_(random),
        budget_(budget),
        bill_(finder_, budget),
        stride_(finder_.rule().hop_limit <= 5 ? 16 : 32),
        free_(finder_.vertex_count()),
        hits_(finder_.vertex_count()),
        claims_(problem.costs.empty() ? finder_.vertex_count() : 0),
        credits_(problem.costs.empty() ? 0 : finder_.vertex_count()) {
    for (VertexId v = 0; v < finder_.vertex_count(); ++v) {
      budget_.spend(1);
      free_[v] = finder_.is_free(v) ? 1 : 0;
      if (problem_.cost(v) == 0) {
        if (free_[v] != 0) block(v);
        continue;
      }
      cheapest_ = std::min(cheapest_, problem_.cost(v));
      if (free_[v] == 0) add_member(v);
    }
  }

  void run(Cooling cooling) {
    const std::size_t first_size = members_.size();
    while (!budget_.spent() && !members_.empty()) {
      const double earned_share =
          cooling.is_thrifty ? static_cast<double>(sweep_) / earned_sweeps(first_size) : 0;
      if (earned_share >= 1) break;
      ++sweep_;
      // Credit can mislead, as in a clique, so the end of a run is left to undo its harm.
      gives_credit_ = budget_.progress() < 0.5;
      const double temperature = cooling.at(std::max(budget_.progress(), earned_share));
      for (std::size_t slot = members_.size(); slot-- > 0 && !budget_.spent();) {
        try_move(slot, draw_allowance(problem_.cost(members_[slot]), temperature, random_));
      }
    }
    if (!problem_.costs.empty()) return prune_cover(problem_, budget_.context());
    Vector<VertexId> in_doubt;
    for (std::size_t slot = 0; slot < members_.size(); ++slot) {
      recall(slot);
      if (cycle_count_ == 0) in_doubt.push_back(members_[slot]);
    }
    finder_.prune(in_doubt);
  }

 private:
  // What the vertices that a dear one could replace in this sweep cost together.
  struct Credit {
    double amount;
    std::uint64_t sweep;
  };

  // The member that a vertex could last have replaced, and when. Both numbers may wrap around,
  // which only misleads a choice.
  struct Claim {
    std::uint16_t slot;
    std::uint16_t sweep;
  };

  // A cover that shrinks fast has more to give. Sweeps over a small one cost little, and each of
  // its vertices is a large share.
  double earned_sweeps(std::size_t first_size) const {
    constexpr double kLeastSweeps = 4;
    constexpr double kFreeMoves = 6000;
    constexpr double kMovesPerGain = 300;
    const auto size = static_cast<double>(first_size);
    const double gain = std::max(0.0, size - static_cast<double>(members_.size()));
    return kLeastSweeps + (kFreeMoves + kMovesPerGain * gain) / size;
  }

  void block(VertexId v) {
    finder_.block(v);
    free_[v] = 0;
  }
  void release(VertexId v) {
    finder_.release(v);
    free_[v] = 1;
  }
  VertexId* memory(std::size_t slot) { return memories_.data() + slot * stride_; }

  void add_member(VertexId v) {
    members_.push_back(v);
    memories_.grow_to(members_.size() * stride_);
    memory(members_.size() - 1)[0] = kNoVertex;
  }
  void remove_member(std::size_t slot) {
    members_[slot] = members_.back();
    members_.pop_back();
    if (slot < members_.size()) std::copy_n(memory(members_.size()), stride_, memory(slot));
  }

  // Sets `cycles_` to those of `source` that are all free. The two may be the same array.
  void keep_free_cycles(const VertexId* source, std::size_t size) {
    std::size_t kept = 0;
    std::size_t end = 0;
    std::uint8_t all_free = 1;
    cycle_count_ = 0;
    for (std::size_t i = 0; i < size && source[i] != kNoVertex; ++i) {
      const VertexId entry = source[i];
      cycles_[end++] = entry;
      all_free &= free_[entry & ~kLastOfCycle];
      if ((entry & kLastOfCycle) == 0) continue;
      cycle_count_ += all_free;
      kept = end = all_free != 0 ? end : kept;
      all_free = 1;
    }
    size_ = kept;
    budget_.spend(size);
  }
  void recall(std::size_t slot) { keep_free_cycles(memory(slot), stride_); }

  // Stores the newest cycles that fit.
  void remember(std::size_t slot) {
    std::size_t start = size_ > stride_ ? size_ - stride_ : 0;
    while (start > 0 && (cycles_[start - 1] & kLastOfCycle) == 0) ++start;
    std::copy(cycles_.data() + start, cycles_.data() + size_, memory(slot));
    if (size_ - start < stride_) memory(slot)[size_ - start] = kNoVertex;
  }

  // False if there is none. A self-loop adds nothing, as nothing can replace its vertex.
  bool find_another(VertexId v, VertexId avoid) {
    const bool found = finder_.find(v, &found_, {avoid, &random_});
    bill_.settle();
    if (!found || found_.size() == 1) return found;
    cycles_.grow_to(size_ + found_.size());
    for (const VertexId u : std::span(found_).subspan(1)) cycles_[size_++] = u;
    cycles_[size_ - 1] |= kLastOfCycle;
    ++cycle_count_;
    return true;
  }

  double credit(VertexId u) const {
    return credits_.empty() || credits_[u].sweep != sweep_ ? 0 : credits_[u].amount;
  }

  // Whether `u` could lately have replaced another member too, so that one swap may free both.
  bool is_claimed_twice(VertexId u, std::size_t slot) {
    if (claims_.empty()) return false;
    const Claim own{static_cast<std::uint16_t>(slot), static_cast<std::uint16_t>(sweep_ + 1)};
    Claim& claim = claims_[u];
    if (claim.slot != own.slot && static_cast<std::uint16_t>(own.sweep - claim.sweep) <= 1) {
      return true;
    }
    claim = own;
    return false;
  }

  struct Choice {
    VertexId vertex = kNoVertex;
    bool on_all = false;
    // A random one of those on all known cycles that cost too much.
    VertexId too_dear = kNoVertex;
  };

  // A random affordable vertex on all known cycles, if possible one that is claimed twice. Failing
  // that, one that breaks many for its cost and leaves enough for another.
  Choice choose(std::size_t slot, double allowance) {
    const std::span<const VertexId> entries(cycles_.data(), size_);
    for (const VertexId entry : entries) ++hits_[entry & ~kLastOfCycle];
    Choice choice;
    double best = 0;
    std::uint64_t dear_count = 0;
    for (const VertexId entry : entries) {
      const VertexId u = entry & ~kLastOfCycle;
      const std::uint32_t hits = std::exchange(hits_[u], 0);
      const bool on_all = hits == cycle_count_;
      const double cost = problem_.cost(u);
      if (hits == 0 || (choice.on_all && !on_all)) continue;
      const double net = on_all ? cost - credit(u) : cost + cheapest_;
      if (net > allowance) {
        if (on_all && std::isfinite(cost) && random_.below(++dear_count) == 0) choice.too_dear = u;
        continue;
      }
      // Later vertices are better connected.
      const double merit = hits + (on_all && is_claimed_twice(u, slot) ? 2 : 0) +
                           (claims_.empty() ? 0 : 4.0 * u / finder_.vertex_count());
      const double score =
          (merit + 2 * random_.unit()) / (on_all ? std::max(net, cheapest_ / 4) : cost);
      if (choice.vertex == kNoVertex || score > best || on_all != choice.on_all) {
        best = score;
        choice = {u, on_all, choice.too_dear};
      }
    }
    budget_.spend(size_);
    return choice;
  }

  // Blocks vertices, listed in `added_`, until `v` is on no cycle. False if that costs too much.
  bool break_cycles(std::size_t slot, double allowance) {
    const VertexId v = members_[slot];
    bool credited = false;
    for (bool learned = false;;) {
      if (cycle_count_ == 0) {
        if (!find_another(v, kNoVertex)) return true;
        learned = true;
      }
      const auto [u, on_all, too_dear] = choose(slot, allowance);
      // One dear vertex may pay by replacing many cheap ones, though no single move shows it.
      if (gives_credit_ && too_dear != kNoVertex && added_.empty() &&
          !std::exchange(credited, true)) {
        if (find_another(v, too_dear)) {
          learned = true;
          continue;
        }
        credits_[too_dear] = {credit(too_dear) + problem_.cost(v), sweep_};
      }
      if (on_all && find_another(v, u)) {
        learned = true;
        continue;
      }
      if (added_.empty() && learned) remember(slot);
      if (u == kNoVertex || (!on_all && budget_.spent())) return false;
      block(u);
      added_.push_back(u);
      if (on_all) return true;
      allowance -= problem_.cost(u);
      keep_free_cycles(cycles_.data(), size_);
    }
  }

  void try_move(std::size_t slot, double allowance) {
    const VertexId v = members_[slot];
    added_.clear();
    recall(slot);
    if (!break_cycles(slot, allowance)) {
      for (const VertexId u : added_) release(u);
      return;
    }
    release(v);
    if (added_.empty()) return remove_member(slot);
    // The cycles that the last vertex broke are now its own, with v in its place.
    const VertexId heir = added_.back();
    for (VertexId& entry : std::span(cycles_.data(), size_)) {
      if ((entry & ~kLastOfCycle) == heir) entry = v | (entry & kLastOfCycle);
    }
    members_[slot] = heir;
    remember(slot);
    added_.pop_back();
    for (const VertexId u : added_) add_member(u);
  }

  Problem& problem_;
  CycleFinder& finder_;
  Random& random_;
  Budget& budget_;
  FinderBill bill_;
  std::size_t stride_;
  double cheapest_ = HUGE_VAL;
  std::uint64_t sweep_ = 0;
  bool gives_credit_ = false;
  // A copy of the finder's flags, which spares a virtual call in the innermost loop.
  Buffer<std::uint8_t> free_;
  Buffer<std::uint32_t> hits_;  // zero outside `choose`
  Buffer<Claim> claims_;
  Buffer<Credit> credits_;
  // The cover without the vertices that cost nothing, which stay blocked until the end.
  Vector<VertexId> members_;
  Buffer<VertexId> memories_;  // `stride_` entries for each member, ended by kNoVertex if fewer

  // The move in hand.
  Buffer<VertexId> cycles_{stride_};
  std::size_t size_ = 0;
  std::uint32_t cycle_count_ = 0;
  Vector<VertexId> added_;
  Cycle found_;
};

}  // namespace

void anneal_by_swaps(Problem& problem, Cooling cooling, Random& random, Budget& budget) {
  SwapSearch(problem, random, budget).run(cooling);
}

}  // namespace hccc
