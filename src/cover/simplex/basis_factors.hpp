// Solves linear systems with a sparse square matrix M whose rows are replaced one at a time.
//
// Gaussian elimination gives triangular factors. Its pivots are taken from the shortest columns and
// rows (Markowitz), which keeps the factors sparse. Each replaced row then adds one correction of
// rank one (Sherman and Morrison), until factorising again is cheaper. Vectors should be scaled to
// about 1, since tiny entries count as zero.
#pragma once

#include "cover/simplex/sparse_rows.hpp"

namespace hccc {

class BasisFactors {
 public:
  static constexpr double kTiny = 1e-13;
  enum class Outcome { kDone, kSingular, kTooDense };

  BasisFactors(std::uint32_t size, Budget& budget);

  // Row p of M is `rows[chosen[p]]`. Unless it succeeds, nothing can be solved.
  Outcome factorise(const SparseRows& rows, std::span<const std::uint32_t> chosen);
  // Sets `result` so that M × result = `target`.
  void solve(std::span<const double> target, std::span<double> result);
  // Sets `result` so that result × M = `target`, which it overwrites.
  void solve_transposed(std::span<double> target, std::span<double> result);
  // `direction` is the solution for the unit vector at `position`, and not orthogonal to `row`.
  void replace_row(std::uint32_t position, std::span<const Term> row,
                   std::span<const double> direction);
  bool is_stale() const;

 private:
  void load(const SparseRows& rows, std::span<const std::uint32_t> chosen);
  void file_column(std::uint32_t column);
  std::uint32_t shortest_column();
  // False if only tiny entries are left in a column.
  bool choose_pivot(std::uint32_t& row, std::uint32_t& column);
  void eliminate(std::uint32_t row, std::uint32_t column);
  void subtract_row(std::uint32_t row, double factor, std::span<const Term> pivot_row);
  void number_by_step();
  template <bool kAscending, bool kDivides>
  void substitute(const SparseRows& triangle);

  std::uint32_t size_;
  Budget* budget_;

  // The part of M that is still to be eliminated. A column's list may hold finished rows.
  Vector<Vector<Term>> open_rows_;
  Vector<Vector<std::uint32_t>> open_columns_;
  Vector<std::uint32_t> column_lengths_;
  // Columns by length, and rows of one entry. Outdated entries are skipped when they come up.
  Vector<Vector<std::uint32_t>> columns_by_length_;
  Vector<std::uint32_t> single_rows_;
  Vector<std::uint32_t> place_plus_one_;  // by column, while one row is subtracted from another
  std::size_t fill_ = 0;

  // The factors, without their diagonals, numbered by the steps of the elimination.
  Vector<std::uint32_t> step_of_row_;
  Vector<std::uint32_t> step_of_column_;
  Vector<double> pivots_;
  SparseRows lower_columns_;
  SparseRows lower_rows_;
  SparseRows upper_rows_;
  SparseRows upper_columns_;
  Vector<double> by_step_;

  // The corrections. Each direction is scaled so that its product with the new row is 1.
  Vector<std::uint32_t> positions_;
  SparseRows new_rows_;
  SparseRows directions_;
  std::uint64_t factor_work_ = 0;
  std::uint64_t correction_work_ = 0;
};

}  // namespace hccc
