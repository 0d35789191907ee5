#include "cycles/plain/plain_walker.hpp"

#include <algorithm>
#include <bit>

namespace hccc {
namespace {

// Work without a cycle after which the path is first checked.
constexpr std::uint64_t kFirstPatience = 1 << 12;

class PlainWalker final : public CycleWalker {
 public:
  PlainWalker(const Graph& graph, CycleRule rule, Context& context)
      : rule_(rule),
        in_(transpose(graph.out, context)),
        out_(transpose(in_, context)),
        has_loop_(graph.vertex_count()),
        marks_(graph.vertex_count()),
        budget_(context) {
    std::ranges::copy(graph.has_loop, has_loop_.begin());
  }

  void admit(VertexId v) override {
    marks_[v].admitted = true;
    ceiling_ = std::max(ceiling_, v + 1);
  }

  bool walk(VertexId root, const CycleVisitor& visit) override {
    const auto report = [&] {
      note_success();
      return visit(path_);
    };
    return search(root, report, [&](VertexId v) {
      bool going = true;
      for_each_closer(v, [&](VertexId last) {
        if (!going || marks_[last].on_path) return;
        path_.push_back(last);
        going = report();
        path_.pop_back();
      });
      return going;
    });
  }

  CycleCount count(VertexId root, std::uint64_t most_work) override {
    return budget_.count_within(most_work, [&](std::uint64_t& cycles) {
      const auto add = [&](std::uint64_t found) {
        if (found > 0) note_success();
        cycles += found;
        return true;
      };
      search(
          root, [&] { return add(1); }, [&](VertexId v) { return add(count_closers(v)); });
    });
  }

  WorkBudget& budget() override { return budget_; }

 private:
  struct Marks {
    std::uint32_t distance;  // hops to the root, or 0 if that is more than radius_
    bool admitted;
    bool on_path;
    bool probed;
  };
  // The part of a path vertex's list that is still to be tried.
  struct Frame {
    const VertexId* next;
    const VertexId* end;
  };

  // Lists are ascending, so this cuts off most of what is not admitted.
  std::span<const VertexId> below_ceiling(std::span<const VertexId> list) const {
    if (list.empty() || list.back() < ceiling_) return list;
    return list.first(std::ranges::lower_bound(list, ceiling_) - list.begin());
  }
  bool may_enter(VertexId v, std::uint32_t hops_left) const {
    const Marks marks = marks_[v];
    if (!marks.admitted || marks.on_path) return false;
    return marks.distance != 0 ? marks.distance <= hops_left : radius_ < hops_left;
  }
  std::uint32_t hops_left() const {
    return rule_.hop_limit - static_cast<std::uint32_t>(path_.size() - 1);
  }
  void note_success() { last_success_ = budget_.total(); }

  void push(VertexId v) {
    const std::span<const VertexId> list = below_ceiling(out_[v]);
    path_.push_back(v);
    frames_.push_back({list.data(), list.data() + list.size()});
    marks_[v].on_path = true;
  }
  void pop() {
    marks_[path_.back()].on_path = false;
    path_.pop_back();
    frames_.pop_back();
  }

  // The search before may have ended anywhere.
  void begin(VertexId root) {
    while (!path_.empty()) pop();
    for (const VertexId v : reached_) marks_[v].distance = 0;
    for (const VertexId v : counted_) closers_plus_one_[v] = 0;
    counted_.clear();
    reached_.assign(1, root);
    frontier_ = 0;
    radius_ = 0;
    level_cost_ = 0;
    patience_ = kFirstPatience;
    push(root);
    grow_distances();
    root_in_degree_ = reached_.size() - 1;
    note_success();
  }

  void grow_distances() {
    const std::size_t level_end = reached_.size();
    level_cost_ = 0;
    for (; frontier_ < level_end; ++frontier_) {
      const std::span<const VertexId> list = below_ceiling(in_[reached_[frontier_]]);
      budget_.spend(list.size() + 4);
      for (const VertexId v : list) {
        if (!marks_[v].admitted || marks_[v].distance != 0 || v == path_.front()) continue;
        reached_.push_back(v);
        marks_[v].distance = radius_ + 1;
        level_cost_ += in_.degree(v);
      }
    }
    radius_ = reached_.size() > level_end ? radius_ + 1 : kNoHopLimit;
    const bool enough = radius_ >= rule_.hop_limit - 1;
    next_growth_ = enough ? ~std::uint64_t{0} : budget_.total() + level_cost_;
  }

