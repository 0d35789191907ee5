// What tracking, refreshing and the views do for one role, alone and beside other sessions.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

class Tracking : public ServerTest {
 protected:
  Tracking() { db_.run(kTwoRings); }
};

TEST_F(Tracking, RecordsTheCoverItsChangesAndItsRuns) {
  EXPECT_EQ(db_.value("SELECT name, run, fresh, vertices_entered, vertices, edges, cover_size "
                      "FROM hccc_track('r', 'edges', 5)"),
            "r|1|t|1|5|6|1");
  const std::string first = db_.value("TABLE hccc_current");
  EXPECT_EQ(db_.value("SELECT vertex, rank, cycles, cycles_exact FROM hccc_current"), "1|1|2|t");
  EXPECT_EQ(db_.value("SELECT witness IN ('1 -> 2 -> 3 -> 1', '1 -> 4 -> 5 -> 1') "
                      "FROM hccc_current"),
            "t");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  EXPECT_EQ(db_.value("TABLE hccc_current"), first);

  db_.run(kMoreRings);
  EXPECT_EQ(refresh(db_, "r"), "1|0");
  EXPECT_EQ(db_.rows("SELECT vertex, run FROM hccc_current JOIN hccc_runs ON ran_at = since "
                     "ORDER BY 1"),
            (Rows{"1|1", "7|3"}));
  db_.run("DELETE FROM edges WHERE src = 1");
  EXPECT_EQ(refresh(db_, "r"), "0|1");
  db_.run("TRUNCATE edges");
  EXPECT_EQ(refresh(db_, "r"), "0|1");
  EXPECT_EQ(db_.rows("SELECT run, vertex, change FROM hccc_changes ORDER BY 1"),
            (Rows{"1|1|entered", "3|7|entered", "4|1|left", "5|7|left"}));

  db_.run("SELECT hccc_untrack('r')");
  EXPECT_EQ(all_views(db_), Rows{});
  EXPECT_EQ(db_.number("SELECT count(*) FROM (SELECT FROM hccc_store.members UNION ALL SELECT FROM "
                       "hccc_store.runs UNION ALL SELECT FROM hccc_store.changes) leftovers"),
            0);
}

TEST_F(Tracking, KeepsANeededVertexUntilAFreshSolveIsForced) {
  db_.run("DELETE FROM edges WHERE src > 3; CREATE TABLE costs AS SELECT 1 AS vertex, 9 AS cost");
  db_.run("SELECT hccc_track('r', 'edges', costs => 'costs')");
  const Rows before = cover_of(db_, "r");
  EXPECT_NE(before, Rows{"1"});
  db_.run("UPDATE costs SET cost = 0");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  EXPECT_EQ(db_.value("SELECT fresh, cover_cost FROM hccc_refresh('r', fresh => true)"), "t|0");
  db_.run("ALTER TABLE costs ALTER cost TYPE float8 USING 'Infinity'");
  EXPECT_EQ(refresh(db_, "r"), "1|1");
  db_.run("DROP TABLE costs");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", "42P01", "public.costs"));
}

