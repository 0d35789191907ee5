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

  void load_module(const std::string& name) {
    const std::string module = std::getenv("PGHOST") + ("/" + name + ".so");
    run_program({"g++", "-std=c++20", "-shared", "-fPIC", "-Isrc", "-isystem",
                 run_program({std::getenv("PG_CONFIG"), "--includedir-server"}),
                 "test/postgres/live/" + name + "/module.cpp", "-o", module});
    db_.run("LOAD " + db_.quote(module));
  }

  const Rows ring_ = {"{4,1,2,3}"};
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
    EXPECT_EQ(db_.take_notices(), Rows());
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
  EXPECT_EQ(db_.take_notices(), Rows());
}

TEST_F(Closes, KeptPlansSurviveNewTablesAndTheirOwnEviction) {
  for (int i = 0; i < 70; ++i) {
    const std::string view = "w" + std::to_string(i);
    db_.run("CREATE VIEW " + view + " AS TABLE e");
    EXPECT_EQ(db_.rows(closes(view)), ring_);
  }
  db_.run("DROP VIEW w69; CREATE VIEW w69 AS SELECT * FROM e WHERE src <> 2");
  EXPECT_EQ(db_.rows(closes("w69")), Rows());
  EXPECT_EQ(db_.rows(closes("w0")), ring_);
}

