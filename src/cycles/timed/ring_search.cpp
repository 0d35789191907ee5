#include "cycles/timed/ring_search.hpp"

#include <tuple>

#include "base/override.hpp"
#include "base/sorting.hpp"

namespace hccc {
namespace {

// Work without a ring after which the path is checked.
constexpr std::uint64_t kPatience = 1 << 13;

}  // namespace

RingSearch::RingSearch(std::shared_ptr<const Timeline> timeline, CycleRule rule, Context& context)
    : timeline_(std::move(timeline)),
      rule_(rule),
      context_(&context),
      budget_(context),
      bfs_(*timeline_, budget_, context),
      stepper_(*timeline_, budget_, context),
      flags_(timeline_->vertex_count()) {}

void RingSearch::allow(Edge edge, bool allowed) {
  const IndexRange hops = timeline_->on_edge(edge.source, edge.target);
  std::fill_n(&usable_[hops.begin], hops.size(), allowed ? 1 : 0);
  budget_.spend(8 + hops.size() / 16);
}

void RingSearch::enter(VertexId v) {
  path_.push_back(v);
  flags_[v] |= kOnPath;
}

void RingSearch::leave() {
  flags_[path_.back()] &= ~kOnPath;
  path_.pop_back();
}

// The search before may have ended anywhere.
void RingSearch::begin(VertexId root, VertexId avoid) {
  while (!path_.empty()) leave();
  if (avoid_ != kNoVertex) flags_[avoid_] &= ~kAvoided;
  avoid_ = avoid;
  if (avoid_ != kNoVertex) flags_[avoid_] |= kAvoided;
  hop_limit_ = std::min(rule_.hop_limit, timeline_->vertex_count());
  enter(root);

  for (std::size_t i = 1; i < near_root_.size(); ++i) distance_[near_root_[i]] = 0;
  near_root_.assign(1, root);
  level_ends_.assign(1, 1);
  radius_ = 0;
  explored_ = 0;
  next_growth_ = timeline_->neighbours(kBackward, root).size();
}

RingScope RingSearch::scope_of_path(std::uint32_t hop_limit) const {
  return {path_, {rule_.min_length, hop_limit}, flags_.data(), usable_.data()};
}

bool RingSearch::shorten(VertexId second, IndexRange& root_hops, std::uint32_t short_enough) {
  const auto keep_ring = [&](std::span<const VertexId> /*ring*/) {
    vertices_.assign(bfs_.vertices().begin(), bfs_.vertices().end());
    hops_.assign(bfs_.hops().begin(), bfs_.hops().end());
    return false;
  };
  const std::uint32_t shortest = std::max({short_enough, rule_.min_length, 2U});
  if (hop_limit_ < std::max(rule_.min_length, 2U)) return false;
  enter(second);
  for (;;) {
    const BidirectionalSearch::Outcome outcome = bfs_.find(scope_of_path(hop_limit_), root_hops);
    if (outcome == BidirectionalSearch::Outcome::kNone) break;
    if (outcome == BidirectionalSearch::Outcome::kRing) {
      keep_ring({});
    } else if (explore({root_hops.begin, root_hops.begin + 1}, true, keep_ring)) {
      ++root_hops.begin;
      continue;
    }
    if (vertices_.size() <= shortest) return true;
    hop_limit_ = static_cast<std::uint32_t>(vertices_.size() - 1);
  }
  leave();
  return false;
}

bool RingSearch::find(VertexId root, std::uint32_t short_enough, Steering steering) {
  begin(root, steering.avoid);
  vertices_.clear();
  const std::span<const VertexId> targets = timeline_->neighbours(kForward, root);
  const std::size_t shift = steering.random != nullptr ? steering.random->below(targets.size()) : 0;
  for (std::size_t turn = 0; turn < targets.size(); ++turn) {
    const std::size_t i = (turn + shift) % targets.size();
    budget_.spend(1);
    if (flags_[targets[i]] != kAdmitted) continue;
    IndexRange root_hops = timeline_->with_neighbour(kForward, root, i);
    if (shorten(targets[i], root_hops, short_enough)) break;
  }
  return !vertices_.empty();
}

bool RingSearch::find(Edge edge, IndexRange& root_hops, std::uint32_t short_enough) {
  begin(edge.source, kNoVertex);
  vertices_.clear();
  shorten(edge.target, root_hops, short_enough);
  return !vertices_.empty();
}

bool RingSearch::walk(VertexId root, const CycleVisitor& visit) {
  begin(root, kNoVertex);
  if (rule_.min_length == 1 && !timeline_->on_edge(root, root).empty() && !visit(path_))
    return false;
  const std::span<const VertexId> targets = timeline_->neighbours(kForward, root);
  if (thinning_ != nullptr) {
    double appeal = 0;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      budget_.spend(2);
      if (flags_[targets[i]] != kAdmitted) continue;
      appeal += appeal_of(targets[i], timeline_->with_neighbour(kForward, root, i).size());
    }
    thinning_->branch_out(0, appeal);
  }
  for (std::size_t i = 0; i < targets.size() && hop_limit_ >= std::max(rule_.min_length, 2U); ++i) {
    budget_.spend(1);
    if (flags_[targets[i]] != kAdmitted) continue;
    IndexRange root_hops = timeline_->with_neighbour(kForward, root, i);
    if (!is_followed(targets[i], root_hops.size())) continue;
    enter(targets[i]);
    const bool may_be_live =
        bfs_.find(scope_of_path(hop_limit_), root_hops) != BidirectionalSearch::Outcome::kNone;
    if (may_be_live && !explore(root_hops, false, visit)) return false;
    leave();
  }
  return true;
}

