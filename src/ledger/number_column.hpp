// A column of exact numbers, and their ranks. Searches compare ranks only, so exact arithmetic is
// paid once for each distinct value.
#pragma once

#include "graph/id_tables.hpp"
#include "ledger/row_rule.hpp"

namespace hccc {

// A row's place in the order of reading. Nothing may be decided by it.
using RowNumber = std::uint32_t;
// A value's place among the distinct values of its column.
using Rank = std::uint32_t;

// Makes room for `size` elements in a column that grows row by row. A long one grows by whole huge
// pages, since faulting in small ones would cost more than reading the rows.
template <class T>
void grow_column(Buffer<T>& column, std::size_t size) {
  constexpr std::size_t kShort = (std::size_t{64} << 10) / sizeof(T);
  constexpr std::size_t kStep = (std::size_t{2} << 20) / sizeof(T);
  if (size <= column.size()) return;
  // Under a tight cap, whole huge pages would crowd out the rows.
  if (memory_available() < 32 * kHugePage) return column.resize(size + size / 8 + 64);
  column.resize(size < kShort ? 2 * size : ((size + size / 8) / kStep + 1) * kStep);
}

// 10 bytes a value, plus the digits of those beyond 64 bits.
class NumberColumn {
 public:
  void push_back(const std::optional<Decimal>& value);
  RowNumber size() const { return size_; }
  bool is_null(RowNumber row) const { return forms_[row] == kNull; }
  // The row must not be NULL.
  Decimal operator[](RowNumber row) const {
    const std::int16_t form = forms_[one_exponent_ ? 0 : row];
    return form == kSpelt ? spelt(row) : Decimal(words_[row], form);
  }
  void prefetch(RowNumber row) const { start_loading(&words_[row]); }
  // Whether the row is neither NULL nor NaN.
  bool is_known(RowNumber row) const {
    return !is_null(row) && (forms_[row] != kSpelt || !spelt(row).is_nan());
  }
  // The value in units of 10^exponent(), if has_one_exponent().
  std::int64_t units(RowNumber row) const { return words_[row]; }
  int exponent() const { return forms_[0]; }
  bool has_one_exponent() const { return one_exponent_ && size_ > 0; }
  // These two take no row that is NULL.
  void sort(std::span<RowNumber> rows, Context& context) const;
  bool is_less(RowNumber a, RowNumber b, Meter& meter) const {
    meter.add(1);
    return one_exponent_ ? words_[a] < words_[b] : is_less_unlike(a, b, meter);
  }

 private:
  // A form is the exponent that goes with the word, or one of these.
  static constexpr std::int16_t kNull = 32'767;
  static constexpr std::int16_t kSpelt = 32'766;  // the word is an index into spellings_

  Decimal spelt(RowNumber row) const;
  // False, with the rows as they were, if some value would not fit 64 bits.
  bool sort_in_one_unit(std::span<RowNumber> rows, Context& context) const;
  bool is_less_unlike(RowNumber a, RowNumber b, Meter& meter) const;

  Buffer<std::int64_t> words_;
  Buffer<std::int16_t> forms_;
  StringList spellings_;
  RowNumber size_ = 0;
  bool one_exponent_ = true;
};

// The lowest and the highest rank that are near some value.
struct Band {
  Rank low = 0;
  Rank high = 0;
};

// Both take rows of distinct, ascending values, and append the band of each, in which the first row
// has the rank bands.size(). An infinity is near itself only.
void add_window_bands(const NumberColumn& column, std::span<const RowNumber> rows,
                      const Decimal& window, Vector<Band>& bands, Meter& meter);
void add_tolerance_bands(const NumberColumn& column, std::span<const RowNumber> rows,
                         const Tolerance& tolerance, Vector<Band>& bands, Meter& meter);

}  // namespace hccc
