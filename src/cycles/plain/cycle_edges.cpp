#include "cycles/plain/cycle_edges.hpp"

#include <algorithm>
#include <optional>

#include "graph/strong_bridges.hpp"

namespace hccc {
namespace {

class alignas(64) EdgeTester {
 public:
  EdgeTester(const Graph& graph, CycleRule rule, Context& context)
      : graph_(&graph),
        rule_(rule),
        meter_(context),
        ways_(resident_buffer<Ways>(graph.vertex_count(), context)),
        is_near_(graph.vertex_count() / 64 + 1),
        is_seen_(graph.vertex_count()) {}

  // Clears the flags of those that are on no cycle.
  void test_edges_of(VertexId root, std::uint8_t* flags) {
    const std::span<const VertexId> targets = graph_->out[root];
    if (std::count(flags, flags + targets.size(), 1) == 0) return;
    begin(root);
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if (flags[i] == 0) continue;
      std::optional<bool> found;
      while (!found) {
        const std::uint64_t usual = tests_ == 0 ? 0 : tests_work_ / tests_;
        if (usual * (targets.size() - i) <= level_cost_) found = reaches_home(targets[i]);
        if (!found) grow();
      }
      flags[i] = *found ? 1 : 0;
    }
  }

 private:
  // The shortest way home, and the length of the shortest with another last vertex, or 0.
  struct Ways {
    VertexId last;
    std::uint32_t hops;
    std::uint32_t other_hops;
  };
  struct Reached {
    VertexId vertex;
    VertexId last;
  };
  static constexpr std::uint64_t kNeverDue = ~std::uint64_t{0};

  bool is_near(VertexId v) const { return (is_near_[v / 64] >> v % 64 & 1) != 0; }

  void begin(VertexId root) {
    for (const Reached& entry : reached_) is_near_[entry.vertex / 64] = 0;
    root_ = root;
    reached_.assign(1, {root, kNoVertex});
    frontier_ = 0;
    radius_ = 0;
    grow();
  }

  void grow() {
    ++radius_;
    level_cost_ = tests_ = tests_work_ = 0;
    for (const std::size_t end = reached_.size(); frontier_ < end; ++frontier_) {
      const auto [from, its_last] = reached_[frontier_];
      meter_.add(graph_->in.degree(from) + 1);
      for (const VertexId v : graph_->in[from]) {
        const VertexId last = from == root_ ? v : its_last;
        if (v == root_) continue;
        if (!is_near(v)) {
          is_near_[v / 64] |= std::uint64_t{1} << v % 64;
          ways_[v] = {last, radius_, 0};
        } else if (rule_.min_length > 2 && ways_[v].other_hops == 0 && ways_[v].last != last) {
          ways_[v].other_hops = radius_;
        } else {
          continue;
        }
        reached_.push_back({v, last});
        // Marking a vertex costs several times as much as looking at one.
        level_cost_ += 4 * std::uint64_t{graph_->in.degree(v)};
      }
    }
    if (frontier_ == reached_.size() || radius_ + 1 >= rule_.hop_limit) {
      radius_ = rule_.hop_limit;
      level_cost_ = kNeverDue;
    }
  }

  // Whether `v` is near enough on a way from `start`.
  bool closes(VertexId v, VertexId start, std::uint32_t hops_left) const {
    if (!is_near(v)) return false;
    const Ways& ways = ways_[v];
    const std::uint32_t hops =
        rule_.min_length > 2 && ways.last == start ? ways.other_hops : ways.hops;
    return hops != 0 && hops <= hops_left;
  }

  // A hub's list is searched for the near vertices, if those are far fewer.
  bool any_closes(std::span<const VertexId> list, VertexId start, std::uint32_t hops_left) {
    constexpr std::size_t kSearchCost = 32;
    if (kSearchCost * reached_.size() < list.size()) {
      return std::ranges::any_of(reached_, [&](const Reached& near) {
        meter_.add(kSearchCost);
        return closes(near.vertex, start, hops_left) &&
               std::ranges::binary_search(list, near.vertex);
      });
    }
    std::size_t looked_at = 0;
    while (looked_at < list.size() && !closes(list[looked_at], start, hops_left)) ++looked_at;
    meter_.add(looked_at + 4);
    return looked_at < list.size();
  }

