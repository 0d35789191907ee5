#include "leads/ranks.hpp"

#include "base/sorting.hpp"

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

// Takes ranks that mix the currencies, and that end at `known_ranks`.
void rank_within_currencies(const Ledger& ledger, std::span<const RowNumber> rows,
                            std::uint32_t known_ranks, RankedColumn& ranked, Context& context) {
  Meter meter(context);
  // A kind is a currency and a sign.
  const auto kind_of = [&](RowNumber row) {
    return 2 * std::size_t{ledger.currency(row)} +
           (ranked.ranks[row].begin < ranked.negative_ranks ? 0 : 1);
  };
  Buffer<RowNumber> by_rank(known_ranks);
  Buffer<std::uint32_t> ties(known_ranks);
  Buffer<std::uint32_t> all(2 * std::size_t{ledger.currency_count()});
  for (const RowNumber row : rows) {
    meter.add(4);
    if (!ledger.amounts().is_known(row)) continue;
    const std::uint32_t begin = ranked.ranks[row].begin;
    by_rank[begin + ties[begin]++] = row;
    ++all[kind_of(row)];
  }
  // By kind, the rows before one amount, and those up to its last.
  Buffer<RankRange> places(all.size());
  for (std::uint32_t begin = 0; begin < known_ranks; begin += ties[begin]) {
    const auto tied = std::span(by_rank).subspan(begin, ties[begin]);
    for (const RowNumber row : tied) places[kind_of(row)].begin = places[kind_of(row)].end;
    for (const RowNumber row : tied) ++places[kind_of(row)].end;
    const bool is_negative = begin < ranked.negative_ranks;
    const std::uint32_t first = is_negative ? 0 : ranked.negative_ranks;
    const std::uint64_t width = (is_negative ? ranked.negative_ranks : known_ranks) - first;
    for (const RowNumber row : tied) {
      const std::size_t kind = kind_of(row);
      ranked.ranks[row] = {first + static_cast<Rank>(places[kind].begin * width / all[kind]),
                           first + static_cast<Rank>(places[kind].end * width / all[kind])};
      meter.add(8);
    }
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
  const std::uint32_t known_ranks = distinct.empty() ? 0 : ranked.ranks[distinct.back()].end;
  ranked.negative_ranks = lowest == distinct.end() ? known_ranks : ranked.ranks[*lowest].begin;
  if (lowest != distinct.end()) {
    // Those that are not negative change ends.
    const std::uint32_t begin = ranked.negative_ranks;
    for (const RowNumber row : rows) {
      RankRange& range = ranked.ranks[row];
      if (range.begin >= begin && amounts.is_known(row)) {
        range = {begin + (known_ranks - range.end), begin + (known_ranks - range.begin)};
      }
      meter.add(1);
    }
  }
  if (const std::optional<Tolerance>& tolerance = ledger.rule().tolerance) {
    Vector<Band> bands;
    add_tolerance_bands(amounts, distinct, *tolerance, bands, meter);
    store_nearness(distinct, bands, ranked, context);
  } else if (ledger.has_currencies()) {
    // Under a tolerance, the groups keep the currencies apart.
    rank_within_currencies(ledger, rows, known_ranks, ranked, context);
  }
  return ranked;
}

}  // namespace hccc
