#include "cover/simplex/basis_factors.hpp"

#include <cmath>

namespace hccc {
namespace {

constexpr std::uint32_t kNoStep = ~std::uint32_t{0};
// Longer columns are not told apart.
constexpr std::uint32_t kLongColumn = 64;
// A pivot is at least this share of the largest entry in its column.
constexpr double kPivotShare = 0.1;
constexpr double kLeastFactorPivot = 1e-9;
constexpr std::size_t kMostFill = 4'000'000;
// An entry is stored up to four times, in arrays that double.
constexpr std::size_t kBytesPerFill = 128;
// Each correction adds rounding errors.
constexpr std::size_t kMostCorrections = 100;

Term* find_term(Vector<Term>& row, std::uint32_t column) {
  return &*std::ranges::find(row, column, &Term::index);
}

}  // namespace

BasisFactors::BasisFactors(std::uint32_t size, Budget& budget)
    : size_(size),
      budget_(&budget),
      open_rows_(size),
      open_columns_(size),
      column_lengths_(size),
      columns_by_length_(kLongColumn + 1),
      place_plus_one_(size),
      by_step_(size) {}

void BasisFactors::load(const SparseRows& rows, std::span<const std::uint32_t> chosen) {
  for (SparseRows* part : {&lower_columns_, &upper_rows_, &new_rows_, &directions_}) part->clear();
  for (Vector<std::uint32_t>& list : open_columns_) list.clear();
  for (Vector<std::uint32_t>& list : columns_by_length_) list.clear();
  single_rows_.clear();
  pivots_.clear();
  positions_.clear();
  step_of_row_.assign(size_, kNoStep);
  step_of_column_.assign(size_, kNoStep);
  fill_ = 0;
  for (std::uint32_t row = 0; row < size_; ++row) {
    const std::span<const Term> terms = rows[chosen[row]];
    open_rows_[row].assign(terms.begin(), terms.end());
    for (const Term& term : terms) open_columns_[term.index].push_back(row);
    if (terms.size() == 1) single_rows_.push_back(row);
    budget_->spend(2 * terms.size() + 8);
  }
  for (std::uint32_t column = 0; column < size_; ++column) {
    column_lengths_[column] = static_cast<std::uint32_t>(open_columns_[column].size());
    file_column(column);
  }
}

void BasisFactors::file_column(std::uint32_t column) {
  columns_by_length_[std::min(column_lengths_[column], kLongColumn)].push_back(column);
}

std::uint32_t BasisFactors::shortest_column() {
  for (std::uint32_t length = 0;; ++length) {
    Vector<std::uint32_t>& list = columns_by_length_[length];
    for (; !list.empty(); list.pop_back()) {
      const std::uint32_t column = list.back();
      if (step_of_column_[column] == kNoStep &&
          std::min(column_lengths_[column], kLongColumn) == length) {
        return column;
      }
    }
  }
}

bool BasisFactors::choose_pivot(std::uint32_t& row, std::uint32_t& column) {
  // A row of one entry changes no other entry, so any size of pivot is safe.
  for (; !single_rows_.empty(); single_rows_.pop_back()) {
    row = single_rows_.back();
    if (step_of_row_[row] != kNoStep || open_rows_[row].size() != 1) continue;
    column = open_rows_[row][0].index;
    return std::abs(open_rows_[row][0].value) > kLeastFactorPivot;
  }
  column = shortest_column();
  Vector<std::uint32_t>& rows = open_columns_[column];
  std::erase_if(rows, [&](std::uint32_t other) { return step_of_row_[other] != kNoStep; });
  const auto magnitude = [&](std::uint32_t other) {
    budget_->spend(open_rows_[other].size() / 4 + 1);
    return std::abs(find_term(open_rows_[other], column)->value);
  };
  double largest = 0;
  for (const std::uint32_t other : rows) largest = std::max(largest, magnitude(other));
  row = kNoStep;
  for (const std::uint32_t other : rows) {
    if ((row == kNoStep || open_rows_[other].size() < open_rows_[row].size()) &&
        magnitude(other) >= kPivotShare * largest) {
      row = other;
    }
  }
  return largest > kLeastFactorPivot;
}

void BasisFactors::subtract_row(std::uint32_t row, double factor, std::span<const Term> pivot_row) {
  Vector<Term>& terms = open_rows_[row];
  for (std::uint32_t i = 0; i < terms.size(); ++i) place_plus_one_[terms[i].index] = i + 1;
  for (const Term& term : pivot_row) {
    if (const std::uint32_t place = place_plus_one_[term.index]; place != 0) {
      terms[place - 1].value -= factor * term.value;
      continue;
    }
    terms.push_back({term.index, -factor * term.value});
    open_columns_[term.index].push_back(row);
    ++column_lengths_[term.index];
    ++fill_;
  }
  for (const Term& term : terms) place_plus_one_[term.index] = 0;
}

void BasisFactors::eliminate(std::uint32_t row, std::uint32_t column) {
  const auto take_entry = [&](Vector<Term>& terms) {
    const double value = std::exchange(*find_term(terms, column), terms.back()).value;
    terms.pop_back();
    return value;
  };
  step_of_row_[row] = step_of_column_[column] = static_cast<std::uint32_t>(pivots_.size());
  Vector<Term>& pivot_row = open_rows_[row];
  pivots_.push_back(take_entry(pivot_row));
  for (const std::uint32_t other : open_columns_[column]) {
    if (step_of_row_[other] != kNoStep) continue;
    const double factor = take_entry(open_rows_[other]) / pivots_.back();
    if (std::abs(factor) > kTiny) {
      lower_columns_.add(other, factor);
      if (!pivot_row.empty()) subtract_row(other, factor, pivot_row);
    }
    if (open_rows_[other].size() == 1) single_rows_.push_back(other);
    budget_->spend((open_rows_[other].size() + pivot_row.size()) / 2 + 2);
  }
  for (const Term& term : pivot_row) {
    if (std::abs(term.value) > kTiny) upper_rows_.add(term.index, term.value);
    --column_lengths_[term.index];
    file_column(term.index);
  }
  lower_columns_.end_row();
  upper_rows_.end_row();
}

void BasisFactors::number_by_step() {
  for (Term& term : lower_columns_.terms()) term.index = step_of_row_[term.index];
  for (Term& term : upper_rows_.terms()) term.index = step_of_column_[term.index];
  lower_rows_.set_to_transpose(lower_columns_, size_, *budget_);
  upper_columns_.set_to_transpose(upper_rows_, size_, *budget_);
}

BasisFactors::Outcome BasisFactors::factorise(const SparseRows& rows,
                                              std::span<const std::uint32_t> chosen) {
  const std::uint64_t before = budget_->used();
  const std::size_t most_fill = std::min(kMostFill, memory_available() / kBytesPerFill);
  load(rows, chosen);
  while (pivots_.size() < size_) {
    std::uint32_t row = 0;
    std::uint32_t column = 0;
    if (!choose_pivot(row, column)) return Outcome::kSingular;
    eliminate(row, column);
    if (fill_ > most_fill) return Outcome::kTooDense;
  }
  number_by_step();
  factor_work_ = budget_->used() - before;
  correction_work_ = 0;
  return Outcome::kDone;
}

template <bool kAscending, bool kDivides>
void BasisFactors::substitute(const SparseRows& triangle) {
  std::size_t work = 0;
  for (std::uint32_t i = 0; i < size_; ++i) {
    const std::uint32_t step = kAscending ? i : size_ - 1 - i;
    double& value = by_step_[step];
    if (std::abs(value) <= kTiny) {
      value = 0;
      continue;
    }
    if constexpr (kDivides) value /= pivots_[step];
    subtract_multiple(by_step_, value, triangle[step]);
    work += triangle[step].size() + 4;
  }
  budget_->spend((size_ + work) / 4);
}

void BasisFactors::solve(std::span<const double> target, std::span<double> result) {
  for (std::uint32_t row = 0; row < size_; ++row) by_step_[step_of_row_[row]] = target[row];
  substitute<true, false>(lower_columns_);
  substitute<false, true>(upper_columns_);
  for (std::uint32_t i = 0; i < size_; ++i) result[i] = by_step_[step_of_column_[i]];
  std::size_t work = new_rows_.term_count();
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    const double excess = dot(new_rows_[i], result) - target[positions_[i]];
    if (std::abs(excess) <= kTiny) continue;
    subtract_multiple(result, excess, directions_[i]);
    work += directions_[i].size();
  }
  correction_work_ += work / 4;
  budget_->spend(work / 4);
}

