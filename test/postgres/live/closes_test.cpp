// hccc_closes and `through`: what they read, as whom, and how they fail.
#include "postgres/live/fixture.hpp"
#include "server_support/cluster.hpp"

namespace hccc::test {
namespace {

// The path 1, 2, 3, 4 beside 20,000 other rows.
constexpr const char* kPath = R"(
  CREATE TABLE e (src int, dst int, at int DEFAULT 0, note text);
  INSERT INTO e VALUES (1, 2), (2, 3), (3, 4);
  INSERT INTO e SELECT n, n + 1 FROM generate_series(100, 20099) n;
  CREATE INDEX ahead ON e (src, at);
  CREATE INDEX back ON e (dst, at);
  CREATE VIEW v WITH (security_barrier) AS TABLE e;
  ANALYZE e)";

std::string closes(const std::string& table, const std::string& more = "") {
  return "SELECT cycle FROM public.hccc_closes('public." + table +
         R"(', '{"src": 4, "dst": 1, "at": 0}')" + more + ")";
}

class Closes : public LiveTest {
 protected:
  Closes() { db_.run(kPath); }
  const Lines ring_ = {"{4,1,2,3}"};
};

TEST_F(Closes, ReadsOnlyTheRowsNearby) {
  db_.run("INSERT INTO e SELECT 1, 2, n FROM generate_series(10, 5000) n");
  for (const std::string table : {"e", "v"}) {
    const std::string call = closes(table, R"(, options => '{"time": "at", "window": 5}')");
    EXPECT_EQ(db_.rows(call), ring_);
    EXPECT_LT(rows_read_by(call), 10);
    EXPECT_LT(rows_read_by("SELECT hccc_cycles('" + table + R"(', options => '{"through": 500}'))"),
              10);
  }
}

TEST_F(Closes, AHubGivesWayToTheOtherEnd) {
  db_.run("INSERT INTO e SELECT 1, n FROM generate_series(100, 5000) n");
  for (const std::string table : {"e", "v"}) {
    EXPECT_EQ(db_.rows(closes(table)), ring_);
    EXPECT_LT(rows_read_by(closes(table)), 600);
  }
}

TEST_F(Closes, FollowsIndexesAsTheyComeAndGo) {
  for (const std::string table : {"e", "v"}) {
    db_.run("BEGIN");
    EXPECT_EQ(db_.rows(closes(table)), ring_);
    db_.run("DROP INDEX ahead");
    EXPECT_EQ(db_.rows(closes(table)), ring_);
    EXPECT_EQ(db_.take_notices(), Lines());
    db_.run("DROP INDEX back; CREATE INDEX ON e (src) WHERE src > 50; CREATE INDEX ON e (at, dst)");
    EXPECT_EQ(db_.rows(closes(table)), ring_);
    EXPECT_EQ(db_.take_notices().size(), 1U);
    db_.run("ROLLBACK");
  }
}

TEST_F(Closes, AViewIsSearchedOnlyIfEachTableIsReadAtTheId) {
  db_.run(R"(
    CREATE TABLE kinds (at int PRIMARY KEY);
    INSERT INTO kinds VALUES (0);
    CREATE TABLE by_time AS TABLE e;
    CREATE INDEX ON by_time (at))");
  const std::vector<std::pair<std::string, bool>> views = {
      {"SELECT src, dst FROM e JOIN kinds USING (at)", true},
      {"SELECT src, dst FROM e UNION ALL SELECT 8, 9", true},
      {"SELECT src, dst FROM e GROUP BY 1, 2", true},
      {"SELECT src, dst FROM e LIMIT 9", false},
      {"SELECT generate_series(1, 3) src, generate_series(2, 4) dst", false},
      {"SELECT src, dst FROM by_time WHERE at = (SELECT min(at) FROM kinds)", false}};
  for (const auto& [query, is_searched] : views) {
    db_.run("CREATE OR REPLACE VIEW w AS " + query);
    EXPECT_EQ(db_.rows(closes("w")), ring_) << query;
    EXPECT_EQ(db_.take_notices().empty(), is_searched) << query;
  }
}

TEST_F(Closes, TheAdviceRunsAndHelps) {
  db_.run("DROP INDEX ahead, back");
  db_.run(closes("e"));
  const std::string notice = db_.take_notices().at(0);
  db_.run(notice.substr(notice.find("CREATE INDEX")));
  EXPECT_LT(rows_read_by(closes("e")), 10);
  EXPECT_EQ(db_.take_notices(), Lines());
}

TEST_F(Closes, KeptPlansSurviveNewTablesAndTheirOwnEviction) {
  for (int i = 0; i < 70; ++i) {
    const std::string view = "w" + std::to_string(i);
    db_.run("CREATE VIEW " + view + " AS TABLE e");
    EXPECT_EQ(db_.rows(closes(view)), ring_);
  }
  db_.run("DROP VIEW w69; CREATE VIEW w69 AS SELECT * FROM e WHERE src <> 2");
  EXPECT_EQ(db_.rows(closes("w69")), Lines());
  EXPECT_EQ(db_.rows(closes("w0")), ring_);
}

TEST_F(Closes, FindsALongRing) {
  for (const std::string table : {"e", "v"}) {
    const std::string call =
        "SELECT length FROM hccc_closes('" + table + R"(', '{"src": 20100, "dst": 100}', )";
    EXPECT_EQ(db_.rows(call + "NULL)"), Lines{"20001"});
    EXPECT_EQ(db_.rows(call + "20000)"), Lines());
  }
}

TEST_F(Closes, ReadsWithTheCallersRights) {
  const std::string role = new_role();
  const auto as_role = [&](const std::string& setup) {
    db_.run("RESET ROLE;" + setup + "; SET ROLE " + role);
  };
  EXPECT_EQ(db_.rows(closes("v")), ring_);
  as_role("GRANT SELECT (src) ON e TO " + role);
  for (const std::string table : {"e", "v"}) {
    EXPECT_EQ(state_of(closes(table)), "42501");
    EXPECT_EQ(state_of("SELECT hccc_cycles('" + table + R"(', options => '{"through": 1}'))"),
              "42501");
  }
  as_role("GRANT SELECT (dst) ON e TO " + role);
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(state_of(closes("e", R"(, options => '{"key": "note"}')")), "42501");
  as_role("ALTER TABLE e ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON e USING (src <> 2)");
  EXPECT_EQ(db_.rows(closes("e")), Lines());
  as_role("ALTER POLICY p ON e USING (src <> 200)");
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(db_.take_notices(), Lines());
}

TEST_F(Closes, AnOidDoesNotOpenASchema) {
  const std::string role = new_role();
  db_.run("CREATE SCHEMA closed; GRANT SELECT ON e, v TO " + role);
  for (const std::string table : {"v", "e"}) {
    const std::string call = "SELECT cycle FROM hccc_closes(" +
                             db_.value("SELECT '" + table + "'::regclass::oid") +
                             R"(, '{"src": 4, "dst": 1}'))";
    db_.run("ALTER TABLE " + table + " SET SCHEMA closed");
    EXPECT_EQ(db_.rows(call), ring_);
    EXPECT_EQ(state_of("SET LOCAL ROLE " + role + ";" + call), "42501");
  }
}

TEST_F(Closes, ATableBeyondTheMemoryCapIsNeverLoaded) {
  db_.run(R"(
    INSERT INTO e SELECT n, n + 1 FROM generate_series(30000, 90000) n;
    INSERT INTO e SELECT a, b FROM generate_series(1, 25000), (VALUES (1, 2), (3, 4)) r (a, b);
    SET hccc.max_memory = '2MB')");
  const std::string call = R"(SELECT cycle FROM hccc_closes('e', '{"src": 4, "dst": 1}', 3))";
  EXPECT_EQ(db_.rows(call), Lines());
  EXPECT_LT(rows_read_by(call), 60'000);
}

TEST_F(Closes, AnIndexThatHasTheWholeRowSparesTheTable) {
  db_.run("CREATE INDEX ON e (src, dst); CREATE INDEX ON e (dst) INCLUDE (src)");
  db_.run("VACUUM e");
  const std::string fetched =
      "SELECT pg_stat_get_xact_tuples_fetched(indexrelid) FROM pg_index WHERE indrelid = "
      "'e'::regclass";
  db_.run("BEGIN");
  const Lines before = db_.rows(fetched);
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(db_.rows(fetched), before);
  db_.run("DELETE FROM e WHERE src = 2");
  EXPECT_EQ(db_.rows(closes("e")), Lines());
}

TEST_F(Closes, TakesPartInSerializableTransactions) {
  Session other(address_);
  for (const std::string table : {"e", "v"}) {
    db_.run("DELETE FROM e WHERE src < 0");
    const auto add_if_safe = [&](const std::string& source, const std::string& target) {
      return "INSERT INTO e SELECT " + source + ", " + target +
             " WHERE NOT EXISTS (SELECT hccc_closes('" + table + "', jsonb_build_object('src', " +
             source + ", 'dst', " + target + "), min_length => 2))";
    };
    db_.run("BEGIN ISOLATION LEVEL SERIALIZABLE;" + add_if_safe("-1", "-2"));
    other.run("BEGIN ISOLATION LEVEL SERIALIZABLE;" + add_if_safe("-2", "-1"));
    EXPECT_EQ(state_of("COMMIT"), "");
    EXPECT_EQ(other.failure("COMMIT").sqlstate, "40001");
  }
}

TEST_F(Closes, ReadsInTheCallersSnapshot) {
  db_.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
  Session(address_).run("DELETE FROM e WHERE src = 2");
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(db_.rows(closes("v")), ring_);
  db_.run("COMMIT");
  EXPECT_EQ(db_.rows(closes("e")), Lines());
}

TEST_F(Closes, UsesNoOperatorFromTheSearchPathAndWritesNothing) {
  db_.run(R"(
    CREATE FUNCTION never(int, int) RETURNS boolean LANGUAGE sql AS 'SELECT false';
    CREATE OPERATOR = (leftarg = int, rightarg = int, function = never);
    CREATE OPERATOR >= (leftarg = int, rightarg = int, function = never);
    CREATE FUNCTION writes() RETURNS int LANGUAGE sql AS 'DELETE FROM e RETURNING 0';
    CREATE VIEW writing AS SELECT * FROM e WHERE writes() IS NULL;
    SET search_path = public, pg_catalog)");
  EXPECT_EQ(db_.rows(closes("v", R"(, options => '{"time": "at", "window": 1, "per": "at"}')")),
            ring_);
  EXPECT_EQ(state_of(closes("writing")), "25006");
}

TEST_F(Closes, IgnoresRingsThroughATrackedCover) {
  const auto leads = [](const std::string& name) {
    return closes("e", R"(, 6, options => '{"tracked": ")" + name + "\"}'");
  };
  db_.run("SELECT hccc_track('empty', 'e')");
  db_.run("INSERT INTO e VALUES (2, 50), (50, 51), (51, 2), (2, 52), (52, 53), (53, 2)");
  db_.run("SELECT hccc_track('known', 'e')");
  EXPECT_EQ(db_.rows(leads("empty")), ring_);
  EXPECT_EQ(db_.rows(leads("known")), Lines());
  db_.run("INSERT INTO e VALUES (1, 60), (60, 61), (61, 3)");
  EXPECT_EQ(db_.rows(leads("known")), Lines{"{4,1,60,61,3}"});
  EXPECT_EQ(state_of(leads("unknown")), "42704");
  const std::string role = new_role();
  db_.run("GRANT SELECT ON e TO " + role + "; SET ROLE " + role);
  EXPECT_EQ(state_of(leads("known")), "42704");
}

TEST_F(Closes, BadInputHasACodeAndAHint) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"NULL, '{}'", "22004"},
      {"'e', NULL", "22004"},
      {"'ahead', '{}'", "42809"},
      {"'e', '[4, 1]'", "22023"},
      {R"('e', '{"src": 4}')", "22023"},
      {R"('e', '{"src": 4, "dst": "x"}')", "22P02"},
      {R"('e', '{"src": 4, "dst": 1.5}')", "22P02"},
      {R"('e', '{"src": 4, "dst": 1}', 2)", "22023"},
      {R"('e', '{"src": 4, "dst": 1}', options => '{"time": "at"}')", "22023"},
      {R"('e', '{"src": 4, "dst": 1}', options => '{"through": 1}')", "22023"}};
  for (const auto& [arguments, state] : cases) {
    const Failure failure = db_.failure("SELECT hccc_closes(" + arguments + ")");
    EXPECT_EQ(failure.sqlstate, state) << arguments;
    EXPECT_TRUE(contains(failure.text, "HINT")) << failure.text;
  }
  EXPECT_EQ(db_.rows(R"(SELECT hccc_closes('e', '{"src": 4, "dst": null, "at": "unused"}'))"),
            Lines());
}

