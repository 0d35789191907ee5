#include "cover/proof/cover_program.hpp"

#include <cmath>
#include <limits>

namespace hccc {
namespace {

constexpr long double kLastBit = std::numeric_limits<long double>::epsilon();

// Kahan's sum. Of terms that are not negative, it is off by little more than kLastBit of the total.
struct CarefulSum {
  long double total = 0;
  long double excess = 0;

  void add(long double term) {
    term -= excess;
    const long double next = total + term;
    excess = (next - total) - term;
    total = next;
  }
};

}  // namespace

void CoverProgram::add_row(std::span<const Column> columns, std::uint32_t demand) {
  entries_.insert(entries_.end(), columns.begin(), columns.end());
  starts_.push_back(entries_.size());
  demands_.push_back(demand);
}

void CoverProgram::keep_rows(std::span<const std::uint8_t> flags, Budget& budget) {
  CoverProgram kept;
  for (std::size_t r = 0; r < row_count(); ++r) {
    if (flags[r] != 0) kept.add_row(row(r), demand(r));
    budget.spend(row(r).size());
  }
  kept.costs_ = std::move(costs_);
  *this = std::move(kept);
}

double CoverProgram::slack(std::size_t r, std::span<const double> values) const {
  double sum = 0;
  for (const Column column : row(r)) sum += values[column];
  return sum - demand(r);
}

double CoverProgram::cost(std::span<const std::uint8_t> chosen) const {
  long double total = 0;
  for (Column column = 0; column < column_count(); ++column) {
    if (chosen[column] != 0) total += costs_[column];
  }
  return static_cast<double>(total);
}

Adjacency CoverProgram::rows_by_column(Budget& budget) const {
  return group_edges(column_count(), 1, budget.context(), [&](std::size_t /*part*/, auto emit) {
    for (std::size_t r = 0; r < row_count(); ++r) {
      for (const Column column : row(r)) emit(column, static_cast<VertexId>(r));
      budget.spend(row(r).size());
    }
  });
}

// For x between 0 and 1 that meets every demand, and prices y that are not negative:
// c·x ≥ c·x − y·(Ax − d) = y·d + (c − yA)·x, and each term of the last sum is bounded on its own.
Certificate certify(const CoverProgram& program, std::span<const long double> prices,
                    std::span<const Fixing> fixings, Budget& budget) {
  // Covers a careful sum, and the few roundings before and after it.
  constexpr long double kError = 8 * kLastBit;
  Vector<CarefulSum> loads(program.column_count());
  CarefulSum gains;
  for (std::size_t r = 0; r < program.row_count(); ++r) {
    budget.spend(1);
    if (!(prices[r] > 0 && std::isfinite(prices[r]))) continue;
    gains.add(prices[r] * program.demand(r));
    for (const Column column : program.row(r)) loads[column].add(prices[r]);
    budget.spend(2 * program.row(r).size());
  }
  Certificate certificate;
  certificate.reduced_costs.resize(program.column_count());
  CarefulSum losses;
  for (Column column = 0; column < program.column_count(); ++column) {
    const Fixing fixing = fixings.empty() ? Fixing::kOpen : fixings[column];
    const long double load = loads[column].total * (1 + kError);
    const long double cost = program.costs()[column];
    if (fixing == Fixing::kIn || (fixing == Fixing::kOpen && load > cost)) {
      gains.add(cost);
      losses.add(load);
    }
    certificate.reduced_costs[column] = (cost - load) * (1 - kError);
    budget.spend(2);
  }
  certificate.bound = gains.total * (1 - kError) - losses.total * (1 + kError);
  return certificate;
}

}  // namespace hccc