TEST_F(Tracking, StaysValidAndMinimalWithEveryKindOfArgument) {
  db_.run(R"(SELECT setseed(0.5);
      CREATE VIEW batch AS SELECT (random() * 25)::int AS a, (random() * 25)::int AS b,
        (random() * 50)::int AS at, 90 + (random() * 20)::int AS amount FROM generate_series(1, 20);
      CREATE TABLE moves AS TABLE batch UNION ALL TABLE batch UNION ALL TABLE batch;
      CREATE TABLE cases (name text, k int, algorithm text, min_length int, options jsonb);
      INSERT INTO cases VALUES ('auto', 5, 'auto', 3, '{}'), ('exact', 4, 'exact', 2, '{}'),
        ('bur', 5, 'bur', 3, '{}'), ('tdb', 5, 'TDB++', 3, '{"order": "id"}'),
        ('darc', 4, 'darc-dv', 3, '{}'), ('long', NULL, 'auto', 1, '{"effort": 0}'),
        ('timed', 5, 'auto', 2,
         '{"time": "at", "window": 40, "amount": "amount", "tolerance": 0.2}');
      SELECT hccc_track(name, 'moves', k, algorithm, 'a', 'b', min_length, options => options)
      FROM cases)");
  const std::string evidence = "SELECT * FROM hccc_current ORDER BY name, rank";
  for (int round = 0; round < 4; ++round) {
    const Rows before = db_.rows(evidence);
    db_.run("SELECT hccc_refresh(name) FROM cases");
    EXPECT_EQ(db_.rows(evidence), before);
    db_.run(
        "INSERT INTO moves TABLE batch; DELETE FROM moves WHERE random() < 0.1;"
        "UPDATE moves SET a = b, b = a WHERE random() < 0.1; SELECT hccc_refresh(name) FROM cases");
    EXPECT_EQ(db_.rows(R"(SELECT name FROM cases c, hccc_verify(
        ARRAY(SELECT vertex FROM hccc_current WHERE name = c.name), 'moves', k, 'a', 'b',
        min_length, options => options) WHERE NOT minimal)"),
              Rows{});
    EXPECT_EQ(std::ssize(cover_of(db_, "exact")),
              db_.number("SELECT count(*) FROM hccc_cover('moves', 4, 'exact', 'a', 'b', 2)"));
  }
  EXPECT_FALSE(cover_of(db_, "timed").empty());
}

TEST_F(Tracking, AQueryWithNowSlides) {
  db_.run("ALTER TABLE edges ADD ends timestamptz DEFAULT now() + '1 hour'");
  db_.run("SELECT hccc_track('r', query => 'SELECT src, dst FROM edges WHERE ends > now()')");
  EXPECT_EQ(cover_of(db_, "r"), Rows{"1"});
  // Later than the tracking's now(), and earlier than the refresh's.
  db_.run("UPDATE edges SET ends = now()");
  EXPECT_EQ(refresh(db_, "r"), "0|1");
}

TEST_F(Tracking, KnowsItsVerticesAgainInEveryIdType) {
  for (const std::string id :
       {"repeat(md5(%1$s::text), 400)", "md5(%1$s::text)::uuid", "int4send(%1$s)",
        "%1$s / 3::float8", "(%1$s, ''a\"b''::text)", "%1$s::char(4)", "%1$s::money", "ARRAY[%1$s]",
        "%1$s * interval ''1 day''", "to_timestamp(%1$s)", "%1$s || ''''''; --''"}) {
    SCOPED_TRACE(id);
    db_.run(
        "SELECT hccc_track('r', replace => true, query => 'SELECT ' || format(id, 'src') || ', ' "
        "|| format(id, 'dst') || ' FROM edges', options => jsonb_build_object('array_ids', id ~ "
        "'^ARRAY')) FROM (VALUES ('" +
        id + "')) given (id)");
    Session other(address_);
    other.run(
        "SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'German'; SET IntervalStyle = 'iso_8601';"
        "SET bytea_output = 'escape'; SET extra_float_digits = -10");
    EXPECT_EQ(refresh(other, "r"), "0|0");
    EXPECT_EQ(other.value("SELECT vertices_left FROM hccc_refresh('r', true)"), "0");
    EXPECT_EQ(other.value("SHOW TimeZone"), "Asia/Tokyo");
  }
}

