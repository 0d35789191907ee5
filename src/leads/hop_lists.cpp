#include "leads/hop_lists.hpp"

#include <cmath>
#include <numeric>

#include "base/sorting.hpp"

namespace hccc {
namespace {

// A shorter list is quicker to scan than to search.
constexpr std::size_t kShortHopList = 48;
// Finding a list, or a run in one, takes about as long as looking at this many hops.
constexpr std::uint64_t kWorkOfList = 16;
constexpr std::uint64_t kWorkOfRun = 48;

// The first point that is not `before`. It does without branches, which could not be predicted.
template <class Before>
const HopPoint* first_not_before(const HopPoint* first, const HopPoint* end, Before before) {
  if (first == end) return end;
  for (std::ptrdiff_t size = end - first; size > 1; size -= size / 2) {
    first += (size / 2) & -std::ptrdiff_t{before(first[size / 2])};
  }
  return first + std::ptrdiff_t{before(*first)};
}

// In the terms of one list.
struct NearTest {
  HopPoint here;
  float least_key;
  float least_other;
  float product;

  bool operator()(const HopPoint& point) const {
    const auto key = static_cast<float>(std::abs(point.key - here.key));
    const auto other = static_cast<float>(std::abs(point.other - here.other));
    return std::max(key, least_key) * std::max(other, least_other) <= product;
  }
};

}  // namespace

HopLists::HopLists(const HopTable& table, VertexId RankedHop::*owner, Context& context)
    : first_(resident_buffer<std::uint32_t>(std::size_t{table.vertex_count()} + 2, context)),
      least_pair_rows_(resident_buffer<std::uint32_t>(table.vertex_count(), context)) {
  Meter meter(context);
  // first_[v + 1] is the cursor of v, and ends up where the next list starts.
  for (const RankedHop& hop : table.hops) {
    first_[hop.*owner + 2] += hop.pair_rows > 0 ? 1 : 0;
    meter.add(1);
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  by_time_ = resident_buffer<HopPoint>(first_[table.vertex_count() + 1], context);
  for (HopNumber number = 0; number < table.size(); ++number) {
    const RankedHop& hop = table.hops[number];
    meter.add(4);
    if (hop.pair_rows == 0) continue;
    by_time_[first_[hop.*owner + 1]++] = HopPoint::by_time(hop.values, number);
    std::uint32_t& least = least_pair_rows_[hop.*owner];
    if (least == 0 || hop.pair_rows < least) least = hop.pair_rows;
  }

  by_amount_ = Buffer<HopPoint>(by_time_.size());
  for (VertexId v = 0; v < table.vertex_count(); ++v) {
    meter.add(1);
    for (std::uint32_t i = first_[v]; i < first_[v + 1]; ++i) {
      by_amount_[i] = by_time_[i].flipped();
      meter.add(8);
    }
    for (HopPoint* points : {by_time_.data(), by_amount_.data()}) {
      interruptible_sort(std::span(points + first_[v], points + first_[v + 1]), context);
    }
  }
}

HopGraph make_hop_graph(const HopTable& table, const RingScorer& scorer, Context& context) {
  std::optional<HopLists> out;
  std::optional<HopLists> in;
  context.parallel(context.lanes_for(table.size()), 2, [&](std::size_t task, unsigned /*lane*/) {
    if (task == 0) out.emplace(table, &RankedHop::source, context);
    if (task == 1) in.emplace(table, &RankedHop::target, context);
  });
  return {&table, &scorer, std::move(out).value(), std::move(in).value()};
}

// The points whose keys are at most `most` away. Those of one key are sorted by the other value, so
// a round sum leads to its nearest times.
std::span<const HopPoint> NearHops::run_around(std::span<const HopPoint> list, HopPoint here,
                                               float most) {
  const HopPoint* const list_end = list.data() + list.size();
  const HopPoint* middle = first_not_before(
      list.data(), list_end, [&](const HopPoint& point) { return point.both() < here.both(); });
  const HopPoint* lowest = middle - std::min<std::size_t>(reach_, middle - list.data());
  const HopPoint* highest = middle + std::min<std::size_t>(reach_, list_end - middle);
  const auto ranks = static_cast<std::int64_t>(most);
  const HopPoint* begin = first_not_before(
      lowest, middle, [&](const HopPoint& point) { return point.key < here.key - ranks; });
  const HopPoint* end = first_not_before(
      middle, highest, [&](const HopPoint& point) { return point.key <= here.key + ranks; });
  was_cut_ =
      was_cut_ || (begin == lowest && begin != list.data()) || (end == highest && end != list_end);
  return {begin, end};
}

std::span<const HopNumber> NearHops::find(const HopLists& lists, VertexId v, const HopValues& here,
                                          Closeness closeness, Meter& meter) {
  const NearTest by_time{HopPoint::by_time(here, 0), closeness.time, closeness.amount,
                         closeness.product};
  const NearTest by_amount{by_time.here.flipped(), closeness.amount, closeness.time,
                           closeness.product};
  std::span<const HopPoint> times = lists.by_time(v);
  std::span<const HopPoint> amounts;
  if (times.size() > kShortHopList) {
    const float root = std::sqrt(closeness.product);
    const auto run_in = [&](std::span<const HopPoint> list, const NearTest& test) {
      if (test.least_key > root) return list.first(0);
      meter.add(kWorkOfRun);
      return run_around(list, test.here, std::min(root, test.product / test.least_other));
    };
    times = run_in(times, by_time);
    amounts = run_in(lists.by_amount(v), by_amount);
  }
  meter.add(kWorkOfList + times.size() + amounts.size());

  found_.grow_to(times.size() + amounts.size());
  HopNumber* next = found_.data();
  for (const HopPoint& point : times) {
    *next = point.hop;
    next += by_time(point) ? 1 : 0;
  }
  for (const HopPoint& point : amounts) {
    if (!by_amount(point)) continue;
    if (times.empty() || point.flipped() < times.front() || times.back() < point.flipped()) {
      *next++ = point.hop;
    }
  }
  const std::span<const HopNumber> found(found_.data(), next);
  for (const HopNumber hop : found) start_loading(&table_->hops[hop]);
  return found;
}

}  // namespace hccc
