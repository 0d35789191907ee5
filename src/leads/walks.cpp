#include "leads/walks.hpp"

namespace hccc {
namespace {

constexpr std::uint32_t kLongestWalk = 12;
// Enough to know a share of a thousandth within a tenth. A small ledger has fewer different walks,
// and in a large one they grow with the pairs, so that no one walk weighs much.
constexpr std::uint64_t kUsualWalks = 1 << 17;
constexpr std::uint64_t kMostWalksFromPair = 256;
constexpr std::uint64_t kMostPairsForWalk = 4;

// By source, the first hop of each pair that is on a cycle.
Adjacency cyclic_pairs(const HopTable& table, Context& context) {
  Meter meter(context);
  return group_edges(table.vertex_count(), 1, context, [&](std::size_t /*part*/, auto emit) {
    for (HopNumber hop = 0; hop < table.size(); hop += std::max(table.hops[hop].pair_rows, 1U)) {
      if (table.hops[hop].pair_rows > 0) emit(table.hops[hop].source, hop);
      meter.add(1);
    }
  });
}

Vector<HopStep> two_way_pairs(const HopTable& table, const Adjacency& pairs, Context& context) {
  Meter meter(context);
  Vector<HopStep> found;
  const auto target = [&](HopNumber hop) { return table.hops[hop].target; };
  for (const HopNumber there : std::span(pairs.neighbours).first(pairs.edge_count())) {
    const RankedHop& hop = table.hops[there];
    meter.add(16);
    // From the account with more payees, so that the shorter list is searched.
    if (std::pair(pairs.degree(hop.source), hop.source) <
        std::pair(pairs.degree(hop.target), hop.target)) {
      continue;
    }
    const std::span<const HopNumber> list = pairs[hop.target];
    const auto back = std::ranges::lower_bound(list, hop.source, {}, target);
    if (back != list.end() && target(*back) == hop.source) found.push_back({there, *back});
  }
  return found;
}

}  // namespace

Walks take_walks(const HopTable& table, Context& context) {
  const Adjacency pairs = cyclic_pairs(table, context);
  const std::uint64_t pair_count = pairs.edge_count();
  const std::uint64_t count = std::min(kMostWalksFromPair * pair_count,
                                       std::max(kUsualWalks, pair_count / kMostPairsForWalk));
  Walks walks;
  if (count == 0) return walks;
  const double weight = static_cast<double>(pair_count) / static_cast<double>(count);
  walks.step_weight = std::min(weight, 1.0);
  walks.two_way_pairs = two_way_pairs(table, pairs, context);
  walks.open_steps.reserve(count);

  Meter meter(context);
  Random random(1);
  const auto any_pair = [&](VertexId v) { return pairs[v][random.below(pairs.degree(v))]; };
  const auto any_row = [&](HopNumber pair) {
    return pair + static_cast<HopNumber>(random.below(table.hops[pair].pair_rows));
  };
  for (std::uint64_t walk = 0; walk < count; ++walk) {
    const HopNumber first = pairs.neighbours[walk * pair_count / count];
    const HopNumber second = any_pair(table.hops[first].target);
    std::array<VertexId, kLongestWalk> seen{table.hops[first].source, table.hops[first].target};
    std::uint32_t length = 2;
    VertexId at = table.hops[second].target;
    while (length < kLongestWalk && std::count(seen.begin(), seen.begin() + length, at) == 0) {
      seen[length++] = at;
      at = table.hops[any_pair(at)].target;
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
