#include "cycles/number_column.hpp"

#include "graph/sorting.hpp"

namespace hccc {
namespace {

// Arithmetic on long numbers is slow enough to need more frequent polls.
std::uint64_t arithmetic_work(const Decimal& value) {
  return value.is_short() ? 16 : 256;
}

}  // namespace

void NumberColumn::push_back(const std::optional<Decimal>& value) {
  words_.grow_to(std::size_t{size_} + 1);
  forms_.grow_to(std::size_t{size_} + 1);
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

Vector<Rank> NumberColumn::sort(std::span<RowNumber> rows, Context& context) const {
  const auto key = [&](RowNumber row) {
    return one_exponent_ ? static_cast<std::uint64_t>(words_[row]) ^ std::uint64_t{1} << 63
                         : (*this)[row].coarse_key();
  };
  Meter meter(context);
  const auto less = [&](RowNumber a, RowNumber b) {
    if (words_[a] == words_[b] && forms_[a] == forms_[b]) return false;
    const Decimal first = (*this)[a];
    meter.add(arithmetic_work(first));
    return compare(first, (*this)[b]) < 0;
  };
  sort_by_key(rows, key, context);

  Vector<Rank> ranks;
  ranks.reserve(rows.size());
  Rank next = 0;
  for (std::size_t start = 0, end = 0; start < rows.size(); start = end) {
    const std::uint64_t shared = key(rows[start]);
    for (++end; end < rows.size() && key(rows[end]) == shared; ++end) meter.add(4);
    const std::span<RowNumber> run = rows.subspan(start, end - start);
    if (!one_exponent_ && run.size() > 1) interruptible_sort(run, context, less);
    for (std::size_t i = 0; i < run.size(); ++i) {
      if (i == 0 || less(run[i - 1], run[i])) ++next;
      ranks.push_back(next - 1);
      meter.add(4);
    }
  }
  return ranks;
}

// Both edges of a band move one way among the negative values and one way among the others, so
// walking them from each value to the next is linear in all.
Vector<Band> sort_into_bands(const NumberColumn& column, std::span<RowNumber> rows,
                             const Radius& radius, Context& context) {
  const Vector<Rank> ranks = column.sort(rows, context);
  if (rows.empty()) return {};
  Meter meter(context);
  const Rank last = ranks.back();
  Buffer<RowNumber> row_of_rank(std::size_t{last} + 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    row_of_rank[ranks[i]] = rows[i];
    meter.add(1);
  }
  const auto against = [&](Rank rank, const Decimal& limit) {
    meter.add(arithmetic_work(limit));
    return compare(column[row_of_rank[rank]], limit);
  };

  Vector<Band> bands;
  bands.reserve(rows.size());
  Band band{0, 0, radius ? 0 : last};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    band.rank = ranks[i];
    if (radius && (i == 0 || ranks[i] != ranks[i - 1])) {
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
