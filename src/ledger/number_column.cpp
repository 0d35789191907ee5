#include "ledger/number_column.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

// Arithmetic on long numbers is slow enough to need more frequent polls.
std::uint64_t arithmetic_work(const Decimal& value) {
  return value.is_short() ? 16 : 256;
}

// `limits(i)` gives the lowest and the highest value near the i-th, and `against(i, limit)`
// compares. Both edges of a band move one way among the negative values and one way among the
// others, so walking them from each value to the next is linear in all.
template <class Limits, class Against>
void add_bands(std::size_t count, Vector<Band>& bands, Limits limits, Against against) {
  const auto first = static_cast<Rank>(bands.size());
  if (bands.empty()) bands.reserve(count);
  for (Rank i = 0, low = 0, high = 0; i < count; ++i) {
    const auto [lowest, highest] = limits(i);
    while (against(low, lowest) < 0) ++low;
    while (low > 0 && against(low - 1, lowest) >= 0) --low;
    while (against(high, highest) > 0) --high;
    while (high + 1 < count && against(high + 1, highest) <= 0) ++high;
    bands.push_back({first + low, first + high});
  }
}

template <class Limits>
void add_decimal_bands(const NumberColumn& column, std::span<const RowNumber> rows,
                       Vector<Band>& bands, Meter& meter, Limits limits) {
  add_bands(
      rows.size(), bands,
      [&](Rank i) {
        const Decimal value = column[rows[i]];
        return value.is_finite() ? limits(value) : std::pair(value, value);
      },
      [&](Rank i, const Decimal& limit) {
        meter.add(arithmetic_work(limit));
        return compare(column[rows[i]], limit);
      });
}

// How many whole units of 10^exponent fit into `length`, unless that is beyond 62 bits.
std::optional<std::int64_t> whole_units(const Decimal& length, int exponent) {
  std::int64_t units = 0;
  for (std::int64_t bit = std::int64_t{1} << 62; bit > 0; bit /= 2) {
    if (compare(Decimal(units + bit, exponent), length) <= 0) units += bit;
  }
  return units >> 62 == 0 ? std::optional(units) : std::nullopt;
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

bool NumberColumn::is_less_unlike(RowNumber a, RowNumber b, Meter& meter) const {
  if (forms_[a] == forms_[b] && forms_[a] != kSpelt) return words_[a] < words_[b];
  const Decimal first = (*this)[a];
  meter.add(arithmetic_work(first));
  return compare(first, (*this)[b]) < 0;
}

// Amounts such as 12.5 and 12.34 are whole numbers of the smallest unit among them.
bool NumberColumn::sort_in_one_unit(std::span<RowNumber> rows, Context& context) const {
  Meter meter(context);
  std::int16_t least = kSpelt;
  for (const RowNumber row : rows) {
    if (forms_[row] == kSpelt) return false;
    least = std::min(least, forms_[row]);
    meter.add(1);
  }
  const auto units = [&](RowNumber row) -> std::optional<std::int64_t> {
    std::int64_t number = words_[row];
    for (int form = forms_[row]; form > least && number != 0; --form) {
      if (__builtin_mul_overflow(number, 10, &number)) return std::nullopt;
    }
    meter.add(2);
    return number;
  };
  if (!std::ranges::all_of(rows, [&](RowNumber row) { return units(row).has_value(); }))
    return false;
  constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;
  const auto key = [&](RowNumber row) {
    return static_cast<std::uint64_t>(units(row).value_or(0)) ^ kSignBit;
  };
  sort_by_key(rows, key, context);
  return true;
}

void NumberColumn::sort(std::span<RowNumber> rows, Context& context) const {
  if (one_exponent_) {
    constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;
    Meter meter(context);
    const auto key = [&](RowNumber row) {
      meter.add(1);
      return static_cast<std::uint64_t>(words_[row]) ^ kSignBit;
    };
    if (!std::ranges::is_sorted(rows, {}, key)) sort_by_key(rows, key, context);
    return;
  }
  if (sort_in_one_unit(rows, context)) return;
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

void add_window_bands(const NumberColumn& column, std::span<const RowNumber> rows,
                      const Decimal& window, Vector<Band>& bands, Meter& meter) {
  const bool worth_converting = column.has_one_exponent() && rows.size() > 16;
  if (const auto units = worth_converting ? whole_units(window, column.exponent()) : std::nullopt) {
    Buffer<std::int64_t> times(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      times[i] = column.units(rows[i]);
      meter.add(1);
    }
    add_bands(
        rows.size(), bands,
        [&](Rank rank) {
          meter.add(4);
          return std::pair(Int128{times[rank]} - *units, Int128{times[rank]} + *units);
        },
        [&](Rank rank, Int128 limit) { return times[rank] - limit; });
    return;
  }
  add_decimal_bands(column, rows, bands, meter, [&, back = -window](const Decimal& time) {
    return std::pair(time + back, time + window);
  });
}

void add_tolerance_bands(const NumberColumn& column, std::span<const RowNumber> rows,
                         const Tolerance& tolerance, Vector<Band>& bands, Meter& meter) {
  add_decimal_bands(column, rows, bands, meter, [&, down = -tolerance.fall](const Decimal& amount) {
    const Decimal size = without_sign(amount);
    return std::pair(amount + size * down, amount + size * tolerance.rise);
  });
}

}  // namespace hccc
