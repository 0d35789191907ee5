#include "leads/walks.hpp"

namespace hccc {
namespace {

constexpr std::uint32_t kLongestWalk = 12;
// Enough to know a share of a thousandth within a tenth. A small ledger has fewer different walks,
// and in a large one they grow with the pairs, so that no one walk weighs much.
constexpr std::uint64_t kUsualWalks = 1 << 17;
constexpr std::uint64_t kMostWalksFromPair = 256;
constexpr std::uint64_t kMostPairsForWalk = 4;

// The pairs that are on a cycle.
struct CyclicPairs {
  // By source, and then by target, the first hop of each.
  Adjacency first_hops;
  // In the same order. Walks read little else, so these stay in the cache.
  Buffer<VertexId> targets;

  std::span<const VertexId> targets_of(VertexId v) const {
    return {targets.data() + first_hops.offsets[v], first_hops.degree(v)};
  }
};

CyclicPairs cyclic_pairs(const HopTable& table, Context& context) {
  Meter meter(context);
  const auto produce = [&](std::size_t /*part*/, auto emit) {
    for (HopNumber hop = 0; hop < table.size(); hop += std::max(table.hops[hop].pair_rows, 1U)) {
      if (table.hops[hop].pair_rows > 0) emit(table.hops[hop].source, hop);
      meter.add(1);
    }
  };
  CyclicPairs pairs{group_edges(table.vertex_count(), 1, context, produce), {}};
  pairs.targets = Buffer<VertexId>(pairs.first_hops.edge_count());
  for (std::size_t pair = 0; pair < pairs.targets.size(); ++pair) {
    pairs.targets[pair] = table.hops[pairs.first_hops.neighbours[pair]].target;
    meter.add(1);
  }
  return pairs;
}

Vector<HopStep> two_way_pairs(const CyclicPairs& pairs, Context& context) {
  Meter meter(context);
  const Adjacency& first_hops = pairs.first_hops;
  Vector<HopStep> found;
  for (VertexId v = 0; v < first_hops.vertex_count(); ++v) {
    meter.add(1);
    for (VertexId i = 0; i < first_hops.degree(v); ++i) {
      const VertexId payee = pairs.targets_of(v)[i];
      meter.add(16);
      // From the account with more payees, so that the shorter list is searched.
      if (std::pair(first_hops.degree(v), v) < std::pair(first_hops.degree(payee), payee)) continue;
      const std::span<const VertexId> list = pairs.targets_of(payee);
      const auto back = std::ranges::lower_bound(list, v);
      if (back == list.end() || *back != v) continue;
      found.push_back({first_hops[v][i], first_hops[payee][back - list.begin()]});
    }
  }
  return found;
}

}  // namespace

Walks take_walks(const HopTable& table, Context& context) {
  const CyclicPairs cyclic = cyclic_pairs(table, context);
  const Adjacency& pairs = cyclic.first_hops;
  const std::uint64_t pair_count = pairs.edge_count();
  const std::uint64_t count = std::min(kMostWalksFromPair * pair_count,
                                       std::max(kUsualWalks, pair_count / kMostPairsForWalk));
  Walks walks;
  if (count == 0) return walks;
  const double weight = static_cast<double>(pair_count) / static_cast<double>(count);
  walks.step_weight = std::min(weight, 1.0);
  walks.two_way_pairs = two_way_pairs(cyclic, context);
  walks.open_steps.reserve(count);

  Meter meter(context);
  Random random(1);
  const auto any_row = [&](HopNumber pair) {
    return pair + static_cast<HopNumber>(random.below(table.hops[pair].pair_rows));
  };
  for (std::uint64_t walk = 0; walk < count; ++walk) {
    const HopNumber first = pairs.neighbours[walk * pair_count / count];
    const VertexId middle = table.hops[first].target;
    const HopNumber second = pairs[middle][random.below(pairs.degree(middle))];
    std::array<VertexId, kLongestWalk> seen{table.hops[first].source, middle};
    std::uint32_t length = 2;
    VertexId at = table.hops[second].target;
    while (length < kLongestWalk && std::count(seen.begin(), seen.begin() + length, at) == 0) {
      seen[length++] = at;
      at = cyclic.targets_of(at)[random.below(pairs.degree(at))];
    }
    if (at == seen[0]) {
      walks.closings[std::min(length, Walks::kLong)] += weight / pairs.degree(at);
    } else {
      walks.open_steps.push_back({any_row(first), any_row(second)});
    }
    meter.add(16 * std::uint64_t{length});
  }
  walks.closings[Walks::kLong] /= kLongestWalk - Walks::kLong + 1;
  return walks;
}

}  // namespace hccc
