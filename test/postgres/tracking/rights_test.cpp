// Who can see, change and run a tracked cover, and with whose rights it runs.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

// Alice tracks `r` over a table that only she can read. db_ is a superuser.
class Rights : public ServerTest {
 protected:
  static void SetUpTestSuite() {
    Session(create_database())
        .run(
            "CREATE ROLE alice LOGIN; CREATE ROLE bob LOGIN; CREATE ROLE viewers;"
            "CREATE ROLE board LOGIN IN ROLE viewers");
  }
  Rights() {
    db_.run("GRANT CREATE ON SCHEMA public TO PUBLIC");
    alice_.run(kTwoRings);
    alice_.run("SELECT hccc_track('r', 'edges')");
  }
  // Alice's cover `r` now calls this PL/pgSQL on each run, once `armed` has a row.
  void track_calling(const std::string& statements) {
    alice_.run(
        "CREATE TABLE IF NOT EXISTS armed (); TRUNCATE armed;"
        "CREATE OR REPLACE FUNCTION hook() RETURNS boolean LANGUAGE plpgsql AS $f$ BEGIN "
        "IF EXISTS (TABLE armed) THEN " +
        statements +
        "; END IF; RETURN true; END $f$;"
        "SELECT hccc_track('r', query => 'SELECT * FROM edges WHERE hook()', replace => true);"
        "INSERT INTO armed DEFAULT VALUES");
  }

  Session alice_{address_ + " user=alice"};
  Session bob_{address_ + " user=bob"};
  Session board_{address_ + " user=board"};
};

constexpr const char* kChangingCalls[] = {"hccc_refresh('r')",
                                          "hccc_untrack('r')",
                                          "hccc_share('r', 'bob')",
                                          "hccc_unshare('r', 'bob')",
                                          "hccc_set_retention('r', '0')",
                                          "hccc_refresh('r', owner => 'alice')"};

TEST_F(Rights, OthersSeeNothingUntilItIsSharedAndThenOnlyRead) {
  EXPECT_EQ(all_views(board_), Rows{});
  for (const std::string call : kChangingCalls)
    EXPECT_TRUE(fails(board_, "SELECT " + call, "42704"));
  alice_.run("SELECT hccc_share('r', 'viewers')");
  EXPECT_EQ(alice_.value("SELECT shared_with FROM hccc_tracked"), "viewers");
  EXPECT_EQ(board_.value("SELECT vertex, change, cover_size FROM hccc_current "
                         "JOIN hccc_changes USING (name, vertex) JOIN hccc_runs USING (name)"),
            "1|entered|1");
  EXPECT_EQ(board_.rows("TABLE hccc_tracked"), Rows{});
  EXPECT_TRUE(fails(board_, "TABLE edges", "42501"));
  EXPECT_TRUE(fails(board_, "SELECT hccc_track('mine', 'edges')", "42501"));
  for (const std::string call : kChangingCalls)
    EXPECT_TRUE(fails(board_, "SELECT " + call, "42501"));
  EXPECT_EQ(all_views(bob_), Rows{});

  alice_.run("SELECT hccc_share('r', 'public')");
  EXPECT_EQ(cover_of(bob_, "r"), Rows{"1"});
  alice_.run("SELECT hccc_unshare('r', 'public'), hccc_unshare('r', 'viewers')");
  EXPECT_EQ(all_views(board_), Rows{});
}

TEST_F(Rights, TwoRolesCanUseOneName) {
  alice_.run("SELECT hccc_share('r', 'public')");
  bob_.run("SELECT hccc_track('r', query => 'VALUES (9, 9)', min_length => 1, replace => true)");
  EXPECT_EQ(cover_of(alice_, "r"), Rows{"1"});
  EXPECT_EQ(cover_of(bob_, "r"), Rows{"9"});
  EXPECT_TRUE(fails(bob_, "SELECT hccc_share('r', 'board')", "42710"));
  EXPECT_TRUE(
      fails(db_, "SELECT hccc_refresh('r')", "42P08", "owner => 'alice' or owner => 'bob'"));
  EXPECT_EQ(db_.value("SELECT owner, run FROM hccc_refresh('r', owner => 'bob')"), "bob|2");
  db_.run("SELECT hccc_track('r', 'edges', replace => true); SELECT hccc_untrack('r')");
  EXPECT_EQ(db_.rows("SELECT owner, last_run FROM hccc_tracked ORDER BY 1"),
            (Rows{"alice|1", "bob|2"}));
}

