#include "cover/rings.hpp"

#include "cycles/plain_walker.hpp"

namespace hccc {

RingMaker::RingMaker(const Problem& problem, Context& /*context*/) : problem_(&problem) {}

const Ring& RingMaker::as_given(std::span<const VertexId> cycle) {
  ring_.vertices.clear();
  for (const VertexId v : cycle) ring_.vertices.push_back(problem_->input_vertex[v]);
  return ring_;
}

const Ring& RingMaker::from_first_hop(std::span<const VertexId> cycle) {
  return as_given(cycle);
}

std::unique_ptr<CycleWalker> make_walker(const Problem& problem, Context& context) {
  return make_plain_walker(problem.finder->graph(), problem.finder->rule(), context);
}

}  // namespace hccc