  // Goes one step on from a few of a hub's neighbours, which often spares queueing them all.
  bool some_lead_on(std::span<const VertexId> list, VertexId start, std::uint32_t hops_left) {
    constexpr std::size_t kFew = 16;
    return list.size() > kFew * kFew && std::ranges::any_of(list.last(kFew), [&](VertexId v) {
             return v != root_ && v != start && any_closes(graph_->out[v], start, hops_left);
           });
  }

  // Unset if it has cost as much as another level of distances would.
  std::optional<bool> reaches_home(VertexId start) {
    if (closes(start, start, rule_.hop_limit - 1)) return true;
    for (const VertexId v : queue_) is_seen_[v] = 0;
    queue_.assign(1, start);
    ++tests_;
    const std::uint64_t before = meter_.total();
    std::size_t at = 0;
    for (std::uint32_t left = rule_.hop_limit - 1; left > radius_ && at < queue_.size();) {
      const bool is_last_level = --left == radius_;
      for (const std::size_t end = queue_.size(); at < end; ++at) {
        const std::span<const VertexId> list = graph_->out[queue_[at]];
        if (at + 4 < end) start_loading(graph_->out[queue_[at + 4]].data());
        const std::uint64_t so_far = meter_.total();
        const bool found = any_closes(list, start, left) ||
                           (!is_last_level && some_lead_on(list, start, left - 1));
        tests_work_ += meter_.total() - so_far;
        if (found) return true;
        if (meter_.total() - before > level_cost_) return std::nullopt;
        if (is_last_level) continue;
        // Hubs have the highest numbers, and are the likeliest to lead home.
        for (auto v = list.rbegin(); v != list.rend(); ++v) {
          if (*v != root_ && *v != start && std::exchange(is_seen_[*v], 1) == 0)
            queue_.push_back(*v);
        }
      }
    }
    return false;
  }

  const Graph* graph_;
  CycleRule rule_;
  Meter meter_;
  VertexId root_ = 0;
  Buffer<Ways> ways_;  // of the vertices that are near
  Buffer<std::uint64_t> is_near_;
  Vector<Reached> reached_;
  std::size_t frontier_ = 0;
  std::uint32_t radius_ = 0;
  std::uint64_t level_cost_ = 0;
  // The searches since the distances last grew.
  std::uint64_t tests_ = 0;
  std::uint64_t tests_work_ = 0;
  Buffer<std::uint8_t> is_seen_;
  Vector<VertexId> queue_;
};

}  // namespace

Buffer<std::uint8_t> edges_on_cycles(const Graph& core, CycleRule rule, Context& context) {
  Buffer<std::uint8_t> flags(core.edge_count());
  if (rule.hop_limit < 2) return flags;
  context.begin_phase("finding the edges on cycles", core.vertex_count());
  const unsigned lanes = lanes_with_arrays(core.edge_count(), core.vertex_count(), context);
  // Some way leads back from every edge, and only one straight back can be too short.
  std::optional<StrongBridges> bridges;
  if (rule.min_length > 2) bridges.emplace(core, context);
  for_each_list(core.out, lanes, context, [&](VertexId v, unsigned /*lane*/) {
    std::uint8_t* flag = flags.data() + core.out.offsets[v];
    for (const VertexId target : core.out[v])
      *flag++ = bridges && bridges->contains({target, v}) ? 0 : 1;
  });
  if (rule.hop_limit >= core.vertex_count()) return flags;

  std::vector<EdgeTester> testers;
  while (testers.size() < lanes) testers.emplace_back(core, rule, context);
  for_each_list(core.out, lanes, context, [&](VertexId v, unsigned lane) {
    testers[lane].test_edges_of(v, flags.data() + core.out.offsets[v]);
    if (v % 64 == 0) context.advance(64);
  });
  return flags;
}

}  // namespace hccc