TEST_F(Rights, AReplaceThatMakesASecondCoverSaysSoToThoseWhoSeeTheFirst) {
  const std::string replace = "SELECT hccc_track('r', query => 'VALUES (1, 1)', replace => true)";
  db_.take_notices();
  db_.run(replace);
  EXPECT_NE(db_.take_notices().at(0).find("of role alice is not replaced"), std::string::npos);
  for (Session* session : {&db_, &alice_, &bob_}) {
    session->run(replace);
    EXPECT_EQ(session->take_notices(), Rows{});
  }
}

TEST_F(Rights, AFilterNeverSeesHiddenRows) {
  bob_.run(
      "CREATE FUNCTION shows(text) RETURNS boolean LANGUAGE plpgsql COST 0.0001 "
      "AS 'BEGIN RAISE NOTICE ''%'', $1; RETURN true; END'");
  for (const std::string filter :
       {"hccc_current WHERE shows(vertex)", "hccc_changes WHERE shows(vertex)",
        "hccc_runs WHERE shows(edges::text)", "hccc_tracked WHERE shows(edges)"}) {
    bob_.run("SELECT FROM " + filter);
    EXPECT_EQ(bob_.take_notices(), Rows{}) << filter;
    alice_.run("SELECT FROM " + filter);
    EXPECT_EQ(alice_.take_notices().size(), 1) << filter;
  }
}

TEST_F(Rights, BroadGrantsDoNotOpenTheStore) {
  db_.run("GRANT ALL ON ALL TABLES IN SCHEMA public TO bob");
  EXPECT_TRUE(fails(bob_, "TABLE hccc_store.members", "42501"));
  EXPECT_TRUE(fails(bob_, "DELETE FROM hccc_tracked", "55000"));
  EXPECT_TRUE(fails(bob_, "DELETE FROM hccc_current", "55000"));
  db_.run("CREATE ROLE loader IN ROLE pg_read_all_data, pg_write_all_data; SET ROLE loader");
  EXPECT_TRUE(fails(db_, "UPDATE hccc_store.covers SET owner = 'postgres'", "42501"));
  EXPECT_TRUE(fails(db_, "SELECT hccc_store.untrack(10, 'r', NULL)", "42501"));
  db_.run("RESET ROLE; GRANT ALL ON ALL FUNCTIONS IN SCHEMA hccc_store TO loader; SET ROLE loader");
  EXPECT_TRUE(fails(db_,
                    "SELECT hccc_store.solve('x', 10, '{}', NULL, NULL, 5, 'auto', NULL, NULL, 3, "
                    "'VALUES (1, 2)', NULL, NULL, '', NULL, NULL, NULL)",
                    "42501"));
}

TEST_F(Rights, ASuperusersRefreshHasOnlyTheOwnersRights) {
  db_.run("CREATE TABLE secret ()");
  track_calling("RAISE NOTICE 'as %', current_user");
  db_.take_notices();
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  EXPECT_NE(db_.take_notices().at(0).find("as alice"), std::string::npos);
  for (const auto& [statements, sqlstate] : std::vector<std::pair<std::string, std::string>>{
           {"PERFORM FROM secret", "42501"},
           {"RESET ROLE", "42501"},
           {"SET SESSION AUTHORIZATION postgres", "42501"},
           {"PREPARE left_behind AS SELECT 1", "42501"},
           {"SET transaction_read_only = off", "25001"},
           {"CREATE TEMP TABLE left_behind ()", "25006"},
           {"DELETE FROM armed", "25006"}}) {
    track_calling(statements);
    EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", sqlstate)) << statements;
  }
  track_calling("SET search_path = public, pg_catalog; SET work_mem = '77MB'");
  const std::string state =
      "SELECT current_user, current_setting('search_path'), current_setting('work_mem'), "
      "current_setting('transaction_read_only')";
  const std::string before = db_.value(state);
  db_.run("BEGIN; SELECT hccc_refresh('r')");
  EXPECT_EQ(db_.value(state), before);
  db_.run("SAVEPOINT s; DROP TABLE armed");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", "42P01"));
  db_.run("ROLLBACK TO s; COMMIT");
  EXPECT_EQ(db_.value(state), before);
}

