#include "cycles/timed/trails.hpp"

#include <bit>
#include <tuple>

#include "base/error.hpp"
#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr Rank kAboveAllRanks = ~Rank{0};

// The first index of `range` whose time is `time` or later.
template <class TimeAt>
std::uint32_t first_from(IndexRange range, Rank time, TimeAt time_at) {
  while (!range.empty()) {
    const std::uint32_t middle = range.begin + range.size() / 2;
    if (time_at(middle) < time) {
      range.begin = middle + 1;
    } else {
      range.end = middle;
    }
  }
  return range.begin;
}

}  // namespace

void Trails::push(const Trail& trail) {
  if (size() == kNoTrail - 1) {
    throw Error(sqlstate::kProgramLimit, "a search has reached too many rows",
                "Use a shorter window or a lower k.");
  }
  budget_->spend(8);
  trails_.push_back(trail);
}

void Trails::start(HopIndex anchor, VertexId origin) {
  const Hop& hop = (*timeline_)[anchor];
  push({anchor, hop.target, kNoTrail, anchor, hop.time.rank, origin, false});
}

// Ascends with the anchor's time, which is why the latest anchor is the best.
Rank Trails::time_limit(const Trail& trail, bool wrapped) const {
  if (!wrapped) return (*timeline_)[trail.anchor].time.high + 1;
  return trail.anchor_time + (timeline_->rule().strict && step_ != Step::kOntoAnchor ? 0 : 1);
}

void Trails::prepare(IndexRange ends, Step step, VertexId barred_origin) {
  step_ = step;
  offers_.clear();
  periods_.clear();
  gathered_.clear();
  const auto offer = [&](TrailIndex i, bool wrapped, Rank from, Rank low, Rank high) {
    const Rank until = time_limit(trails_[i], wrapped);
    if (from < until) offers_.push_back({from, until, low, high, i, wrapped});
  };
  budget_->spend(16);
  for (TrailIndex i = ends.begin; i < ends.end; ++i) {
    budget_->spend(16);
    const Trail& trail = trails_[i];
    if (trail.origin == barred_origin) continue;
    const Hop& hop = (*timeline_)[trail.hop];
    offer(i, trail.wrapped, hop.time.rank + (timeline_->rule().strict ? 1 : 0), hop.amount.low,
          hop.amount.high + 1);
    if (step == Step::kMayWrap && !trail.wrapped) offer(i, true, hop.time.low, 0, kAboveAllRanks);
  }
  interruptible_sort(offers_, *context_, [](const Offer& a, const Offer& b) {
    return std::tie(a.from, a.trail, a.wrapped) < std::tie(b.from, b.trail, b.wrapped);
  });
  for (const Offer& next : offers_) {
    if (periods_.empty() || periods_.back().end < next.from) periods_.push_back({next.from, 0});
    periods_.back().end = std::max(periods_.back().end, next.until);
  }
}

std::size_t Trails::find_stretches(std::span<const Timeline::Departure> departures) {
  const auto time_at = [&](std::uint32_t i) { return departures[i].time; };
  const auto count = static_cast<std::uint32_t>(departures.size());
  stretches_.clear();
  std::size_t total = 0;
  IndexRange stretch;
  for (const IndexRange period : periods_) {
    budget_->spend(2 * std::bit_width(count));
    stretch.begin = first_from({stretch.end, count}, period.begin, time_at);
    stretch.end = first_from({stretch.begin, count}, period.end, time_at);
    stretches_.push_back(stretch);
    total += stretch.size();
  }
  return total;
}

void Trails::gather_edge(IndexRange edge) {
  const auto time_at = [&](HopIndex hop) { return (*timeline_)[hop].time.rank; };
  const auto seek = [&](Rank time) {
    budget_->spend(std::bit_width(edge.size()) + 1);
    edge.begin = first_from(edge, time, time_at);
  };
  const auto is_before = [&](Rank time) { return !edge.empty() && time_at(edge.begin) < time; };
  if (timeline_->rule().amounts_matter) {
    for (const IndexRange period : periods_) {
      for (seek(period.begin); is_before(period.end); ++edge.begin) {
        budget_->spend(1);
        gathered_.push_back({time_at(edge.begin), edge.begin});
      }
    }
    return;
  }
  // The earliest hop that an offer allows leaves open all that a later one would.
  for (const Offer& offer : offers_) {
    seek(offer.from);
    if (is_before(offer.until) && (gathered_.empty() || gathered_.back().hop != edge.begin)) {
      gathered_.push_back({time_at(edge.begin), edge.begin});
    }
  }
}

