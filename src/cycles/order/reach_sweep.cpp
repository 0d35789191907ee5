#include "cycles/order/reach_sweep.hpp"

#include <bit>

#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr std::size_t kSweepWords = 4;
constexpr std::uint32_t kSweepLanes = 64 * kSweepWords;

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

  // For each element, whether it closes a cycle.
  Vector<std::uint8_t> run(std::span<const VertexId> elements, Sweeps sweeps, Context& context) {
    cyclic_.resize(elements.size());
    for (std::uint32_t i = 0; i < elements.size(); ++i) add_question(elements[i], i);
    if (sweeps == Sweeps::kLandmarks && !open_.empty()) use_landmarks();
    if (sweeps == Sweeps::kAll) sweep_all(context);
    return std::move(cyclic_);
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
        __builtin_prefetch(&arrivals_[(&next)[kAhead]]);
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
      __builtin_prefetch(&arrivals_[(&next)[kAhead]]);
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

std::uint64_t sweep_work(const Graph& graph, std::size_t element_count) {
  const std::uint64_t sweeps =
      std::min<std::size_t>(element_count, graph.vertex_count()) / kSweepLanes;
  return (sweeps / 2 + 4) * (graph.edge_count() + graph.vertex_count());
}

void drop_cyclic(Vector<VertexId>& elements, Sweeps sweeps, const Graph& graph,
                 const FreeLists& lists, FreeOrder& order, Meter& meter, Context& context) {
  const Vector<std::uint8_t> cyclic =
      ReachSweep(graph, lists, order, meter).run(elements, sweeps, context);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (cyclic[i] == 0) elements[kept++] = elements[i];
  }
  elements.resize(kept);
}

}  // namespace hccc
