// A sparse matrix, stored row by row.
#pragma once

#include <span>

#include "cover/budget.hpp"

namespace hccc {

struct Term {
  std::uint32_t index;
  double value;
};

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

}  // namespace hccc