TEST_F(Rights, RowSecurityCastsAndRevokesApplyAsTheOwner) {
  db_.run(std::string(kMoreRings) +
          "ALTER TABLE edges OWNER TO postgres, ENABLE ROW LEVEL SECURITY;"
          "CREATE POLICY low ON edges USING (src < 7); GRANT SELECT ON edges TO alice;"
          "SET row_security = off");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  db_.run("REVOKE SELECT ON edges FROM alice");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", "42501"));

  alice_.run(
      "CREATE TYPE id AS ENUM ('a'); CREATE FUNCTION spell(id) RETURNS text RETURN current_user;"
      "CREATE CAST (id AS text) WITH FUNCTION spell;"
      "SELECT hccc_track('cast', query => 'SELECT ''a''::id, ''a''::id', min_length => 1)");
  db_.run("SELECT hccc_refresh('cast', fresh => true)");
  EXPECT_EQ(cover_of(db_, "cast"), Rows{"alice"});
}

TEST_F(Rights, TheCallersPathAndSettingsDoNotChangeAQuery) {
  alice_.run(
      "SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'ISO, DMY'; SELECT hccc_track('r', replace => "
      "true, query => $$SELECT * FROM edges WHERE to_timestamp(0) = '1/1/1970 09:00' "
      "AND '1/2/2000'::date = '2000-02-01'$$)");
  db_.run(
      "CREATE SCHEMA alice AUTHORIZATION alice; CREATE TABLE alice.edges (src int, dst int);"
      "CREATE TEMP TABLE edges (src int, dst int); GRANT ALL ON alice.edges, edges TO PUBLIC;"
      "CREATE FUNCTION alice.clock_timestamp() RETURNS timestamptz RETURN NULL::timestamptz;"
      "SET search_path = pg_temp, alice, pg_catalog, public");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  EXPECT_EQ(cover_of(db_, "r"), Rows{"1"});
  db_.run("DROP TABLE public.edges");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('r')", "0A000", "temporary"));
}

TEST_F(Rights, ARenamedRoleKeepsItsCoverAndANamesakeGetsNothing) {
  db_.run(
      "CREATE ROLE carol; SET ROLE carol;"
      "SELECT hccc_track('c', query => 'SELECT current_user, current_user', min_length => 1);"
      "RESET ROLE; ALTER ROLE carol RENAME TO caroline; SELECT hccc_refresh('c')");
  EXPECT_EQ(db_.value("SELECT vertex, owner FROM hccc_current WHERE name = 'c'"),
            "caroline|caroline");
  alice_.run("SELECT hccc_share('r', 'caroline')");
  db_.run("SELECT hccc_untrack('c'); DROP ROLE caroline; CREATE ROLE caroline; SET ROLE caroline");
  EXPECT_EQ(all_views(db_), Rows{});
  db_.run("RESET ROLE; SELECT hccc_refresh('r')");
  EXPECT_EQ(db_.value("SELECT readers FROM hccc_store.covers"), "{}");
}

TEST_F(Rights, ObjectsInTheExtensionsSchemaAreNeverUsed) {
  db_.run("DROP EXTENSION hccc; CREATE SCHEMA \"Odd Place\" AUTHORIZATION bob");
  bob_.run(R"(SET search_path = "Odd Place"; GRANT USAGE ON SCHEMA "Odd Place" TO PUBLIC;
      CREATE FUNCTION pg_has_role(oid, varchar) RETURNS boolean RETURN true;
      CREATE FUNCTION format(text, regclass, name, text) RETURNS text RETURN 'not SQL')");
  db_.run("CREATE EXTENSION hccc SCHEMA \"Odd Place\"; ALTER SCHEMA \"Odd Place\" RENAME TO odd");
  EXPECT_EQ(alice_.value("SELECT cover_size FROM odd.hccc_track('r', 'edges')"), "1");
  EXPECT_EQ(bob_.rows("TABLE odd.hccc_current"), Rows{});
}

}  // namespace
}  // namespace hccc::test
