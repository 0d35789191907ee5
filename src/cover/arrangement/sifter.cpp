#include "cover/arrangement/sifter.hpp"

#include <bit>
#include <cmath>

#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr std::uint32_t kLastPosition = ~std::uint32_t{0};
// Gaps shrink as vertices move into them, so every few sweeps they are made even again.
constexpr int kSweepsPerSpacing = 4;

std::uint32_t position_in(std::uint64_t neighbour) {
  return static_cast<std::uint32_t>(neighbour >> 32);
}
float pull_in(std::uint64_t neighbour) {
  return std::bit_cast<float>(static_cast<std::uint32_t>(neighbour));
}

// 2^-x, piecewise linear: that is fast, and the same on every machine.
double halved_times(double x) {
  if (!(x < 30)) return 0;
  return std::bit_cast<double>(std::bit_cast<std::int64_t>(1.0) -
                               static_cast<std::int64_t>(x * 0x1p52));
}

}  // namespace

Sifter::Sifter(const NetWeights& weights, Vector<VertexId> line, Random& random, Budget& budget)
    : weights_(&weights),
      random_(&random),
      budget_(&budget),
      line_(std::move(line)),
      positions_(line_.size()) {
  space_evenly();
}

void Sifter::space_evenly() {
  const std::uint64_t gap = kLastPosition / (line_.size() + 1);
  for (std::size_t i = 0; i < line_.size(); ++i) {
    positions_[line_[i]] = static_cast<std::uint32_t>((i + 1) * gap);
    budget_->spend(1);
  }
}

std::span<const std::uint32_t> Sifter::positions() {
  sort_by_key(
      line_, [&](VertexId v) { return positions_[v]; }, budget_->context());
  space_evenly();
  return positions_;
}

void Sifter::sort_neighbours(std::span<const Pull> pulls) {
  neighbours_.resize(pulls.size());
  for (std::size_t i = 0; i < pulls.size(); ++i) {
    neighbours_[i] = std::uint64_t{positions_[pulls[i].other]} << 32 |
                     std::bit_cast<std::uint32_t>(pulls[i].amount);
  }
  if (pulls.size() > 1 << 16) return interruptible_sort(neighbours_, budget_->context());
  std::ranges::sort(neighbours_);
}

void Sifter::move(VertexId v, double temperature) {
  const std::span<const Pull> pulls = (*weights_)[v];
  const std::size_t count = pulls.size();
  budget_->spend(count + 2);
  if (count == 0) return;
  sort_neighbours(pulls);
  // Gap i lies before neighbour i. Summing outward keeps a huge pull from blurring the near gaps.
  const auto low = [&](std::size_t i) { return i == 0 ? 0 : position_in(neighbours_[i - 1]); };
  const auto high = [&](std::size_t i) {
    return i == count ? kLastPosition : position_in(neighbours_[i]);
  };
  std::size_t here = 0;
  while (high(here) < positions_[v]) ++here;
  costs_.resize(count + 1);
  costs_[here] = 0;
  for (std::size_t i = here; i < count; ++i) costs_[i + 1] = costs_[i] + pull_in(neighbours_[i]);
  for (std::size_t i = here; i-- > 0;) costs_[i] = costs_[i + 1] - pull_in(neighbours_[i]);
  double least = 0;
  for (std::size_t i = 0; i <= count; ++i) {
    if (high(i) - low(i) < 2) costs_[i] = HUGE_VAL;
    least = std::min(least, costs_[i]);
  }

  // One of the vertex's own pulls sets the scale, so weights of any spread need no tuning.
  const float scale = std::min(std::abs(pulls[random_->below(count)].amount),
                               std::abs(pulls[random_->below(count)].amount));
  const double steepness =
      temperature == 0 || scale == NetWeights::kUnbreakable ? 1e60 : 1 / (temperature * scale);
  double total = 0;
  for (double& cost : costs_) cost = total += halved_times((cost - least) * steepness);
  const std::size_t gap =
      std::ranges::upper_bound(costs_, random_->unit() * total) - costs_.begin();
  if (gap > count) return;
  positions_[v] = low(gap) + 1 + random_->below(high(gap) - low(gap) - 1);
}

void Sifter::settle() {
  for (VertexId v = 0; v < line_.size(); ++v) {
    budget_->spend((*weights_)[v].size() / 4 + 1);
    const auto is_crossed = [&](Pull pull) {
      return (pull.amount > 0) == (positions_[pull.other] < positions_[v]);
    };
    if (std::ranges::any_of((*weights_)[v], is_crossed)) move(v, 0);
  }
}

void Sifter::anneal(Cooling cooling) {
  for (int sweep = 1; !budget_->spent() && !line_.empty(); ++sweep) {
    const double temperature = cooling.at(budget_->progress());
    for (VertexId v = 0; v < line_.size() && !budget_->spent(); ++v) move(v, temperature);
    if (sweep % kSweepsPerSpacing == 0) positions();
  }
}

}  // namespace hccc
