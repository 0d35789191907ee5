#include "cycles/timed/temporal_paths.hpp"

#include <atomic>

#include "base/flagged.hpp"

namespace hccc {
namespace {

constexpr std::size_t kRowsPerTask = 2048;

// The rows at each vertex by time, in which each row knows where the later rows of its other end
// start. A step along a path in time order then takes no search.
class SuccessorLists {
 public:
  // Each list ends with one at the end of time.
  struct Entry {
    VertexId to;
    Time time;
    // The first entry of `to` that may follow this one.
    std::uint32_t successors;
    // The position among the hops.
    std::uint32_t hop;
  };

  // The hops are in time order. Going backward, times are negated.
  SuccessorLists(const HopSet& set, int direction, VertexId vertex_count, Context& context)
      : entries_(resident_buffer<Entry>(set.hops.size() + vertex_count, context)),
        successors_(set.hops.size()),
        ends_(resident_buffer<std::uint32_t>(vertex_count, context)) {
    const auto count = static_cast<std::uint32_t>(set.hops.size());
    const auto nth = [&](std::uint32_t i) { return direction == kForward ? i : count - 1 - i; };
    const VertexId Hop::*from = direction == kForward ? &Hop::source : &Hop::target;
    const VertexId Hop::*to = direction == kForward ? &Hop::target : &Hop::source;
    Meter meter(context);
    for (const Hop& hop : set.hops) {
      ++ends_[hop.*from];
      meter.add(1);
    }
    // From here on, each is a cursor that moves to its list's end.
    for (std::uint32_t v = 0, start = 0; v < vertex_count; ++v) {
      start += std::exchange(ends_[v], start);
      entries_[start++].time = HopRule::kEndOfTime;
      meter.add(1);
    }
    Buffer<std::uint32_t> place(count);
    for (std::uint32_t begin = 0, end = 0; begin < count; begin = end) {
      while (end < count && set.hops[nth(end)].time == set.hops[nth(begin)].time) ++end;
      // Rows of the same time may follow each other, unless the order is strict.
      for (const bool places : {set.rule->strict, !set.rule->strict}) {
        for (std::uint32_t i = begin; i < end; ++i) {
          const Hop& hop = set.hops[nth(i)];
          (places ? place : successors_)[nth(i)] = places ? ends_[hop.*from]++ : ends_[hop.*to];
          meter.add(2);
        }
      }
    }
    for (std::uint32_t i = 0; i < count; ++i) {
      const Hop& hop = set.hops[i];
      entries_[place[i]] = {hop.*to, directed(direction, hop.time), successors_[i], i};
      meter.add(4);
    }
  }

  const Entry* entries() const { return entries_.data(); }
  const Entry* list(VertexId v) const { return &entries_[v == 0 ? 0 : ends_[v - 1] + 1]; }
  std::uint32_t successors(std::size_t hop) const { return successors_[hop]; }
  // The end of a list.
  std::uint32_t nowhere() const { return static_cast<std::uint32_t>(entries_.size() - 1); }

