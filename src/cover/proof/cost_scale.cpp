#include "cover/proof/cost_scale.hpp"

namespace hccc {
namespace {

// Up to here a double holds whole numbers exactly, with room for sums of a few.
constexpr double kMostUnits = 0x1p48;
constexpr int kMostDecimals = 9;

}  // namespace

CostScale::CostScale(const Problem& problem, double ceiling, Context& context)
    : problem_(&problem), ceiling_(ceiling) {
  Meter meter(context);
  double power_of_ten = 1;
  for (int decimals = 0; decimals <= kMostDecimals; ++decimals, power_of_ten *= 10) {
    if (find_unit(power_of_ten, meter)) return;
  }
  rounding_.whole = false;
}

// Euclid's algorithm, which is exact on doubles. A cost such as 0.1 stands for its decimal.
bool CostScale::find_unit(double power_of_ten, Meter& meter) {
  const double most = ceiling_ * power_of_ten;
  if (power_of_ten > 1 && most > kMostUnits) return false;
  double unit = 0;
  for (const double cost : problem_->costs) {
    meter.add(8);
    if (cost > ceiling_ || cost == 0) continue;
    double rest = power_of_ten == 1 ? cost : std::round(cost * power_of_ten);
    if (rest / power_of_ten != cost) return false;
    while (unit != 0) rest = std::exchange(unit, std::fmod(rest, unit));
    unit = rest;
    if (most / unit > kMostUnits) return false;
  }
  unit_ = unit == 0 ? 1 : unit;
  power_of_ten_ = power_of_ten;
  return true;
}

double CostScale::units(std::span<const VertexId> vertices) const {
  long double total = 0;
  for (const VertexId v : vertices) total += units(v);
  return static_cast<double>(total);
}

double stated_cost(const Problem& problem, std::span<const VertexId> cover, Context& context) {
  const double sum = problem.cost(cover);
  if (problem.costs.empty() || !std::isfinite(sum)) return sum;
  const CostScale scale(problem, sum, context);
  return scale.rounding().whole ? scale.to_cost(scale.units(cover)) : sum;
}

}  // namespace hccc
