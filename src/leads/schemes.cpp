#include "leads/schemes.hpp"

#include <cmath>

namespace hccc {
namespace {

constexpr std::uint64_t kLeastSchemeWork = 1 << 13;
// A lap makes its ring's amounts more common, which must not lower the score.
constexpr double kLeastBitsOfLap = 2;
// Many accounts get a second refund, so it earns only what it has beyond these bits.
constexpr double kBitsOfNextReturn = 8;
// Plain laps are given up once the rows that make none outnumber theirs by this many.
constexpr std::size_t kMostStrayRows = 32;
// In rows. Less is noise in their amounts.
constexpr double kLeastBetterFit = 0.1;

}  // namespace

SchemeGrower::SchemeGrower(const HopGraph& graph, const Ledger& ledger, LeadLengths lengths,
                           std::uint64_t work, Context& context)
    : graph_(&graph),
      work_(work),
      meter_(context),
      is_taken_(graph.table->size()),
      branches_(graph, ledger, lengths, is_taken_, meter_) {}

// From the lowest.
Vector<VertexId> SchemeGrower::cycle_of(std::span<const HopNumber> ring) const {
  Vector<VertexId> cycle;
  cycle.reserve(ring.size());
  for (const HopNumber number : ring) cycle.push_back(hop(number).source);
  std::rotate(cycle.begin(), std::ranges::min_element(cycle), cycle.end());
  return cycle;
}

bool SchemeGrower::has_work() {
  scheme_.is_partial = scheme_.is_partial || work() >= work_limit_;
  return !scheme_.is_partial;
}

GrownLap SchemeGrower::preview(std::span<const HopNumber> ring) {
  const std::uint64_t before = work();
  GrownLap lap = branches_.grow(ring, before + kLeastSchemeWork);
  work_ += work() - before;
  return lap;
}

Scheme SchemeGrower::grow(std::span<const HopNumber> ring, double bits) {
  work_limit_ = work() + std::max(kLeastSchemeWork, (work_ - std::min(work_, work())) / 2);
  scheme_ = {};
  scheme_.bits = scheme_.ring_bits = bits;
  scheme_.length = static_cast<std::uint32_t>(ring.size());
  cycles_.insert(cycle_of(ring));
  rings_.assign(1, {ring.begin(), ring.end()});
  explained_.assign(ring.size(), 0);
  const bool is_repeated = may_have_laps(ring);
  add_lap(branches_.grow(ring, work_limit_), 0);
  // A lap's branches add to the list.
  for (std::size_t done = 0; has_work() && done < rings_.size();) add_laps(HopList(rings_[done++]));

  // The ring paid for every row on its pairs as a choice that it had.
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const double rows = hop(ring[i]).pair_rows;
    scheme_.bits += std::log2(rows / (rows - explained_[i]));
  }
  if (is_repeated) prefer_plain_laps();
  for (std::size_t i = 1; i < rings_.size(); ++i) {
    if (!may_have_laps(rings_[i])) continue;
    for (GrownLap& lap : plain_laps(rings_[i], false)) take(std::move(lap));
  }
  return std::move(scheme_);
}

// Starts it where it scores best.
GrownLap SchemeGrower::lap_of(HopList ring, bool takes_all) {
  if (const auto tight = graph_->scorer->tightness(ring)) {
    std::rotate(ring.begin(), ring.begin() + tight->first, ring.end());
  }
  return branches_.grow(ring, work_limit_, takes_all);
}

void SchemeGrower::mark(const GrownLap& lap, bool is_taken) {
  for (const HopNumber number : lap.hops) is_taken_[number] = is_taken ? 1 : 0;
  meter_.add(lap.hops.size());
}

void SchemeGrower::take(GrownLap lap) {
  mark(lap, true);
  for (HopList& ring : std::exchange(lap.branches, {})) {
    meter_.add(64);
    if (cycles_.insert(cycle_of(ring)).second) rings_.push_back(std::move(ring));
  }
  scheme_.laps.push_back(std::move(lap));
}

// `bits` is what its ring adds to the score. The branches of a later lap count only if that does.
void SchemeGrower::add_lap(GrownLap lap, double bits) {
  if (bits > 0 || scheme_.laps.empty()) scheme_.bits += bits + lap.bits;
  if (bits > kLeastBitsOfLap || (scheme_.laps.empty() && lap.bits > 0)) {
    const HopList& best = rings_[0];
    for (const HopNumber number : lap.hops) {
      meter_.add(best.size());
      for (std::size_t i = 0; i < best.size(); ++i) {
        if (number != best[i] && on_one_pair(hop(number), hop(best[i]))) ++explained_[i];
      }
    }
  }
  take(std::move(lap));
}

bool SchemeGrower::may_have_laps(std::span<const HopNumber> cycle) {
  std::uint64_t rows = 0;
  for (const HopNumber number : cycle) {
    if (hop(number).pair_rows == 1) return false;
    rows += hop(number).pair_rows;
  }
  scheme_.is_partial = scheme_.is_partial || work() + rows >= work_limit_;
  return !scheme_.is_partial;
}

