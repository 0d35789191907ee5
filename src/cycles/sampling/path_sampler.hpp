// Estimates the cycles through a vertex from a sample of the paths that leave it, and one of those
// that enter it.
//
// Each side grows a hop at a time, and keeps at most a given number of paths. Where there are more,
// it draws some, and each gets the weight of all that it stands for. After each hop, every path of
// one side is tested against every path of the other: an edge between their ends closes a cycle, if
// they share no vertex. The sum of those cycles' weights is an unbiased estimate, and n paths on
// each side give n² chances of a hit.
#pragma once

#include "cycles/sampling/estimate.hpp"
#include "cycles/sampling/sampling_index.hpp"
#include "cycles/walker.hpp"

namespace hccc {

// One thread's scratch space.
class PathSampler {
 public:
  // If `counts` is given, only the cycles that it accepts do. It sees a few for each path.
  PathSampler(const SamplingIndex& index, CycleRule rule, CycleVisitor counts, Context& context);

  // With `width` paths on each side. If that takes over `most_work`, it has the shorter cycles
  // only.
  Estimate estimate(VertexId root, std::uint32_t width, std::uint64_t most_work, Random& random);
  std::uint64_t work() const { return budget_.total(); }

 private:
  struct Path {
    double weight;
    VertexId end;
    // Both are positions in the side's paths: the one that it extends, and the next one of this
    // length with the same end, or 0.
    std::uint32_t parent;
    std::uint32_t next_at_end;
    std::uint32_t lineage;
  };
  struct Side {
    // By length. The first is the root alone.
    Vector<Path> paths;
    std::uint32_t longest_begin = 0;
    std::uint32_t hops = 0;
    // Of the longest paths: their distinct ends, and for each vertex whether it is one, and its
    // first path.
    Vector<VertexId> ends;
    Buffer<std::uint64_t> is_end;
    Buffer<std::uint32_t> first_at;
    // Their weight, and that of one which is likely to close a cycle. That is 0 until a draw.
    double weight = 1;
    double typical_weight = 0;
    Lineages lineages;

    bool ends_at(VertexId v) const { return (is_end[v / 64] >> (v % 64) & 1) != 0; }
    void forget_ends();
    void add(Path path);
    bool holds(std::uint32_t path, VertexId v) const;
  };
  struct Hub {
    VertexId vertex;
    std::uint32_t number;
  };
  struct Hit {
    std::uint32_t ahead;
    std::uint32_t back;
  };

  void grow(int direction, std::uint32_t width, Random& random);
  void join();
  void meet(VertexId source, VertexId target);
  double weight_of(Hit hit) const;
  void count(Hit hit, double weight);
  void test_hits(std::uint32_t most_tests, Random& random);

  const SamplingIndex* index_;
  CycleRule rule_;
  CycleVisitor counts_;
  WorkBudget budget_;
  std::array<Side, 2> sides_;
  double cycles_ = 0;
  double unseen_ = 0;
  Vector<SamplingIndex::Draw> draws_;
  Vector<Hit> hits_;
  std::array<Vector<Hub>, 2> hubs_;
  Cycle cycle_;
};

}  // namespace hccc
