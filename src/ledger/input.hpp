// The rows of one call, once a host has read them.
#pragma once

#include <memory>

#include "graph/edge_collector.hpp"
#include "ledger/ledger.hpp"
#include "ledger/shortage.hpp"

namespace hccc {

struct WeightedEdge {
  Edge edge;
  double weight;
};

// Everything here is numbered by `ids`, which must outlive the computation.
struct Input {
  const IdSpace* ids = nullptr;
  // May be left empty if the ledger's rule restricts, and nobody needs it for the number of edges.
  EdgeSet edges;
  // That number, if it was counted in another way.
  std::optional<std::uint64_t> pair_count;
  // Not negative, possibly infinite. Empty means that every vertex costs 1.
  Vector<double> costs;
  // One for each row, not negative, possibly infinite. Empty means that every edge costs 1.
  Vector<WeightedEdge> weights;
  // The same rows as `edges`, one by one. Null if the question does not need them.
  std::shared_ptr<const Ledger> ledger;
  // Whether the ledger holds only the ring rows.
  bool is_sliced = false;
  // If so, and vertices get a tolerance: the same rows, then those of looser rings.
  std::shared_ptr<const Ledger> ladder_ledger;
  Shortage shortage;
  std::uint64_t rows_skipped = 0;
  double load_ms = 0;
};

// What one run of a tracked cover hands to the next.
struct Precedent {
  // A member's estimated count, and its reach when that was made. A reach of 0 stands for none.
  struct Estimate {
    std::uint64_t cycles;
    float reach;
  };
  // The last search for a fresh cover of a large graph.
  struct Search {
    double lower_bound = 0;
    // The vertices that have entered or left since.
    std::uint64_t later_changes = 0;
  };

  // Input vertices in any order, and kNoVertex for ids that are not in the graph.
  std::span<const VertexId> cover;
  // One for each of `cover`, or empty.
  std::span<const Estimate> estimates = {};
  // A refresh brings it up to date.
  std::optional<Search> last_search = {};
  // With more edges, a graph is large.
  EdgeIndex many_edges = 4'000'000;
};

}  // namespace hccc
