#include "evidence/profile.hpp"

#include <map>

#include "base/sorting.hpp"
#include "evidence/ladder.hpp"

namespace hccc {
namespace {

RingTotals totals_of(const RowSearch& search, std::span<const RowNumber> rows, Context& context) {
  Meter meter(context);
  Buffer<std::uint8_t> is_seen(search.ids.size());
  RingTotals totals{0, rows.size()};
  for (const RowNumber row : rows) {
    totals.vertices += 1 - std::exchange(is_seen[search.ledger.edge(row).source], 1);
    meter.add(1);
  }
  return totals;
}

// By group, ends, time and amount, so that rows which tie are alike.
Vector<RowNumber> rows_by_content(const RowSearch& search, Context& context) {
  const Ledger& ledger = search.ledger;
  Meter meter(context);
  const Buffer<VertexId> place = places_in_order(search.ids, context);
  Vector<RowNumber> rows = numbers_below(ledger.size(), context);
  Buffer<Rank> ranks(ledger.size());
  const auto sort_by_column = [&](const NumberColumn& column) {
    Vector<RowNumber> known;
    for (const RowNumber row : rows) {
      ranks[row] = 0;
      if (column.is_known(row)) known.push_back(row);
      meter.add(1);
    }
    column.sort(known, context);
    for (std::size_t i = 0; i < known.size(); ++i) {
      ranks[known[i]] =
          i == 0 ? 1 : ranks[known[i - 1]] + Rank{column.is_less(known[i - 1], known[i], meter)};
    }
    sort_by_key(
        rows, [&](RowNumber row) { return ranks[row]; }, context);
  };
  if (ledger.has_amounts()) sort_by_column(ledger.amounts());
  if (ledger.rule().timed) sort_by_column(ledger.times());
  const auto by_ends = [&](RowNumber row) {
    return std::uint64_t{place[ledger.edge(row).source]} << 32 | place[ledger.edge(row).target];
  };
  sort_by_key(rows, by_ends, context);
  sort_by_key(
      rows, [&](RowNumber row) { return ledger.group(row); }, context);
  return rows;
}

// The rows that have such a value, with the values shuffled within each group.
Ledger shuffled(const Ledger& ledger, Vector<RowNumber> rows,
                std::optional<Decimal> RowValues::*value, Context& context) {
  Meter meter(context);
  const NumberColumn& column = value == &RowValues::time ? ledger.times() : ledger.amounts();
  std::erase_if(rows, [&](RowNumber row) {
    meter.add(1);
    return !column.is_known(row);
  });
  Vector<RowNumber> donors = rows;
  Random random(0);
  for (std::size_t i = 1, group_start = 0; i < rows.size(); ++i) {
    if (ledger.group(rows[i]) != ledger.group(rows[i - 1])) group_start = i;
    std::swap(donors[i], donors[group_start + random.below(i - group_start + 1)]);
    meter.add(4);
  }
  Ledger copy(ledger.rule(), {.amounts = ledger.has_amounts()});
  for (std::size_t i = 0; i < rows.size(); ++i) {
    RowValues values = ledger.values(rows[i]);
    values.*value = column[donors[i]];
    copy.add_values(values);
    copy.add_ends(std::array{ledger.edge(rows[i]).source, ledger.edge(rows[i]).target});
    meter.add(32);
  }
  return copy;
}

}  // namespace

std::vector<ProfileStep> profile(const RowSearch& search, Context& context) {
  const Ledger& ledger = search.ledger;
  context.begin_phase("shuffling rows", 0);
  const Vector<RowNumber> rows = rows_by_content(search, context);
  const auto all_of = [&](const Ledger& some) { return numbers_below(some.size(), context); };
  RowRule times_alone = ledger.rule();
  times_alone.tolerance.reset();
  // No tolerance adds a ring row to these.
  const Vector<RowNumber> in_time = ledger.rule().timed
                                        ? ring_rows(search, times_alone, all_of(ledger), context)
                                        : all_of(ledger);

  std::vector<ProfileStep> steps;
  if (ledger.has_amounts()) {
    std::map<double, RingTotals> real;
    walk_ladder(search, ring_rows, in_time, {}, context,
                [&](double step, std::span<const RowNumber> found) {
                  real[step] = totals_of(search, found, context);
                });
    const Ledger other = shuffled(ledger, rows, &RowValues::amount, context);
    const RowSearch by_chance{other, search.ids, search.lengths};
    walk_ladder(by_chance, ring_rows, all_of(other), {}, context,
                [&](double step, std::span<const RowNumber> found) {
                  steps.push_back({step, real.at(step), totals_of(by_chance, found, context)});
                });
    std::ranges::sort(steps, {}, &ProfileStep::tolerance);
  }
  if (ledger.rule().timed) {
    const Ledger other = shuffled(ledger, rows, &RowValues::time, context);
    const RowSearch by_chance{other, search.ids, search.lengths};
    steps.push_back(
        {std::nullopt, totals_of(search, in_time, context),
         totals_of(by_chance, ring_rows(by_chance, times_alone, all_of(other), context), context)});
  }
  return steps;
}

}  // namespace hccc