 private:
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> successors_;
  Buffer<std::uint32_t> ends_;
};

struct TemporalPath {
  std::uint32_t successors;
  std::uint32_t hop;
  // The path without its last hop. The first row is its own.
  std::uint32_t shorter;
};

// Passes the hops of each path that returns to `mark`. Gives the number of paths, or nothing if
// they outgrow `paths`.
template <class Mark>
std::optional<std::size_t> follow_paths(const HopSet& set, const SuccessorLists& lists,
                                        std::uint32_t first, CycleRule lengths,
                                        std::span<TemporalPath> paths, Mark mark) {
  const Hop& start = set.hops[first];
  if (start.source == start.target) {
    mark(first);
    return 1;
  }
  const Time last = std::min(set.rule->latest_near(kForward, start.time), HopRule::kEndOfTime - 1);
  paths[0] = {lists.successors(first), first, 0};
  std::uint32_t count = 1;
  std::uint32_t path = 0;
  for (std::uint32_t length = 2; length <= lengths.hop_limit && path < count; ++length) {
    const bool goes_on = length < lengths.hop_limit;
    for (const std::uint32_t level_end = count; path < level_end; ++path) {
      for (const auto* next = lists.entries() + paths[path].successors; next->time <= last;
           ++next) {
        if (count == paths.size()) return std::nullopt;
        const bool returns = next->to == start.source;
        paths[count++] = {returns ? lists.nowhere() : next->successors, next->hop, path};
        if (goes_on) start_loading(lists.entries() + next->successors);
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

// Passes the entries of all paths of up to `hops` hops from level[0] on to `reach`, until that
// returns true. Unset if there are more paths than `level` has room for.
template <class Reach>
std::optional<bool> spread(const SuccessorLists& lists,
                           std::span<const SuccessorLists::Entry*> level, std::uint32_t hops,
                           Reach reach) {
  std::size_t count = 1;
  for (std::size_t at = 0; hops > 0; --hops) {
    for (const std::size_t end = count; at < end; ++at) {
      for (const auto* next = level[at]; next->time != HopRule::kEndOfTime; ++next) {
        if (reach(*next)) return true;
        if (hops == 1) continue;
        if (count == level.size()) return std::nullopt;
        start_loading(level[count++] = lists.entries() + next->successors);
      }
    }
  }
  return false;
}

// Without a window, the rows of one source share the latest departures toward it. So each need
// follow its paths only half way to tell that it starts no ring. One flag a hop.
Buffer<std::uint8_t> starts_no_ring(const HopSet& set, const SuccessorLists& ahead,
                                    std::uint32_t hop_limit, VertexId vertex_count,
                                    Context& context) {
  constexpr std::size_t kRoom = 1 << 13;
  constexpr VertexId kVerticesPerTask = 256;
  const SuccessorLists behind(set, kBackward, vertex_count, context);
  Buffer<std::uint8_t> flags(set.hops.size());
  struct alignas(64) Lane {
    Buffer<Time> latest_plus_one;
    Vector<VertexId> reached;
    Buffer<const SuccessorLists::Entry*> level;
  };
  std::vector<Lane> lanes;
  while (lanes.size() < std::min(context.lanes_for(set.hops.size() * 8), 16U)) {
    lanes.push_back({resident_buffer<Time>(vertex_count, context),
                     {},
                     Buffer<const SuccessorLists::Entry*>(kRoom)});
  }
  const auto test_rows_of = [&](VertexId source, Lane& lane, Meter& meter) {
    const auto note = [&](VertexId v, Time time) {
      meter.add(1);
      if (lane.latest_plus_one[v] == 0) lane.reached.push_back(v);
      lane.latest_plus_one[v] = std::max(lane.latest_plus_one[v], time + 1);
      return false;
    };
    const auto leads_to_source = [&](const SuccessorLists::Entry& entry) {
      meter.add(1);
      return lane.latest_plus_one[entry.to] > entry.time;
    };
    note(source, HopRule::kEndOfTime - 1);
    lane.level[0] = behind.list(source);
    if (spread(behind, lane.level, hop_limit / 2, [&](const auto& entry) {
          return note(entry.to, -entry.time);
        }).has_value()) {
      for (const auto* row = ahead.list(source); row->time != HopRule::kEndOfTime; ++row) {
        start_loading(ahead.entries() + row[1].successors);
        lane.level[0] = ahead.entries() + row->successors;
        const bool may_start =
            leads_to_source(*row) ||
            spread(ahead, lane.level, (hop_limit - 1) / 2, leads_to_source).value_or(true);
        flags[row->hop] = may_start ? 0 : 1;
      }
    }
    for (const VertexId v : lane.reached) lane.latest_plus_one[v] = 0;
    lane.reached.clear();
  };
  context.parallel(
      lanes.size(), vertex_count / kVerticesPerTask + 1, [&](std::size_t task, unsigned lane) {
        Meter meter(context);
        const std::size_t end = std::min<std::size_t>(vertex_count, (task + 1) * kVerticesPerTask);
        for (auto v = static_cast<VertexId>(task * kVerticesPerTask); v < end; ++v) {
          if (ahead.list(v)->time != HopRule::kEndOfTime) test_rows_of(v, lanes[lane], meter);
        }
      });
  return flags;
}

}  // namespace

void drop_hops_without_return(HopSet& set, CycleRule lengths, VertexId vertex_count,
                              Context& context) {
  Vector<Hop>& hops = set.hops;
  // Beyond these, an exact test of each row is the quicker way. It too gets dearer with each hop.
  constexpr double kMostFollowing = 32;
  const std::size_t most_paths = std::size_t{32} << std::min(lengths.hop_limit, 8U);
  if (hops.empty()) return;
  const double following = rows_that_may_follow(set, vertex_count, context);
  if (following > kMostFollowing) return;
  const SuccessorLists lists(set, kForward, vertex_count, context);
  // Meeting in the middle pays where there are some paths, but not so many that most rows return.
  const bool meets_halfway =
      set.rule->times.empty() && following > 1 && following * std::max(lengths.hop_limit, 4U) <= 80;
  const Buffer<std::uint8_t> is_ruled_out =
      meets_halfway ? starts_no_ring(set, lists, lengths.hop_limit, vertex_count, context)
                    : Buffer<std::uint8_t>();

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
  Buffer<TemporalPath> paths(room * lanes);
  const std::size_t tasks = (hops.size() + kRowsPerTask - 1) / kRowsPerTask;
  context.parallel(lanes, tasks, [&](std::size_t task, unsigned lane) {
    const std::span<TemporalPath> own_paths(paths.data() + room * lane, room);
    const std::size_t begin = task_start(task);
    const std::size_t end = task_start(task + 1);
    Meter meter(context);
    for (std::size_t first = begin; first < end && !gave_up; ++first) {
      if (meets_halfway && is_ruled_out[first] != 0) continue;
      start_loading(lists.entries() + lists.successors(std::min(first + 4, end - 1)));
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
  keep_flagged(hops, returns, meter);
  hops.shrink_to_fit();
}

}  // namespace hccc
