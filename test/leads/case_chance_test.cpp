// How a run of tracked leads judges chance beyond the leads' own figures.
#include <gtest/gtest.h>

#include <cmath>

#include "leads/case_filing.hpp"
#include "leads/kept_chance.hpp"

namespace hccc::test {
namespace {

// 50 leads beyond all chance, and then `excess` weak ones for each that chance makes.
Vector<Lead> leads_with_excess(double excess, std::size_t count = 1000) {
  Vector<Lead> leads(count);
  for (std::size_t i = 50; i < count; ++i)
    leads[i].by_chance = static_cast<double>(i - 49) / excess;
  return leads;
}

TEST(ExcessOfWeakLeads, CountsOnlyWhereItIsClear) {
  EXPECT_EQ(excess_of_weak_leads(leads_with_excess(0.5), 50), 1);
  EXPECT_EQ(excess_of_weak_leads(leads_with_excess(1.1), 52), 1);
  EXPECT_NEAR(excess_of_weak_leads(leads_with_excess(2), 55), 2, 0.02);
  EXPECT_EQ(excess_of_weak_leads(leads_with_excess(6), 70), 4);
  EXPECT_EQ(excess_of_weak_leads(leads_with_excess(2, 100), 55), 1);
  EXPECT_EQ(excess_of_weak_leads(leads_with_excess(2, 50), 50), 1);
}

// Two shuffles, in each of which 2^-b leads have b bits or more.
KeptChance kept_for(std::uint64_t rows, Context& context) {
  ChanceSample sample{{}, 2, 3};
  for (int i = 1; i <= 4000; ++i) sample.scores.push_back(-std::log2(i / 2.0));
  return {sample, rows, context};
}

TEST(KeptChance, ServesANightByItsShareOfTheRows) {
  Context context;
  const KeptChance kept = kept_for(1'000'000, context);
  const ChanceLeads night = kept.for_night(10'000, 1'000'000, context).value();
  EXPECT_NEAR(night.as_high(-std::log2(100.0)), 100 * (1 - std::pow(0.99, 3)), 0.1);
  EXPECT_FALSE(kept.for_night(300'000, 1'000'000, context));
  EXPECT_FALSE(kept_for(5000, context).for_night(50, 5000, context));

  // However few the rows, a lead below all kept scores is no case at any rank.
  const ChanceLeads minute = kept.for_night(1, 1'000'000, context).value();
  Vector<Lead> weak(500);
  for (Lead& lead : weak) lead.by_chance = minute.as_high(-40);
  leave_weakest_to_chance(weak, minute);
  EXPECT_GE(weak.back().by_chance, 500);
}

TEST(KeptChance, WearsOutAndGivesWayToANightThatIsUnlikeIt) {
  Context context;
  KeptChance kept = kept_for(1'000'000, context);
  EXPECT_FALSE(kept.wears_out(200'000, 1'000'000));
  EXPECT_TRUE(kept.wears_out(60'000, 1'000'000));
  EXPECT_TRUE(kept_for(1'000'000, context).wears_out(10, 700'000));
  EXPECT_TRUE(kept_for(5000, context).wears_out(10, 200'000));
  EXPECT_FALSE(belies_kept_chance(leads_with_excess(2)));
  EXPECT_TRUE(belies_kept_chance(leads_with_excess(6)));
}

}  // namespace
}  // namespace hccc::test
