#include "cover/edges/ring_edge_finder.hpp"

namespace hccc {

RingEdgeFinder::RingEdgeFinder(const Graph& graph, std::shared_ptr<const Timeline> timeline,
                               CycleRule rule, Context& context)
    : EdgeFinder(graph, rule, context),
      timeline_(std::move(timeline)),
      search_(timeline_, rule, context) {
  search_.admit_all();
  search_.forbid_all_edges();
}

void RingEdgeFinder::release(EdgeId e) {
  EdgeFinder::release(e);
  search_.allow(edge(e), true);
}

void RingEdgeFinder::block(EdgeId e) {
  EdgeFinder::block(e);
  search_.allow(edge(e), false);
}

bool RingEdgeFinder::find(EdgeId e, Cycle* cycle, Steering steering) {
  if (!EdgeFinder::find(e, &found_, steering)) return false;
  vertices_.clear();
  for (const EdgeId hop : found_) vertices_.push_back(edge(hop).source);
  if (found_.size() == 1 || search_.is_ring(vertices_)) {
    if (cycle != nullptr) *cycle = found_;
    return true;
  }

  const bool avoids = steering.avoid != kNoVertex && is_free(steering.avoid);
  if (avoids) search_.allow(edge(steering.avoid), false);
  IndexRange root_hops = timeline_->on_edge(edge(e).source, edge(e).target);
  const bool found =
      search_.find(edge(e), root_hops,
                   cycle != nullptr ? static_cast<std::uint32_t>(found_.size()) : kNoHopLimit);
  if (avoids) search_.allow(edge(steering.avoid), true);
  if (!found || cycle == nullptr) return found;
  const Cycle& ring = search_.vertices();
  cycle->clear();
  for (std::size_t i = 0; i < ring.size(); ++i) {
    cycle->push_back(id_of({ring[i], ring[(i + 1) % ring.size()]}));
  }
  return true;
}

}  // namespace hccc
