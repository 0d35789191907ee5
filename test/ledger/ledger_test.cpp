#include "ledger/ledger.hpp"

#include <gtest/gtest.h>

#include <array>

namespace hccc::test {
namespace {

// A row for each entry of `currencies`, which are places in `names`. The last has no amount.
Ledger ledger_in(const std::vector<CurrencyId>& currencies, const std::vector<std::string>& names) {
  Ledger ledger({}, {.amounts = true});
  for (std::size_t i = 0; i < currencies.size(); ++i) {
    RowValues values;
    if (i + 1 < currencies.size()) values.amount = Decimal(100);
    values.currency = currencies[i];
    ledger.add_values(values);
    ledger.add_ends(std::array<VertexId, 2>{0, 1});
  }
  StringList list;
  for (const std::string& name : names) list.push_back(name);
  Context context;
  ledger.name_currencies(list, context);
  return ledger;
}

TEST(Ledger, NumbersCurrenciesByNameWhicheverCameFirst) {
  for (Ledger& ledger : std::array{ledger_in({0, 0, 1, 2, 0}, {"USD", "EUR", "JPY"}),
                                   ledger_in({2, 2, 1, 0, 0}, {"JPY", "EUR", "USD"})}) {
    ASSERT_TRUE(ledger.has_currencies());
    EXPECT_EQ(ledger.currency_count(), 3U);
    Context context;
    ledger.keep_only(std::array<RowNumber, 4>{1, 2, 3, 4}, context);
    std::string seen;
    for (RowNumber row = 0; row < ledger.size(); ++row) {
      seen.append(ledger.currency_name(ledger.currency(row)));
      seen.append(std::to_string(ledger.values(row).currency));
    }
    EXPECT_EQ(seen, "USD2EUR0JPY1EUR0");
  }
}

TEST(Ledger, HasNoCurrenciesWhereAllAmountsShareOne) {
  const Ledger ledger = ledger_in({0, 0}, {"EUR"});
  EXPECT_FALSE(ledger.has_currencies());
  EXPECT_EQ(ledger.currency_count(), 1U);
  EXPECT_EQ(ledger.currency_name(ledger.currency(0)), "");
}

}  // namespace
}  // namespace hccc::test
