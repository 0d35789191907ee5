#include "evidence/rings.hpp"

#include <stdexcept>

#include "cycles/plain/plain_walker.hpp"

namespace hccc {

RingMaker::RingMaker(const Problem& problem, Context& context) : problem_(&problem) {
  if (problem.timeline) search_.emplace(problem.timeline, problem.finder->rule(), context);
}

void RingMaker::describe(std::span<const VertexId> cycle, bool with_rows) {
  ring_.vertices.clear();
  for (const VertexId v : cycle) ring_.vertices.push_back(problem_->input_vertex[v]);
  ring_.rows.clear();
  if (!with_rows) return;
  // A ledger with a window may have lost its other rows to slicing, which must not show.
  using enum RingSearch::Choice;
  if (!search_->is_ring(cycle, problem_->ledger->rule().window ? kEarliest : kQuickest))
    throw std::logic_error("a cycle that was found has no rows");
  for (const HopIndex hop : search_->hops()) ring_.rows.push_back(problem_->timeline->row(hop));
}

const Ring& RingMaker::as_given(std::span<const VertexId> cycle) {
  describe(cycle, search_ && problem_->ledger->shows_hops());
  return ring_;
}

const Ring& RingMaker::from_first_hop(std::span<const VertexId> cycle) {
  describe(cycle, search_.has_value());
  if (problem_->is_timed) {
    const std::size_t first = problem_->timeline->start_of(search_->hops()).value();
    for (Vector<std::uint32_t>* list : {&ring_.vertices, &ring_.rows}) {
      std::rotate(list->begin(), list->begin() + first, list->end());
    }
  }
  return ring_;
}

std::unique_ptr<CycleWalker> make_walker(const Problem& problem, Context& context) {
  const CycleRule rule = problem.finder->rule();
  if (problem.is_timed) return std::make_unique<RingSearch>(problem.timeline, rule, context);
  return make_plain_walker(problem.finder->graph(), rule, context);
}

}  // namespace hccc
