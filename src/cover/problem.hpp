// From loaded rows to the form that cover algorithms work on.
#pragma once

#include <memory>
#include <string>

#include "cover/settings.hpp"
#include "cycles/timed/timeline.hpp"
#include "ledger/input.hpp"

namespace hccc {

// Everything here is numbered in the order of the first pass. Input vertices that can be on no
// cycle are left out.
struct Problem {
  std::unique_ptr<CycleFinder> finder;
  Vector<double> costs;
  Vector<VertexId> input_vertex;
  const IdSpace* ids = nullptr;
  // The input's ledger, if it has one.
  std::shared_ptr<const Ledger> ledger;
  // Null unless that restricts or shows hops.
  std::shared_ptr<const Timeline> timeline;
  // Whether the ledger's rule restricts. Some cycles of the finder's graph are then none.
  bool is_timed = false;

  double cost(VertexId v) const { return costs.empty() ? 1 : costs[v]; }
  double cost(std::span<const VertexId> vertices) const;
  Vector<VertexId> to_input(std::span<const VertexId> vertices) const;
  // kNoVertex for those that were left out, and for kNoVertex.
  Vector<VertexId> from_input(std::span<const VertexId> vertices, Context& context) const;
  Vector<VertexId> in_id_order(std::span<const VertexId> vertices, Context& context) const;
  // "a -> b -> c -> a", shortened if it is long.
  std::string describe(const Cycle& cycle) const;
};

// No vertex of the result is free.
Problem make_problem(Input input, CycleRule rule, VertexOrder order, Context& context);

}  // namespace hccc