CycleCount RingSearch::count(VertexId root, std::uint64_t most_work) {
  return budget_.count_within(most_work, [&](std::uint64_t& cycles) {
    walk(root, [&](std::span<const VertexId> /*ring*/) {
      ++cycles;
      return true;
    });
  });
}

bool RingSearch::walk_thinned(VertexId root, Thinning& thinning, std::uint64_t most_work) {
  const Override thinned(thinning_, &thinning);
  const CycleVisitor add = [&](std::span<const VertexId> ring) {
    thinning.count(ring.size() - 1);
    return true;
  };
  return budget_.count_within(most_work, [&](std::uint64_t& /*cycles*/) { walk(root, add); }).exact;
}

// A guess at how many rings go on through `v`, which so many states reach.
double RingSearch::appeal_of(VertexId v, std::size_t states) const {
  return std::sqrt(static_cast<double>(states * (1 + timeline_->links(kForward, v).size())));
}

// Whether to extend the path to `v`. A ring's last vertex costs too little to leave out.
bool RingSearch::is_followed(VertexId v, std::size_t states) {
  if (thinning_ == nullptr) return true;
  const std::size_t depth = path_.size() - 1;
  if (path_.size() + 1 < hop_limit_) return thinning_->follows(depth, appeal_of(v, states));
  thinning_->follow(depth);
  return true;
}

// The frame's next branches that lead to one vertex.
IndexRange RingSearch::next_group(const Frame& frame) const {
  IndexRange group{frame.next, frame.next};
  while (group.end < frame.branches.end && branches_[group.end].to == branches_[group.begin].to)
    ++group.end;
  return group;
}

// Exact unless amounts matter, since a state does not remember its root hop's amount.
bool RingSearch::may_close(IndexRange branches) {
  if (path_.size() < rule_.min_length || (radius_ > 0 && distance_[path_.back()] != 1))
    return false;
  return step_from(branches, {kForward, {}, std::span(path_).first(1), true}, 0,
                   [](const Link&, const PathState&, bool) { return true; });
}

void RingSearch::branch_out(IndexRange branches) {
  // After the next one.
  const std::uint32_t hops_left = hop_limit_ - static_cast<std::uint32_t>(path_.size());
  Move move{kForward, {}};
  if (hops_left <= radius_) {
    move.targets =
        std::span(near_root_)
            .first(level_ends_[std::min<std::size_t>(hops_left, level_ends_.size() - 1)]);
  }
  const auto first = static_cast<std::uint32_t>(branches_.size());
  step_from(branches, move, hops_left, [&](const Link& link, const PathState& state, bool broken) {
    if (flags_[link.to] != kAdmitted) return false;
    const std::uint32_t distance = radius_ > 0 ? distance_[link.to] : 0;
    if (distance != 0 ? distance <= hops_left : radius_ < hops_left) {
      branches_.push_back({link.to, broken, state});
    }
    return false;
  });

  // Of the states that are alike but for their times, only those stay that no other dominates.
  const auto kind = [](const Branch& b) { return std::tuple(b.to, b.broken, b.state.amount); };
  const std::span<Branch> added = std::span(branches_).subspan(first);
  budget_.spend(added.size() * (4 + std::bit_width(added.size())));
  interruptible_sort(added, *context_, [&](const Branch& a, const Branch& b) {
    return std::tuple(kind(a), b.state.early, a.state.late) <
           std::tuple(kind(b), a.state.early, b.state.late);
  });
  std::uint32_t end = first;
  for (const Branch& branch : added) {
    const bool is_dominated = end > first && kind(branches_[end - 1]) == kind(branch) &&
                              branches_[end - 1].state.dominates(branch.state);
    if (!is_dominated) branches_[end++] = branch;
  }
  branches_.resize(end);
  frames_.push_back({{first, end}, first});
  if (thinning_ == nullptr) return;
  double appeal = 0;
  for (Frame rest = frames_.back(); rest.next < end;) {
    const IndexRange group = next_group(rest);
    appeal += appeal_of(branches_[group.begin].to, group.size());
    rest.next = group.end;
  }
  thinning_->branch_out(path_.size() - 1, appeal);
}

