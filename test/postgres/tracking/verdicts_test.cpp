// Who may see and decide cases, and what happens when a verdict meets a refresh or a failure.
#include "postgres/tracking/case_fixture.hpp"
#include "server_support/cluster.hpp"

namespace hccc::test {
namespace {

constexpr const char* kCaseRoles =
    "CREATE ROLE officer LOGIN; CREATE ROLE desk; CREATE ROLE dana LOGIN IN ROLE desk;"
    "CREATE ROLE monitor LOGIN; CREATE ROLE stranger LOGIN;";

// The officer tracks `aml` over a table that only she can read. The desk decides, and the monitor
// reads.
std::string officers_cases() {
  return std::string("GRANT CREATE ON SCHEMA public TO officer; SET ROLE officer;") + kPayments +
         kFirstLap +
         "SELECT hccc_track_leads('aml', 'payments'), hccc_delegate('aml', 'desk'), "
         "hccc_share('aml', 'monitor'); RESET ROLE;";
}

class Verdicts : public ServerTest {
 protected:
  static void SetUpTestSuite() { Session(create_database()).run(kCaseRoles); }
  Verdicts() {
    db_.run(officers_cases());
    dana_.run("SET lock_timeout = '5s'");
  }

  // A refresh then stops in its reading while advisory lock 1 is held.
  void track_gated() {
    officer_.run(R"(CREATE VIEW gated AS SELECT * FROM payments
        WHERE (SELECT pg_advisory_xact_lock_shared(1)::text) = '';
        SELECT hccc_track_leads('aml', 'gated', options => '{"key": "id"}', replace => true))");
  }

