// A cover problem written out as an integer program: choose columns of least total cost so that
// each row gets its demand. A cycle is a row with demand 1. Any set of true rows is a relaxation,
// so its optimum is a lower bound.
#pragma once

#include <span>

#include "cover/budget.hpp"
#include "graph/adjacency.hpp"

namespace hccc {

using Column = std::uint32_t;

class CoverProgram {
 public:
  // The cost is positive and finite.
  Column add_column(double cost) {
    costs_.push_back(cost);
    return column_count() - 1;
  }
  // A column that stands in a row several times counts as often. Repeats must be adjacent.
  void add_row(std::span<const Column> columns, std::uint32_t demand);
  // Keeps the rows whose flag is set, in order.
  void keep_rows(std::span<const std::uint8_t> flags, Budget& budget);

  Column column_count() const { return static_cast<Column>(costs_.size()); }
  std::size_t row_count() const { return demands_.size(); }
  std::size_t entry_count() const { return entries_.size(); }
  std::span<const double> costs() const { return costs_; }
  std::uint32_t demand(std::size_t row) const { return demands_[row]; }
  std::span<const Column> row(std::size_t row) const {
    return {entries_.data() + starts_[row], starts_[row + 1] - starts_[row]};
  }
  // By how much `values`, one for each column, exceed the row's demand.
  double slack(std::size_t row, std::span<const double> values) const;
  // `chosen` has a flag for each column.
  double cost(std::span<const std::uint8_t> chosen) const;
  // For each column, the rows that hold it.
  Adjacency rows_by_column(Budget& budget) const;

 private:
  Vector<double> costs_;
  Vector<std::size_t> starts_{0};
  Vector<Column> entries_;
  Vector<std::uint32_t> demands_;
};

enum class Fixing : std::uint8_t { kOpen, kOut, kIn };

// What prices on the rows prove, by weak duality. It holds for any prices at all, so it does not
// matter how well the solver that proposed them did. All rounding errors are already taken off.
struct Certificate {
  // No solution that respects the fixings costs less.
  long double bound = 0;
  // For an open column: the bound rises by a positive one if the column is chosen, and by the size
  // of a negative one if it is not.
  Vector<long double> reduced_costs;
};

// `fixings` may be empty.
Certificate certify(const CoverProgram& program, std::span<const long double> prices,
                    std::span<const Fixing> fixings, Budget& budget);

}  // namespace hccc
