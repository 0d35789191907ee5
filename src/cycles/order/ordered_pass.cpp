#include "cycles/order/ordered_pass.hpp"

#include <bit>

#include "base/sorting.hpp"
#include "cycles/order/free_order.hpp"

namespace hccc {
namespace {

constexpr std::size_t kSweepWords = 4;
constexpr std::uint32_t kSweepLanes = 64 * kSweepWords;

enum class Sweeps { kLandmarks, kAll };

// About the most work that all sweeps take for so many elements.
std::uint64_t sweep_work(const Graph& graph, std::size_t element_count) {
  const std::uint64_t sweeps =
      std::min<std::size_t>(element_count, graph.vertex_count()) / kSweepLanes;
  return (sweeps / 2 + 4) * (graph.edge_count() + graph.vertex_count());
}

// Finds the elements that close a cycle with the free graph as it stands, 256 at a time.
//
// Each gets a bit, which starts at its heads and flows along the edges in topological order. It
// closes a cycle if the bit arrives at a tail. So a sweep costs at most O(m), where as many
// searches could cost that each. Where a two-way edge brings the bit to a tail anyway, it must
// arrive twice.
//
// With many elements that is still quadratic. So two sweeps can instead give the bits to 256
// landmarks, and find the cycles through those: in a tangled graph, most.
//
// Trees are numbered by their place in the order.
class ReachSweep {
 public:
  ReachSweep(const Graph& graph, const FreeLists& lists, FreeOrder& order, Meter& meter)
      : lists_(lists), order_(order), meter_(meter), place_(graph.vertex_count()) {
    const Vector<VertexId> vertices = order.vertices();
    VertexId count = 0;
    EdgeIndex edges = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (i == 0 || order.tree_of(vertices[i]) != order.tree_of(vertices[i - 1])) ++count;
      place_[vertices[i]] = count - 1;
      edges += lists.free_neighbours(kForward, vertices[i]).size();
      meter.add(2);
    }
    out_.offsets = Buffer<EdgeIndex>(std::size_t{count} + 1);
    out_.neighbours = Buffer<VertexId>(edges + kAhead);
    edges = 0;
    for (const VertexId v : vertices) {
      const std::span<const VertexId> targets = lists.free_neighbours(kForward, v);
      for (const VertexId u : targets) {
        if (place_[u] != place_[v]) out_.neighbours[edges++] = place_[u];
      }
      out_.offsets[place_[v] + 1] = edges;
      meter.add(targets.size() + 2);
    }
    arrivals_ = Buffer<Arrivals>(count);
    reached_ = Buffer<std::uint64_t>(count / 64 + 1);
  }

  // Keeps the other elements, in their order. None may be free.
  void drop_cyclic(Vector<VertexId>& elements, Sweeps sweeps, Context& context) {
    cyclic_.resize(elements.size());
    for (std::uint32_t i = 0; i < elements.size(); ++i) add_question(elements[i], i);
    if (sweeps == Sweeps::kLandmarks && !open_.empty()) use_landmarks();
    if (sweeps == Sweeps::kAll) sweep_all(context);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < elements.size(); ++i) {
      if (cyclic_[i] == 0) elements[kept++] = elements[i];
    }
    elements.resize(kept);
  }

 private:
  static constexpr std::size_t kAhead = 16;
  static constexpr VertexId kNeedsTwo = VertexId{1} << 31;
  using Bits = std::array<std::uint64_t, kSweepWords>;
  struct Arrivals {
    Bits once;
    Bits twice;
  };
  struct Goal {
    VertexId place;
    std::uint32_t index;
    std::uint16_t lane;
    bool needs_two;
  };

  void note(VertexId place) { reached_[place / 64] |= std::uint64_t{1} << place % 64; }

  // Ascending.
  std::span<const VertexId> heads(std::uint32_t i) const {
    return {ends_.data() + starts_[2 * std::size_t{i}],
            ends_.data() + starts_[2 * std::size_t{i} + 1]};
  }
  // With kNeedsTwo where that applies.
  std::span<const VertexId> tails(std::uint32_t i) const {
    return {ends_.data() + starts_[2 * std::size_t{i} + 1],
            ends_.data() + starts_[2 * std::size_t{i} + 2]};
  }

  void add_question(VertexId element, std::uint32_t index) {
    lists_.describe(element, addition_, meter_);
    if (order_.closes_at_once(addition_)) {
      cyclic_[index] = 1;
      addition_.heads.clear();
    }
    const std::size_t first = ends_.size();
    for (const VertexId head : addition_.heads) ends_.push_back(place_[head]);
    std::sort(ends_.begin() + static_cast<std::ptrdiff_t>(first), ends_.end());
    starts_.push_back(ends_.size());
    for (const VertexId tail : addition_.tails) {
      if (addition_.heads.empty() || place_[tail] <= ends_[first]) continue;
      ends_.push_back(place_[tail] |
                      (addition_.is_reply || order_.is_partner(tail) ? kNeedsTwo : 0));
    }
    starts_.push_back(ends_.size());
    if (!tails(index).empty()) open_.push_back(index);
  }

