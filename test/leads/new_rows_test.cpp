#include "leads/new_rows.hpp"

#include <gtest/gtest.h>

#include <array>
#include <set>

namespace hccc::test {
namespace {

struct Booking {
  VertexId source;
  VertexId target;
  std::int64_t time;
  std::int64_t amount;
  friend auto operator<=>(const Booking&, const Booking&) = default;
};

constexpr VertexId kBookingAccounts = 50;

Booking any_booking(Random& random, std::uint64_t times) {
  const auto below = [&](std::uint64_t bound) {
    return static_cast<VertexId>(random.below(bound));
  };
  return {below(kBookingAccounts), below(kBookingAccounts), std::int64_t{below(times)} - 1000,
          below(1'000'000)};
}

std::multiset<Booking> new_bookings(const std::vector<Booking>& rows, Vector<PeriodSum>& periods) {
  Ledger ledger({}, {.times = true, .amounts = true});
  for (const Booking& row : rows) {
    ledger.add_values({Decimal(row.time), Decimal(row.amount, -2), std::nullopt});
    ledger.add_ends(std::array{row.source, row.target});
  }
  std::vector<Digest> names(kBookingAccounts);
  for (VertexId v = 0; v < names.size(); ++v) names[v] = digest_of_text(std::to_string(v));
  Context context;
  std::multiset<Booking> found;
  for (const RowNumber row : find_new_rows(ledger, {names, {}, 7}, periods, context))
    found.insert(rows[row]);
  return found;
}

TEST(NewRows, HoldEveryRowThatCameOrChangedAndFewOthers) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::uint64_t times = seed % 2 == 0 ? 1'000'000 : 500;
    std::vector<Booking> rows(5000);
    std::ranges::generate(rows, [&] { return any_booking(random, times); });
    Vector<PeriodSum> periods;
    EXPECT_EQ(new_bookings(rows, periods).size(), rows.size());
    random.shuffle(rows);
    EXPECT_TRUE(new_bookings(rows, periods).empty());

    rows.pop_back();
    rows[0].amount += 1;
    rows[1].time -= 300;
    rows[2].target = (rows[2].target + 1) % kBookingAccounts;
    rows.insert(rows.begin(),
                {rows[9], any_booking(random, times), {1, 2, 5'000'000, 3}, {1, 2, -5000, 3}});
    const std::vector<Booking> changed(rows.begin(), rows.begin() + 7);
    Vector<PeriodSum> same_periods = periods;
    const std::multiset<Booking> found = new_bookings(rows, periods);
    for (const Booking& row : changed) EXPECT_TRUE(found.contains(row));
    EXPECT_LT(found.size(), rows.size() / 8);
    random.shuffle(rows);
    EXPECT_EQ(new_bookings(rows, same_periods), found);
  }
}

TEST(Digests, TellNumbersApartByValueAlone) {
  const std::vector<std::vector<std::string>> values = {
      {"0", "-0.00", "0e30", "0.0000000000000000000000000"},
      {"12.5", "12.50", "125e-1", "12.5000000000000000000000000"},
      {"-12.5", "-12.5000000000000000000000000"},
      {"125"},
      {"1e30", "1000000000000000000000000000000.0"},
      {"1234567890123456789", "1234567890123456789.000"},
      {"1234567890123456788"},
      {"Infinity"},
      {"-Infinity"},
      {"NaN"}};
  std::set<Digest> seen = {digest_of_number(std::nullopt)};
  for (const std::vector<std::string>& spellings : values) {
    const Digest digest = digest_of_number(Decimal::parse(spellings[0]));
    EXPECT_TRUE(seen.insert(digest).second) << spellings[0];
    for (const std::string& spelling : spellings)
      EXPECT_EQ(digest_of_number(Decimal::parse(spelling)), digest) << spelling;
  }
}

}  // namespace
}  // namespace hccc::test
