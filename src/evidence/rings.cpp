#include "evidence/rings.hpp"

#include <stdexcept>

#include "cycles/plain/plain_walker.hpp"
#include "cycles/timed/timed_search.hpp"

namespace hccc {

RingMaker::RingMaker(const Problem& problem, Context& context)
    : problem_(&problem), budget_(context) {
  if (problem.ledger) chooser_.emplace(*problem.timeline, budget_, context);
}

const Ring& RingMaker::as_given(std::span<const VertexId> cycle) {
  ring_.vertices.clear();
  for (const VertexId v : cycle) ring_.vertices.push_back(problem_->input_vertex[v]);
  if (!chooser_) return ring_;
  if (!chooser_->choose(cycle)) throw std::logic_error("a cycle that was found has no rows");
  ring_.rows.clear();
  for (const HopIndex hop : chooser_->hops()) ring_.rows.push_back((*problem_->timeline)[hop].row);
  return ring_;
}

const Ring& RingMaker::from_first_hop(std::span<const VertexId> cycle) {
  as_given(cycle);
  if (chooser_) {
    for (Vector<std::uint32_t>* list : {&ring_.vertices, &ring_.rows}) {
      std::rotate(list->begin(), list->begin() + chooser_->first(), list->end());
    }
  }
  return ring_;
}

std::unique_ptr<CycleWalker> make_walker(const Problem& problem, Context& context) {
  const CycleRule rule = problem.finder->rule();
  if (problem.is_timed) return std::make_unique<TimedSearch>(problem.timeline, rule, context);
  return make_plain_walker(problem.finder->graph(), rule, context);
}

}  // namespace hccc
