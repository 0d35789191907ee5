// What a person is told about a lead.
#include "leads/reason.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace hccc {
namespace {

using Numbers = std::vector<std::string>;

// The reason, and the amount. An empty list is no column, and an empty number NULL.
std::string told(const Numbers& times, const Numbers& amounts,
                 TimeScale scale = TimeScale::kSeconds) {
  Ledger ledger({}, {.times = !times.empty(), .amounts = !amounts.empty()});
  std::vector<RowNumber> rows(3);
  std::iota(rows.begin(), rows.end(), 0);
  for (const RowNumber row : rows) {
    const auto value = [&](const Numbers& list) {
      return list.empty() ? std::nullopt : Decimal::parse(list[row]);
    };
    ledger.add_values({value(times), value(amounts), {}});
  }
  const std::optional<Decimal> amount = smallest_amount(ledger, rows);
  return describe_lead(ledger, rows, scale) + (amount ? " = " + amount->text() : "");
}

TEST(Reasons, RoundTimesUpAndNameTheirOrder) {
  EXPECT_EQ(told({"0", "0", "0.5"}, {}), "3 hops in 1 second, in order");
  EXPECT_EQ(told({"0", "60", "120"}, {}), "3 hops in 2 minutes, in order");
  EXPECT_EQ(told({"7201", "0", "5"}, {}), "3 hops in 3 hours, in order from hop 2");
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

}  // namespace
}  // namespace hccc
