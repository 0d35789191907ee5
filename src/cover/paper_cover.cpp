#include "cover/paper_cover.hpp"

#include "cover/bottom_up.hpp"
#include "cover/darc.hpp"
#include "cycles/depth_first_search.hpp"
#include "graph/sorting.hpp"

namespace hccc {
namespace {

Pruning pruning_of(Algorithm algorithm) {
  if (algorithm == Algorithm::kTdbPlusPlus) return Pruning::kBlocksAndFilter;
  return algorithm == Algorithm::kTdbPlus ? Pruning::kBlocks : Pruning::kNone;
}

// Top-down frees vertices in its order, and the others cover them in theirs. So to favour hubs,
// one takes them last and the others first. Otherwise each leaf would search past every hub.
Vector<VertexId> visiting_order(VertexId count, const Request& request, Context& context) {
  const bool grows_cover = request.algorithm == Algorithm::kBur ||
                           request.algorithm == Algorithm::kBurPlus ||
                           request.algorithm == Algorithm::kDarcDv;
  Vector<VertexId> order = vertex_range(count, context);
  if (grows_cover && request.order == VertexOrder::kDegree) std::ranges::reverse(order);
  return order;
}

}  // namespace

Vector<VertexId> paper_cover(const CycleFinder& finder, const Request& request, Context& context) {
  DepthFirstSearch search(finder.graph(), finder.rule(), pruning_of(request.algorithm), context);
  const Vector<VertexId> order = visiting_order(finder.vertex_count(), request, context);
  switch (request.algorithm) {
    case Algorithm::kBur:
      bottom_up(search, order, context);
      break;
    case Algorithm::kBurPlus:
      prune(search, bottom_up(search, order, context), context);
      break;
    case Algorithm::kDarcDv:
      darc(search, order, context);
      break;
    default:
      prune(search, order, context);
  }
  return blocked_elements(search, finder.vertex_count(), context);
}

}  // namespace hccc
