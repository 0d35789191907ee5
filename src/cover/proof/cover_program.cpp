#include "cover/proof/cover_program.hpp"

#include <cmath>
#include <limits>

namespace hccc {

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
Certificate certify(const CoverProgram& program, std::span<const double> prices,
                    std::span<const Fixing> fixings, Budget& budget) {
  // No sum below has more terms than this, so none is off by a larger share of its terms' sizes.
  const long double error = std::numeric_limits<long double>::epsilon() *
                            (program.entry_count() + program.column_count() + 8);
  Certificate certificate;
  Vector<long double>& loads = certificate.reduced_costs;
  loads.resize(program.column_count());
  long double gains = 0;
  for (std::size_t r = 0; r < program.row_count(); ++r) {
    budget.spend(1);
    if (!(prices[r] > 0 && std::isfinite(prices[r]))) continue;
    gains += static_cast<long double>(prices[r]) * program.demand(r);
    for (const Column column : program.row(r)) loads[column] += prices[r];
    budget.spend(2 * program.row(r).size());
  }
  long double losses = 0;
  for (Column column = 0; column < program.column_count(); ++column) {
    const Fixing fixing = fixings.empty() ? Fixing::kOpen : fixings[column];
    const long double load = loads[column] * (1 + error);
    const long double cost = program.costs()[column];
    if (fixing == Fixing::kIn || (fixing == Fixing::kOpen && load > cost)) {
      gains += cost;
      losses += load;
    }
    loads[column] = (cost - load) * (1 - error);
    budget.spend(2);
  }
  certificate.bound = gains * (1 - error) - losses * (1 + error);
  return certificate;
}

}  // namespace hccc
