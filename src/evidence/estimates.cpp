#include "evidence/estimates.hpp"

#include <deque>

#include "cycles/sampling/path_sampler.hpp"
#include "cycles/timed/ring_search.hpp"

namespace hccc {
namespace {

// For one sample of one vertex: some tens of milliseconds.
constexpr std::uint64_t kMostSampleWork = 1 << 24;
// The width that is tried first, times the square of the error.
constexpr double kFirstWidth = 4;
constexpr double kLeastWidth = 32;
constexpr double kMostWidth = 1 << 18;
// A search under a rule takes about so many steps where the sampler takes one.
constexpr std::uint64_t kThinnedShare = 4;

class alignas(64) EstimatingLane {
 public:
  EstimatingLane(const Problem& problem, const SamplingIndex& index, Context& context)
      : sampler_(index, problem.finder->rule(), ring_test(problem), context) {
    if (!problem.is_timed) return;
    rings_.emplace(problem.timeline, problem.finder->rule(), context);
    rings_->admit_all();
  }

  // `first_width` is where to start, and is moved towards what this vertex has needed.
  Estimate estimate(VertexId v, double error, double& first_width) {
    Random random(v);
    Estimate best;
    const auto is_enough = [&](const Estimate& found) {
      // Of samples that say nothing of their error, the largest has seen the most.
      if (found.error < best.error || (std::isinf(best.error) && found.cycles >= best.cycles))
        best = found;
      return best.error <= error;
    };
    double probes = kLeastWidth;
    for (double width = first_width; width <= kMostWidth;) {
      const std::uint64_t before = work();
      const Estimate drawn =
          sampler_.estimate(v, static_cast<std::uint32_t>(width), kMostSampleWork, random);
      const std::uint64_t spent = work() - before;
      if (is_enough(drawn)) {
        first_width = std::max(kLeastWidth, first_width * (width > first_width ? 1.15 : 0.93));
        break;
      }
      // A turn lasts for as long as the probes can grow within its work.
      const std::uint64_t limit =
          rings_ && drawn.error > 2 * error ? work() + kThinnedShare * spent : 0;
      while (work() < limit) {
        Thinning thinning(probes, random);
        if (!rings_->walk_thinned(v, thinning, limit - work())) break;
        if (is_enough(thinning.estimate())) return best;
        probes *= 4;
      }
      if (spent > kMostSampleWork / 4) break;
      width *= std::clamp(drawn.error / error * 1.3, 1.5, 4.0);
    }
    return best;
  }

 private:
  CycleVisitor ring_test(const Problem& problem) {
    if (!problem.is_timed) return {};
    return [this](std::span<const VertexId> cycle) { return rings_->is_ring(cycle); };
  }
  std::uint64_t work() const { return sampler_.work() + (rings_ ? rings_->work() : 0); }

  std::optional<RingSearch> rings_;
  PathSampler sampler_;
};

}  // namespace

Vector<Estimate> Estimator::estimate(std::span<const VertexId> vertices, double error) const {
  constexpr std::size_t kAtOnce = 32;
  constexpr std::uint64_t kUsualWork = 4000;
  context_->begin_phase("estimating cycles", vertices.size());
  const unsigned lane_count = std::min(context_->lanes_for(vertices.size() * kUsualWork), 16U);
  std::deque<EstimatingLane> lanes;
  while (lanes.size() < lane_count) lanes.emplace_back(*problem_, index_, *context_);
  Vector<Estimate> estimates(vertices.size());
  context_->parallel(lane_count, (vertices.size() + kAtOnce - 1) / kAtOnce,
                     [&](std::size_t part, unsigned lane) {
                       double width = kFirstWidth / (error * error);
                       for (std::size_t i = part * kAtOnce;
                            i < std::min(vertices.size(), (part + 1) * kAtOnce); ++i) {
                         estimates[i] = lanes[lane].estimate(vertices[i], error, width);
                         context_->advance(1);
                       }
                     });
  return estimates;
}

}  // namespace hccc