void SchemeGrower::add_laps(const HopList& cycle) {
  if (!may_have_laps(cycle)) return;
  LapSearch search(*graph_, cycle, is_taken_, meter_);
  // With fewer rows to choose from, more rings are rare.
  while (add_rare_laps(search, cycle)) {
  }
}

// The rarest come first. False if there is none.
bool SchemeGrower::add_rare_laps(LapSearch& search, const HopList& cycle) {
  const Vector<LapSearch::Start> starts = search.free_rows();
  Vector<std::pair<double, std::size_t>> order;
  for (std::size_t i = 0; i < starts.size() && has_work(); ++i) {
    if (const auto ring = search.rare_ring_from(starts[i])) order.emplace_back(-ring->bits, i);
  }
  std::ranges::sort(order, [&](const auto& a, const auto& b) {
    meter_.add(1);
    return a < b;
  });
  // A row that has lost its best ring waits, so that it takes no row from a better one.
  for (const bool takes_any : {false, true}) {
    for (const auto& [minus_bits, i] : order) {
      const std::optional<LapRing> ring = search.rare_ring_from(starts[i]);
      if (ring && (takes_any || ring->bits >= -minus_bits)) {
        add_lap(lap_of(ring->hops, false), gain_of(*ring, cycle));
      }
    }
  }
  return !order.empty() && has_work();
}

double SchemeGrower::gain_of(const LapRing& ring, const HopList& cycle) const {
  const RingScorer& scorer = *graph_->scorer;
  const std::optional<Tightness> tight = scorer.tightness(ring.hops);
  if (!tight) return 0;
  // Amounts that repeat on their pairs stay close to each other for that reason alone.
  const double repeat = scorer.amounts().within(
      rank_distance(hop(ring.hops[0]).values.amount, hop(cycle[0]).values.amount));
  const double repeated_bits =
      static_cast<double>(cycle.size() - 1) * -std::log2(std::clamp(repeat, tight->amount, 1.0));
  double bits = ring.bits - std::max(repeated_bits, LapSearch::kRareBits);
  bits = std::max(bits - std::log2(rings_.size()), kLeastBitsOfLap);
  if (cycle.size() == 2) {
    bits = std::min(bits, scorer.bits_of_next_return(ring.hops, cycle) - kBitsOfNextReturn);
  }
  return std::max(bits, 0.0);
}

// From the earliest row on, the rings whose rows follow each other and keep their money. None
// unless most rows on the cycle's pairs do. Takes nothing.
Vector<GrownLap> SchemeGrower::plain_laps(const HopList& cycle, bool takes_all) {
  LapSearch search(*graph_, cycle, is_taken_, meter_);
  Vector<GrownLap> laps;
  std::size_t stray_rows = 0;
  const auto allowed_strays = [&] { return laps.size() * cycle.size() / 2; };
  for (const LapSearch::Start start : search.free_rows()) {
    if (!search.is_free(start)) continue;
    std::optional<HopList> ring = search.next_ring_from(start);
    GrownLap lap = ring ? lap_of(std::move(*ring), takes_all) : GrownLap();
    if (lap.keeps_money()) {
      mark(lap, true);
      laps.push_back(std::move(lap));
    } else if (++stray_rows > allowed_strays() + kMostStrayRows) {
      break;
    }
  }
  for (const GrownLap& lap : laps) mark(lap, false);
  if (stray_rows > allowed_strays()) laps.clear();
  return laps;
}

// Ranks say little where a scheme is much of its ledger: no lap is rare, and the end of one is as
// close to the next as to its own start. So the plain laps stand if they account for more rows, of
// which each counts by the part that its lap keeps.
void SchemeGrower::prefer_plain_laps() {
  const auto fit_of = [&](const Vector<GrownLap>& laps) {
    double fit = 0;
    for (const GrownLap& lap : laps) fit += static_cast<double>(lap.hops.size()) * lap.kept;
    meter_.add(laps.size());
    return fit;
  };
  for (const GrownLap& lap : scheme_.laps) mark(lap, false);
  Vector<GrownLap> laps = plain_laps(rings_[0], true);
  if (laps.size() < 2 || fit_of(laps) <= fit_of(scheme_.laps) + kLeastBetterFit) {
    for (const GrownLap& lap : scheme_.laps) mark(lap, true);
    return;
  }
  const auto bits_of = [&](const GrownLap& lap) {
    meter_.add(64);
    const auto score = graph_->scorer->score(std::span(lap.hops).first(scheme_.length));
    return score ? score->bits : -HUGE_VAL;
  };
  std::swap(laps[0], *std::ranges::max_element(laps, {}, bits_of));
  for (; rings_.size() > 1; rings_.pop_back()) cycles_.erase(cycle_of(rings_.back()));
  scheme_.laps.clear();
  scheme_.is_partial = false;
  for (GrownLap& lap : laps) take(std::move(lap));
}

}  // namespace hccc
