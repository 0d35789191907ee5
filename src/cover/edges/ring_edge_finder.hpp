// Finds the rings through an edge: the cycles whose rows obey a rule.
//
// Every ring is a plain cycle too, and the plain search is much the faster. So it goes first: if it
// finds nothing there is no ring, and if its cycle is a ring, that is a shortest one.
#pragma once

#include "cycles/plain/edge_finder.hpp"
#include "cycles/timed/ring_search.hpp"

namespace hccc {

class RingEdgeFinder final : public EdgeFinder {
 public:
  // Each edge of the graph has hops in the timeline.
  RingEdgeFinder(const Graph& graph, std::shared_ptr<const Timeline> timeline, CycleRule rule,
                 Context& context);

  const FreeLists* free_lists() const override { return nullptr; }
  void release(EdgeId e) override;
  void block(EdgeId e) override;
  using CycleFinder::find;
  bool find(EdgeId e, Cycle* cycle, Steering steering) override;
  std::uint64_t work() const override { return EdgeFinder::work() + search_.work(); }

 private:
  std::shared_ptr<const Timeline> timeline_;
  RingSearch search_;
  Cycle found_;
  Cycle vertices_;
};

}  // namespace hccc
