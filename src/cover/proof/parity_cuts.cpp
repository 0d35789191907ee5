#include "cover/proof/parity_cuts.hpp"

#include <bit>

#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr double kNearlyZero = 1e-6;
// Elimination is cubic.
constexpr std::size_t kMostParityRows = 4000;
constexpr std::size_t kMostParityColumns = 3000;
// A sum is of use while its rows' slack and the rounding of its odd columns lose less than 1.
constexpr double kMostLoss = 0.9;

template <class Visit>
void for_each_bit(std::span<const std::uint64_t> words, Visit visit) {
  for (std::size_t at = 0; at < words.size(); ++at) {
    for (std::uint64_t word = words[at]; word != 0; word &= word - 1) {
      visit(at * 64 + std::countr_zero(word));
    }
  }
}

// Sums of rows modulo 2. Each has a bit for each fractional column, and one for each row in it.
class ParitySystem {
 public:
  ParitySystem(const CoverProgram& program, std::span<const double> values, Budget& budget)
      : program_(program), values_(values), budget_(budget) {
    for (Column column = 0; column < program.column_count(); ++column) {
      if (loss(column) > kNearlyZero) columns_.push_back(column);
    }
    interruptible_sort(columns_, budget.context(), [&](Column a, Column b) {
      return std::pair(loss(b), a) < std::pair(loss(a), b);
    });
    if (columns_.size() > kMostParityColumns) return;
    for (std::size_t row = 0; row < program.row_count() && rows_.size() < kMostParityRows; ++row) {
      const std::span<const Column> columns = program.row(row);
      budget.spend(2 * columns.size());
      if (program.slack(row, values) < kNearlyZero &&
          std::ranges::any_of(columns, [&](Column c) { return loss(c) > kNearlyZero; })) {
        rows_.push_back(row);
      }
    }
    // Short rows make better pivots: they keep the sums short.
    interruptible_sort(rows_, budget.context(), [&](std::size_t a, std::size_t b) {
      return std::pair(program.row(a).size(), a) < std::pair(program.row(b).size(), b);
    });
    fill();
  }

  void eliminate() {
    Vector<std::uint8_t> was_pivot(rows_.size());
    for (std::size_t bit = 0; bit < columns_.size() && !budget_.spent(); ++bit) {
      const auto has_bit = [&](std::size_t i) { return (sum(i)[bit / 64] >> (bit % 64) & 1) != 0; };
      std::size_t pivot = 0;
      while (pivot < rows_.size() && (was_pivot[pivot] != 0 || !has_bit(pivot))) ++pivot;
      budget_.spend(rows_.size());
      if (pivot == rows_.size()) continue;
      was_pivot[pivot] = 1;
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        if (i == pivot || !has_bit(i)) continue;
        for (std::size_t word = 0; word < width_; ++word) sum(i)[word] ^= sum(pivot)[word];
        odd_[i] ^= odd_[pivot];
        budget_.spend(width_ / 2 + 1);
      }
    }
  }

  // The sums that give a violated cut, those of fewest rows first.
  Vector<std::pair<std::size_t, std::size_t>> useful_sums() {
    Vector<std::pair<std::size_t, std::size_t>> useful;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (odd_[i] == 0) continue;
      double lost = 0;
      for_each_bit(sum(i).first(column_words_), [&](std::size_t b) { lost += loss(columns_[b]); });
      std::size_t size = 0;
      for (const std::uint64_t word : sum(i).subspan(column_words_)) size += std::popcount(word);
      if (lost < kMostLoss) useful.emplace_back(size, i);
      budget_.spend(4 * width_);
    }
    std::ranges::sort(useful);
    return useful;
  }

  // An odd coefficient is made even by adding x ≥ 0, or by adding −x ≥ −1, whichever loses less.
  std::int64_t derive(std::size_t i, Vector<Column>& cut) {
    Vector<std::uint32_t> coefficients(program_.column_count());
    std::int64_t demand = 0;
    for_each_bit(sum(i).subspan(column_words_), [&](std::size_t bit) {
      for (const Column column : program_.row(rows_[bit])) ++coefficients[column];
      demand += program_.demand(rows_[bit]);
      budget_.spend(program_.row(rows_[bit]).size());
    });
    cut.clear();
    for (Column column = 0; column < coefficients.size(); ++column) {
      const std::uint32_t odd = coefficients[column] % 2;
      if (is_high(column)) demand -= odd;
      cut.insert(cut.end(), coefficients[column] / 2 + (is_high(column) ? 0 : odd), column);
    }
    budget_.spend(2 * coefficients.size());
    return (demand + 1) / 2;
  }

 private:
  bool is_high(Column column) const { return values_[column] > 0.5; }
  double loss(Column column) const { return std::min(values_[column], 1 - values_[column]); }
  std::span<std::uint64_t> sum(std::size_t i) { return {bits_.data() + i * width_, width_}; }

  void fill() {
    Vector<std::uint32_t> bit_of(program_.column_count(), kNoVertex);
    for (std::uint32_t bit = 0; bit < columns_.size(); ++bit) bit_of[columns_[bit]] = bit;
    column_words_ = columns_.size() / 64 + 1;
    width_ = column_words_ + rows_.size() / 64 + 1;
    bits_ = Buffer<std::uint64_t>(rows_.size() * width_);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const auto flip = [&](std::size_t bit) { sum(i)[bit / 64] ^= std::uint64_t{1} << bit % 64; };
      std::uint32_t parity = program_.demand(rows_[i]);
      for (const Column column : program_.row(rows_[i])) {
        if (bit_of[column] != kNoVertex) flip(bit_of[column]);
        parity += is_high(column) ? 1 : 0;
      }
      flip(column_words_ * 64 + i);
      odd_.push_back(parity % 2);
    }
  }

  const CoverProgram& program_;
  std::span<const double> values_;
  Budget& budget_;
  Vector<Column> columns_;    // the fractional ones, those that lose most first
  Vector<std::size_t> rows_;  // the tight ones
  std::size_t column_words_ = 0;
  std::size_t width_ = 0;
  Buffer<std::uint64_t> bits_;
  Vector<std::uint8_t> odd_;
};

}  // namespace

std::size_t add_parity_cuts(CoverProgram& program, std::span<const double> values, Budget& budget) {
  ParitySystem system(program, values, budget);
  system.eliminate();
  // Dense cuts slow every later pivot, so one round may add only so many entries.
  const std::size_t most_entries = program.entry_count() + 4 * program.column_count() + 200;
  const std::size_t rows_before = program.row_count();
  Vector<Column> cut;
  for (const auto& [size, i] : system.useful_sums()) {
    if (budget.spent()) break;
    const std::int64_t demand = system.derive(i, cut);
    if (program.entry_count() + cut.size() > most_entries) break;
    if (demand > 0) program.add_row(cut, static_cast<std::uint32_t>(demand));
  }
  return program.row_count() - rows_before;
}

}  // namespace hccc