TEST_F(Tracking, FollowsRenamesAndNewSpellings) {
  db_.run("SELECT hccc_track('r', 'edges')");
  db_.run("CREATE SCHEMA moved; ALTER TABLE edges RENAME TO e; ALTER TABLE e SET SCHEMA moved");
  db_.run("CREATE TABLE edges (src int, dst int)");
  db_.run("ALTER TABLE moved.e ALTER src TYPE numeric(9, 2), ALTER dst TYPE numeric(9, 2)");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  db_.run(
      "ALTER TABLE moved.e ALTER src TYPE uuid USING md5(src::text)::uuid, "
      "ALTER dst TYPE uuid USING md5(dst::text)::uuid");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", "22P02", "fresh => true"));
  EXPECT_EQ(db_.value("SELECT vertices_entered, vertices_left FROM hccc_refresh('r', true)"),
            "1|1");
}

TEST_F(Tracking, ADroppedTableKeepsItsHistoryAndLosesItsOid) {
  db_.run("SELECT hccc_track('r', 'edges'); DROP TABLE edges");
  db_.run(kTwoRings);
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", "42P01", "public.edges of tracked cover"));
  EXPECT_EQ(cover_of(db_, "r"), Rows{"1"});
  db_.run("SELECT hccc_track('other', 'edges')");
  EXPECT_EQ(db_.value("SELECT edges::oid FROM hccc_store.covers WHERE name = 'r'"), "0");
  EXPECT_EQ(
      db_.value("SELECT run, vertices_entered FROM hccc_track('r', 'edges', replace => true)"),
      "2|0");
}

TEST_F(Tracking, WorksUnderAPublicationOfAllTables) {
  db_.run("CREATE PUBLICATION everything FOR ALL TABLES");
  db_.run("SELECT hccc_track('r', 'edges', retention => '0')");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  EXPECT_EQ(db_.failure("SELECT hccc_untrack('r')").text, "");
}

TEST_F(Tracking, RetentionDeletesOldRunsButNotTheLatest) {
  db_.run("SELECT hccc_track('r', 'edges', retention => '1 day'), hccc_track('all', 'edges')");
  db_.run("UPDATE hccc_store.runs SET ran_at = ran_at - interval '25 hours'");
  db_.run(kMoreRings);
  db_.run("SELECT hccc_refresh(name) FROM hccc_tracked; SELECT hccc_refresh('r')");
  EXPECT_EQ(db_.rows("SELECT name, run FROM hccc_runs ORDER BY 1, 2"),
            (Rows{"all|1", "all|2", "r|2", "r|3"}));
  db_.run("SELECT hccc_set_retention('r', '0')");
  EXPECT_EQ(db_.rows("SELECT run FROM hccc_runs WHERE name = 'r'"), Rows{"3"});
  EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_store.changes"), 2);
  EXPECT_EQ(cover_of(db_, "r"), (Rows{"1", "7"}));
}

TEST_F(Tracking, BadInputHasACodeAndAHintAndChangesNothing) {
  db_.run("SELECT hccc_track('r', 'edges'); CREATE TEMP TABLE scratch AS SELECT 1 a, 2 b");
  const Rows before = all_views(db_);
  for (const auto& [call, sqlstate] : std::vector<std::pair<std::string, std::string>>{
           {"hccc_track('r', 'edges')", "42710"},
           {"hccc_track('r', 'edges', 2, replace => true)", "22023"},
           {"hccc_track(NULL, 'edges')", "22004"},
           {"hccc_track('', 'edges')", "22023"},
           {"hccc_track(repeat('x', 201), 'edges')", "22023"},
           {"hccc_track('x')", "22004"},
           {"hccc_track('x', 1::regclass)", "42P01"},
           {"hccc_track('x', 'scratch')", "0A000"},
           {"hccc_track('x', 'edges', costs => 'scratch')", "0A000"},
           {"hccc_track('x', query => 'TABLE scratch')", "0A000"},
           {"hccc_track('x', query => 'DELETE FROM edges RETURNING *')", "25006"},
           {"hccc_track('x', query => 'SELECT 1, run FROM hccc_refresh(''r'')')", "25006"},
           {"hccc_track('x', 'edges', options => '{\"efort\": 1}')", "22023"},
           {"hccc_track('x', 'edges', retention => '-1 day')", "22023"},
           {"hccc_set_retention('r', '9999 years')", "22023"},
           {"hccc_refresh(NULL)", "22004"},
           {"hccc_refresh('x')", "42704"},
           {"hccc_untrack('x')", "42704"},
           {"hccc_share('r', 'nobody')", "42704"},
           {"hccc_share('r', NULL)", "42704"}}) {
    EXPECT_TRUE(fails(db_, "SELECT " + call, sqlstate, "HINT")) << call;
  }
  const std::string unclear =
      db_.failure("SELECT hccc_track('x', query => 'SELECT 1 a, 2 b, 3 c')").text;
  EXPECT_NE(unclear.find("hccc_track('x', query => 'SELECT 1 a, 2 b, 3 c', source =>"),
            std::string::npos)
      << unclear;
  EXPECT_EQ(all_views(db_), before);
}

