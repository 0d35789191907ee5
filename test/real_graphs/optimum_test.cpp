#include <gtest/gtest.h>

#include "support/referee.hpp"

namespace hccc::test {
namespace {

TEST(RealOptimum, TheDefaultCallBeatsThePapersBest) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  const std::map<std::string, std::size_t> papers_best = {
      {"wiki-Vote", 469},   {"as-caida20071105", 607},  {"p2p-Gnutella31", 180},
      {"email-EuAll", 609}, {"soc-Slashdot0902", 6005}, {"web-NotreDame", 23853}};
  for (const auto& [name, size] : papers_best) {
    Loaded loaded(read_real_graph(name));
    const IdSet cover = loaded.cover({});
    const Ruling ruling = referee(loaded.edges, cover, 5);
    EXPECT_LT(cover.size(), size) << name;
    EXPECT_TRUE(ruling.valid && ruling.all_needed) << name;
  }
}

void expect_proven(const std::string& name, CycleRule rule, std::size_t size) {
  Loaded loaded(read_real_graph(name));
  SolverSettings settings;
  settings.rule = rule;
  settings.algorithm = Algorithm::kExact;
  const Solution solution = solve(loaded.input(), settings, loaded.context).solution;
  EXPECT_EQ(solution.cover.size(), size) << name;
  EXPECT_EQ(solution.lower_bound, size) << name;
  EXPECT_TRUE(solution.optimal) << name;
}

TEST(RealOptimum, ExactProvesTheKnownOptima) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  expect_proven("p2p-Gnutella31", {3, 5}, 177);
  expect_proven("as-caida20071105", {3, 5}, 594);
  const std::map<std::string, std::size_t> pace = {
      {"007", 276}, {"009", 450}, {"013", 547}, {"017", 364}, {"023", 452},
      {"025", 273}, {"033", 277}, {"043", 521}, {"059", 214}, {"067", 513}};
  for (const auto& [number, size] : pace) expect_proven("pace/e_" + number, {2, kNoHopLimit}, size);
}

}  // namespace
}  // namespace hccc::test
