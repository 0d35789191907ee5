#include "leads/beam_search.hpp"

#include <bit>
#include <cmath>

namespace hccc {
namespace {

// A unit of work is one row looked at. Rating a path, and scoring a hop of a ring, take about as
// long as this many.
constexpr std::uint64_t kWorkOfPath = 8;
constexpr std::uint64_t kWorkOfScoredHop = 16;

// A line through the powers of two, within 0.09 of log2. Paths are only compared by it.
float rough_log2(float value) {
  return static_cast<float>(std::bit_cast<std::int32_t>(value)) * 0x1p-23F - 127;
}

// Its inverse, up to 1.
float rough_share(float power) {
  return std::bit_cast<float>(
      static_cast<std::int32_t>((std::clamp(power, -100.0F, 0.0F) + 127) * 0x1p23F));
}

}  // namespace

BeamSearch::BeamSearch(const HopGraph& graph, LeadLengths lengths, Breadth breadth,
                       Context& context)
    : graph_(&graph),
      lengths_(lengths),
      breadth_(breadth),
      share_of_rank_(1 / static_cast<float>(std::max(graph.table->size(), 1U))),
      near_(*graph.table, breadth.reach),
      meter_(context) {}

std::optional<ScoredRing> BeamSearch::best_through(HopNumber start, const Taken* taken) {
  const RankedHop& hop = graph_->table->hops[start];
  meter_.add(1);
  if (hop.pair_rows == 0) return std::nullopt;
  taken_ = taken;
  work_limit_ = work() + breadth_.work;
  best_bits_ = -HUGE_VAL;
  best_.clear();
  grow<true>(forward_, start);
  grow<false>(backward_, start);
  join();
  if (best_.empty()) return std::nullopt;
  return ScoredRing{best_bits_, best_};
}

bool BeamSearch::is_spent() {
  if (work() < work_limit_) return false;
  was_cut_ = true;
  return true;
}

template <bool kIsForward>
void BeamSearch::grow(Vector<Path>& beam, HopNumber start) {
  const RankedHop& root = graph_->table->hops[start];
  // A path that has come here is a whole ring, and goes no further.
  const VertexId goal = kIsForward ? root.source : root.target;
  const float choices = rough_log2(static_cast<float>(root.pair_rows));
  beam.assign(1, {start, kIsForward ? root.target : root.source, {}, {}, choices, 0, kNoPath, 0});
  std::uint32_t parents = 0;
  for (std::uint32_t steps = 1; steps < lengths_.most && parents < beam.size(); ++steps) {
    longest_ = static_cast<std::uint32_t>(beam.size());
    bound_ = breadth_.slack + static_cast<float>(steps) * breadth_.per_step;
    for (; parents < longest_; ++parents) {
      if (is_spent()) return;
      if (beam[parents].end != goal) extend<kIsForward>(beam, parents);
    }
    keep_best(beam);
  }
}

inline BeamSearch::Spread BeamSearch::after_step(Spread spread, RankRange from,
                                                 RankRange to) const {
  return {std::max(spread.widest, static_cast<float>(rank_distance(from, to)) * share_of_rank_),
          goes_back(from, to) ? 2 : spread.ways};
}

// Adds the paths that are one hop longer than beam[parent].
template <bool kIsForward>
void BeamSearch::extend(Vector<Path>& beam, std::uint32_t parent) {
  const Path path = beam[parent];
  const HopTable& table = *graph_->table;
  const HopValues here = table.hops[path.hop].values;
  const HopLists& lists = kIsForward ? graph_->out : graph_->in;
  const std::uint32_t steps = path.steps + 1;
  const float choices = path.choices + table.choices[path.end];
  const float least_rows = rough_log2(static_cast<float>(lists.least_pair_rows(path.end)));
  // The most that the two chances for one step may multiply to, and the least that they can be.
  const float limit = rough_share((bound_ - choices - least_rows) / static_cast<float>(steps));
  const float least_time = after_step(path.times, here.time, here.time).chance();
  const float least_amount = after_step(path.amounts, here.amount, here.amount).chance();
  was_cut_ = was_cut_ || limit < 1;
  meter_.add(kWorkOfPath);
  if (least_time * least_amount > limit) return;

  const auto ranks = static_cast<float>(table.size());
  const Closeness closeness{least_time * ranks, least_amount * ranks, limit * ranks * ranks};
  for (const HopNumber number : near_.find(lists, path.end, here, closeness, meter_)) {
    const RankedHop& hop = table.hops[number];
    const HopValues& before = kIsForward ? here : hop.values;
    const HopValues& after = kIsForward ? hop.values : here;
    meter_.add(kWorkOfPath);
    if (!table.rule.may_follow(before, after) ||
        !table.rule.in_one_window(table.hops[beam[0].hop].values.time, hop.values.time)) {
      continue;
    }
    Path longer{.hop = number,
                .end = kIsForward ? hop.target : hop.source,
                .times = after_step(path.times, before.time, after.time),
                .amounts = after_step(path.amounts, before.amount, after.amount),
                .choices = choices + rough_log2(static_cast<float>(hop.pair_rows)),
                .expected = 0,
                .parent = parent,
                .steps = steps};
    const float chance = longer.times.chance() * longer.amounts.chance();
    longer.expected = longer.choices + static_cast<float>(steps) * rough_log2(chance);
    if (longer.expected > bound_) {
      was_cut_ = true;
    } else if (!passes(beam, parent, longer.end) && (taken_ == nullptr || !taken_->hop(number))) {
      lists.prefetch(longer.end);
      beam.push_back(longer);
      if (beam.size() - longest_ >= 2 * std::size_t{breadth_.width}) keep_best(beam);
    }
  }
}

bool BeamSearch::passes(const Vector<Path>& beam, std::uint32_t path, VertexId v) {
  meter_.add(beam[path].steps + 1);
  while (path != kNoPath && beam[path].end != v) path = beam[path].parent;
  return path != kNoPath;
}

// Keeps as many of the longest paths as the beam is wide.
void BeamSearch::keep_best(Vector<Path>& beam) {
  if (beam.size() - longest_ <= breadth_.width) return;
  was_cut_ = true;
  meter_.add(4 * (beam.size() - longest_));
  // A total order, so that the result does not depend on the library's sort.
  std::sort(beam.begin() + longest_, beam.end(), [](const Path& a, const Path& b) {
    return std::tie(a.expected, a.parent, a.hop) < std::tie(b.expected, b.parent, b.hop);
  });
  beam.resize(longest_ + breadth_.width);
  bound_ = beam.back().expected;
}

void BeamSearch::join() {
  const std::size_t mask = std::bit_ceil(2 * backward_.size()) - 1;
  const auto bucket = [&](const Path& path) -> std::uint32_t& {
    return buckets_[fold_multiply(path.end, 0x9e3779b97f4a7c15) & mask];
  };
  buckets_.assign(mask + 1, kNoPath);
  next_in_bucket_.resize(backward_.size());
  // From the back, so that each chain begins with its shortest paths.
  for (auto i = static_cast<std::uint32_t>(backward_.size()); i-- > 0;) {
    next_in_bucket_[i] = std::exchange(bucket(backward_[i]), i);
  }
  meter_.add(backward_.size() + forward_.size());
  // Beams that have spent the work still get to meet.
  work_limit_ = work() + breadth_.work;
  for (std::uint32_t ahead = 0; ahead < forward_.size(); ++ahead) {
    const Path& path = forward_[ahead];
    for (std::uint32_t behind = bucket(path); behind != kNoPath; behind = next_in_bucket_[behind]) {
      const std::uint32_t length = path.steps + backward_[behind].steps + 1;
      if (length > lengths_.most) break;
      if (is_spent()) return;
      meter_.add(1);
      if (length >= lengths_.least && backward_[behind].end == path.end) {
        try_ring(ahead, behind);
      }
    }
  }
}

void BeamSearch::try_ring(std::uint32_t forward, std::uint32_t backward) {
  std::array<HopNumber, kLongestLead> hops;
  for (std::uint32_t at = forward; at != kNoPath; at = forward_[at].parent) {
    hops[forward_[at].steps] = forward_[at].hop;
  }
  std::uint32_t length = forward_[forward].steps + 1;
  for (std::uint32_t at = backward; at != 0; at = backward_[at].parent) {
    if (passes(forward_, forward, backward_[backward_[at].parent].end)) return;
    hops[length++] = backward_[at].hop;
  }
  const std::span ring(hops.data(), length);
  std::rotate(ring.begin(), std::ranges::min_element(ring), ring.end());
  meter_.add(kWorkOfScoredHop * length);
  const std::optional<RingScore> score = graph_->scorer->score(ring);
  if (!score || score->bits < best_bits_ || (score->bits == best_bits_ && !best_.empty())) return;
  if (taken_ != nullptr && taken_->cycle(ring)) return;
  best_bits_ = score->bits;
  best_.resize(length);
  std::ranges::rotate_copy(ring, ring.begin() + score->first, best_.begin());
}

}  // namespace hccc
