#include "leads/selection.hpp"

#include <set>

#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr HopNumber kStartsInTask = 1024;

// The best known ring through `start`.
struct Candidate {
  double bits;
  HopNumber start;
  // Where its length and then its hops are, in the store of its start's task.
  std::uint32_t offset;

  bool operator<(const Candidate& other) const {
    return bits != other.bits ? bits < other.bits : start > other.start;
  }
};

class Selector {
 public:
  Selector(const HopGraph& graph, const Ledger& ledger, const SelectionLimits& limits,
           Context& context)
      : graph_(&graph),
        ledger_(&ledger),
        limits_(limits),
        context_(&context),
        stores_(graph.table->size() / kStartsInTask + 1),
        is_taken_(graph.table->size()) {}

  Selection run() {
    search_all();
    pick();
    return std::move(selection_);
  }

 private:
  Candidate stored(HopNumber start, const ScoredRing& ring) {
    Vector<HopNumber>& store = stores_[start / kStartsInTask];
    const auto offset = static_cast<std::uint32_t>(store.size());
    store.push_back(static_cast<HopNumber>(ring.hops.size()));
    store.insert(store.end(), ring.hops.begin(), ring.hops.end());
    return {ring.bits, start, offset};
  }
  std::span<const HopNumber> hops_of(const Candidate& candidate) const {
    const HopNumber* length = &stores_[candidate.start / kStartsInTask][candidate.offset];
    return {length + 1, *length};
  }
  // The input's vertices, which groups share, from the lowest.
  Vector<VertexId> cycle_of(std::span<const HopNumber> hops) const {
    Vector<VertexId> cycle;
    cycle.reserve(hops.size());
    for (const HopNumber hop : hops) {
      cycle.push_back(ledger_->edge(graph_->table->hops[hop].row).source);
    }
    std::rotate(cycle.begin(), std::ranges::min_element(cycle), cycle.end());
    return cycle;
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
        if (const auto ring = search.best_through(start, limits_.floor, nullptr)) {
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

  void pick() {
    Meter meter(*context_);
    const Taken taken{
        [&](HopNumber hop) { return is_taken_[hop] != 0; },
        [&](std::span<const HopNumber> hops) { return cycles_.contains(cycle_of(hops)); }};
    BeamSearch search(*graph_, limits_.lengths, limits_.breadth, *context_);
    while (!heap_.empty() && selection_.rings.size() < limits_.count) {
      std::pop_heap(heap_.begin(), heap_.end());
      const Candidate best = heap_.back();
      heap_.pop_back();
      meter.add(64);
      if (taken.hop(best.start)) continue;
      const std::span<const HopNumber> hops = hops_of(best);
      if (std::ranges::none_of(hops, taken.hop) && cycles_.insert(cycle_of(hops)).second) {
        for (const HopNumber hop : hops) is_taken_[hop] = 1;
        selection_.rings.push_back({best.bits, {hops.begin(), hops.end()}});
      } else if (search.work() >= limits_.spare_work) {
        selection_.was_cut = true;
      } else if (const auto ring = search.best_through(best.start, limits_.floor, &taken)) {
        push(stored(best.start, *ring));
      }
    }
    selection_.work += search.work();
    selection_.was_cut = selection_.was_cut || search.was_cut();
    // A beam that is searched again has room for other paths, so it can find a better ring.
    interruptible_sort(selection_.rings, *context_,
                       [](const SelectedRing& a, const SelectedRing& b) {
                         return a.bits != b.bits ? a.bits > b.bits : a.hops < b.hops;
                       });
  }

  const HopGraph* graph_;
  const Ledger* ledger_;
  SelectionLimits limits_;
  Context* context_;
  Vector<Vector<HopNumber>> stores_;
  Vector<Candidate> heap_;
  Buffer<std::uint8_t> is_taken_;
  std::set<Vector<VertexId>, std::less<>, Allocator<Vector<VertexId>>> cycles_;
  Selection selection_;
};

}  // namespace

Selection select_rings(const HopGraph& graph, const Ledger& ledger, const SelectionLimits& limits,
                       Context& context) {
  return Selector(graph, ledger, limits, context).run();
}

}  // namespace hccc