  static constexpr const char* kClear = "SELECT hccc_decide('aml', 1, 'cleared', 'known to us')";
  Session officer_{address_ + " user=officer"};
  Session dana_{address_ + " user=dana"};
  Session monitor_{address_ + " user=monitor"};
  Session stranger_{address_ + " user=stranger"};
};

TEST_F(Verdicts, ReadersSeeCasesAndCannotDecide) {
  EXPECT_EQ(all_case_views(monitor_), all_case_views(officer_));
  EXPECT_TRUE(fails(monitor_, kClear, "42501", "hccc_delegate"));
  EXPECT_TRUE(fails(monitor_, "SELECT hccc_delegate('aml', 'monitor')", "42501"));
  EXPECT_TRUE(fails(stranger_, kClear, "42704", "does not exist"));
  for (const std::string filter :
       {"hccc_cases WHERE shows(accounts)", "hccc_case_rows WHERE shows(source)",
        "hccc_case_log WHERE shows(note)", "hccc_run_notes WHERE shows(message)",
        "hccc_run_definitions WHERE shows(edges)", "hccc_deciders WHERE shows(decider)"}) {
    db_.run(
        "CREATE OR REPLACE FUNCTION shows(text) RETURNS boolean LANGUAGE plpgsql COST 0.0001 "
        "AS 'BEGIN RAISE NOTICE ''%'', $1; RETURN true; END'");
    EXPECT_EQ(stranger_.rows("SELECT 1 FROM " + filter), Rows{}) << filter;
    EXPECT_EQ(stranger_.take_notices(), Rows{}) << filter;
    EXPECT_NE(officer_.rows("SELECT 1 FROM " + filter), Rows{}) << filter;
  }
  officer_.run("SELECT hccc_share('aml', 'public')");
  EXPECT_TRUE(fails(stranger_, kClear, "42501"));
}

TEST_F(Verdicts, ADeciderGetsNeitherTheTableNorTheDefinition) {
  dana_.run(kClear);
  EXPECT_EQ(cases_of(dana_, "state, note, decided_by"), Rows{"cleared|known to us|dana"});
  EXPECT_TRUE(fails(dana_, "TABLE payments", "42501"));
  for (const std::string view : {"hccc_tracked", "hccc_run_definitions", "hccc_deciders",
                                 "hccc_run_notes WHERE hint IS NOT NULL"})
    EXPECT_EQ(dana_.rows("SELECT * FROM " + view), Rows{}) << view;
  for (const std::string call :
       {"hccc_refresh('aml')", "hccc_untrack('aml')", "hccc_delegate('aml', 'stranger')",
        "hccc_set_retention('aml', '0')"})
    EXPECT_TRUE(fails(dana_, "SELECT " + call, "42501")) << call;
  EXPECT_EQ(officer_.value("SELECT decider FROM hccc_deciders"), "desk");
  officer_.run("SELECT hccc_unshare('aml', 'desk')");
  EXPECT_TRUE(fails(dana_, kClear, "42704"));
  officer_.run("SELECT hccc_share('aml', 'desk')");
  EXPECT_TRUE(fails(dana_, kClear, "42501"));
}

TEST_F(Verdicts, TheLogNamesWhoActedAndCannotBeEdited) {
  dana_.run(std::string("SET ROLE desk;") + kClear);
  db_.run("SELECT lap('{ann,bob,cy}', 9900, '2026-01-17'), hccc_refresh('aml')");
  EXPECT_EQ(log_of(monitor_, "event, role, login"),
            (Rows{"opened|officer|postgres", "cleared|desk|dana", "grew|postgres|postgres"}));
  const Rows before = all_case_views(db_);
  db_.run("GRANT ALL ON ALL TABLES IN SCHEMA public TO officer");
  for (const std::string view : {"hccc_cases", "hccc_case_rows", "hccc_case_log", "hccc_run_notes",
                                 "hccc_run_definitions"}) {
    EXPECT_TRUE(fails(officer_, "DELETE FROM " + view, "55000")) << view;
    EXPECT_TRUE(fails(officer_, "UPDATE " + view + " SET name = 'x'", "55000")) << view;
  }
  db_.run(
      "CREATE ROLE case_loader IN ROLE pg_read_all_data, pg_write_all_data; SET ROLE case_loader");
  for (const std::string table : {"cases", "case_rows", "case_events", "verdicts", "runs"})
    EXPECT_TRUE(fails(db_, "DELETE FROM hccc_store." + table, "42501")) << table;
  db_.run("RESET ROLE");
  EXPECT_EQ(all_case_views(db_), before);
}

TEST_F(Verdicts, ASuperusersRefreshHasOnlyTheOwnersRights) {
  db_.run(R"(CREATE TABLE ours (account text); GRANT SELECT ON ours TO officer;
      ALTER TABLE payments OWNER TO postgres, ENABLE ROW LEVEL SECURITY;
      GRANT SELECT ON payments TO officer; CREATE POLICY p ON payments USING (sender !~ 'secret');
      SELECT lap('{secret1,secret2,secret3}', 500, '2026-01-20'))");
  officer_.run(R"(SELECT hccc_track_leads('aml', 'payments', options => '{"trusted": "ours"}',
                                          replace => true))");
  db_.run("SELECT hccc_refresh('aml', fresh => true)");
  EXPECT_EQ(cases_of(db_, "accounts"), Rows{"ann, bob, cy"});
  db_.run("REVOKE SELECT ON ours FROM officer");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('aml')", "42501", "ours"));
}

TEST_F(Verdicts, AVerdictNeitherWaitsForARefreshNorIsLostToIt) {
  track_gated();
  // While the refresh reads.
  db_.run("SELECT lap('{ann,bob,cy}', 9900, '2026-01-17'), pg_advisory_lock(1)");
  auto running = officer_.start("SELECT hccc_refresh('aml')");
  wait_until_blocked(db_, officer_);
  dana_.run("SELECT hccc_decide('aml', 1, 'escalated')");
  db_.run("SELECT pg_advisory_unlock(1)");
  EXPECT_EQ(running.get().text, "");
  EXPECT_EQ(cases_of(db_, "state, laps"), Rows{"escalated|2"});

  // After it has written the case, and whichever commits first.
  int laps = 2;
  for (const std::string level : {"READ COMMITTED", "REPEATABLE READ"}) {
    db_.run("SELECT lap('{ann,bob,cy}', 9900, '2026-01-2" + std::to_string(++laps) + "')");
    officer_.run("SET lock_timeout = '5s'; BEGIN; SELECT hccc_refresh('aml')");
    dana_.run("BEGIN ISOLATION LEVEL " + level + "; SELECT hccc_decide('aml', 1, 'open')");
    officer_.run("COMMIT; SELECT hccc_refresh('aml')");
    dana_.run(std::string(kClear) + "; COMMIT");
    EXPECT_EQ(cases_of(db_, "state, laps"), Rows{"cleared|" + std::to_string(laps)});
  }
}

TEST_F(Verdicts, AVerdictDoesNotClearWhatItCouldNotSee) {
  officer_.run("BEGIN; SELECT lap('{ann,bob,cy}', 90000, '2026-01-17'), hccc_refresh('aml')");
  dana_.run(kClear);
  EXPECT_EQ(cases_of(db_, "state, laps"), Rows{"cleared|1"});
  officer_.run("COMMIT");
  EXPECT_EQ(cases_of(db_, "state, laps"), Rows{"open|2"});
  officer_.run("SELECT hccc_refresh('aml'), hccc_refresh('aml')");
  EXPECT_EQ(log_of(db_, "run, event"), (Rows{"1|opened", "2|grew", "1|cleared", "3|reopened"}));
}

TEST_F(Verdicts, TwoVerdictsTakeTurnsAndAnUntrackLeavesNone) {
  for (const std::string second :
       {"SELECT hccc_decide('aml', 1, 'escalated')", "SELECT hccc_untrack('aml')"}) {
    dana_.run(std::string("BEGIN;") + kClear);
    auto waiting = officer_.start(second);
    wait_until_blocked(db_, officer_);
    dana_.run("COMMIT");
    EXPECT_EQ(waiting.get().text, "");
    EXPECT_EQ(db_.rows("SELECT state FROM hccc_store.verdicts ORDER BY number"),
              contains(second, "untrack") ? Rows{} : (Rows{"cleared", "escalated"}));
  }
}

TEST_F(Verdicts, ACancelOrALackOfMemoryLeavesTheLastRun) {
  track_gated();
  const Rows before = all_case_views(db_);
  db_.run("SELECT lap('{dee,eve,fay}', 500, '2026-01-20'), pg_advisory_lock(1)");
  auto running = officer_.start("SELECT hccc_refresh('aml')");
  wait_until_blocked(db_, officer_);
  officer_.cancel();
  EXPECT_EQ(running.get().sqlstate, "57014");
  db_.run("SELECT pg_advisory_unlock(1)");
  EXPECT_TRUE(fails(db_, "SET hccc.max_memory = 64; SELECT hccc_refresh('aml')", "53200"));
  EXPECT_EQ(all_case_views(db_), before);
  officer_.run("SELECT hccc_refresh('aml')");
  EXPECT_EQ(cases_of(db_, "opened_run"), (Rows{"1", "3"}));
}

TEST(CasesAcrossServers, SurviveACrashAndReachAStandbyAndARestore) {
  const Cluster primary;
  Rows before;
  {
    Session admin(primary.address());
    admin.run(std::string("CREATE EXTENSION hccc;") + kCaseRoles + officers_cases() +
              "SELECT hccc_decide('aml', 1, 'cleared', 'it''s ours'), lap('{dee,eve,fay}', 500, "
              "'2026-01-20')");
    before = all_case_views(admin);
    Session uncommitted(primary.address());
    uncommitted.run("BEGIN; SELECT hccc_refresh('aml')");
    admin.run("CREATE TABLE flush ()");
    primary.stop("immediate");
  }
  primary.start();
  Session admin(primary.address());
  EXPECT_EQ(all_case_views(admin), before);

  const auto standby = Cluster::standby_of(primary);
  admin.run(
      "SELECT hccc_refresh('aml'); DELETE FROM payments WHERE id = 2001; SELECT "
      "hccc_refresh('aml')");
  Session reader(standby->address() + " user=dana");
  reader.wait_until("SELECT max(run) = 3 FROM hccc_runs");
  EXPECT_EQ(cases_of(reader, "state"), (Rows{"cleared", "open"}));
  EXPECT_EQ(all_case_views(reader), all_case_views(admin));
  EXPECT_TRUE(fails(reader, "SELECT hccc_decide('aml', 2, 'cleared')", "25006", "primary"));

  admin.run("CREATE DATABASE restored");
  const std::string dump = primary.folder() + "/dump";
  run_program({"pg_dump", "-Fc", "-f", dump, primary.address()});
  run_program({"pg_restore", "--exit-on-error", "-d", primary.address("restored"), dump});
  Session restored(primary.address("restored"));
  EXPECT_EQ(all_views(restored), all_views(admin));
  restored.run("SELECT hccc_refresh('aml')");
  EXPECT_EQ(all_case_views(restored), all_case_views(admin));
  Session(primary.address("restored") + " user=dana")
      .run("SELECT hccc_decide('aml', 2, 'escalated')");
  restored.run("SELECT lap('{gus,hal,ida}', 70000, '2026-01-05'), hccc_refresh('aml')");
  EXPECT_EQ(cases_of(restored, "case_id, state"), (Rows{"1|cleared", "2|escalated", "3|open"}));
}

}  // namespace
}  // namespace hccc::test
