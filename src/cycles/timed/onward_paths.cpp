#include "cycles/timed/onward_paths.hpp"

#include <atomic>

namespace hccc {
namespace {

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

// About how many rows may follow a row, if each vertex's rows are spread like all.
double rows_that_may_follow(const HopSet& set, VertexId vertex_count, Context& context) {
  Meter meter(context);
  auto sent = resident_buffer<std::uint32_t>(vertex_count, context);
  for (const Hop& hop : set.hops) {
    ++sent[hop.source];
    meter.add(1);
  }
  const Time last = set.hops.back().time;
  UInt128 total = 0;
  for (const Hop& hop : set.hops) {
    const Time reach = std::min(set.rule->latest_near(kForward, hop.time), last) - hop.time + 1;
    total += std::uint64_t{sent[hop.target]} * static_cast<std::uint64_t>(reach);
    meter.add(1);
  }
  return static_cast<double>(total) / (last + 1.0) / static_cast<double>(set.hops.size());
}

}  // namespace

void drop_hops_without_return(HopSet& set, CycleRule lengths, VertexId vertex_count,
                              Context& context) {
  Vector<Hop>& hops = set.hops;
  // Beyond these, an exact test of each row is the quicker way. It too gets dearer with each hop.
  constexpr double kMostFollowing = 32;
  const std::size_t most_paths = std::size_t{32} << std::min(lengths.hop_limit, 8U);
  if (hops.empty() || rows_that_may_follow(set, vertex_count, context) > kMostFollowing) return;
  const OnwardLists lists(set, vertex_count, context);

  context.begin_phase("following paths in time", hops.size());
  Buffer<std::uint8_t> returns(hops.size());
  const auto mark = [&](std::uint32_t hop) {
    std::atomic_ref(returns[hop]).store(1, std::memory_order_relaxed);
  };
  // Rows of the same time go to one task.
  const auto task_start = [&](std::size_t task) -> std::size_t {
    if (task * kRowsPerTask >= hops.size()) return hops.size();
    return std::ranges::lower_bound(hops, hops[task * kRowsPerTask].time, {}, &Hop::time) -
           hops.begin();
  };
  std::atomic<bool> gave_up = false;
  const unsigned lanes = context.lanes_for(std::uint64_t{hops.size()} * 8);
  const std::size_t room = std::min(32 * most_paths, hops.size() + 256);
  Buffer<OnwardPath> paths(room * lanes);
  const std::size_t tasks = (hops.size() + kRowsPerTask - 1) / kRowsPerTask;
  context.parallel(lanes, tasks, [&](std::size_t task, unsigned lane) {
    const std::span<OnwardPath> own_paths(paths.data() + room * lane, room);
    const std::size_t begin = task_start(task);
    const std::size_t end = task_start(task + 1);
    Meter meter(context);
    for (std::size_t first = begin; first < end && !gave_up; ++first) {
      __builtin_prefetch(lists.entries() + lists.onward(std::min(first + 4, end - 1)));
      const std::optional<std::size_t> count =
          follow_paths(set, lists, static_cast<std::uint32_t>(first), lengths, own_paths, mark);
      meter.add(count.value_or(0));
      if (!count || meter.total() > most_paths * std::max(end - begin, kRowsPerTask))
        gave_up = true;
    }
    context.advance(end - begin);
  });
  if (gave_up) return;

  Meter meter(context);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < hops.size(); ++i) {
    hops[kept] = hops[i];
    kept += returns[i];
    meter.add(1);
  }
  hops.resize(kept);
  hops.shrink_to_fit();
}

}  // namespace hccc
