// Estimates how many cycles pass through a vertex, where counting them would take too long.
//
// The sample grows until its own spread says that it is close enough, or its work reaches a cap.
// Plain cycles are drawn by cycles/sampling/path_sampler.hpp. So are rings, which are then tested
// against the rule. Where few cycles are rings, a thinned search under the rule does better, so the
// two take turns. Each vertex has its own random numbers, so threads change no result.
#pragma once

#include "cover/problem.hpp"
#include "cycles/sampling/estimate.hpp"
#include "cycles/sampling/sampling_index.hpp"

namespace hccc {

// The problem's finder must not change while this lives.
class Estimator {
 public:
  Estimator(const Problem& problem, Context& context)
      : problem_(&problem), context_(&context), index_(problem.finder->graph(), context) {}

  // `error` is the standard error to aim for, as a share.
  Vector<Estimate> estimate(std::span<const VertexId> vertices, double error) const;

 private:
  const Problem* problem_;
  Context* context_;
  SamplingIndex index_;
};

}  // namespace hccc
