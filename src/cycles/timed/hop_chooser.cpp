#include "cycles/timed/hop_chooser.hpp"

namespace hccc {

bool HopChooser::choose(std::span<const VertexId> cycle) {
  edges_.clear();
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    budget_->spend(8);
    edges_.push_back(timeline_->on_edge(cycle[i], cycle[(i + 1) % cycle.size()]));
  }
  // Starting at the edge with the fewest rows keeps the others' history out of the search.
  in_doubt_ = false;
  if (go_round(std::ranges::min_element(edges_, {}, &IndexRange::size) - edges_.begin(),
               Trails::Step::kMayWrap)) {
    return true;
  }
  // From the ring's true start there is no wrap, and so no doubt.
  for (std::size_t start = 0; in_doubt_ && start < cycle.size(); ++start) {
    if (go_round(start, Trails::Step::kNoWrap)) return true;
  }
  return false;
}

bool HopChooser::go_round(std::size_t start, Trails::Step step) {
  return in_growing_parts(edges_[start].size(), 1, [&](IndexRange part) {
    trails_.truncate(0);
    for (HopIndex i = part.begin; i < part.end; ++i) trails_.start(edges_[start].begin + i, 0);
    IndexRange ends{0, trails_.size()};
    for (std::size_t i = 1; i < edges_.size() && !ends.empty(); ++i) {
      trails_.prepare(ends, step);
      trails_.gather_edge(edges_[(start + i) % edges_.size()]);
      ends = trails_.extend();
    }
    for (TrailIndex home = ends.begin; home < ends.end; ++home) {
      if (!is_ring(trails_[home])) continue;
      trace(home, start);
      return true;
    }
    in_doubt_ = in_doubt_ || (!ends.empty() && part.size() > 1);
    return false;
  });
}

bool HopChooser::is_ring(const Trail& home) const {
  const Band allowed = (*timeline_)[home.hop].amount;
  const Rank amount = (*timeline_)[home.anchor].amount.rank;
  return !home.wrapped || (allowed.low <= amount && amount <= allowed.high);
}

void HopChooser::trace(TrailIndex home, std::size_t start) {
  hops_.resize(edges_.size());
  first_ = start;
  for (std::size_t i = edges_.size(); i-- > 0; home = trails_[home].before) {
    const std::size_t place = (start + i) % edges_.size();
    hops_[place] = trails_[home].hop;
    if (trails_[home].wrapped) first_ = place;
  }
}

}  // namespace hccc
