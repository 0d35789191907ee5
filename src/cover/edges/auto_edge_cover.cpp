#include "cover/edges/auto_edge_cover.hpp"

#include "base/sorting.hpp"
#include "cover/cover_steps.hpp"

namespace hccc {
namespace {

// Frees the edges that point forward, in the order of in-degree ÷ out-degree. Returns the others,
// those on the fewest paths of three hops first.
Vector<EdgeId> edges_to_test(const Graph& graph, EdgeFinder& finder, CycleRule rule,
                             Context& context) {
  // Where only triangles count, cutting both directions of a pair of hubs breaks all the triangles
  // on it. Lining up would keep one direction of every pair, and pay for each triangle instead.
  const bool lines_up = rule.min_length < 3 || rule.hop_limit > 3;
  const auto paths_along = [&](VertexId from, VertexId to) {
    return std::uint64_t{graph.in.degree(from)} * graph.out.degree(to);
  };
  context.begin_phase("ordering edges", 0);
  Meter meter(context);
  Vector<EdgeId> rest;
  for (EdgeId e = 0; e < finder.edge_count(); ++e) {
    const auto [a, b] = finder.edge(e);
    if (lines_up && std::pair(paths_along(a, b), a) < std::pair(paths_along(b, a), b)) {
      finder.release(e);
    } else {
      rest.push_back(e);
    }
    meter.add(1);
  }
  sort_by_key(
      rest, [&](EdgeId e) { return paths_along(finder.edge(e).source, finder.edge(e).target); },
      context);
  return rest;
}

// Drops each edge of `cover` that is redundant, and tries to trade each other for a random edge of
// one of its cycles. Skips what is left at `stop`.
void swap_edges(EdgeFinder& finder, Vector<EdgeId>& cover, Random& random, Clock::time_point stop) {
  Vector<EdgeId> cycle;
  std::size_t kept = 0;
  bool in_time = true;
  for (std::size_t i = 0; i < cover.size(); ++i) {
    EdgeId e = cover[i];
    if (in_time && i % 16 == 0) in_time = Clock::now() < stop;
    if (in_time) {
      if (!finder.find(e, &cycle)) {
        finder.release(e);
        continue;
      }
      EdgeId spare = cycle[1 + random.below(cycle.size() - 1)];
      finder.block(spare);
      if (!finder.find(e)) std::swap(e, spare);
      finder.release(spare);
    }
    cover[kept++] = e;
  }
  cover.resize(kept);
}

}  // namespace

void auto_edge_cover(const Graph& graph, EdgeFinder& finder, const Request& request,
                     Context& context) {
  const Clock::time_point start = Clock::now();
  Vector<EdgeId> cover = edges_to_test(graph, finder, request.rule, context);
  const std::uint64_t work_before = finder.work();
  const std::size_t tested = cover.size();
  prune(finder, cover, context);
  std::erase_if(cover, [&](EdgeId e) { return finder.is_free(e); });
  if (cover.empty()) return;
  const std::uint64_t pass_work = finder.work() - work_before;

  // A unit of effort is the work of that pass. A small graph gets more, since swaps are cheap
  // there.
  constexpr std::uint64_t kLeastWork = 1 << 23;
  constexpr std::uint64_t kMostPasses = 64;
  const std::uint64_t unit = std::clamp(kLeastWork, pass_work, kMostPasses * pass_work);
  const std::uint64_t work_limit = request.deadline && !request.effort
                                       ? std::numeric_limits<std::uint64_t>::max()
                                       : finder.work() + request.effort.value_or(1) * unit;
  // The last pruning takes about as long as the pass at most.
  const Clock::time_point stop =
      request.deadline ? *request.deadline - (Clock::now() - start) : Clock::time_point::max();
  // A round searches twice for each edge of the cover, and commits to a pruning that searches once.
  const std::uint64_t round_work = 3 * cover.size() * (pass_work / tested + 1);

  context.begin_phase("improving the cover", 0);
  Random random(0);
  bool swapped = false;
  while (finder.work() + round_work <= work_limit && Clock::now() < stop) {
    swap_edges(finder, cover, random, stop);
    swapped = true;
  }
  if (swapped) prune(finder, cover, context);
}

}  // namespace hccc
