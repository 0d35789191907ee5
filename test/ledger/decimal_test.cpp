#include <gtest/gtest.h>

#include <array>
#include <set>

#include "base/error.hpp"
#include "ledger/number_column.hpp"

namespace hccc::test {
namespace {

Decimal decimal(std::string_view text) {
  return Decimal::parse(text).value();
}

TEST(Decimal, ReadsAndWritesEverySpelling) {
  const std::pair<const char*, const char*> spellings[] = {
      {"-012.50", "-12.50"}, {".5", "0.5"},
      {"+5.", "5"},          {"1E3", "1000"},
      {"25e-4", "0.0025"},   {"-0.00", "0.00"},
      {"0e9", "0"},          {"nan", "NaN"},
      {"-inf", "-Infinity"}, {"-9223372036854775808", "-9223372036854775808"}};
  for (const auto& [given, shown] : spellings) EXPECT_EQ(decimal(given).text(), shown);
  for (const char* bad : {"", "-", ".", ".inf", "1e", "1 ", "1,5", "--1", "0x10", "7 days"}) {
    EXPECT_FALSE(Decimal::parse(bad)) << bad;
  }
  for (const char* vast : {"1e1000", "1e-1001", "1e99999999999999999999"}) {
    EXPECT_THROW(Decimal::parse(vast), Error) << vast;
  }
  EXPECT_EQ(Decimal::of_float(0.1).text(), "0.1");
  EXPECT_EQ(Decimal::of_float(0.1F).text(), "0.1");
  EXPECT_EQ(compare(Decimal::of_float(5e-324), decimal("5e-324")), 0);
}

// Scaling all values alike changes no band, so small integers are the oracle for any size of
// number.
TEST(Decimal, BandsAreExactAtEveryScaleAndSpelling) {
  Context context;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Decimal unit =
        decimal(std::array{"1", "0.01", "461168601842738790", "1e-300",
                           "115792089237316195423570985008687907853269.7"}[seed % 5]);
    // A window is the same far from zero, where the values differ in their last digits only.
    const bool is_window = seed % 2 == 0;
    const Decimal offset = is_window ? unit * decimal(seed % 4 == 0 ? "-1e30" : "0") : Decimal();
    const std::int64_t limit = std::array{0, 10, 25, 100, 300}[random.below(5)];
    std::vector<std::int64_t> values;
    NumberColumn column;
    Vector<RowNumber> rows;
    for (RowNumber row = 0; row < 30; ++row) {
      values.push_back(static_cast<std::int64_t>(random.below(41)) - 20);
      const Decimal one = decimal(seed % 3 == 0 && row % 2 == 0 ? "1.000" : "1");
      column.push_back((Decimal(values.back()) * unit + offset) * one);
      rows.push_back(row);
    }
    Meter meter(context);
    column.sort(rows, context);
    ASSERT_TRUE(std::ranges::is_sorted(rows, {}, [&](RowNumber row) { return values[row]; }));
    const auto is_same = [&](RowNumber a, RowNumber b) { return !column.is_less(a, b, meter); };
    rows.erase(std::unique(rows.begin(), rows.end(), is_same), rows.end());
    ASSERT_EQ(rows.size(), std::set(values.begin(), values.end()).size());
    const std::int64_t rise = is_window ? limit : std::array{0, 10, 300}[random.below(3)];
    Vector<Band> bands;
    if (is_window) {
      add_window_bands(column, rows, Decimal(limit, -1) * unit, bands, meter);
    } else {
      add_tolerance_bands(column, rows, {Decimal(limit, -2), Decimal(rise, -2)}, bands, meter);
    }
    for (Rank i = 0; i < rows.size(); ++i) {
      for (Rank j = 0; j < rows.size(); ++j) {
        const std::int64_t a = values[rows[i]];
        const std::int64_t b = values[rows[j]];
        ASSERT_EQ(bands[i].low <= j && j <= bands[i].high,
                  std::abs(b - a) * 100 <= (b > a ? rise : limit) * (is_window ? 10 : std::abs(a)));
      }
    }
  }
}

}  // namespace
}  // namespace hccc::test
