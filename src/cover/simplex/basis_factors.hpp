// Solves linear systems with a sparse square matrix M whose rows are replaced one at a time.
//
// Gaussian elimination gives triangular factors. Its pivots are taken from the shortest columns and
// rows (Markowitz), which keeps the factors sparse. Each replaced row then adds one correction of
// rank one (Sherman and Morrison), until factorising again is cheaper. Vectors should be scaled to
// about 1, since tiny entries count as zero.
#pragma once

#include <span>

#include "cover/budget.hpp"

namespace hccc {

struct Term {
  std::uint32_t index;
  double value;
};

// A sparse matrix, stored row by row.
class SparseRows {
 public:
  // Appends to the row that `end_row` will close.
  void add(std::uint32_t index, double value) { terms_.push_back({index, value}); }
  void end_row() { starts_.push_back(terms_.size()); }
  void add_row(std::span<const Term> terms) {
    terms_.insert(terms_.end(), terms.begin(), terms.end());
    end_row();
  }
  void clear() {
    terms_.clear();
    starts_.resize(1);
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  std::size_t term_count() const { return terms_.size(); }
  std::span<const Term> operator[](std::size_t row) const {
    return {terms_.data() + starts_[row], terms_.data() + starts_[row + 1]};
  }
  std::span<Term> terms() { return terms_; }

  void set_to_transpose(const SparseRows& other, std::uint32_t column_count, Budget& budget) {
    starts_.assign(std::size_t{column_count} + 2, 0);
    for (const Term& term : other.terms_) ++starts_[term.index + 2];
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    terms_.resize(other.term_count());
    for (std::uint32_t row = 0; row < other.size(); ++row) {
      for (const Term& term : other[row]) terms_[starts_[term.index + 1]++] = {row, term.value};
      budget.spend(other[row].size() + 1);
    }
    starts_.pop_back();
  }

 private:
  Vector<std::size_t> starts_{0};
  Vector<Term> terms_;
};

inline double dot(std::span<const Term> terms, std::span<const double> dense) {
  double sum = 0;
  for (const Term& term : terms) sum += term.value * dense[term.index];
  return sum;
}

inline void subtract_multiple(std::span<double> dense, double factor, std::span<const Term> terms) {
  for (const Term& term : terms) dense[term.index] -= factor * term.value;
}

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
