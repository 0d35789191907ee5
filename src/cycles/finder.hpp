// The one question that cover algorithms ask: is there a cycle through v among the free vertices?
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>

#include "base/random.hpp"
#include "graph/graph.hpp"

namespace hccc {

inline constexpr std::uint32_t kNoHopLimit = std::numeric_limits<std::uint32_t>::max();

// Above this hop limit, one search may walk much of the graph.
inline constexpr std::uint32_t kLongHopLimit = 32;

// The lengths of the simple cycles that count.
struct CycleRule {
  std::uint32_t min_length = 3;  // 1, 2 or 3
  std::uint32_t hop_limit = 5;   // at least min_length, or kNoHopLimit
};

// Vertices in hop order. The first is not repeated at the end.
using Cycle = Vector<VertexId>;

struct Steering {
  // One more vertex to treat as not free, for this search only.
  VertexId avoid = kNoVertex;
  // Varies which cycle is found. Without it the choice follows from the calls made so far.
  Random* random = nullptr;
};

class FreeLists;

class CycleSearch {
 public:
  virtual ~CycleSearch() = default;

  // Is there a cycle through `v` whose other vertices are all free? `v` itself may be either. If
  // `cycle` is given, it receives a shortest one, starting at `v`.
  virtual bool find(VertexId v, Cycle* cycle, Steering steering) = 0;
  // Work done so far, in a finder also by release and block. Differences between two readings are
  // repeatable as long as release_unneeded did not run between them.
  virtual std::uint64_t work() const = 0;
};

// Holds a graph, a rule and the set of free vertices, which starts empty. The vertices that are not
// free are the cover. In an EdgeFinder, the "vertices" are the edges of that graph.
class CycleFinder : public CycleSearch {
 public:
  // Every cycle is a cycle of this graph. Its lists may be in any order.
  virtual const Graph& graph() const = 0;
  virtual CycleRule rule() const = 0;
  // Whether every cycle of the graph counts if its length fits the rule. Only then may an algorithm
  // reason about the graph's edges itself. False for a finder over edges.
  virtual bool counts_every_cycle() const { return false; }
  virtual bool is_over_edges() const { return false; }
  // Null unless every cycle among the free vertices counts if its length fits the rule.
  virtual const FreeLists* free_lists() const { return nullptr; }
  virtual VertexId vertex_count() const { return graph().vertex_count(); }

  virtual bool is_free(VertexId v) const = 0;
  // `v` must not be free.
  virtual void release(VertexId v) = 0;
  // None of `vertices` may be free.
  virtual void release_all(std::span<const VertexId> vertices);
  // `v` must be free.
  virtual void block(VertexId v) = 0;
  virtual void block_all() = 0;

  using CycleSearch::find;
  bool find(VertexId v, Cycle* cycle = nullptr) { return find(v, cycle, {}); }
  // One for each lane, which may all run while no vertex is released or blocked. Whether there are
  // any must not depend on the number of threads. Only a finder with free_lists() may have them.
  virtual std::vector<std::unique_ptr<CycleSearch>> parallel_searches() const { return {}; }

  // The top-down pass: takes `vertices`, none of them free, in turn, and releases each that is on
  // no cycle. An override may use threads, but must give the same result.
  virtual void release_unneeded(std::span<const VertexId> vertices, Context& context);

  // The same on one thread, with work that repeats and no report of progress.
  virtual void prune(std::span<const VertexId> vertices);

  // A finder for the cycles within `vertices`, in which vertices[i] is numbered i and none is free.
  // Null for a finder over edges.
  virtual std::unique_ptr<CycleFinder> restricted_to(std::span<const VertexId> /*vertices*/,
                                                     Context& /*context*/) const {
    return nullptr;
  }

  // The vertices that are not free, ascending.
  Vector<VertexId> cover() const;
};

}  // namespace hccc