// By one level, which is due once the paths have cost as much as it will.
void RingSearch::grow_distances() {
  if (distance_.empty()) distance_ = resident_buffer<std::uint32_t>(flags_.size(), *context_);
  const std::size_t level_end = near_root_.size();
  std::uint64_t next_cost = 0;
  for (std::size_t at = radius_ == 0 ? 0 : level_ends_[radius_ - 1]; at < level_end; ++at) {
    const std::span<const VertexId> sources = timeline_->neighbours(kBackward, near_root_[at]);
    budget_.spend(sources.size() + 4);
    for (const VertexId v : sources) {
      // The second vertex need not be admitted.
      if (distance_[v] != 0 || v == path_[0] || (flags_[v] & (kAdmitted | kOnPath)) == 0) continue;
      near_root_.push_back(v);
      distance_[v] = radius_ + 1;
      next_cost += timeline_->neighbours(kBackward, v).size();
    }
  }
  level_ends_.push_back(near_root_.size());
  radius_ = near_root_.size() > level_end ? radius_ + 1 : kNoHopLimit;
  next_growth_ = radius_ >= hop_limit_ - 2 ? ~std::uint64_t{0} : explored_ + 4 * next_cost;
}

void RingSearch::leave_dead_end(IndexRange root_hops) {
  const std::uint64_t before = budget_.total();
  while (path_.size() > 2) {
    IndexRange live = root_hops;
    if (bfs_.find(scope_of_path(hop_limit_), live) != BidirectionalSearch::Outcome::kNone) break;
    leave();
    frames_.pop_back();
  }
  next_check_ = budget_.total() + kPatience + 4 * (budget_.total() - before);
}

// With `chooses_rows`, `bfs_` holds each ring's rows while it is visited.
bool RingSearch::explore(IndexRange root_hops, bool chooses_rows, const CycleVisitor& visit) {
  frames_.clear();
  branches_.clear();
  root_amounts_ = timeline_->amounts_of(root_hops);
  for (HopIndex hop = root_hops.begin; hop < root_hops.end; ++hop) {
    budget_.spend(2);
    const auto [time, amount] = (*timeline_)[hop];
    branches_.push_back({path_[1], false, {time, time, amount}});
  }
  next_check_ = budget_.total() + kPatience;
  // Handles the path's last vertex, and leaves a frame for it.
  const auto arrive = [&](IndexRange branches) {
    const std::uint64_t before = budget_.total();
    if (may_close(branches) &&
        (chooses_rows ? choose_rows(path_, root_hops)
                      : !timeline_->rule().amounts_matter() || is_ring(path_))) {
      if (!visit(path_)) return false;
      next_check_ = std::max(next_check_, budget_.total() + kPatience);
    }
    if (path_.size() < hop_limit_) {
      branch_out(branches);
    } else {
      frames_.push_back({});
    }
    explored_ += budget_.total() - before;
    return true;
  };
  bool going = arrive({0, root_hops.size()});
  while (going) {
    Frame& frame = frames_.back();
    if (frame.next == frame.branches.end) {
      if (path_.size() == 2) break;
      leave();
      frames_.pop_back();
    } else if (explored_ >= next_growth_) {
      grow_distances();
    } else if (budget_.total() >= next_check_ && path_.size() + 2 < hop_limit_) {
      leave_dead_end(root_hops);
    } else {
      branches_.resize(frame.branches.end);
      const IndexRange group = next_group(frame);
      const VertexId v = branches_[group.begin].to;
      frame.next = group.end;
      if (!is_followed(v, group.size())) continue;
      enter(v);
      going = arrive(group);
    }
  }
  while (path_.size() > 2) leave();
  return going;
}

std::deque<RingSearch> search_for_each_lane(const std::shared_ptr<const Timeline>& timeline,
                                            CycleRule rule, Context& context) {
  // A test costs as much as many edges do elsewhere. Each search has arrays over vertices and hops.
  const unsigned lanes = std::min(context.lanes_for(std::uint64_t{timeline->size()} * 16), 16U);
  std::deque<RingSearch> searches;
  while (searches.size() < lanes) searches.emplace_back(timeline, rule, context);
  return searches;
}

}  // namespace hccc