void BasisFactors::solve_transposed(std::span<double> target, std::span<double> result) {
  std::ranges::fill(result, 0);
  for (std::size_t i = positions_.size(); i-- > 0;) {
    const double share = dot(directions_[i], target);
    if (std::abs(share) <= kTiny) continue;
    subtract_multiple(target, share, new_rows_[i]);
    result[positions_[i]] += share;
  }
  correction_work_ += directions_.term_count() / 4;
  budget_->spend(directions_.term_count() / 4);
  for (std::uint32_t i = 0; i < size_; ++i) by_step_[step_of_column_[i]] = target[i];
  substitute<true, true>(upper_rows_);
  substitute<false, false>(lower_rows_);
  for (std::uint32_t row = 0; row < size_; ++row) result[row] += by_step_[step_of_row_[row]];
}

void BasisFactors::replace_row(std::uint32_t position, std::span<const Term> row,
                               std::span<const double> direction) {
  const double scale = 1 / dot(row, direction);
  for (std::uint32_t i = 0; i < size_; ++i) {
    if (std::abs(direction[i]) > kTiny) directions_.add(i, direction[i] * scale);
  }
  directions_.end_row();
  new_rows_.add_row(row);
  positions_.push_back(position);
}

bool BasisFactors::is_stale() const {
  return positions_.size() >= kMostCorrections || correction_work_ > 2 * factor_work_ ||
         directions_.term_count() > memory_available() / kBytesPerFill;
}

}  // namespace hccc
