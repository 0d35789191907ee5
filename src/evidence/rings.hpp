// A problem's cycles in the form in which users see them.
#pragma once

#include "cover/problem.hpp"
#include "cycles/timed/hop_chooser.hpp"

namespace hccc {

struct Ring {
  // Input vertices in hop order. The first is not repeated at the end.
  Vector<VertexId> vertices;
  // rows[i] is the row of Problem::ledger that leaves vertices[i]. Empty if there is no ledger.
  Vector<RowNumber> rows;
};

// Takes cycles of the problem's finder. Each result lasts until the next call.
class RingMaker {
 public:
  RingMaker(const Problem& problem, Context& context);
  RingMaker(const RingMaker&) = delete;
  RingMaker& operator=(const RingMaker&) = delete;

  const Ring& as_given(std::span<const VertexId> cycle);
  // Turned so that the rows are in time order, if they have times.
  const Ring& from_first_hop(std::span<const VertexId> cycle);

 private:
  const Problem* problem_;
  WorkBudget budget_;
  std::optional<HopChooser> chooser_;
  Ring ring_;
};

// A walker over the same cycles as the problem's finder.
std::unique_ptr<CycleWalker> make_walker(const Problem& problem, Context& context);

}  // namespace hccc