  static void add_bits(Bits& bits, const Bits& more) {
    for (std::size_t word = 0; word < kSweepWords; ++word) bits[word] |= more[word];
  }

  // A random tree in one stretch of the order. One with many edges has much the better chance.
  VertexId choose_landmark(std::uint32_t lane, Random& random) {
    const std::uint64_t count = out_.vertex_count();
    auto choice = static_cast<VertexId>(lane * count / kSweepLanes);
    double best = 0;
    for (VertexId place = choice; place < (lane + 1) * count / kSweepLanes; ++place) {
      const double score = out_.degree(place) / (1 - random.unit() * 0.99);
      if (score > best) choice = place;
      best = std::max(best, score);
      meter_.add(1);
    }
    return choice;
  }

  // Leaves out the tree's own bit, which is the one in both of its sets.
  static void add_others(Bits& bits, const Bits& more, const Arrivals& tree) {
    for (std::size_t word = 0; word < kSweepWords; ++word) {
      bits[word] |= more[word] & ~(tree.once[word] & tree.twice[word]);
    }
  }

  // Here `once` holds the landmarks that lead to a tree, and `twice` those that it leads to.
  void use_landmarks() {
    Random random(open_.size());
    for (std::uint32_t lane = 0; lane < kSweepLanes; ++lane) {
      Arrivals& own = arrivals_[choose_landmark(lane, random)];
      own.once[lane / 64] |= std::uint64_t{1} << lane % 64;
      own.twice = own.once;
    }
    for (VertexId place = 0; place < out_.vertex_count(); ++place) {
      for (const VertexId& next : out_[place]) {
        start_loading(&arrivals_[(&next)[kAhead]]);
        add_bits(arrivals_[next].once, arrivals_[place].once);
      }
      meter_.add(out_.degree(place) + 1);
    }
    for (VertexId place = out_.vertex_count(); place-- > 0;) {
      for (const VertexId next : out_[place])
        add_bits(arrivals_[place].twice, arrivals_[next].twice);
      meter_.add(out_.degree(place) + 1);
    }
    std::erase_if(open_, [&](std::uint32_t i) {
      Bits ahead{};
      Bits behind{};
      // A way that must not be the two-way edge needs a landmark other than that edge's ends.
      const bool is_reply = addition_.vertex == kNoVertex && (tails(i)[0] & kNeedsTwo) != 0;
      for (const VertexId head : heads(i)) {
        const Arrivals& tree = arrivals_[head];
        is_reply ? add_others(ahead, tree.twice, tree) : add_bits(ahead, tree.twice);
      }
      for (const VertexId tail : tails(i)) {
        const Arrivals& tree = arrivals_[tail & ~kNeedsTwo];
        (tail & kNeedsTwo) != 0 ? add_others(behind, tree.once, tree) : add_bits(behind, tree.once);
      }
      for (std::size_t word = 0; word < kSweepWords; ++word) {
        if ((ahead[word] & behind[word]) != 0) cyclic_[i] = 1;
      }
      meter_.add(heads(i).size() + tails(i).size());
      return cyclic_[i] != 0;
    });
  }

  void enter(std::uint32_t index, std::uint32_t lane) {
    for (const VertexId head : heads(index)) {
      arrivals_[head].once[lane / 64] |= std::uint64_t{1} << lane % 64;
      note(head);
    }
    for (const VertexId tail : tails(index)) {
      goals_.push_back(
          {tail & ~kNeedsTwo, index, static_cast<std::uint16_t>(lane), (tail & kNeedsTwo) != 0});
    }
    meter_.add(heads(index).size());
  }

  void pass_on(VertexId place) {
    const Bits bits = arrivals_[place].once;
    for (const VertexId& next : out_[place]) {
      start_loading(&arrivals_[(&next)[kAhead]]);
      Arrivals& there = arrivals_[next];
      for (std::size_t word = 0; word < kSweepWords; ++word) {
        there.twice[word] |= there.once[word] & bits[word];
        there.once[word] |= bits[word];
      }
      note(next);
    }
    meter_.add(out_.degree(place) + 1);
  }