// Leaf i stands for the amounts below bounds_[i] that are not below the bound before it.
void Trails::plant_trees() {
  bounds_.clear();
  if (timeline_->rule().amounts_matter) {
    for (const Offer& offer : offers_) {
      budget_->spend(16);
      bounds_.push_back(offer.low);
      bounds_.push_back(offer.high);
    }
    interruptible_sort(bounds_, *context_);
    bounds_.erase(std::unique(bounds_.begin(), bounds_.end()), bounds_.end());
  }
  trees_.assign(4 * (bounds_.size() + 1), {});
}

std::size_t Trails::leaf_of(Rank amount) const {
  return bounds_.size() + 1 + (std::ranges::upper_bound(bounds_, amount) - bounds_.begin());
}

bool Trails::promote(TrailIndex trail, Leaders& leaders) const {
  const auto beats = [&](TrailIndex leader) {
    return leader == 0 || trails_[trail].anchor_time > trails_[leader - 1].anchor_time;
  };
  const bool other_origin =
      leaders.first != 0 && trails_[leaders.first - 1].origin != trails_[trail].origin;
  if (beats(leaders.first)) {
    leaders = {trail + 1, other_origin ? leaders.first : leaders.second};
  } else if (other_origin && beats(leaders.second)) {
    leaders.second = trail + 1;
  } else {
    return false;
  }
  return true;
}

// A sweep through time. An offer enters the trees when it starts, and need never leave them: if it
// is the best and has run out, so have the others.
IndexRange Trails::extend() {
  const TrailIndex begin = size();
  if (gathered_.empty()) return {begin, begin};
  const auto earlier = [](Timeline::Departure a, Timeline::Departure b) {
    return std::tie(a.time, a.hop) < std::tie(b.time, b.hop);
  };
  if (!std::ranges::is_sorted(gathered_, earlier))
    interruptible_sort(gathered_, *context_, earlier);
  plant_trees();
  const std::uint64_t tree_work = 3 * std::bit_width(trees_.size());

  auto offer = offers_.begin();
  for (const Timeline::Departure departure : gathered_) {
    for (; offer != offers_.end() && offer->from <= departure.time; ++offer) {
      if (offer->until <= departure.time) continue;
      budget_->spend(tree_work);
      const auto enter = [&](std::size_t node) {
        promote(offer->trail, trees_[2 * node + (offer->wrapped ? 1 : 0)]);
      };
      if (bounds_.empty()) enter(1);
      for (std::size_t low = leaf_of(offer->low), high = leaf_of(offer->high); low < high;
           low /= 2, high /= 2) {
        if (low % 2 == 1) enter(low++);
        if (high % 2 == 1) enter(--high);
      }
    }
    budget_->spend(tree_work);
    const Hop& hop = (*timeline_)[departure.hop];
    const std::size_t leaf = leaf_of(hop.amount.rank);
    for (const bool wrapped : {false, true}) {
      Leaders best;
      for (std::size_t node = leaf; node > 0; node /= 2) {
        const Leaders here = trees_[2 * node + (wrapped ? 1 : 0)];
        if (here.first != 0) promote(here.first - 1, best);
        if (here.second != 0) promote(here.second - 1, best);
      }
      for (const TrailIndex leader : {best.first, best.second}) {
        if (leader == 0) break;
        const Trail& from = trails_[leader - 1];
        if (departure.time >= time_limit(from, wrapped)) break;
        push({departure.hop, hop.target, leader - 1, from.anchor, from.anchor_time, from.origin,
              wrapped});
      }
    }
  }
  return {begin, size()};
}

void Trails::group(TrailIndex begin) {
  const std::span<Trail> newest = std::span(trails_).subspan(begin);
  budget_->spend(newest.size() * std::bit_width(newest.size()));
  interruptible_sort(newest, *context_, [](const Trail& a, const Trail& b) {
    return std::tie(a.end, a.hop, a.wrapped, a.origin) <
           std::tie(b.end, b.hop, b.wrapped, b.origin);
  });
}

IndexRange Trails::group_at(TrailIndex begin, TrailIndex limit) const {
  TrailIndex end = begin;
  while (end < limit && trails_[end].end == trails_[begin].end) ++end;
  return {begin, end};
}

}  // namespace hccc
