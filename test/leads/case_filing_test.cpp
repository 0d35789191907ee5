#include "leads/case_filing.hpp"

#include <gtest/gtest.h>

#include <array>

namespace hccc::test {
namespace {

// The case has three laps of 100 between two accounts. A later lead makes one lap of those rows and
// of two more, of 40.
TEST(CaseFiling, ALapThatJoinsStoredOnesCountsTheirMoneyOnce) {
  Context context;
  CaseBook book(context);
  Ledger ledger({}, {.times = true, .amounts = true});
  const std::array<std::string_view, 2> names = {"a", "b"};
  Lead lead;
  lead.ring.vertices = {0, 1};
  lead.laps.emplace_back().amount = Decimal(340);
  for (std::uint32_t row = 0; row < 8; ++row) {
    const RowValues values{Decimal(row), Decimal(row < 6 ? 100 : 40), std::nullopt};
    ledger.add_values(values);
    ledger.add_ends(std::array<VertexId, 2>{row % 2, 1 - row % 2});
    lead.laps[0].rows.push_back(row);
    if (row >= 6) continue;
    book.add({.case_id = 1,
              .hop = row + 1,
              .lap = row / 2 + 1,
              .source = names.at(row % 2),
              .target = names.at(1 - row % 2),
              .time = values.time,
              .amount = values.amount,
              .lap_amount = Decimal(100)});
  }
  for (const std::string_view name : names) book.name_vertex(name);
  book.trace(ledger);
  std::string filed;
  file_leads({&lead, 1}, ledger, book, {}, context, [&](const Filing& filing) {
    filed += std::to_string(filing.row) + " in " + std::to_string(filing.lap) + " of " +
             filing.lap_amount.value_or(Decimal(-1)).text() + "; ";
  });
  EXPECT_EQ(filed, "6 in 1 of 140; 7 in 1 of 140; ");
}

}  // namespace
}  // namespace hccc::test
