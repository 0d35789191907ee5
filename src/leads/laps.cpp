#include "leads/laps.hpp"

#include <cmath>

namespace hccc {
namespace {

// How many rows of the next pair are tried after a row's time, and before it.
constexpr std::uint32_t kLaterLapRows = 8;
constexpr std::uint32_t kEarlierLapRows = 4;
constexpr std::uint64_t kWorkOfLapRow = 4;
constexpr std::uint64_t kWorkOfLapStart = 1 << 13;

}  // namespace

LapSearch::LapSearch(const HopGraph& graph, std::span<const HopNumber> cycle,
                     std::span<const std::uint8_t> is_taken, Meter& meter)
    : graph_(&graph), is_taken_(is_taken), meter_(&meter), ring_(cycle.size()) {
  for (const HopNumber member : cycle) {
    PairRows& pair = pairs_.emplace_back();
    const HopNumber first = graph.table->first_on_pair(member);
    for (HopNumber hop = first; hop < first + graph.table->hops[member].pair_rows; ++hop) {
      meter.add(1);
      if (is_taken[hop] != 0) continue;
      pair.hops.push_back(hop);
      pair.skip.push_back(static_cast<std::uint32_t>(pair.hops.size()));
    }
    std::ranges::sort(pair.hops, [&](HopNumber a, HopNumber b) {
      meter.add(1);
      return std::pair(values(a).time.middle(), a) < std::pair(values(b).time.middle(), b);
    });
  }
}

Vector<LapSearch::Start> LapSearch::free_rows() {
  Vector<Start> starts;
  choices_ = 0;
  for (std::uint32_t pair = 0; pair < pairs_.size(); ++pair) {
    const std::size_t before = starts.size();
    for (std::uint32_t place = 0; place < pairs_[pair].hops.size(); ++place) {
      if (is_free({pair, place})) starts.push_back({pair, place});
      meter_->add(1);
    }
    if (starts.size() == before) return {};
    choices_ += std::log2(starts.size() - before);
  }
  // It may start at any hop, and make up in amounts what it lacks in time.
  choices_ += std::log2(static_cast<double>(pairs_.size()) * (choices_ + kRareBits));
  const auto key = [&](Start start) {
    meter_->add(1);
    const std::uint32_t time = values(pairs_[start.pair].hops[start.place]).time.middle();
    return std::tuple(time, start.pair, start.place);
  };
  std::ranges::sort(starts, {}, key);
  return starts;
}

std::uint32_t LapSearch::next_free(PairRows& pair, std::uint32_t place) {
  std::uint32_t found = place;
  for (; found < pair.hops.size() && is_taken_[pair.hops[found]] != 0; found = pair.skip[found]) {
    meter_->add(1);
  }
  while (place != found) place = std::exchange(pair.skip[place], found);
  return found;
}

// The place of the first row that is not earlier.
std::uint32_t LapSearch::first_after(const PairRows& pair, HopNumber hop) const {
  meter_->add(2 * kWorkOfLapRow);
  const auto time = [&](HopNumber row) { return values(row).time.middle(); };
  return static_cast<std::uint32_t>(
      std::ranges::lower_bound(pair.hops, values(hop).time.begin, {}, time) - pair.hops.begin());
}

std::optional<LapRing> LapSearch::rare_ring_from(Start start) {
  if (!is_free(start)) return std::nullopt;
  best_ = {kRareBits, {}};
  step_limit_ = std::exp2(-(choices_ + kRareBits) / static_cast<double>(ring_.size() - 1));
  work_limit_ = meter_->total() + kWorkOfLapStart;
  ring_[start.pair] = pairs_[start.pair].hops[start.place];
  extend(start.pair, 0, 0, 0);
  return best_.hops.empty() ? std::nullopt : std::optional(std::move(best_));
}

// The ring has its rows up to the pair `last`. The two shares are the widest of its steps.
void LapSearch::extend(std::uint32_t last, std::uint32_t steps, double widest_time,
                       double widest_amount) {
  const RingScorer& scorer = *graph_->scorer;
  if (steps + 1 == ring_.size()) {
    meter_->add(4 * kWorkOfLapRow * ring_.size());
    const std::optional<Tightness> tight = scorer.tightness(ring_);
    if (!tight) return;
    const double bits = -choices_ - steps * std::log2(tight->chance());
    if (bits <= best_.bits) return;
    best_ = {bits, ring_};
    step_limit_ = tight->chance();
    return;
  }
  const auto next = static_cast<std::uint32_t>((last + 1) % ring_.size());
  PairRows& pair = pairs_[next];
  const HopValues& here = values(ring_[last]);
  const auto try_row = [&](HopNumber hop) {
    meter_->add(kWorkOfLapRow);
    if (is_taken_[hop] != 0 || meter_->total() >= work_limit_) return;
    const double time =
        std::max(widest_time, scorer.times().within(rank_distance(here.time, values(hop).time)));
    const double amount = std::max(
        widest_amount, scorer.amounts().within(rank_distance(here.amount, values(hop).amount)));
    if (scorer.least_chance(ring_.size(), time, amount) >= step_limit_) return;
    ring_[next] = hop;
    extend(next, steps + 1, time, amount);
  };
  const std::uint32_t middle = first_after(pair, ring_[last]);
  std::uint32_t place = next_free(pair, middle);
  for (std::uint32_t i = 0; i < kLaterLapRows && place < pair.hops.size(); ++i) {
    try_row(pair.hops[place]);
    place = next_free(pair, place + 1);
  }
  for (std::uint32_t i = 1; i <= std::min(kEarlierLapRows, middle); ++i) {
    try_row(pair.hops[middle - i]);
  }
}

std::optional<HopList> LapSearch::next_ring_from(Start start) {
  ring_[start.pair] = pairs_[start.pair].hops[start.place];
  for (std::size_t last = start.pair, steps = 1; steps < ring_.size(); ++steps) {
    const std::size_t next = (last + 1) % ring_.size();
    const std::uint32_t place = next_free(pairs_[next], first_after(pairs_[next], ring_[last]));
    if (place == pairs_[next].hops.size()) return std::nullopt;
    ring_[next] = pairs_[next].hops[place];
    last = next;
  }
  return graph_->scorer->tightness(ring_) ? std::optional(ring_) : std::nullopt;
}

}  // namespace hccc