  void sweep(VertexId start) {
    VertexId end = 0;
    for (const Goal& goal : goals_) end = std::max(end, goal.place);
    for (std::size_t word = start / 64; word <= end / 64; ++word) {
      for (std::uint64_t done = 0, rest = 0; (rest = reached_[word] & ~done) != 0;) {
        done |= rest & -rest;
        pass_on(static_cast<VertexId>(word * 64 + std::countr_zero(rest)));
      }
    }
    for (const Goal& goal : goals_) {
      const Arrivals& there = arrivals_[goal.place];
      cyclic_[goal.index] |=
          (goal.needs_two ? there.twice : there.once)[goal.lane / 64] >> goal.lane % 64 & 1;
      meter_.add(1);
    }
    goals_.clear();
    for (std::size_t word = start / 64; word < reached_.size(); ++word) {
      for (std::uint64_t& rest = reached_[word]; rest != 0; rest &= rest - 1) {
        arrivals_[word * 64 + std::countr_zero(rest)] = {};
      }
      meter_.add(1);
    }
  }

  void sweep_all(Context& context) {
    // Elements that start close together share a short sweep, and those that start alike a bit.
    sort_by_key(
        open_, [&](std::uint32_t i) { return heads(i).front(); }, context);
    for (std::size_t at = 0, first = 0; at < open_.size(); first = at) {
      std::uint32_t lanes = 0;
      for (; at < open_.size(); ++at) {
        const bool shares =
            at > first && std::ranges::equal(heads(open_[at]), heads(open_[at - 1]));
        if (!shares && lanes == kSweepLanes) break;
        if (!shares) ++lanes;
        enter(open_[at], lanes - 1);
      }
      sweep(heads(open_[first]).front());
    }
  }

  const FreeLists& lists_;
  FreeOrder& order_;
  Meter& meter_;
  Buffer<VertexId> place_;  // by vertex
  Adjacency out_;
  Buffer<Arrivals> arrivals_;
  Buffer<std::uint64_t> reached_;  // a bit for each tree with arrivals
  Vector<Goal> goals_;
  Addition addition_;

  // By element: the places of its heads, then those of its tails that lie beyond the first head.
  Vector<std::size_t> starts_{0};
  Vector<VertexId> ends_;
  Vector<std::uint8_t> cyclic_;
  Vector<std::uint32_t> open_;
};

}  // namespace

void run_ordered_pass(std::span<const VertexId> elements, CycleFinder& finder,
                      bool reports_progress, Meter& meter, Context& context,
                      std::uint64_t patience) {
  const Graph& graph = finder.graph();
  const FreeLists& lists = *finder.free_lists();
  const std::size_t total = elements.size();
  const auto report = [&](std::size_t left) {
    if (reports_progress) context.set_progress(total - left);
  };
  const auto search_plainly = [&](std::uint64_t most_work) {
    for (std::uint64_t work = 0; !elements.empty() && work < most_work;) {
      const std::uint64_t before = finder.work();
      const bool needed = finder.find(elements.front());
      work += finder.work() - before;
      if (!needed) finder.release(elements.front());
      elements = elements.subspan(1);
      report(elements.size());
    }
  };
  const std::uint64_t set_up = patience * sweep_work(graph, 0);
  search_plainly(set_up);
  if (elements.empty()) return;
  FreeOrder order(lists, graph.vertex_count(), finder.rule(), meter);
  if (!order.sort_topologically()) return search_plainly(std::numeric_limits<std::uint64_t>::max());

  // The next is the last.
  Vector<VertexId> open(elements.rbegin(), elements.rend());
  Addition addition;
  // Since the last look at the means.
  std::uint64_t wasted = 0;
  std::size_t tested = 0;
  std::size_t failed = 0;
  // The last landmarks dropped too few elements to pay for themselves.
  bool landmarks_fail = false;
  while (!open.empty()) {
    const VertexId element = open.back();
    open.pop_back();
    ++tested;
    lists.describe(element, addition, meter);
    const std::uint64_t before = meter.total();
    if (order.make_room(addition)) {
      finder.release(element);
    } else {
      wasted += meter.total() - before;
      ++failed;
    }
    report(open.size());
    if (wasted <= set_up) continue;
    const std::uint64_t in_store = wasted / tested * open.size();
    const std::uint64_t for_all = patience * sweep_work(graph, open.size());
    if (in_store >= 2 * set_up) {
      const bool all = for_all < 2 * set_up || (landmarks_fail && in_store >= for_all);
      const std::size_t before_sweeps = open.size();
      ReachSweep(graph, lists, order, meter)
          .drop_cyclic(open, all ? Sweeps::kAll : Sweeps::kLandmarks, context);
      landmarks_fail = !all && before_sweeps - open.size() < 2 * failed;
    }
    wasted = tested = failed = 0;
  }
}

}  // namespace hccc
