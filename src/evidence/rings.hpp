// A problem's cycles in the form in which users see them.
#pragma once

#include "cover/problem.hpp"
#include "cycles/timed/ring_search.hpp"
#include "evidence/results.hpp"

namespace hccc {

// Takes cycles of the problem's finder. Each result lasts until the next call.
class RingMaker {
 public:
  RingMaker(const Problem& problem, Context& context);
  RingMaker(const RingMaker&) = delete;
  RingMaker& operator=(const RingMaker&) = delete;

  const Ring& as_given(std::span<const VertexId> cycle);
  // Turned to start where the rule for rows does, if there is one.
  const Ring& from_first_hop(std::span<const VertexId> cycle);

 private:
  void describe(std::span<const VertexId> cycle, bool with_rows);

  const Problem* problem_;
  std::optional<RingSearch> search_;
  Ring ring_;
};

// A walker over the same cycles as the problem's finder.
std::unique_ptr<CycleWalker> make_walker(const Problem& problem, Context& context);

}  // namespace hccc