TEST_F(Tracking, ReadersDoNotWaitAndRefreshesTakeTurns) {
  db_.run("SELECT hccc_track('r', 'edges'), hccc_track('other', 'edges')");
  db_.run(kMoreRings);
  Session first(address_);
  Session second(address_);
  first.run("BEGIN; SELECT hccc_refresh('r')");
  auto waiting = second.start("SELECT hccc_refresh('r')");
  wait_until_blocked(db_, second);
  EXPECT_EQ(cover_of(db_, "r"), Rows{"1"});
  EXPECT_EQ(refresh(db_, "other"), "1|0");
  db_.run("DELETE FROM edges WHERE src = 1");
  first.run("COMMIT");
  EXPECT_EQ(waiting.get().text, "");
  EXPECT_EQ(
      db_.rows("SELECT run, vertex, change FROM hccc_changes WHERE name = 'r' ORDER BY ran_at"),
      (Rows{"1|1|entered", "2|7|entered", "3|1|left"}));

  first.run("BEGIN; SELECT hccc_untrack('r')");
  waiting = second.start("SELECT hccc_refresh('r')");
  wait_until_blocked(db_, second);
  first.run("COMMIT");
  EXPECT_EQ(waiting.get().sqlstate, "42704");
}

TEST_F(Tracking, AStaleSnapshotCannotOverwriteALaterRun) {
  db_.run("SELECT hccc_track('r', 'edges')");
  for (const std::string call : {"hccc_refresh('r')", "hccc_untrack('r')"}) {
    Session stale(address_);
    stale.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
    EXPECT_EQ(refresh(db_, "r"), "0|0");
    EXPECT_TRUE(fails(stale, "SELECT " + call, "40001"));
  }
  db_.run("BEGIN ISOLATION LEVEL SERIALIZABLE");
  EXPECT_EQ(db_.rows("SELECT (hccc_refresh('r')).run FROM generate_series(1, 2)"),
            (Rows{"4", "5"}));
  db_.run("COMMIT");
}

TEST_F(Tracking, ACancelOrAnErrorLeavesTheLastResult) {
  db_.run(kGatedView);
  db_.run("SELECT hccc_track('r', 'gated')");
  db_.run(kMoreRings);
  const Rows before = all_views(db_);
  Session job(address_);
  db_.run("SELECT pg_advisory_lock(1)");
  auto running = job.start("SELECT hccc_refresh('r')");
  wait_until_blocked(db_, job);
  EXPECT_EQ(all_views(db_), before);
  job.cancel();
  EXPECT_EQ(running.get().sqlstate, "57014");
  db_.run("SELECT pg_advisory_unlock(1)");
  db_.run("INSERT INTO edges SELECT n, n + 1 FROM generate_series(100, 20000) n");
  EXPECT_TRUE(fails(job, "SET hccc.max_memory = 64; SELECT hccc_refresh('r')", "53200",
                    "tracked cover \"r\""));
  EXPECT_EQ(all_views(db_), before);
  EXPECT_EQ(refresh(job, "r"), "1|0");
}

}  // namespace
}  // namespace hccc::test
