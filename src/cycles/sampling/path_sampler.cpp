#include "cycles/sampling/path_sampler.hpp"

#include <algorithm>

namespace hccc {
namespace {

// Testing many without a branch lets their cache misses overlap.
template <class Item, class Test, class Take>
void for_matches(std::span<const Item> items, Test matches, Take take) {
  std::array<Item, 64> picked;
  for (std::size_t start = 0; start < items.size(); start += picked.size()) {
    std::size_t count = 0;
    for (const Item item : items.subspan(start, std::min(picked.size(), items.size() - start))) {
      picked[count] = item;
      count += matches(item) ? 1 : 0;
    }
    for (const Item item : std::span(picked).first(count)) take(item);
  }
}

}  // namespace

void PathSampler::Side::forget_ends() {
  for (const VertexId v : ends) is_end[v / 64] = 0;
  ends.clear();
}

inline void PathSampler::Side::add(Path path) {
  const VertexId v = path.end;
  path.next_at_end = ends_at(v) ? first_at[v] : 0;
  if (!ends_at(v)) ends.push_back(v);
  is_end[v / 64] |= std::uint64_t{1} << (v % 64);
  first_at[v] = static_cast<std::uint32_t>(paths.size());
  paths.push_back(path);
}

// Apart from the root.
inline bool PathSampler::Side::holds(std::uint32_t path, VertexId v) const {
  for (; path != 0; path = paths[path].parent) {
    if (paths[path].end == v) return true;
  }
  return false;
}

PathSampler::PathSampler(const SamplingIndex& index, CycleRule rule, CycleVisitor counts,
                         Context& context)
    : index_(&index), rule_(rule), counts_(std::move(counts)), budget_(context) {
  const VertexId count = index.graph().vertex_count();
  for (Side& side : sides_) {
    side.is_end = Buffer<std::uint64_t>(count / 64 + 1);
    side.first_at = resident_buffer<std::uint32_t>(count, context);
  }
}

// The draws lie at equal distances along the appeals of all next steps. A step that is longer than
// that distance is sure to be drawn, and so stands for itself alone.
void PathSampler::grow(int direction, std::uint32_t width, Random& random) {
  Side& side = sides_[direction];
  const Adjacency& lists = index_->lists(direction);
  const VertexId root = side.paths[0].end;
  const std::uint32_t begin = side.longest_begin;
  const auto end = side.longest_begin = static_cast<std::uint32_t>(side.paths.size());
  std::uint64_t steps = 0;
  double mass = 0;
  for (std::uint32_t i = begin; i < end; ++i) {
    const Path& path = side.paths[i];
    steps += lists.degree(path.end);
    mass += path.weight * static_cast<double>(index_->mass(direction, path.end));
    start_loading(lists[path.end].data());
  }
  const bool takes_all = steps <= width;
  budget_.spend(8 * (end - begin) +
                (takes_all ? steps * (4 + side.hops) : width * (24 + side.hops)));
  side.forget_ends();
  side.weight = 0;
  ++side.hops;
  double appeal = 0;
  double weight_by_appeal = 0;
  const auto extend = [&](std::uint32_t parent, VertexId v, double drawn_weight) {
    if (v == root || side.holds(parent, v)) return;
    Path path = side.paths[parent];
    if (drawn_weight > path.weight) path.lineage = side.lineages.after_draw(path.lineage);
    path.weight = std::max(path.weight, drawn_weight);
    side.weight += path.weight;
    appeal += index_->appeal(direction, v);
    weight_by_appeal += path.weight * index_->appeal(direction, v);
    side.add({path.weight, v, parent, 0, path.lineage});
  };
  const double distance = mass / width;
  double point = distance * random.unit();
  draws_.clear();
  for (std::uint32_t i = begin; i < end; ++i) {
    const VertexId from = side.paths[i].end;
    if (takes_all) {
      for (const VertexId v : lists[from]) extend(i, v, 0);
      continue;
    }
    const double weight = side.paths[i].weight;
    const std::uint64_t own = index_->mass(direction, from);
    for (; point < weight * static_cast<double>(own); point += distance)
      draws_.push_back({from, i, std::min(static_cast<std::uint64_t>(point / weight), own - 1)});
    point -= weight * static_cast<double>(own);
  }
  index_->find_neighbours(direction, draws_);
  for (const SamplingIndex::Draw& draw : draws_) start_loading(&side.first_at[draw.vertex]);
  for (std::size_t i = 0; i < draws_.size(); ++i) {
    const SamplingIndex::Draw& draw = draws_[i];
    if (i == 0 || draw.edge != draws_[i - 1].edge || draw.path != draws_[i - 1].path)
      extend(draw.path, draw.vertex, distance / index_->appeal(direction, draw.vertex));
  }
  if (takes_all && side.typical_weight == 0) return;
  side.typical_weight = appeal > 0 ? weight_by_appeal / appeal : std::max(1.0, side.typical_weight);
}

inline double PathSampler::weight_of(Hit hit) const {
  return sides_[kForward].paths[hit.ahead].weight * sides_[kBackward].paths[hit.back].weight;
}

inline void PathSampler::count(Hit hit, double weight) {
  cycles_ += weight;
  sides_[kForward].lineages.add(sides_[kForward].paths[hit.ahead].lineage, weight);
  sides_[kBackward].lineages.add(sides_[kBackward].paths[hit.back].lineage, weight);
}

// For an edge from the end of some paths ahead to that of some paths back.
void PathSampler::meet(VertexId source, VertexId target) {
  const Side& ahead = sides_[kForward];
  const Side& back = sides_[kBackward];
  const auto are_apart = [&](Hit hit) {
    for (std::uint32_t at = hit.ahead; at != 0; at = ahead.paths[at].parent) {
      if (back.holds(hit.back, ahead.paths[at].end)) return false;
    }
    return true;
  };
  Hit hit{ahead.first_at[source], 0};
  do {
    std::uint64_t pairs = 0;
    hit.back = back.first_at[target];
    do {
      ++pairs;
      if (!are_apart(hit)) continue;
      counts_ ? hits_.push_back(hit) : count(hit, weight_of(hit));
    } while ((hit.back = back.paths[hit.back].next_at_end) != 0);
    budget_.spend(pairs * (4 + ahead.hops * back.hops));
  } while ((hit.ahead = ahead.paths[hit.ahead].next_at_end) != 0);
}

// Finds the edges between the two sets of ends, and reads no list of a hub.
void PathSampler::join() {
  for (const int direction : {kForward, kBackward}) {
    hubs_[direction].clear();
    for (const VertexId v : sides_[direction].ends) {
      const std::uint32_t number = index_->hub_number(direction, v);
      if (number != 0) hubs_[direction].push_back({v, number});
      if (number == 0) start_loading(index_->lists(direction)[v].data());
    }
  }
  for (const int direction : {kForward, kBackward}) {
    if (direction == kBackward && hubs_[kForward].empty()) break;
    const Side& other = sides_[1 - direction];
    for (const VertexId v : sides_[direction].ends) {
      if (index_->hub_number(direction, v) != 0) continue;
      const std::span<const VertexId> list = index_->lists(direction)[v];
      budget_.spend(list.size() + 8);
      for_matches(
          list, [&](VertexId u) { return other.ends_at(u); },
          [&](VertexId u) {
            if (direction == kForward) {
              meet(v, u);
            } else if (index_->hub_number(kForward, u) != 0) {
              meet(u, v);
            }
          });
    }
  }
  for (const Hub source : hubs_[kForward]) {
    budget_.spend(2 * hubs_[kBackward].size());
    for_matches(
        std::span<const Hub>(hubs_[kBackward]),
        [&](Hub target) { return index_->joins_hubs(source.number, target.number); },
        [&](Hub target) { meet(source.vertex, target.vertex); });
  }
}

// Draws among the hits as grow() does among steps.
void PathSampler::test_hits(std::uint32_t most_tests, Random& random) {
  double mass = 0;
  for (const Hit hit : hits_) mass += weight_of(hit);
  const double distance = hits_.size() <= most_tests ? 0 : mass / most_tests;
  unseen_ = std::max(unseen_, distance);
  double point = distance * random.unit();
  for (const Hit hit : hits_) {
    const double weight = weight_of(hit);
    if (weight < distance) {
      point -= weight;
      if (point >= 0) continue;
      point += distance;
    }
    cycle_.clear();
    for (std::uint32_t at = hit.ahead; at != 0; at = sides_[kForward].paths[at].parent)
      cycle_.push_back(sides_[kForward].paths[at].end);
    cycle_.push_back(sides_[kForward].paths[0].end);
    std::ranges::reverse(cycle_);
    for (std::uint32_t at = hit.back; at != 0; at = sides_[kBackward].paths[at].parent)
      cycle_.push_back(sides_[kBackward].paths[at].end);
    if (!counts_(cycle_)) continue;
    count(hit, std::max(weight, distance));
  }
}

Estimate PathSampler::estimate(VertexId root, std::uint32_t width, std::uint64_t most_work,
                               Random& random) {
  for (Side& side : sides_) {
    side.forget_ends();
    side.paths.clear();
    side.add({1, root, 0, 0, Lineages::kCertain});
    side.longest_begin = side.hops = 0;
    side.weight = 1;
    side.typical_weight = 0;
    side.lineages.clear();
  }
  hits_.clear();
  const bool has_loop = rule_.min_length == 1 && index_->graph().has_loop[root] != 0;
  cycles_ = has_loop && (!counts_ || counts_(std::span(&root, 1))) ? 1 : 0;
  unseen_ = 0;
  const Side& ahead = sides_[kForward];
  const Side& back = sides_[kBackward];
  const auto sample = [&](std::uint64_t& /*cycles*/) {
    for (std::uint32_t length = 2; length <= rule_.hop_limit && cycles_ <= 4 * kMostCycles;
         ++length) {
      grow(ahead.weight <= back.weight ? kForward : kBackward, width, random);
      if (length < rule_.min_length) continue;
      if (ahead.typical_weight + back.typical_weight > 0) {
        unseen_ = std::max(
            unseen_, std::max(1.0, ahead.typical_weight) * std::max(1.0, back.typical_weight));
      }
      if (ahead.ends.empty() || back.ends.empty()) break;
      join();
      // No more could matter, and a double would soon overflow.
      if (ahead.weight * back.weight > 1e100) break;
    }
  };
  const bool is_finished = budget_.count_within(most_work, sample).exact;
  if (counts_) test_hits(4 * width, random);
  if (!is_finished && cycles_ <= 4 * kMostCycles) return {cycles_};
  return estimate_of(cycles_, ahead.lineages.variance() + back.lineages.variance(), unseen_);
}

}  // namespace hccc
