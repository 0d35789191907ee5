// What a person is told about a lead.
#include "leads/reason.hpp"

#include <gtest/gtest.h>

#include "leads/flow.hpp"

namespace hccc {
namespace {

using Numbers = std::vector<std::string>;

// The reason, and the sums of a lead that goes round three accounts, in one lap or more. An empty
// list is no column, and an empty number NULL. `currencies` has a digit for each row.
std::string told(const Numbers& times, const Numbers& amounts,
                 TimeScale scale = TimeScale::kSeconds, std::string_view currencies = "") {
  Context context;
  Meter meter(context);
  Ledger ledger({}, {.times = !times.empty(), .amounts = !amounts.empty()});
  Lead lead;
  lead.ring.rows = {0, 1, 2};
  for (RowNumber row = 0; row < std::max<std::size_t>(3, amounts.size()); ++row) {
    const auto value = [&](const Numbers& list) {
      return list.empty() ? std::nullopt : Decimal::parse(list[row]);
    };
    RowValues values{value(times), value(amounts), {}};
    if (!currencies.empty()) values.currency = currencies[row] - '0';
    ledger.add_values(values);
    ledger.add_ends(std::array{row % 3, (row + 1) % 3});
    if (row % 3 == 2) lead.laps.push_back({{row - 2, row - 1, row}, {}});
  }
  StringList names;
  for (const char* name : {"", "EUR", "JPY"}) names.push_back(name);
  if (!currencies.empty()) ledger.name_currencies(names, context);
  for (Lap& lap : lead.laps) lap.amount = amount_of_lap(ledger, lap.rows, 0, meter);
  std::string text = describe_lead(ledger, lead, scale, meter);
  for (const CurrencySum& sum : sums_of_laps(ledger, lead.laps, meter)) {
    text += " = " + sum.amount.text();
  }
  return text;
}

TEST(Reasons, RoundTimesAndNameTheirOrder) {
  EXPECT_EQ(told({"0", "0", "0.5"}, {}), "3 hops in 1 second, in order");
  EXPECT_EQ(told({"0", "60", "120"}, {}), "3 hops in 2 minutes, in order");
  EXPECT_EQ(told({"7201", "0", "5"}, {}), "3 hops in 2 hours, in order from hop 2");
  EXPECT_EQ(told({"0", "5", "9001"}, {}), "3 hops in 3 hours, in order");
  EXPECT_EQ(told({"259200", "100", "0"}, {}), "3 hops in 3 days, out of order");
  EXPECT_EQ(told({"5", "5", "5"}, {}), "3 hops at one time");
  EXPECT_EQ(told({"0", "0", "0"}, {}, TimeScale::kDates), "3 hops on one day");
  EXPECT_EQ(told({"0", "0", "86400"}, {}, TimeScale::kDates), "3 hops in 1 day, in order");
  EXPECT_EQ(told({"1", "2", "4.5"}, {}, TimeScale::kUnknown),
            "3 hops in a time span of 3.5, in order");
  for (const char* unknown : {"", "NaN", "Infinity"}) {
    EXPECT_EQ(told({"1", unknown, "2"}, {}), "3 hops, not all at a known time");
  }
  EXPECT_EQ(told({}, {}), "3 hops, without times or amounts");
}

TEST(Reasons, BoundTheChangeOfAmountsExactly) {
  const std::string change = "3 hops; no amount differs from the one before by more than ";
  EXPECT_EQ(told({}, {"100", "90", "81"}), change + "10% = 81");
  EXPECT_EQ(told({}, {"100", "89.99", "90"}), change + "11% = 89.99");
  EXPECT_EQ(told({}, {"-1000", "-998", "-999"}), change + "0.2% = -998");
  EXPECT_EQ(told({}, {"1e30", "1e30", "1000000000000000000000000000001"}),
            change + "0.01% = 1000000000000000000000000000000");
  EXPECT_EQ(told({}, {"0", "0.0", "0"}), "3 hops; all amounts are equal = 0");
  EXPECT_EQ(told({}, {"0", "7", "-3"}), "3 hops; amounts range from -3 to 7 = 0");
  EXPECT_EQ(told({}, {"5", "", "5"}), "3 hops; not all amounts are known");
  EXPECT_EQ(told({}, {"5", "NaN", "5"}), "3 hops; not all amounts are known");
  EXPECT_EQ(told({}, {"5", "-Infinity", "6"}), "3 hops; not all amounts are known = 5");
}

TEST(Reasons, SumTheLaps) {
  const std::string start = "3 hops; all amounts are equal; in all, ";
  EXPECT_EQ(told({}, {"5", "5", "5", "9", "7.25", "8"}),
            start + "12.25 went round in 2 laps of 6 rows = 12.25");
  EXPECT_EQ(told({}, {"5", "5", "5", "9", "", "8"}),
            start + "at least 5 went round in 2 laps of 6 rows = 5");
  EXPECT_EQ(told({}, {"5", "5", "5", "inf", "inf", "inf", "1", "1", "1"}),
            start + "Infinity went round in 3 laps of 9 rows = Infinity");
}

TEST(Reasons, StateUnitsAndNeverMixThem) {
  const auto in = [](const Numbers& amounts, std::string_view currencies) {
    return told({}, amounts, TimeScale::kSeconds, currencies);
  };
  EXPECT_EQ(in({"5", "5", "5"}, "120"),
            "3 hops; the currency changes: 5 EUR, 5 JPY and 5 of no currency");
  EXPECT_EQ(in({"5", "50", "5"}, "222"),
            "3 hops; amounts range from 5 to 50 JPY; 5 JPY went round = 5");
  EXPECT_EQ(in({"5", "5", "5", "7", "7", "7"}, "222111"),
            "3 hops; all amounts are equal; in all, 7 EUR and 5 JPY went round in 2 laps of 6 rows"
            " = 7 = 5");
}

}  // namespace
}  // namespace hccc
