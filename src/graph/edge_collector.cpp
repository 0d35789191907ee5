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

// Keeps those neighbours in the lists from `first` to `end` that are not `known`, once each and
// without self-loops. They are packed from where the first list starts, and `kept` gets their
// numbers. `seen_by` starts as zeros.
void keep_new(Adjacency& fresh, const Adjacency& known, VertexId first, VertexId end,
              VertexId* seen_by, std::uint8_t* has_loop, VertexId* kept, Context& context) {
  Meter meter(context);
  VertexId* to = fresh.neighbours.data() + fresh.offsets[first];
  for (VertexId v = first; v < end; ++v) {
    const std::span<const VertexId> list = fresh[v];
    meter.add(list.size() + 1);
    if (list.empty()) continue;
    const VertexId stamp = v + 1;
    const std::span<const VertexId> old = list_or_none(known, v);
    for (const VertexId u : old) seen_by[u] = stamp;
    meter.add(old.size());
    const VertexId* const start = to;
    for (const VertexId u : list) {
      *to = u;
      to += static_cast<int>(seen_by[u] != stamp) & static_cast<int>(u != v);
      seen_by[u] = stamp;
    }
    has_loop[v] |= seen_by[v] == stamp ? 1 : 0;
    kept[v] = static_cast<VertexId>(to - start);
  }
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
  constexpr double kFreeBytes = 2e6;
  if (need <= kFreeBytes) return false;
  const double allowed =
      10 * std::max(merged, estimate_distinct()) + 8.0 * vertex_count + kFreeBytes;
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

  const unsigned parts =
      lanes_with_arrays(known.edge_count() + fresh.edge_count(), vertex_count, *context_);
  std::vector<VertexId> first;
  std::vector<EdgeIndex> start;
  for (unsigned part = 0; part <= parts; ++part) {
    first.push_back(fresh.split(part, parts));
    start.push_back(fresh.offsets[first.back()]);
  }
  Buffer<VertexId> kept(vertex_count);
  context_->parallel(parts, parts, [&](std::size_t part, unsigned /*lane*/) {
    auto seen_by = resident_buffer<VertexId>(vertex_count, *context_);
    keep_new(fresh, known, first[part], first[part + 1], seen_by.data(), has_loop.data(),
             kept.data(), *context_);
  });

  Adjacency merged{std::move(fresh.offsets), {}};
  Meter meter(*context_);
  EdgeIndex total = 0;
  EdgeIndex loops = 0;
  for (VertexId v = 0; v < vertex_count; ++v) {
    merged.offsets[v + 1] = total += kept[v] + list_or_none(known, v).size();
    loops += has_loop[v];
    meter.add(1);
  }
  edges_.loop_count = loops;
  edges_.has_loop = std::move(has_loop);
  if (known.edge_count() == 0) {
    // Closes the gaps between the parts.
    VertexId* const slots = fresh.neighbours.data();
    for (unsigned part = 1; part < parts; ++part) {
      const EdgeIndex to = merged.offsets[first[part]];
      const EdgeIndex size = to == start[part] ? 0 : merged.offsets[first[part + 1]] - to;
      for (EdgeIndex done = 0; done < size; done += kRowsBetweenChecks) {
        std::copy_n(slots + start[part] + done,
                    std::min<EdgeIndex>(kRowsBetweenChecks, size - done), slots + to + done);
        context_->poll();
      }
    }
    merged.neighbours = std::move(fresh.neighbours);
    merged.neighbours.resize(total);
  } else {
    merged.neighbours = Buffer<VertexId>(total);
    context_->parallel(parts, parts, [&](std::size_t part, unsigned /*lane*/) {
      Meter copied(*context_);
      const VertexId* from = fresh.neighbours.data() + start[part];
      for (VertexId v = first[part]; v < first[part + 1]; from += kept[v++]) {
        std::copy_n(from, kept[v],
                    std::ranges::copy(list_or_none(known, v), merged[v].begin()).out);
        copied.add(merged.degree(v) + 1);
      }
    });
  }
  edges_.out = std::move(merged);
}

EdgeSet EdgeCollector::finish(VertexId vertex_count) {
  // Grouping passes over the rows twice, and merging takes about as long as one pass.
  context_->begin_phase("building the graph", 3 * waiting_count_);
  finishing_ = true;
  compact(vertex_count);
  return std::move(edges_);
}

EdgeSet distinct_edges(std::size_t count, const std::function<Edge(std::size_t)>& edge_at,
                       VertexId vertex_count, Context& context) {
  constexpr std::size_t kBatch = 4096;
  EdgeCollector collector(context);
  Vector<VertexId> ends;
  for (std::size_t start = 0; start < count; start += kBatch) {
    ends.clear();
    for (std::size_t i = start; i < std::min(count, start + kBatch); ++i) {
      const Edge edge = edge_at(i);
      ends.insert(ends.end(), {edge.source, edge.target});
    }
    collector.add(ends);
    collector.compact_if_due(vertex_count);
    context.poll();
  }
  return collector.finish(vertex_count);
}

}  // namespace hccc