TEST_F(Closes, FindsALongRing) {
  for (const std::string table : {"e", "v"}) {
    const std::string call =
        "SELECT length FROM hccc_closes('" + table + R"(', '{"src": 20100, "dst": 100}', )";
    EXPECT_EQ(db_.rows(call + "NULL)"), Rows{"20001"});
    EXPECT_EQ(db_.rows(call + "20000)"), Rows());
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
  EXPECT_EQ(db_.rows(closes("e")), Rows());
  as_role("ALTER POLICY p ON e USING (src <> 200)");
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(db_.take_notices(), Rows());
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

TEST_F(Closes, NeedsNoRightOnTheSchemaOfAType) {
  const std::string role = new_role();
  db_.run(R"(
    CREATE TABLE t ();
    CREATE SCHEMA closed;
    CREATE EXTENSION citext SCHEMA closed;
    CREATE TYPE closed.letter AS ENUM ('a', 'b', 'c');
    CREATE TYPE closed.pair AS (x text, y int);
    CREATE DOMAIN closed.name AS closed.citext;
    CREATE COLLATION closed.bytes FROM "C")");
  for (const std::string id : {"%::closed.letter", "%::closed.citext", "%::closed.name",
                               "(%, 1)::closed.pair", "% COLLATE closed.bytes"}) {
    SCOPED_TRACE(id);
    const auto of = [&](const std::string& text) {
      return std::string(id).replace(id.find('%'), 1, text);
    };
    db_.run("RESET ROLE; DROP TABLE t; CREATE TABLE t AS SELECT " + of("s") + " AS src, " +
            of("d") + " AS dst, " + of("'a'") +
            " AS kind FROM (VALUES ('a', 'b'), ('b', 'c'), ('c', 'a')) v (s, d);"
            "CREATE INDEX ON t (src); CREATE INDEX ON t (dst); GRANT SELECT ON t TO " +
            role + "; SET ROLE " + role);
    const std::string rule =
        R"(jsonb_build_object('per', 'kind', 'where', jsonb_build_object('kind', kind::text)))";
    for (
        const std::string& call :
        {"hccc_closes('t', to_jsonb(r), options => " + rule + ")",
         "hccc_cycles('t', options => " + rule + " || jsonb_build_object('through', src::text))",
         std::string(
             R"(hccc_cycles('t', options => '{"source": ["kind", "src"], "target": ["kind", "dst"]}'))")}) {
      EXPECT_EQ(db_.rows("SELECT length FROM t r, " + call), Rows(3, "3")) << call;
    }
    EXPECT_EQ(db_.take_notices(), Rows());
  }
}

TEST_F(Closes, ReadsWhatAPlannerHookPutsInTheTablesPlace) {
  db_.run(
      "CREATE TABLE elsewhere (LIKE e INCLUDING ALL); INSERT INTO elsewhere TABLE e;"
      "INSERT INTO elsewhere VALUES (1, 3), (3, 1), (3, 9), (9, 1)");
  const std::string through =
      R"(SELECT count(*) FROM hccc_cycles('e', options => '{"through": 9}'))";
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(db_.number(through), 0);
  load_module("redirect");
  EXPECT_EQ(db_.rows(closes("e")), Rows{"{4,1,3}"});
  EXPECT_EQ(db_.number(through), 2);
}

TEST_F(Closes, FollowsTheIndexesUnderACustomScan) {
  db_.run(R"(
    CREATE TABLE chunked (LIKE e); CREATE TABLE bare AS TABLE e;
    CREATE TABLE even (LIKE e INCLUDING ALL); CREATE TABLE odd (LIKE e INCLUDING ALL);
    ALTER TABLE even INHERIT chunked; ALTER TABLE odd INHERIT chunked;
    INSERT INTO even SELECT * FROM e WHERE src % 2 = 0;
    INSERT INTO odd SELECT * FROM e WHERE src % 2 = 1;
    CREATE INDEX ON chunked (src); CREATE INDEX ON chunked (dst); ANALYZE)");
  load_module("custom_scan");
  for (const std::string table : {"e", "chunked", "bare"}) {
    SCOPED_TRACE(table);
    EXPECT_TRUE(contains(db_.rows("EXPLAIN TABLE " + table)[0], "Custom Scan"));
    EXPECT_EQ(db_.rows(closes(table)), ring_);
    EXPECT_EQ(db_.take_notices().empty(), table != "bare");
    EXPECT_EQ(rows_read_by(closes(table)) < 10, table != "bare");
  }
}

TEST_F(Closes, LongIdsBeyondTheMemoryCapFailNothingThatTheIndexesCanDo) {
  db_.run(R"(
    CREATE TABLE wide AS SELECT repeat('x', 400) || n AS src, repeat('y', 400) || n AS dst
    FROM generate_series(1, 20000) n;
    INSERT INTO wide SELECT 'in', 'a' || n FROM generate_series(1, 1500) n
    UNION ALL SELECT 'b' || n, 'out' FROM generate_series(1, 1500) n UNION ALL SELECT 'a7', 'b7';
    CREATE INDEX ON wide (src); CREATE INDEX ON wide (dst); ANALYZE wide;)" +
          guard_on("wide"));
  for (const std::string cap : {"3MB", "8MB", "12MB", "16MB", "64MB"}) {
    SCOPED_TRACE(cap);
    db_.run("SET hccc.max_memory = '" + cap + "'");
    EXPECT_EQ(db_.rows(R"(SELECT length FROM hccc_closes('wide', '{"src": "out", "dst": "in"}'))"),
              Rows{"4"});
    EXPECT_EQ(state_of("INSERT INTO wide VALUES ('out', 'in')"), "23514");
    const std::string many =
        "BEGIN; INSERT INTO wide SELECT 'c' || n, 'd' || n FROM generate_series(1, 2000) n";
    EXPECT_EQ(state_of(many), "");
    db_.run("ROLLBACK");
    EXPECT_EQ(state_of(many + " UNION ALL VALUES ('d9', 'e'), ('e', 'd9')"), "23514");
    db_.run("ROLLBACK");
  }
  EXPECT_EQ(db_.take_notices(), Rows());
}

TEST_F(Closes, ALeafCostsAFewRowsAtEitherEndOfAChain) {
  db_.run(guard_on("e"));
  for (const auto& [source, target] :
       {std::pair<std::string, std::string>("99", "100"), {"20100", "20101"}}) {
    EXPECT_LT(rows_read_by("INSERT INTO e VALUES (" + source + ", " + target + ")"), 4);
    EXPECT_LT(rows_read_by("SELECT hccc_closes('e', '{\"src\": " + source + ", \"dst\": " + target +
                           "}', NULL)"),
              4);
  }
  // A short chain ends the search of a long one.
  EXPECT_LT(rows_read_by("INSERT INTO e VALUES (4, 100)"), 12);
}

TEST_F(Closes, ATableBeyondTheMemoryCapIsNeverLoaded) {
  db_.run(R"(
    INSERT INTO e SELECT n, n + 1 FROM generate_series(30000, 90000) n;
    INSERT INTO e SELECT a, b FROM generate_series(1, 25000), (VALUES (1, 2), (3, 4)) r (a, b);
    SET hccc.max_memory = '2MB')");
  const std::string call = R"(SELECT cycle FROM hccc_closes('e', '{"src": 4, "dst": 1}', 3))";
  EXPECT_EQ(db_.rows(call), Rows());
  EXPECT_LT(rows_read_by(call), 60'000);
}

TEST_F(Closes, AnIndexThatHasTheWholeRowSparesTheTable) {
  db_.run("CREATE INDEX ON e (src, dst); CREATE INDEX ON e (dst) INCLUDE (src)");
  db_.run("VACUUM e");
  const std::string fetched =
      "SELECT pg_stat_get_xact_tuples_fetched(indexrelid) FROM pg_index WHERE indrelid = "
      "'e'::regclass";
  db_.run("BEGIN");
  const Rows before = db_.rows(fetched);
  EXPECT_EQ(db_.rows(closes("e")), ring_);
  EXPECT_EQ(db_.rows(fetched), before);
  db_.run("DELETE FROM e WHERE src = 2");
  EXPECT_EQ(db_.rows(closes("e")), Rows());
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
  EXPECT_EQ(db_.rows(closes("e")), Rows());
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
  EXPECT_EQ(db_.rows(leads("known")), Rows());
  db_.run("INSERT INTO e VALUES (1, 60), (60, 61), (61, 3)");
  EXPECT_EQ(db_.rows(leads("known")), Rows{"{4,1,60,61,3}"});
  EXPECT_EQ(state_of(leads("unknown")), "42704");
  const std::string role = new_role();
  db_.run("GRANT SELECT ON e TO " + role + "; SET ROLE " + role);
  EXPECT_EQ(state_of(leads("known")), "42704");
}

TEST_F(Closes, TheCallersOwnCoverGoesFirstWhateverItsName) {
  const std::string team = new_role();
  const std::string member = "\"" + team + "-Member\"";
  const std::string track = "; SELECT hccc_track('known', min_length => 1, query => 'VALUES ";
  db_.run("CREATE ROLE " + member + " IN ROLE " + team + "; GRANT SELECT ON e TO " + team +
          "; SET ROLE " + team + track + "(2, 2)'); SET ROLE " + member + track + "(77, 77)')");
  EXPECT_EQ(db_.rows(closes("e", R"(, options => '{"tracked": "known"}')")), ring_);
  EXPECT_EQ(db_.rows(closes(
                "e", R"(, options => '{"tracked": "known", "tracked_owner": ")" + team + "\"}'")),
            Rows());
  db_.run("RESET ROLE; REVOKE ALL ON hccc_current FROM PUBLIC; SET ROLE " + member);
  EXPECT_EQ(state_of(closes("e", R"(, options => '{"tracked": "known"}')")), "42501");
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
            Rows());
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
    // The search has loaded the table by then, and so starts again on the indexes.
    for (int fault = 1; fault < 12; fault += 5) {
      EXPECT_EQ(state_of("SET LOCAL hccc.inject_fault = " + std::to_string(fault) + ";" + call),
                usual);
    }
    const auto without_indexes = [&](int fault) {
      std::string state = state_of(
          "BEGIN; DROP INDEX ahead, back; SET LOCAL client_min_messages = warning;"
          "SET LOCAL hccc.inject_fault = " +
          std::to_string(fault) + ";" + call);
      db_.run("ROLLBACK");
      return state;
    };
    int fault = 1;
    while (without_indexes(fault) == "53200") fault += 5;
    EXPECT_GT(fault, 1);
    EXPECT_EQ(state_of(call), usual);
  }
  EXPECT_EQ(db_.take_notices(), Rows());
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
