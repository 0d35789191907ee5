// Which of several numbers is a row's amount, and which numbers are dates.
#include <gtest/gtest.h>

#include "columns/date_digits.hpp"
#include "columns/measure_columns.hpp"

namespace hccc {
namespace {

std::string likeliest_amount(const ColumnNames& names) {
  return names[likely_amounts({names, {}}, [](std::size_t) { return ValueKind::kNumber; }).at(0)];
}

TEST(AmountColumn, AVolumeGoesBeforeAUnitPrice) {
  // The last of each is the amount.
  for (const ColumnNames& names : {ColumnNames{"price_in_usd", "volume_in_usd"},
                                   {"price_usd", "size", "notional"},
                                   {"Price (USD)", "Quantity", "Total"},
                                   {"price", "fee", "vol"},
                                   {"price", "total_price"},
                                   {"unit_price_usd", "amount"},
                                   {"Amount", "Amount (EUR)"},
                                   {"quantity", "price"},
                                   {"Fee amount", "Amount (after fees)"},
                                   {"TokenValue", "USDValueDayOfTx"},
                                   {"Total (VAT)", "Total (incl. VAT)"},
                                   {"total_items", "amount", "price_usd"},
                                   {"volume_24h", "total_supply", "price"}}) {
    EXPECT_EQ(likeliest_amount(names), names.back());
  }
}

TEST(AmountColumn, IsNoTime) {
  const ColumnNames names = {"USDValueDayOfTx", "UNIXTime"};
  EXPECT_EQ(likely_times({names, {}}, [](std::size_t) { return ValueKind::kNumber; }),
            std::vector<std::size_t>{1});
}

TEST(AmountColumn, OneWithValuesGoesBeforeAnEmptyOne) {
  using Columns = std::vector<std::size_t>;
  Columns asked;
  ColumnFacts facts;
  facts.has_values = [&](std::size_t column) {
    asked.push_back(column);
    return column >= 5;
  };
  const auto left_of = [&](Columns columns) {
    pass_over_empty(facts, columns);
    return columns;
  };
  EXPECT_EQ(left_of({1}), Columns{1});
  EXPECT_EQ(left_of({2, 6, 7}), (Columns{6, 7}));
  EXPECT_EQ(asked, (Columns{2, 6}));
  EXPECT_EQ(left_of({2, 1}), (Columns{2, 1}));
}

TEST(DatesAsNumbers, AreDaysOfTheCalendar) {
  EXPECT_EQ(read_date_digits(19'700'102).value().seconds, 86'400);
  EXPECT_FALSE(read_date_digits(19'700'102).value().has_time);
  EXPECT_EQ(read_date_digits(19'691'231'235'958).value().seconds, -2);
  EXPECT_TRUE(likely_date_digits(20'240'229));
  for (const std::int64_t number :
       {0L, -20'240'229L, 20'230'229L, 20'241'301L, 20'240'100L, 240'229L, 1'709'164'800L,
        20'240'229'126'000L, 20'240'229'250'000L, INT64_MAX}) {
    EXPECT_FALSE(read_date_digits(number)) << number;
  }
  EXPECT_TRUE(read_date_digits(10'010'101));
  EXPECT_FALSE(likely_date_digits(10'010'101));
}

TEST(DatesAsNumbers, AreNoBlockNumbers) {
  for (const char* name : {"booked", "ts", "block_date"}) EXPECT_TRUE(may_hold_date_digits(name));
  for (const char* name : {"block", "blockNumber", "Blockno", "seq"})
    EXPECT_FALSE(may_hold_date_digits(name));
}

}  // namespace
}  // namespace hccc