  // The admitted vertices between `v` and the root, ascending. Scans the shorter side.
  template <class Visit>
  void for_each_closer(VertexId v, Visit visit) {
    const std::span<const VertexId> list = below_ceiling(out_[v]);
    const std::uint64_t bisection_cost = root_in_degree_ * 2 * std::bit_width(list.size());
    budget_.spend(std::min<std::uint64_t>(list.size(), bisection_cost) + 4);
    if (list.size() <= bisection_cost) {
      for (const VertexId last : list) {
        if (marks_[last].distance == 1) visit(last);
      }
      return;
    }
    for (const VertexId last : std::span(reached_).subspan(1, root_in_degree_)) {
      if (std::ranges::binary_search(list, last)) visit(last);
    }
  }

  // Many paths end at the same vertex, so its closers are counted once for each root.
  std::uint64_t count_closers(VertexId v) {
    if (closers_plus_one_.empty()) closers_plus_one_ = Buffer<VertexId>(marks_.size());
    if (closers_plus_one_[v] == 0) {
      VertexId found = 0;
      for_each_closer(v, [&](VertexId /*last*/) { ++found; });
      counted_.push_back(v);
      closers_plus_one_[v] = found + 1;
    }
    std::uint64_t count = closers_plus_one_[v] - 1;
    for (std::size_t i = 1; i + 1 < path_.size() && count > 0; ++i) {
      const bool closes = marks_[path_[i]].distance == 1;
      budget_.spend(closes ? 6 : 1);
      if (closes && std::ranges::binary_search(out_[v], path_[i])) --count;
    }
    return count;
  }

  // Whether some longer path, which need not be new, still reaches the root in time.
  bool can_extend() {
    for (const VertexId v : probed_) marks_[v].probed = false;
    probed_.assign(1, path_.back());
    std::size_t at = 0;
    for (std::uint32_t left = hops_left() - 1; left > 0 && at < probed_.size(); --left) {
      for (const std::size_t level_end = probed_.size(); at < level_end; ++at) {
        const std::span<const VertexId> list = below_ceiling(out_[probed_[at]]);
        budget_.spend(list.size() + 4);
        for (const VertexId v : list) {
          if (marks_[v].probed || !may_enter(v, left)) continue;
          if (marks_[v].distance == 1) return true;
          probed_.push_back(v);
          marks_[v].probed = true;
        }
      }
    }
    return false;
  }

  void leave_dead_end() {
    const std::uint64_t before = budget_.total();
    while (!path_.empty() && !can_extend()) pop();
    patience_ = kFirstPatience + 4 * (budget_.total() - before);
    note_success();
  }

  // `close()` handles the cycle that the path is, and `finish(v)` those with one more vertex after
  // its end `v`. Either returns false to stop.
  template <class Close, class Finish>
  bool search(VertexId root, Close close, Finish finish) {
    const bool has_loop = rule_.min_length == 1 && has_loop_[root] != 0;
    begin(root);
    if (has_loop && !close()) return false;
    while (!path_.empty()) {
      if (budget_.total() >= next_growth_) grow_distances();
      if (budget_.total() - last_success_ > patience_) {
        leave_dead_end();
        continue;
      }
      Frame& frame = frames_.back();
      const std::uint32_t left = hops_left() - 1;
      // In short stretches, so that a hub cannot overrun the budget.
      const VertexId* const start = frame.next;
      const VertexId* const stop = start + std::min<std::ptrdiff_t>(frame.end - start, 64);
      while (frame.next != stop && !may_enter(*frame.next, left)) ++frame.next;
      budget_.spend(frame.next - start + 6);
      if (frame.next == stop) {
        if (stop == frame.end) pop();
        continue;
      }
      const VertexId v = *frame.next++;
      push(v);
      if (marks_[v].distance == 1 && path_.size() >= rule_.min_length && !close()) return false;
      if (left == 2 && !finish(v)) return false;
      if (left <= 2) pop();
    }
    return true;
  }

  CycleRule rule_;
  Adjacency in_;
  Adjacency out_;
  Buffer<std::uint8_t> has_loop_;
  Buffer<Marks> marks_;
  VertexId ceiling_ = 0;  // above all admitted vertices
  WorkBudget budget_;

  Vector<VertexId> path_;
  Vector<Frame> frames_;

  // The root, then the vertices that have a distance, nearest first.
  Vector<VertexId> reached_;
  std::size_t root_in_degree_ = 0;
  std::size_t frontier_ = 0;
  std::uint32_t radius_ = 0;  // kNoHopLimit once nothing else can reach the root
  std::uint64_t level_cost_ = 0;
  std::uint64_t next_growth_ = 0;

  Vector<VertexId> probed_;
  std::uint64_t last_success_ = 0;
  std::uint64_t patience_ = 0;

  Buffer<VertexId> closers_plus_one_;
  Vector<VertexId> counted_;
};

}  // namespace

std::unique_ptr<CycleWalker> make_plain_walker(const Graph& graph, CycleRule rule,
                                               Context& context) {
  return std::make_unique<PlainWalker>(graph, rule, context);
}

}  // namespace hccc
