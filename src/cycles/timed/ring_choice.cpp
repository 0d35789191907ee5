// How RingSearch chooses the rows that stand for a cycle, where its edges have several.
#include <tuple>

#include "base/sorting.hpp"
#include "cycles/timed/ring_search.hpp"

namespace hccc {

bool RingSearch::choose_rows(std::span<const VertexId> cycle, IndexRange root_hops) {
  const auto length = static_cast<std::uint32_t>(cycle.size());
  return bfs_.find({cycle, {length, length}, flags_.data(), nullptr}, root_hops) ==
         BidirectionalSearch::Outcome::kRing;
}

bool RingSearch::choose_rows_from(std::span<const VertexId> cycle, std::size_t start,
                                  IndexRange root_hops) {
  if (root_hops.empty()) return false;
  turned_.resize(cycle.size());
  std::rotate_copy(cycle.begin(), cycle.begin() + start, cycle.end(), turned_.begin());
  if (!choose_rows(turned_, root_hops)) return false;
  const std::span<const HopIndex> hops = bfs_.hops();
  std::rotate_copy(hops.begin(), hops.end() - start, hops.end(), chosen_.begin());
  return true;
}

bool RingSearch::is_ring(std::span<const VertexId> cycle, Choice choice) {
  chosen_.clear();
  bool has_choice = false;
  IndexRange fewest{0, ~std::uint32_t{0}};
  std::size_t start = 0;
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    budget_.spend(12);
    const IndexRange edge = timeline_->on_edge(cycle[i], cycle[(i + 1) % cycle.size()]);
    if (edge.empty()) return false;
    chosen_.push_back(edge.begin);
    has_choice = has_choice || edge.size() > 1;
    if (edge.size() < fewest.size()) std::tie(fewest, start) = std::pair(edge, i);
  }
  if (!timeline_->start_of(chosen_)) {
    // Starting at the edge with the fewest rows keeps the others' history out of the search.
    if (!has_choice || !choose_rows_from(cycle, start, fewest)) return false;
    if (choice == Choice::kEarliest) complete_from(cycle, choose_earliest_row(cycle, start));
  }
  vertices_.assign(cycle.begin(), cycle.end());
  hops_.swap(chosen_);
  return true;
}

// No choice has an earlier row at `known` than `chosen_`, so none begins over a window before that.
// Returns the first position at which a choice can begin at the earliest time.
std::size_t RingSearch::choose_earliest_row(std::span<const VertexId> cycle, std::size_t known) {
  const auto time_of = [&](HopIndex hop) { return (*timeline_)[hop].time; };
  const HopIndex known_hop = chosen_[known];
  const Time from = timeline_->rule().earliest_near(kForward, time_of(known_hop));
  Time until = time_of(std::ranges::min(chosen_, {}, time_of));
  std::size_t first = 0;
  for (std::size_t i = 0; i < cycle.size() && from <= until; ++i) {
    budget_.spend(24);
    IndexRange edge = timeline_->on_edge(cycle[i], cycle[(i + 1) % cycle.size()]);
    if (i == known) edge.begin = known_hop;
    const IndexRange in_time{edge.begin + timeline_->hops_before(kForward, edge, from),
                             edge.begin + timeline_->hops_before(kForward, edge, until + 1)};
    if (!choose_rows_from(cycle, i, in_time)) continue;
    first = i;
    until = time_of(chosen_[i]) - 1;
  }
  return first;
}

// Since the row at `first` is the earliest, the window is known, and each other row need only fit
// the one before. A pass along the cycle gathers the rows that can be reached, and a pass back
// takes the earliest of them that leads on to the row taken last.
void RingSearch::complete_from(std::span<const VertexId> cycle, std::size_t first) {
  const auto place = [&](std::size_t step) { return (first + step) % cycle.size(); };
  const auto [start, amount] = (*timeline_)[chosen_[first]];
  root_amounts_ = {amount, amount};
  reached_.assign(1, {chosen_[first], false});
  reached_ends_.assign({0, 1});
  for (std::size_t step = 1; step < cycle.size(); ++step) {
    branches_.clear();
    for (const auto& [hop, broken] : std::span(reached_).subspan(reached_ends_[step - 1])) {
      const Timeline::Values values = (*timeline_)[hop];
      const Time late = timeline_->rule().ordered ? values.time : start;
      branches_.push_back({cycle[place(step)], broken, {start, late, values.amount}});
    }
    step_from({0, static_cast<std::uint32_t>(branches_.size())},
              {kForward, {}, cycle.subspan(place(step + 1), 1), true},
              static_cast<std::uint32_t>(cycle.size() - step - 1),
              [&, earliest = start](const Link& link, const PathState& /*state*/, bool broken) {
                if (link.time >= earliest) reached_.emplace_back(link.hop, broken);
                return false;
              });
    const auto added = std::span(reached_).subspan(reached_ends_.back());
    interruptible_sort(added, *context_);
    reached_.resize(reached_ends_.back() +
                    (std::unique(added.begin(), added.end()) - added.begin()));
    reached_ends_.push_back(reached_.size());
  }

  int breaks = 0;
  for (std::size_t step = cycle.size() - 1; step > 0; --step) {
    for (std::size_t i = reached_ends_[step]; i < reached_ends_[step + 1]; ++i) {
      budget_.spend(2);
      const auto [hop, broken] = reached_[i];
      const int with_it = breaks + (timeline_->may_follow(hop, chosen_[place(step + 1)]) ? 0 : 1);
      if (with_it + int{broken} > 1) continue;
      chosen_[place(step)] = hop;
      breaks = with_it;
      break;
    }
  }
}

}  // namespace hccc
