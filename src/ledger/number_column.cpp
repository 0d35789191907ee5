#include "ledger/number_column.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

// Arithmetic on long numbers is slow enough to need more frequent polls.
std::uint64_t arithmetic_work(const Decimal& value) {
  return value.is_short() ? 16 : 256;
}

}  // namespace

void NumberColumn::push_back(const std::optional<Decimal>& value) {
  grow_column(words_, std::size_t{size_} + 1);
  grow_column(forms_, std::size_t{size_} + 1);
  if (value && value->is_short()) {
    words_[size_] = value->coefficient();
    forms_[size_] = static_cast<std::int16_t>(value->exponent());
  } else {
    words_[size_] = static_cast<std::int64_t>(spellings_.size());
    forms_[size_] = value ? kSpelt : kNull;
    if (value) spellings_.push_back(value->text());
  }
  one_exponent_ = one_exponent_ && forms_[size_] == forms_[0] && forms_[0] != kSpelt;
  ++size_;
}

Decimal NumberColumn::spelt(RowNumber row) const {
  return Decimal::parse(spellings_[words_[row]]).value();
}

bool NumberColumn::is_less(RowNumber a, RowNumber b, Meter& meter) const {
  meter.add(1);
  if (forms_[a] == forms_[b] && forms_[a] != kSpelt) return words_[a] < words_[b];
  const Decimal first = (*this)[a];
  meter.add(arithmetic_work(first));
  return compare(first, (*this)[b]) < 0;
}

void NumberColumn::sort(std::span<RowNumber> rows, Context& context) const {
  if (one_exponent_) {
    constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;
    sort_by_key(
        rows, [&](RowNumber row) { return static_cast<std::uint64_t>(words_[row]) ^ kSignBit; },
        context);
    return;
  }
  Meter meter(context);
  const auto key = [&](RowNumber row) {
    meter.add(8);
    return (*this)[row].coarse_key();
  };
  sort_by_key(rows, key, context);
  for (std::size_t start = 0, end = 0; start < rows.size(); start = end) {
    const std::uint64_t shared = key(rows[start]);
    for (++end; end < rows.size() && key(rows[end]) == shared;) ++end;
    interruptible_sort(rows.subspan(start, end - start), context,
                       [&](RowNumber a, RowNumber b) { return is_less(a, b, meter); });
  }
}

// Both edges of a band move one way among the negative values and one way among the others, so
// walking them from each value to the next is linear in all.
Vector<Band> sort_into_bands(const NumberColumn& column, std::span<RowNumber> rows,
                             const Radius& radius, Context& context) {
  if (rows.empty()) return {};
  column.sort(rows, context);
  Meter meter(context);
  Buffer<RowNumber> row_of_rank(rows.size());
  Rank last = 0;
  row_of_rank[0] = rows[0];
  for (const RowNumber row : rows) {
    if (column.is_less(row_of_rank[last], row, meter)) row_of_rank[++last] = row;
  }
  const auto against = [&](Rank rank, const Decimal& limit) {
    meter.add(arithmetic_work(limit));
    return compare(column[row_of_rank[rank]], limit);
  };

  Vector<Band> bands;
  bands.reserve(rows.size());
  Band band{0, 0, radius ? 0 : last};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const bool next_rank = band.rank < last && rows[i] == row_of_rank[band.rank + 1];
    if (next_rank) ++band.rank;
    if (radius && (i == 0 || next_rank)) {
      const Decimal value = column[rows[i]];
      const Decimal reach = value.is_finite() ? radius(value) : Decimal();
      const Decimal lowest = value.is_finite() ? value + -reach : value;
      const Decimal highest = value.is_finite() ? value + reach : value;
      while (against(band.low, lowest) < 0) ++band.low;
      while (band.low > 0 && against(band.low - 1, lowest) >= 0) --band.low;
      while (against(band.high, highest) > 0) --band.high;
      while (band.high < last && against(band.high + 1, highest) <= 0) ++band.high;
    }
    bands.push_back(band);
    meter.add(1);
  }
  return bands;
}

}  // namespace hccc