TEST_F(Closes, ACancelOrALackOfMemoryLeavesTheSessionSound) {
  db_.run(guard_on("e"));
  const std::string row = R"('{"src": 20100, "dst": 100}', NULL))";
  for (const std::string& call :
       {"SELECT hccc_closes('e', " + row, "SELECT hccc_closes('v', " + row,
        std::string("INSERT INTO e VALUES (20100, 100)")}) {
    SCOPED_TRACE(call);
    const std::string usual = state_of(call);
    EXPECT_EQ(state_of("SET hccc.max_memory = '1MB';" + call), "53200");
    db_.run("SET statement_timeout = 2");
    EXPECT_EQ(state_of(call), "57014");
    while (!state_of("RESET statement_timeout").empty()) continue;
    int fault = 1;
    while (state_of("SET LOCAL hccc.inject_fault = " + std::to_string(fault) + ";" + call) ==
           "53200")
      fault += 5;
    EXPECT_GT(fault, 1);
    EXPECT_EQ(state_of(call), usual);
  }
  EXPECT_EQ(db_.take_notices(), Lines());
}

TEST(ClosesOnAStandby, Answers) {
  const Cluster primary;
  Session(primary.address())
      .run(std::string("CREATE EXTENSION hccc;") + kPath + "; SELECT hccc_track('c', 'e')");
  const auto standby = Cluster::standby_of(primary);
  Session reader(standby->address());
  EXPECT_EQ(reader.value("SELECT pg_is_in_recovery()"), "t");
  for (const std::string table : {"e", "v"}) {
    EXPECT_EQ(reader.value(closes(table, R"(, options => '{"tracked": "c"}')")), "{4,1,2,3}");
  }
}

}  // namespace
}  // namespace hccc::test
