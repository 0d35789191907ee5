// Vertices are admitted one by one, and each cycle is found from the last of its vertices. Hubs
// come last, so they are the roots of their cycles and are never crossed from a small vertex.
#include "evidence/listing.hpp"

#include "base/names.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"
#include "cycles/timed/batch_search.hpp"
#include "evidence/ring_queue.hpp"

namespace hccc {
namespace {

constexpr std::uint64_t kDefaultMaxCycles = 5'000'000;
constexpr std::uint64_t kDefaultMaxHops = 25'000'000;

// One flag a vertex.
Vector<bool> choose_roots(const Problem& problem, const Listing& listing, Context& context) {
  Vector<bool> is_root(problem.finder->vertex_count(), !listing.through);
  if (!listing.through) return is_root;
  for (const VertexId v : problem.from_input(*listing.through, context)) {
    if (v != kNoVertex) is_root[v] = true;
  }
  return is_root;
}

Buffer<VertexId> places_by_id(const Problem& problem, Context& context) {
  Meter meter(context);
  Buffer<VertexId> place(problem.finder->vertex_count());
  VertexId next = 0;
  for (const VertexId v : problem.in_id_order(numbers_below(place.size(), context), context)) {
    place[v] = next++;
    meter.add(1);
  }
  return place;
}

// By vertex, whether some ring passes through it and lower vertices alone. Empty where the finder
// tells that as quickly, one vertex at a time.
Vector<bool> highest_on_a_ring(const Problem& problem, Context& context) {
  const CycleRule rule = problem.finder->rule();
  if (!problem.is_timed || rule.hop_limit > BatchSearch::kMostHops) return {};
  BatchSearch search(problem.timeline, rule, context);
  const Vector<VertexId> vertices = numbers_below(problem.finder->vertex_count(), context);
  context.begin_phase("looking for rings", vertices.size());
  Vector<bool> flags;
  while (flags.size() < vertices.size()) {
    const std::size_t length = std::min(search.batch_size(), vertices.size() - flags.size());
    for (const Cycle& ring : search.test(std::span(vertices).subspan(flags.size(), length))) {
      search.admit(vertices[flags.size()]);
      flags.push_back(!ring.empty());
    }
    context.set_progress(flags.size());
  }
  return flags;
}

}  // namespace

bool list_cycles(Problem& problem, const Listing& listing, Context& context,
                 const std::function<void(const Ring&)>& receive) {
  CycleFinder& finder = *problem.finder;
  const Vector<bool> closes_a_ring =
      listing.through ? Vector<bool>() : highest_on_a_ring(problem, context);
  const bool asks_finder = closes_a_ring.empty();
  context.begin_phase("listing cycles", finder.vertex_count());
  const Vector<bool> is_root = choose_roots(problem, listing, context);
  const Buffer<VertexId> place = places_by_id(problem, context);
  const std::unique_ptr<CycleWalker> walker = make_walker(problem, context);
  RingMaker rings(problem, context);

  std::uint64_t listed = 0;
  bool has_more = false;
  const auto produce = [&](const RingReceiver& pass_on) {
    std::uint64_t hops = 0;
    Meter meter(context);
    Cycle turned;
    const CycleVisitor report = [&](std::span<const VertexId> cycle) {
      if (listed == listing.max_cycles.value_or(kDefaultMaxCycles)) return false;
      if (!listing.max_cycles && hops >= kDefaultMaxHops) return false;
      ++listed;
      hops += cycle.size();
      meter.add(cycle.size());
      turned.resize(cycle.size());
      const auto lowest = std::ranges::min_element(cycle, {}, [&](VertexId v) { return place[v]; });
      std::size_t at = lowest - cycle.begin();
      for (VertexId& v : turned) v = cycle[std::exchange(at, at + 1 == cycle.size() ? 0 : at + 1)];
      pass_on(rings.from_first_hop(turned));
      return true;
    };
    for (const bool roots : {false, true}) {
      for (VertexId v = 0; v < is_root.size(); ++v) {
        meter.add(1);
        if (is_root[v] != roots) continue;
        // The finder rules a vertex out much sooner than a walk would.
        has_more =
            roots && (asks_finder ? finder.find(v) : closes_a_ring[v]) && !walker->walk(v, report);
        if (has_more) return;
        if (asks_finder) finder.release(v);
        walker->admit(v);
        context.advance(1);
      }
    }
  };
  // There can be far more cycles than edges.
  pipe_rings(context.lanes_for(16 * finder.graph().edge_count()), context, produce, receive);
  if (has_more) {
    context.notice({notice_kind::kMoreResults,
                    fmt::format("stopped after {} cycle{}, and there are more", listed,
                                listed == 1 ? "" : "s"),
                    "Raise " + term::bare("max_cycles") + ", or narrow the search with a lower " +
                        term::either("k or with through.", "-k or with --through.")});
  }
  return has_more || listed > 0;
}

}  // namespace hccc
