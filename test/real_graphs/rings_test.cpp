// Numbers of cycles in real graphs, against those that a separate enumeration gave.
#include <gtest/gtest.h>

#include <array>
#include <sstream>

#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

struct KnownRings {
  const char* file;
  std::size_t time_column;
  std::uint32_t k;
  const char* window;
  const char* tolerance;  // on the third column, or null
  std::size_t cycles;
  std::size_t vertices;
};

Input read_payments(const KnownRings& known, Loaded& loaded) {
  RowRule rule;
  rule.timed = true;
  rule.window = Decimal::parse(known.window);
  if (known.tolerance != nullptr) {
    const Decimal share = Decimal::parse(known.tolerance).value();
    rule.tolerance = {share, share};
  }
  const auto ledger = std::make_shared<Ledger>(rule, LedgerExtras{});
  const std::vector<std::string> lines = read_data_lines(std::string(known.file) + ".csv.gz");
  loaded.edges.clear();
  for (const std::string& line : std::span(lines).subspan(1)) {
    std::istringstream stream(line);
    std::array<std::string, 4> fields;
    for (std::string& field : fields) std::getline(stream, field, ',');
    const auto [source, target] =
        loaded.edges.emplace_back(std::stoll(fields[0]), std::stoll(fields[1]));
    ledger->add_values(
        {Decimal::parse(fields.at(known.time_column)), Decimal::parse(fields[2]), {}});
    ledger->add_ends(std::array{loaded.ids.intern(source), loaded.ids.intern(target)});
  }
  Input input = loaded.input();
  input.ledger = ledger;
  return input;
}

class TimeOrdered : public testing::TestWithParam<KnownRings> {};

TEST_P(TimeOrdered, HasTheKnownCyclesAndAMinimalCoverOfThem) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  const KnownRings& known = GetParam();
  Loaded loaded({});
  Input input = read_payments(known, loaded);
  Input again = loaded.input();
  again.ledger = input.ledger;
  SolverSettings settings;
  settings.rule = {3, known.k};

  Problem problem = make_problem(std::move(input), settings.rule, settings.order, loaded.context);
  CycleList cycles;
  IdSet vertices;
  list_cycles(problem, {}, loaded.context, [&](const Ring& ring) {
    cycles.emplace_back();
    for (const VertexId v : ring.vertices) cycles.back().push_back(loaded.ids[v]);
    vertices.insert(cycles.back().begin(), cycles.back().end());
  });
  EXPECT_EQ(cycles.size(), known.cycles);
  EXPECT_EQ(vertices.size(), known.vertices);

  const Solved solved = solve(std::move(again), settings, loaded.context);
  EXPECT_TRUE(is_minimal_cover(cycles, loaded.id_set(solved.problem, solved.solution.cover)));
}

INSTANTIATE_TEST_SUITE_P(
    All, TimeOrdered,
    testing::Values(KnownRings{"soc-sign-bitcoinotc", 3, 5, "604800", nullptr, 1910, 1083},
                    KnownRings{"sx-mathoverflow", 2, 4, "3600", nullptr, 131, 242},
                    KnownRings{"amlsim-20K_cycle200", 3, 5, "30", nullptr, 179, 385},
                    KnownRings{"amlsim-20K_cycle200", 3, 5, "30", "0.2", 7, 20}));

TEST(WikiVote, HasTheKnownCyclesAndEvidenceCountsThemExactly) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  Loaded loaded(read_real_graph("wiki-Vote"));
  for (const auto& [k, expected] : {std::pair{3U, 43'975}, std::pair{4U, 1'262'127}}) {
    Problem problem = loaded.problem({3, k});
    int cycles = 0;
    std::vector<std::uint64_t> through(loaded.ids.size());
    list_cycles(problem, {}, loaded.context, [&](const Ring& ring) {
      ++cycles;
      for (const VertexId v : ring.vertices) ++through[v];
    });
    EXPECT_EQ(cycles, expected);

    Solved solved = solve(loaded.input(), one_pass({3, k}), loaded.context);
    explain_cover(solved.problem, loaded.context, [&](const Evidence& evidence) {
      EXPECT_TRUE(evidence.cycles_exact);
      EXPECT_EQ(evidence.cycles, through[evidence.vertex]);
    });
  }
}

TEST(RealGraphs, TheBusiestVerticesLeadWithTheirKnownCounts) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  using Leaders = std::vector<std::pair<Id, std::uint64_t>>;
  const std::map<std::string, Leaders> known = {
      {"wiki-Vote", {{1549, 7'062'067}, {2565, 6'766'950}, {1166, 3'975'312}}},
      {"as-caida20071105", {{3356, 31'199'222}, {701, 25'473'404}, {174, 24'841'834}}},
      {"email-EuAll", {{1011, 26'696'904}, {314, 24'113'859}}}};
  for (const auto& [name, expected] : known) {
    Loaded loaded(read_real_graph(name));
    Solved solved = solve(loaded.input(), one_pass({3, 5}), loaded.context);
    Leaders leaders;
    explain_cover(solved.problem, loaded.context, [&](const Evidence& evidence) {
      EXPECT_TRUE(evidence.cycles_exact);
      leaders.emplace_back(loaded.ids[evidence.vertex], evidence.cycles);
    });
    leaders.resize(expected.size());
    EXPECT_EQ(leaders, expected);
  }
}

}  // namespace
}  // namespace hccc::test
