#include "leads/selection.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr HopNumber kStartsInTask = 1024;

// The best known ring through `start`.
struct Candidate {
  double bits;
  // What its branches are expected to add.
  float lift;
  HopNumber start;
  // Where its length and then its hops are, in the store of its start's task.
  std::uint32_t offset;

  bool operator<(const Candidate& other) const {
    const double mine = bits + lift;
    const double others = other.bits + other.lift;
    return mine != others ? mine < others : start > other.start;
  }
};

class Selector {
 public:
  Selector(const HopGraph& graph, const Ledger& ledger, const SelectionLimits& limits,
           Context& context)
      : graph_(&graph),
        limits_(limits),
        context_(&context),
        stores_(graph.table->size() / kStartsInTask + 1),
        grower_(graph, ledger, limits.lengths, limits.spare_work, context) {}

  Selection run() {
    search_all();
    lift_branched_rings();
    pick();
    return std::move(selection_);
  }

 private:
  Candidate stored(HopNumber start, const ScoredRing& ring) {
    Vector<HopNumber>& store = stores_[start / kStartsInTask];
    const auto offset = static_cast<std::uint32_t>(store.size());
    store.push_back(static_cast<HopNumber>(ring.hops.size()));
    store.insert(store.end(), ring.hops.begin(), ring.hops.end());
    return {ring.bits, 0, start, offset};
  }
  std::span<const HopNumber> hops_of(const Candidate& candidate) const {
    const HopNumber* length = &stores_[candidate.start / kStartsInTask][candidate.offset];
    return {length + 1, *length};
  }

  void search_all() {
    struct Result {
      Vector<Candidate> candidates;
      std::uint64_t work = 0;
      bool was_cut = false;
    };
    const HopNumber count = graph_->table->size();
    Vector<Result> results(stores_.size());
    // A search from one hop looks at some hundred rows.
    const unsigned lanes = context_->lanes_for(std::uint64_t{count} * 64);
    context_->parallel(lanes, results.size(), [&](std::size_t task, unsigned /*lane*/) {
      BeamSearch search(*graph_, limits_.lengths, limits_.breadth, *context_);
      const auto begin = static_cast<HopNumber>(task * kStartsInTask);
      const HopNumber end = std::min(count, begin + kStartsInTask);
      Result result;
      for (HopNumber start = begin; start < end; ++start) {
        if (!limits_.is_start.empty() && limits_.is_start[start] == 0) continue;
        if (const auto ring = search.best_through(start, nullptr)) {
          result.candidates.push_back(stored(start, *ring));
        }
      }
      stores_[task].shrink_to_fit();
      results[task] = {std::move(result.candidates), search.work(), search.was_cut()};
      context_->advance(end - begin);
    });

    Meter meter(*context_);
    std::size_t total = 0;
    for (const Result& result : results) total += result.candidates.size();
    heap_.reserve(total);
    for (Result& result : results) {
      for (const Candidate& candidate : std::exchange(result.candidates, {})) {
        push(candidate);
        meter.add(4);
      }
      selection_.work += result.work;
      selection_.was_cut = selection_.was_cut || result.was_cut;
    }
  }

  void push(const Candidate& candidate) {
    heap_.push_back(candidate);
    std::push_heap(heap_.begin(), heap_.end());
  }

  Candidate pop() {
    std::pop_heap(heap_.begin(), heap_.end());
    const Candidate best = heap_.back();
    heap_.pop_back();
    return best;
  }

  // Each ring of money that is split is weak, so a ring of chance could take the row in which it is
  // merged. So the best of them goes by the score of its whole lap.
  void lift_branched_rings() {
    Meter meter(*context_);
    Vector<Candidate> seen;
    // By hop, the place in `seen` of the best ring that has it, plus one.
    Buffer<std::uint32_t> best_with(graph_->table->size());
    const auto has_a_better_ring = [&](HopList lap) {
      std::ranges::sort(lap);
      const auto is_in_lap = [&](HopNumber hop) { return std::ranges::binary_search(lap, hop); };
      return std::ranges::any_of(lap, [&](HopNumber hop) {
        meter.add(16);
        return best_with[hop] != 0 &&
               std::ranges::all_of(hops_of(seen[best_with[hop] - 1]), is_in_lap);
      });
    };
    for (std::uint64_t rings = 0; rings < limits_.count && !heap_.empty();) {
      Candidate next = pop();
      meter.add(64);
      const std::span<const HopNumber> hops = hops_of(next);
      if (!seen.empty() && std::ranges::equal(hops, hops_of(seen.back()))) {
        next.lift = seen.back().lift;
      } else {
        ++rings;
        const GrownLap lap = grower_.preview(hops);
        if (lap.bits > 0 && !has_a_better_ring(lap.hops)) next.lift = static_cast<float>(lap.bits);
      }
      seen.push_back(next);
      for (const HopNumber hop : hops) {
        if (best_with[hop] == 0) best_with[hop] = static_cast<std::uint32_t>(seen.size());
      }
    }
    for (const Candidate& candidate : seen) {
      push(candidate);
      meter.add(4);
    }
  }

  void pick() {
    Meter meter(*context_);
    const Taken taken{[&](HopNumber hop) { return grower_.has_taken(hop); },
                      [&](std::span<const HopNumber> hops) { return grower_.has_taken(hops); }};
    BeamSearch search(*graph_, limits_.lengths, limits_.breadth, *context_);
    Vector<Scheme>& schemes = selection_.schemes;
    HopList last_ring;
    while (!heap_.empty() && schemes.size() < limits_.count) {
      Candidate best = pop();
      meter.add(64);
      const std::span<const HopNumber> hops = hops_of(best);
      if (taken.hop(best.start)) {
        if (std::ranges::equal(hops, last_ring)) ++schemes.back().sightings;
      } else if (std::ranges::none_of(hops, taken.hop) && !taken.cycle(hops)) {
        // Better leads may have taken its branches.
        const float lift = best.lift > 0 ? static_cast<float>(grower_.preview(hops).bits) : 0;
        if (lift < std::exchange(best.lift, lift)) {
          push(best);
        } else {
          schemes.push_back(grower_.grow(hops, best.bits));
          last_ring.assign(hops.begin(), hops.end());
        }
      } else if (search.work() >= limits_.spare_work) {
        selection_.was_cut = true;
      } else if (const auto ring = search.best_through(best.start, &taken)) {
        push(stored(best.start, *ring));
      }
    }
    selection_.work += search.work() + grower_.work();
    selection_.was_cut = selection_.was_cut || search.was_cut();
    interruptible_sort(schemes, *context_, [](const Scheme& a, const Scheme& b) {
      return a.bits != b.bits ? a.bits > b.bits : a.laps[0].hops < b.laps[0].hops;
    });
  }

  const HopGraph* graph_;
  SelectionLimits limits_;
  Context* context_;
  Vector<Vector<HopNumber>> stores_;
  Vector<Candidate> heap_;
  SchemeGrower grower_;
  Selection selection_;
};

}  // namespace

Selection select_schemes(const HopGraph& graph, const Ledger& ledger, const SelectionLimits& limits,
                         Context& context) {
  return Selector(graph, ledger, limits, context).run();
}

}  // namespace hccc
