#include "cycles/timed/onward_paths.hpp"

#include <atomic>

#include "cycles/timed/candidate_hops.hpp"

namespace hccc {
namespace {

// Beyond these, an exact test of each row is the quicker way.
constexpr std::uint64_t kMostPathsPerRow = 256;
constexpr std::size_t kMostPathsOfOneRow = std::size_t{1} << 13;
constexpr std::size_t kRowsPerTask = 2048;

// The rows out of each vertex by time, each list ended by one at the end of time.
class OnwardLists {
 public:
  struct Entry {
    VertexId to;
    Time time;
    // The first entry of `to` that may follow this one.
    std::uint32_t onward;
    // The position among the hops.
    std::uint32_t hop;
  };

  OnwardLists(const HopSet& set, VertexId vertex_count, Context& context)
      : entries_(resident_buffer<Entry>(set.hops.size() + vertex_count, context)),
        onward_(set.hops.size()) {
    const Vector<Hop>& hops = set.hops;
    Meter meter(context);
    auto cursor = resident_buffer<std::uint32_t>(vertex_count, context);
    for (const Hop& hop : hops) {
      ++cursor[hop.source];
      meter.add(1);
    }
    for (std::uint32_t v = 0, start = 0; v < vertex_count; ++v) {
      start += std::exchange(cursor[v], start);
      entries_[start++].time = HopRule::kEndOfTime;
      meter.add(1);
    }
    Buffer<std::uint32_t> place(hops.size());
    for (std::uint32_t begin = 0, end = 0; begin < hops.size(); begin = end) {
      while (end < hops.size() && hops[end].time == hops[begin].time) ++end;
      // Rows of the same time may follow each other, unless the order is strict.
      for (const bool places : {set.rule->strict, !set.rule->strict}) {
        for (std::uint32_t i = begin; i < end; ++i) {
          if (places) {
            place[i] = cursor[hops[i].source]++;
          } else {
            onward_[i] = cursor[hops[i].target];
          }
          meter.add(2);
        }
      }
    }
    for (std::uint32_t i = 0; i < hops.size(); ++i) {
      entries_[place[i]] = {hops[i].target, hops[i].time, onward_[i], i};
      meter.add(4);
    }
  }

  const Entry* entries() const { return entries_.data(); }
  std::uint32_t onward(std::size_t hop) const { return onward_[hop]; }
  // The end of a list.
  std::uint32_t nowhere() const { return static_cast<std::uint32_t>(entries_.size() - 1); }

 private:
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> onward_;
};

struct OnwardPath {
  std::uint32_t onward;
  std::uint32_t hop;
  // The path without its last hop. The first row is its own.
  std::uint32_t shorter;
};

// Passes the hops of each path that returns to `mark`. Gives the number of paths, or nothing if
// they outgrow `paths`.
template <class Mark>
std::optional<std::size_t> follow_paths(const HopSet& set, const OnwardLists& lists,
                                        std::uint32_t first, CycleRule lengths,
                                        std::span<OnwardPath> paths, Mark mark) {
  const Hop& start = set.hops[first];
  if (start.source == start.target) {
    mark(first);
    return 1;
  }
  const Time last = std::min(set.rule->latest_near(kForward, start.time), HopRule::kEndOfTime - 1);
  paths[0] = {lists.onward(first), first, 0};
  std::uint32_t count = 1;
  std::uint32_t path = 0;
  for (std::uint32_t length = 2; length <= lengths.hop_limit && path < count; ++length) {
    const bool goes_on = length < lengths.hop_limit;
    for (const std::uint32_t level_end = count; path < level_end; ++path) {
      for (const auto* next = lists.entries() + paths[path].onward; next->time <= last; ++next) {
        if (count == paths.size()) return std::nullopt;
        const bool returns = next->to == start.source;
        paths[count++] = {returns ? lists.nowhere() : next->onward, next->hop, path};
        if (goes_on) __builtin_prefetch(lists.entries() + next->onward);
        if (!returns || length < lengths.min_length) continue;
        for (std::uint32_t part = count - 1; part != 0; part = paths[part].shorter) {
          mark(paths[part].hop);
        }
        mark(first);
      }
    }
  }
  return count;
}

}  // namespace

void drop_rows_without_return(const Ledger& ledger, RowRule rule, Vector<RowNumber>& rows,
                              CycleRule lengths, VertexId vertex_count, Context& context) {
  if (!rule.timed || rule.any_order || rows.empty()) return;
  rule.tolerance.reset();
  const HopSet set = ranked_hops(ledger, rule, rows, context);
  const OnwardLists lists(set, vertex_count, context);

  context.begin_phase("following paths in time", rows.size());
  Buffer<std::uint8_t> returns(rows.size());
  const auto mark = [&](std::uint32_t hop) {
    std::atomic_ref(returns[hop]).store(1, std::memory_order_relaxed);
  };
  std::atomic<bool> gave_up = false;
  const unsigned lanes = context.lanes_for(std::uint64_t{rows.size()} * 8);
  const std::size_t room = std::min(kMostPathsOfOneRow, rows.size() + kMostPathsPerRow);
  Buffer<OnwardPath> paths(room * lanes);
  const std::size_t tasks = (rows.size() + kRowsPerTask - 1) / kRowsPerTask;
  context.parallel(lanes, tasks, [&](std::size_t task, unsigned lane) {
    const std::span<OnwardPath> own_paths(paths.data() + room * lane, room);
    const std::size_t end = std::min(rows.size(), (task + 1) * kRowsPerTask);
    Meter meter(context);
    for (std::size_t first = task * kRowsPerTask; first < end && !gave_up; ++first) {
      __builtin_prefetch(lists.entries() + lists.onward(std::min(first + 4, end - 1)));
      const std::optional<std::size_t> count =
          follow_paths(set, lists, static_cast<std::uint32_t>(first), lengths, own_paths, mark);
      meter.add(count.value_or(0));
      if (!count || meter.total() > kMostPathsPerRow * kRowsPerTask) gave_up = true;
    }
    context.advance(kRowsPerTask);
  });
  if (gave_up) return;

  Meter meter(context);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[kept] = rows[i];
    kept += returns[i];
    meter.add(1);
  }
  rows.resize(kept);
}

}  // namespace hccc
