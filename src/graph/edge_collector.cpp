#include "graph/edge_collector.hpp"

#include <bit>
#include <cmath>
#include <cstring>

#include "base/random.hpp"

namespace hccc {
namespace {

constexpr std::size_t kRowsBetweenChecks = 1 << 16;

std::span<const VertexId> list_or_none(const Adjacency& lists, VertexId v) {
  return v < lists.vertex_count() ? lists[v] : std::span<const VertexId>();
}

// Moves to the front of `fresh` the vertices that are not in `known` and not `self`, once each, and
// returns how many there are. `seen` is a bit set that starts and ends empty.
VertexId keep_new(std::span<VertexId> fresh, std::span<const VertexId> known, VertexId self,
                  std::uint64_t* seen, Meter& meter) {
  const auto bit = [](VertexId v) { return std::uint64_t{1} << (v % 64); };
  for (const VertexId v : known) seen[v / 64] |= bit(v);
  seen[self / 64] |= bit(self);
  VertexId kept = 0;
  for (const VertexId v : fresh) {
    fresh[kept] = v;
    kept += (seen[v / 64] & bit(v)) == 0 ? 1 : 0;
    seen[v / 64] |= bit(v);
  }
  for (const VertexId v : known) seen[v / 64] = 0;
  for (const VertexId v : fresh.first(kept)) seen[v / 64] = 0;
  seen[self / 64] = 0;
  meter.add(known.size());
  return kept;
}

}  // namespace

void EdgeCollector::add(std::span<const VertexId> ends) {
  const std::size_t count = waiting_count_ + ends.size() / 2;
  waiting_.grow_to(count);
  Edge* slot = waiting_.data() + waiting_count_;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    *slot++ = {ends[i], ends[i + 1]};
    const std::uint64_t hash = scramble(std::uint64_t{ends[i]} << 32 | ends[i + 1]);
    std::uint8_t& longest = sketch_[hash >> (64 - kSketchBits)];
    longest = std::max(longest, static_cast<std::uint8_t>(std::countr_zero(hash | 1ULL << 50) + 1));
  }
  waiting_count_ = count;
}

double EdgeCollector::estimate_distinct() const {
  double sum = 0;
  for (const std::uint8_t run : sketch_) sum += 1.0 / static_cast<double>(1ULL << run);
  const auto buckets = static_cast<double>(sketch_.size());
  return 0.7213 * buckets * buckets / sum;
}

bool EdgeCollector::compaction_is_due(VertexId vertex_count) {
  if (waiting_count_ < next_check_) return false;
  // A merge holds the lists at 4 bytes an edge, and each waiting row at 8 + 4.
  const auto merged = static_cast<double>(edges_.out.edge_count());
  const double need = 4 * merged + 12 * static_cast<double>(waiting_count_);
  const double allowed = 10 * std::max(merged, estimate_distinct()) + 8.0 * vertex_count + 2e6;
  if (need > allowed) return true;
  next_check_ = waiting_count_ + kRowsBetweenChecks;
  return false;
}

void EdgeCollector::compact_if_due(VertexId vertex_count) {
  if (compaction_is_due(vertex_count)) compact(vertex_count);
}

Adjacency EdgeCollector::group_waiting(VertexId vertex_count) {
  const std::size_t count = std::exchange(waiting_count_, 0);
  const Buffer<Edge> rows = std::move(waiting_);
  const unsigned parts = lanes_with_arrays(count, vertex_count, *context_);
  return group_edges(vertex_count, parts, *context_, [&](std::size_t part, auto emit) {
    const std::size_t end = count * (part + 1) / parts;
    for (std::size_t start = count * part / parts; start < end; start += kRowsBetweenChecks) {
      const std::size_t stop = std::min(end, start + kRowsBetweenChecks);
      for (std::size_t i = start; i < stop; ++i) emit(rows[i].source, rows[i].target);
      if (finishing_) context_->advance(stop - start);
      context_->poll();
    }
  });
}

void EdgeCollector::compact(VertexId vertex_count) {
  next_check_ = 0;
  Adjacency fresh = group_waiting(vertex_count);
  const Adjacency& known = edges_.out;
  Buffer<std::uint8_t> has_loop(vertex_count);
  std::ranges::copy(edges_.has_loop, has_loop.begin());

  Adjacency merged;
  merged.offsets = Buffer<EdgeIndex>(std::size_t{vertex_count} + 1);
  const unsigned lanes = context_->lanes_for(known.edge_count() + fresh.edge_count());
  struct alignas(64) Lane {
    Buffer<std::uint64_t> seen;
    Meter meter;
  };
  std::vector<Lane> scratch;
  while (scratch.size() < lanes) {
    scratch.push_back({Buffer<std::uint64_t>(vertex_count / 64 + 1), Meter(*context_)});
  }
  for_each_list(fresh, lanes, *context_, [&](VertexId v, unsigned lane) {
    const std::span<VertexId> list = fresh[v];
    if (list.empty()) return;
    if (std::ranges::find(list, v) != list.end()) has_loop[v] = 1;
    merged.offsets[v + 1] =
        keep_new(list, list_or_none(known, v), v, scratch[lane].seen.data(), scratch[lane].meter);
  });

  Meter meter(*context_);
  edges_.loop_count = 0;
  for (VertexId v = 0; v < vertex_count; ++v) {
    merged.offsets[v + 1] += merged.offsets[v] + list_or_none(known, v).size();
    edges_.loop_count += has_loop[v];
    meter.add(1);
  }
  edges_.has_loop = std::move(has_loop);
  if (known.edge_count() == 0 && merged.edge_count() == fresh.edge_count()) {
    edges_.out = std::move(fresh);
    return;
  }
  merged.neighbours = Buffer<VertexId>(merged.edge_count());
  for_each_list(merged, lanes, *context_, [&](VertexId v, unsigned /*lane*/) {
    const std::span<const VertexId> old = list_or_none(known, v);
    const auto rest = std::ranges::copy(old, merged[v].begin()).out;
    std::ranges::copy(fresh[v].first(merged.degree(v) - old.size()), rest);
  });
  edges_.out = std::move(merged);
}

EdgeSet EdgeCollector::finish(VertexId vertex_count) {
  // Grouping passes over the rows twice, and merging takes about as long as one pass.
  context_->begin_phase("building the graph", 3 * waiting_count_);
  finishing_ = true;
  compact(vertex_count);
  return std::move(edges_);
}

}  // namespace hccc
