#include "leads/branches.hpp"

#include <cmath>

#include "base/sorting.hpp"

namespace hccc {
namespace {

// A branch carries at least these parts of what the ring does, and of each row that it adds.
constexpr double kLeastPartOfRing = 1.0 / 8;
constexpr double kLeastPartOfRow = 1.0 / 4;
// It lies within so many times the lap's span before and after it. Both count rows, of which a
// weekend has few.
constexpr std::int64_t kSpansAroundLap = 3;
// Short branches are looked for first, so that the many long paths of a hub do not hide them.
constexpr std::uint32_t kNewRowLimits[] = {2, 3, 6};
// Enough to get past a payroll, which a firm may pay just before the lap.
constexpr std::uint64_t kWorkOfBranchSearch = 1 << 20;
constexpr std::uint64_t kWorkOfTriedHop = 8;
// Between busy accounts, some rows fit by chance. So a run of new rows earns only what it has
// beyond these bits. A branch that earns nothing counts only if the lap's branches are a good part
// of the choices.
constexpr double kBitsOfRun = 3;
constexpr double kChoicesForBranch = 3;
// An account's payments are often alike, so that of a branch earns no more for being like the
// ring's.
constexpr double kLeastSiblingChance = 1.0 / 32;
// For each step, and in all. Rows are added until the sums agree, so they roughly do by design.
constexpr double kMostBalanceBits = 5;
constexpr double kMostBalanceOfLap = 12;

// NaN unless it is finite and of a moderate magnitude. It depends on the value and not its
// spelling.
double rough_value(const Decimal& amount) {
  constexpr int kExactPowers = 22;
  if (amount.is_short() && std::abs(amount.exponent()) <= kExactPowers &&
      amount.coefficient() > -(1LL << 53) && amount.coefficient() < (1LL << 53)) {
    double power = 1;
    for (int i = std::abs(amount.exponent()); i > 0; --i) power *= 10;
    const auto digits = static_cast<double>(amount.coefficient());
    return amount.exponent() < 0 ? digits / power : digits * power;
  }
  if (!amount.is_finite()) return NAN;
  const Decimal size = without_sign(amount);
  if (compare(size, Decimal(1, -100)) < 0) return 0;
  return compare(size, Decimal(1, 100)) > 0 ? NAN : amount.to_double();
}

}  // namespace

BranchSearch::BranchSearch(const HopGraph& graph, const Ledger& ledger, LeadLengths lengths,
                           std::span<const std::uint8_t> is_taken, Meter& meter)
    : graph_(&graph), ledger_(&ledger), lengths_(lengths), is_taken_(is_taken), meter_(&meter) {}

// NaN unless the amount has the currency of the ring's first, and negative unless it has its sign.
double BranchSearch::size_of(HopNumber number) const {
  const RowNumber row = hop(number).row;
  const NumberColumn& amounts = ledger_->amounts();
  if (amounts.is_null(row) || ledger_->currency(row) != currency_) return NAN;
  return sign_ * rough_value(amounts[row]);
}

GrownLap BranchSearch::grow(std::span<const HopNumber> ring, std::uint64_t work_limit,
                            bool takes_all) {
  ring_ = ring;
  work_limit_ = work_limit;
  too_small_ = INT32_MAX;
  lap_ = {};
  lap_.hops.assign(ring.begin(), ring.end());
  meter_->add(kWorkOfTriedHop * ring.size());
  const bool is_measured = measure_ring();
  lap_.kept = is_measured ? ring_flow_ / ring_largest_ : (ledger_->has_amounts() ? 0 : 1);
  if (!is_measured || ring_largest_ - ring_flow_ < kLeastPartOfRing * ring_flow_) {
    return std::move(lap_);
  }
  add_branches(is_ordered_);
  const double most_choices = kChoicesForBranch * static_cast<double>(lap_.branches.size());
  if (!takes_all && likely_choices_ > (lap_.keeps_money() ? most_choices : 0)) add_branches(false);
  return std::move(lap_);
}

// False unless all its amounts can be compared.
bool BranchSearch::measure_ring() {
  if (!ledger_->has_amounts()) return false;
  const RowNumber first = hop(ring_[0]).row;
  if (ledger_->amounts().is_null(first)) return false;
  currency_ = ledger_->currency(first);
  sign_ = ledger_->amounts()[first].is_negative() ? -1 : 1;
  ring_flow_ = HUGE_VAL;
  ring_largest_ = 0;
  std::uint32_t back_steps = 0;
  std::uint32_t after_back_step = 0;
  RankRange period = hop(ring_[0]).values.time;
  for (std::uint32_t i = 0; i < ring_.size(); ++i) {
    const double size = size_of(ring_[i]);
    if (std::isnan(size) || size <= 0) return false;
    const auto next = static_cast<std::uint32_t>((i + 1) % ring_.size());
    if (size > ring_largest_) lap_.origin = next;
    ring_flow_ = std::min(ring_flow_, size);
    ring_largest_ = std::max(ring_largest_, size);
    const RankRange time = hop(ring_[i]).values.time;
    period = {std::min(period.begin, time.begin), std::max(period.end, time.end)};
    if (goes_back(time, hop(ring_[next]).values.time)) {
      ++back_steps;
      after_back_step = next;
    }
  }
  // Money starts where time does. If that does not tell, it starts where it arrives in one sum.
  if (back_steps == 1) lap_.origin = after_back_step;
  is_ordered_ = back_steps <= 1;
  ring_span_ = period.size();
  return true;
}

// Starts from the bare ring.
void BranchSearch::add_branches(bool takes_likely) {
  lap_.hops.resize(ring_.size());
  lap_.branches.clear();
  lap_.bits = 0;
  likely_choices_ = 0;
  ways_ = 0;
  flow_ = ring_flow_;
  room_.clear();
  for (const HopNumber number : ring_) room_[key_of(number)] = size_of(number) - flow_;
  for (const std::uint32_t limit : kNewRowLimits) {
    most_new_rows_ = limit;
    for (bool has_grown = true; has_grown;) {
      find_branches();
      has_grown = false;
      for (const Branch& branch : found_) {
        const auto path = std::span(found_hops_).subspan(branch.offset, branch.length);
        has_grown = add_branch(path, takes_likely) || has_grown;
      }
    }
    if (limit >= ring_.size()) break;
  }
  judge_balance();
}

// The nearest come first, so that a lap leaves the next one its rows, and of those the rarest.
void BranchSearch::find_branches() {
  found_.clear();
  found_hops_.clear();
  most_room_ = 0;
  too_large_ = -1;
  earliest_ = INT64_MAX;
  latest_ = 0;
  for (const auto& [key, room] : room_) {
    const RankRange time = hop(static_cast<HopNumber>(key)).values.time;
    earliest_ = std::min<std::int64_t>(earliest_, time.begin);
    latest_ = std::max<std::int64_t>(latest_, time.end);
    most_room_ = std::max(most_room_, room);
    meter_->add(2);
  }
  if (most_room_ < kLeastPartOfRing * ring_flow_) return;
  margin_ = kSpansAroundLap * (latest_ - earliest_);
  search_limit_ = std::min(
      work_limit_, meter_->total() + kWorkOfBranchSearch + 32 * kWorkOfTriedHop * room_.size());
  follow(hop(ring_[lap_.origin]).source, most_room_, 0, 0);
  std::sort(found_.begin(), found_.end(), [&](const Branch& a, const Branch& b) {
    meter_->add(1);
    return std::tuple(a.ranks_away, -a.bits, a.offset) <
           std::tuple(b.ranks_away, -b.bits, b.offset);
  });
}

// Tries every hop from `v`, where the path has come with at most `flow`.
void BranchSearch::follow(VertexId v, double flow, double largest_new, std::uint32_t new_rows) {
  meter_->add(4 * kWorkOfTriedHop);
  for (auto old = room_.lower_bound(std::uint64_t{v} << 32);
       old != room_.end() && old->first >> 32 == v && meter_->total() < search_limit_; ++old) {
    meter_->add(1);
    step(static_cast<HopNumber>(old->first), std::min(flow, old->second), largest_new, new_rows);
  }
  if (new_rows == most_new_rows_) return;
  const std::int64_t from =
      is_ordered_ && !path_.empty() ? hop(path_.back()).values.time.begin : earliest_ - margin_;
  const std::span<const HopPoint> points = graph_->out.by_time(v);
  for (auto point = std::ranges::lower_bound(points, from, {}, &HopPoint::key);
       point != points.end() && point->key < latest_ + margin_ && meter_->total() < search_limit_;
       ++point) {
    meter_->add(1);
    if (point->other <= too_large_ || point->other >= too_small_) continue;
    meter_->add(kWorkOfTriedHop);
    const double size = is_taken_[point->hop] != 0 ? NAN : size_of(point->hop);
    if (std::isnan(size) || size <= 0) continue;
    if (size < kLeastPartOfRing * ring_flow_) too_small_ = point->other;
    if (kLeastPartOfRow * size > most_room_) too_large_ = point->other;
    if (is_in_lap(point->hop)) continue;
    step(point->hop, std::min(flow, size), std::max(largest_new, size), new_rows + 1);
  }
}

void BranchSearch::step(HopNumber next, double flow, double largest_new, std::uint32_t new_rows) {
  if (flow < kLeastPartOfRing * ring_flow_ || flow < kLeastPartOfRow * largest_new) return;
  if (is_ordered_ && !path_.empty() &&
      goes_back(hop(path_.back()).values.time, hop(next).values.time)) {
    return;
  }
  path_.push_back(next);
  const VertexId end = hop(next).target;
  if (end != hop(path_[0]).source) {
    const auto leaves_end = [&](HopNumber number) { return hop(number).source == end; };
    if (path_.size() < lengths_.most && std::ranges::none_of(path_, leaves_end)) {
      follow(end, flow, largest_new, new_rows);
    }
  } else if (new_rows < path_.size() && path_.size() >= lengths_.least &&
             graph_->scorer->tightness(path_)) {
    meter_->add(4 * kWorkOfTriedHop * path_.size());
    found_.push_back({ranks_away(path_), rarity_of(path_).bits, found_hops_.size(), path_.size()});
    found_hops_.insert(found_hops_.end(), path_.begin(), path_.end());
  }
  path_.pop_back();
}

std::int64_t BranchSearch::ranks_away(std::span<const HopNumber> path) const {
  std::int64_t away = 0;
  for (const HopNumber number : path) {
    const std::int64_t time = hop(number).values.time.middle();
    away = std::max({away, earliest_ - time, time + 1 - latest_});
  }
  return away;
}

BranchSearch::Rarity BranchSearch::rarity_of(std::span<const HopNumber> path) const {
  Rarity rarity;
  for (std::size_t begin = 0, end = 0; begin < path.size(); begin = ++end) {
    while (end < path.size() && !is_in_lap(path[end])) ++end;
    if (end > begin) add_run(path.subspan(begin, end - begin), rarity);
  }
  return rarity;
}

// A run of new rows leads from one account of the lap to another. Its first row is measured against
// the ring, and each other against the one before.
void BranchSearch::add_run(std::span<const HopNumber> run, Rarity& rarity) const {
  const RankedHop& first = hop(run.front());
  double forward = hop(run.back()).pair_rows;
  double backward = first.pair_rows;
  const HopValues* sibling = &hop(ring_[0]).values;
  bool is_instalment = false;
  for (const HopNumber number : ring_) {
    if (hop(number).source != first.source) continue;
    sibling = &hop(number).values;
    is_instalment = hop(number).target == first.target && run.size() == 1;
  }
  const StepShares& times = graph_->scorer->times();
  const StepShares& amounts = graph_->scorer->amounts();
  double time = 0;
  double amount = 0;
  for (std::size_t i = 1; i < run.size(); ++i) {
    const RankedHop& before = hop(run[i - 1]);
    const RankedHop& after = hop(run[i]);
    forward *= static_cast<double>(graph_->out.by_time(before.source).size());
    backward *= static_cast<double>(graph_->in.by_time(after.target).size());
    time = std::max(time, times.chance(before.values.time, after.values.time));
    amount = std::max(amount, amounts.chance(before.values.amount, after.values.amount));
  }
  const double choices = std::min(forward, backward);
  const std::uint32_t apart = std::max(ring_span_, rank_distance(sibling->time, first.values.time));
  const double in_period = choices * std::min(1.0, 2 * times.within(apart));
  const double alike = 2 * amounts.within(rank_distance(sibling->amount, first.values.amount));
  double chance = std::clamp(alike, kLeastSiblingChance, 1.0);
  if (run.size() > 1) {
    // The chance that three shares have a product as small.
    chance *= std::pow(time * amount, run.size() - 1);
    chance *= 1 - std::log(chance) + std::log(chance) * std::log(chance) / 2;
  }
  // It could have joined any two accounts.
  const auto accounts = static_cast<double>(is_instalment ? ring_.size() : lap_.hops.size());
  const double bits = -std::log2(in_period * chance * accounts) - kBitsOfRun;
  rarity.bits += bits;
  rarity.bits_of_detours += is_instalment ? 0 : bits;
  rarity.choices = std::max(rarity.choices, choices);
  rarity.ways *= in_period;
}

// Other branches may have filled its rows since it was found.
bool BranchSearch::add_branch(std::span<const HopNumber> path, bool takes_likely) {
  meter_->add(4 * kWorkOfTriedHop * path.size());
  double flow = HUGE_VAL;
  double largest_new = 0;
  for (const HopNumber number : path) {
    const auto old = room_.find(key_of(number));
    if (old == room_.end()) largest_new = std::max(largest_new, size_of(number));
    flow = std::min(flow, old == room_.end() ? size_of(number) : old->second);
  }
  if (flow < kLeastPartOfRing * ring_flow_ || flow < kLeastPartOfRow * largest_new) return false;
  if (largest_new > 0) {
    const Rarity rarity = rarity_of(path);
    if (rarity.bits <= 0) {
      if (!takes_likely) return false;
      likely_choices_ = std::max(likely_choices_, rarity.choices);
    }
    lap_.bits += std::max(0.0, rarity.bits_of_detours);
    lap_.branches.emplace_back(path.begin(), path.end());
    // Those of a set, in any order.
    const auto chosen = static_cast<double>(lap_.branches.size());
    ways_ += std::log2(std::max(rarity.ways - chosen, 1.0) / chosen);
  }
  for (const HopNumber number : path) {
    const auto [entry, is_new] = room_.try_emplace(key_of(number), size_of(number));
    entry->second -= flow;
    if (is_new) lap_.hops.push_back(number);
  }
  flow_ += flow;
  return true;
}

// The ring was scored by amounts that differ, where the lap's sums may agree. Unless they roughly
// do, other money is at work, and the branches earn nothing.
void BranchSearch::judge_balance() {
  double most_sent = 0;
  double sent = 0;
  VertexId sender = kNoVertex;
  for (const auto& entry : room_) {
    const auto number = static_cast<HopNumber>(entry.first);
    if (std::exchange(sender, hop(number).source) != hop(number).source) sent = 0;
    sent += size_of(number);
    most_sent = std::max(most_sent, sent);
    meter_->add(kWorkOfTriedHop);
  }
  lap_.kept = flow_ / most_sent;
  if (!lap_.keeps_money() || lap_.branches.empty()) {
    lap_.bits = 0;
    return;
  }
  if (!is_ordered_) return;
  // As in the score, the widest step is free.
  double widest = 0;
  double before = 0;
  for (std::size_t i = 0; i < ring_.size(); ++i) {
    const double step =
        std::abs(std::log(size_of(ring_[i]) / size_of(ring_[(i + 1) % ring_.size()])));
    before = std::max(before, std::min(widest, step));
    widest = std::max(widest, step);
  }
  const double after = std::max(std::log(most_sent / flow_), before * std::exp2(-kMostBalanceBits));
  if (after >= before) return;
  const auto length = static_cast<double>(ring_.size());
  const double bits = std::min(kMostBalanceOfLap, (length - 1) * std::log2(before / after));
  // Any of its hops could have been the one that is split.
  lap_.bits += std::max(0.0, bits - std::log2(2 * length) - std::max(0.0, ways_));
}

}  // namespace hccc
