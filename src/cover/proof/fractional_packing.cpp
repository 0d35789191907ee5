#include "cover/proof/fractional_packing.hpp"

#include <algorithm>

namespace hccc {
namespace {

// How far the values may move from the centre. Longer steps need more passes each.
constexpr double kStep = 0.5;
constexpr int kPassesPerStep = 2;

double clipped(double value) {
  return std::min(1.0, std::max(0.0, value));
}

}  // namespace

void FractionalPacking::improve(int passes, Budget& budget) {
  prices_.resize(program_->row_count());
  centres_.resize(program_->column_count());
  for (const double cost : program_->costs().subspan(pulls_.size())) {
    pulls_.push_back({-kStep, kStep / std::clamp(cost / scale_, 1e-15, 1e15)});
  }
  for (int pass = 1; pass <= passes; ++pass) {
    for (std::size_t row = 0; row < prices_.size(); ++row) {
      if (budget.spent()) return;
      adjust_price(row);
      budget.spend(program_->row(row).size() + 2);
    }
    if (pass % kPassesPerStep != 0) continue;
    for (std::size_t column = 0; column < pulls_.size(); ++column) {
      const double centre = clipped(pulls_[column].value);
      pulls_[column].value += centre - std::exchange(centres_[column], centre);
    }
    budget.spend(pulls_.size());
  }
}

// A Newton step that cannot overshoot: it counts every column that could respond to it.
void FractionalPacking::adjust_price(std::size_t row) {
  const std::span<const Column> columns = program_->row(row);
  double lack = program_->demand(row);
  for (const Column column : columns) lack -= clipped(pulls_[column].value);
  if (lack <= 0 && prices_[row] == 0) return;
  double response = 0;
  for (const Column column : columns) {
    const Pull pull = pulls_[column];
    response += (lack > 0 ? pull.value < 1 : pull.value > 0) ? pull.rate : 0;
  }
  if (response == 0) return;
  const double change = std::max(lack / response, -prices_[row]);
  prices_[row] += change;
  for (const Column column : columns) pulls_[column].value += change * pulls_[column].rate;
}

long double FractionalPacking::bound(Budget& budget) const {
  Vector<long double> prices(prices_.begin(), prices_.end());
  for (long double& price : prices) price *= scale_;
  return certify(*program_, prices, {}, budget).bound;
}

void FractionalPacking::keep_rows(std::span<const std::uint8_t> flags) {
  std::size_t kept = 0;
  for (std::size_t row = 0; row < prices_.size(); ++row) {
    if (flags[row] != 0) prices_[kept++] = prices_[row];
  }
  prices_.resize(kept);
}

}  // namespace hccc
