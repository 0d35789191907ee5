#include "leads/breadth.hpp"

#include <cmath>

namespace hccc {
namespace {

// One hop in this many is in the sample, and more if that would leave fewer than the least.
constexpr std::uint64_t kSampleEvery = 128;
constexpr std::uint64_t kLeastSample = 64;
// The sample can miss a few costly hops, so each gets at most this part of the budget. Among few
// hops, it gets some times the mean.
constexpr std::uint64_t kMostBudgetParts = 512;
constexpr std::uint64_t kTimesTheMean = 8;

// At kEvenLevel, a step may be as loose as one that chance would make once. Eight levels double
// that. From kCoarseLevel on each one does, so that the widest admits every path.
constexpr int kEvenLevel = 48;
constexpr int kCoarseLevel = 80;
constexpr double kLevelsInDoubling = 8;

// In powers of two. A path's first steps may be worse than its ring's mean. It also pays for the
// rows on its first pair, of which it is forgiven the usual number.
constexpr float kSlack = 1;
// At kEvenLevel, and at most. The widest beam takes under 1 MB for each length.
constexpr double kEvenWidth = 16;
constexpr double kMostWidth = 1 << 14;
constexpr double kEvenReach = 24;
constexpr double kMostReach = 1 << 20;

}  // namespace

Breadth breadth_at(int level, std::uint64_t budget, const HopGraph& graph) {
  const double per_step = (std::min(level, kCoarseLevel) - kEvenLevel) / kLevelsInDoubling +
                          std::max(level - kCoarseLevel, 0);
  // On low levels the bound does the cutting, and these two shrink slowly.
  const double scale = std::exp2(per_step < 0 ? per_step / 4 : per_step);
  const std::uint64_t parts =
      std::clamp<std::uint64_t>(graph.out.size() / kTimesTheMean, 1, kMostBudgetParts);
  return {.slack = kSlack + graph.table->usual_pair_rows,
          .per_step = static_cast<float>(per_step),
          .width = static_cast<std::uint32_t>(std::min(kEvenWidth * scale, kMostWidth)),
          .reach = static_cast<std::uint32_t>(std::min(kEvenReach * scale, kMostReach)),
          .work = budget / parts};
}

int fit_level(const HopGraph& graph, LeadLengths lengths, std::uint64_t budget,
              std::uint64_t allowed_work, int highest, Context& context) {
  Meter meter(context);
  const HopTable& table = *graph.table;
  const std::uint64_t starts = graph.out.size();
  const std::uint64_t every = std::clamp<std::uint64_t>(starts / kLeastSample, 1, kSampleEvery);
  Vector<HopNumber> sample;
  for (HopNumber hop = 0; hop < table.size(); ++hop) {
    if (table.hops[hop].pair_rows > 0 && scramble(hop + 1) % every == 0) sample.push_back(hop);
    meter.add(1);
  }
  const auto fits = [&](int level) {
    const Breadth breadth = breadth_at(level, budget, graph);
    BeamSearch search(graph, lengths, breadth, context);
    return std::ranges::all_of(sample, [&](HopNumber hop) {
      const std::uint64_t before = search.work();
      search.best_through(hop, nullptr);
      // A narrower search is better than one that has to stop halfway.
      return search.work() - before < breadth.work && search.work() <= allowed_work / every;
    });
  };
  int low = 0;
  for (int high = highest, level = highest; low < high; level = (low + high + 1) / 2) {
    if (fits(level)) {
      low = level;
    } else {
      high = level - 1;
    }
  }
  return low;
}

}  // namespace hccc
