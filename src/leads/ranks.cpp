#include "leads/ranks.hpp"

namespace hccc {
namespace {

// Sorted rows lie all over the ledger.
constexpr std::size_t kRowsAhead = 16;

// Gives the rows their ranks by ascending value, and returns one row for each distinct value.
// `column` is null if the ledger has none.
Vector<RowNumber> rank_ascending(const NumberColumn* column, std::span<const RowNumber> rows,
                                 Buffer<RankRange>& ranks, Context& context) {
  Meter meter(context);
  Vector<RowNumber> known;
  known.reserve(column != nullptr ? rows.size() : 0);
  for (const RowNumber row : rows) {
    ranks[row] = {0, static_cast<std::uint32_t>(rows.size())};
    if (column != nullptr && column->is_known(row)) known.push_back(row);
    meter.add(1);
  }
  if (known.empty()) return known;
  column->sort(known, context);
  std::size_t distinct = 0;
  for (std::uint32_t begin = 0, end = 0; begin < known.size(); begin = end) {
    for (++end; end < known.size(); ++end) {
      if (end + kRowsAhead < known.size()) column->prefetch(known[end + kRowsAhead]);
      if (column->is_less(known[begin], known[end], meter)) break;
    }
    for (std::uint32_t i = begin; i < end; ++i) {
      ranks[known[i]] = {begin, end};
      meter.add(1);
    }
    known[distinct++] = known[begin];
  }
  known.resize(distinct);
  return known;
}

void store_nearness(std::span<const RowNumber> distinct, std::span<const Band> bands,
                    RankedColumn& ranked, Context& context) {
  Meter meter(context);
  ranked.nearness = resident_buffer<Nearness>(ranked.ranks.size(), context);
  for (Rank value = 0; value < distinct.size(); ++value) {
    ranked.nearness[ranked.ranks[distinct[value]].begin] = {value, bands[value]};
    meter.add(1);
  }
}

}  // namespace

RankedColumn rank_by_time(const Ledger& ledger, std::span<const RowNumber> rows, Context& context) {
  RankedColumn ranked{Buffer<RankRange>(ledger.size()), {}};
  const Vector<RowNumber> distinct =
      rank_ascending(ledger.has_times() ? &ledger.times() : nullptr, rows, ranked.ranks, context);
  if (const std::optional<Decimal>& window = ledger.rule().window) {
    Meter meter(context);
    Vector<Band> bands;
    add_window_bands(ledger.times(), distinct, *window, bands, meter);
    store_nearness(distinct, bands, ranked, context);
  }
  return ranked;
}

RankedColumn rank_by_amount(const Ledger& ledger, std::span<const RowNumber> rows,
                            Context& context) {
  RankedColumn ranked{Buffer<RankRange>(ledger.size()), {}};
  const NumberColumn& amounts = ledger.amounts();
  const Vector<RowNumber> distinct =
      rank_ascending(ledger.has_amounts() ? &amounts : nullptr, rows, ranked.ranks, context);
  Meter meter(context);
  const auto lowest = std::ranges::partition_point(
      distinct, [&](RowNumber row) { return amounts[row].is_negative(); });
  if (lowest != distinct.end()) {
    // Those that are not negative change ends.
    const std::uint32_t begin = ranked.ranks[*lowest].begin;
    const std::uint32_t end = ranked.ranks[distinct.back()].end;
    for (const RowNumber row : rows) {
      RankRange& range = ranked.ranks[row];
      if (range.begin >= begin && amounts.is_known(row)) {
        range = {begin + (end - range.end), begin + (end - range.begin)};
      }
      meter.add(1);
    }
  }
  if (const std::optional<Tolerance>& tolerance = ledger.rule().tolerance) {
    Vector<Band> bands;
    add_tolerance_bands(amounts, distinct, *tolerance, bands, meter);
    store_nearness(distinct, bands, ranked, context);
  }
  return ranked;
}

}  // namespace hccc
