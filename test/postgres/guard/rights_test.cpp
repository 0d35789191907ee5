// Who may create a guard, whose cover it takes, and what it tells a writer.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

class GuardRights : public LiveTest {
 protected:
  GuardRights() {
    db_.run(R"(
      CREATE TABLE e (src int, dst int, kind text DEFAULT 'link');
      CREATE INDEX ON e (src);
      CREATE INDEX ON e (dst);
      INSERT INTO e VALUES (1, 2), (2, 3), (7, 7))");
  }

  // The SQLSTATE. Nothing is kept.
  std::string tried_as(const std::string& role, const std::string& sql) {
    std::string state = state_of("BEGIN; SET LOCAL ROLE " + role + ";" + sql);
    db_.run("ROLLBACK");
    return state;
  }
  void run_as(const std::string& role, const std::string& sql) {
    db_.run("SET ROLE " + role + ";" + sql + "; RESET ROLE");
  }
  // A cover of the one vertex, which reads no table.
  static std::string track(const std::string& vertex) {
    return "SELECT hccc_track('known', min_length => 1, replace => true, query => $$VALUES (" +
           vertex + ", " + vertex + ")$$);";
  }
  // Which of the vertices 7, 8 and 9 the guard lets have a loop, or else its error.
  std::string spared() {
    std::string found;
    for (const std::string vertex : {"7", "8", "9"}) {
      std::string state =
          tried_as("postgres", "INSERT INTO e VALUES (" + vertex + ", " + vertex + ")");
      if (state.empty()) found += vertex;
      if (!state.empty() && state != "23514") return state;
    }
    return found;
  }

  const std::string plain_guard_ =
      "AFTER INSERT OR UPDATE ON public.e FOR EACH ROW EXECUTE FUNCTION public.hccc_guard()";
  const std::string tracked_ = kUnchecked + R"(, "tracked": "known")";
};

TEST_F(GuardRights, OnlyARoleThatCouldReadAllRowsCreatesOne) {
  const std::string role = new_role();
  const std::string group = new_role();
  db_.run("DELETE FROM e WHERE src = dst; GRANT TRIGGER, INSERT ON e TO " + role +
          "; CREATE TRIGGER no_rings AFTER INSERT ON e EXECUTE FUNCTION "
          "suppress_redundant_updates_trigger(); ALTER TRIGGER no_rings ON e RENAME TO other");
  const std::vector<std::pair<std::string, std::string>> steps = {
      {"SELECT", "42501"},
      {"GRANT SELECT (src, dst) ON e TO " + role, "42501"},
      {"GRANT SELECT ON e TO " + role, ""},
      {"ALTER TABLE e ENABLE ROW LEVEL SECURITY", "42501"},
      {"SET row_security = off", "42501"},
      {"SET session_replication_role = replica", "42501"},
      {"RESET ALL; ALTER ROLE " + role + " BYPASSRLS", ""},
      {"ALTER ROLE " + role + " NOBYPASSRLS; ALTER TABLE e OWNER TO " + group, "42501"},
      {"GRANT " + group + " TO " + role, ""},
      {"ALTER TABLE e FORCE ROW LEVEL SECURITY; REVOKE SELECT ON e FROM " + group + "," + role,
       ""}};
  for (const auto& [change, state] : steps) {
    db_.run(change);
    for (const std::string& create :
         {guard_on("e"), guard_on("e", "", true), "DO $$ BEGIN " + guard_on("e") + " END $$",
          "CREATE OR REPLACE TRIGGER other " + plain_guard_,
          as_restore("CREATE TRIGGER g " + plain_guard_)}) {
      EXPECT_EQ(tried_as(role, create), state) << change << create;
    }
  }
}

TEST_F(GuardRights, OtherTriggersAreLeftAloneAndANewNameIsNoWayRound) {
  const std::string role = new_role();
  db_.run("GRANT TRIGGER ON e TO " + role + "; ALTER FUNCTION hccc_guard RENAME TO watch");
  const std::string create = "CREATE TRIGGER t AFTER INSERT ON e FOR EACH ROW EXECUTE FUNCTION ";
  EXPECT_EQ(tried_as(role, create + "suppress_redundant_updates_trigger()"), "");
  EXPECT_EQ(tried_as(role, create + "watch()"), "42501");
}

TEST_F(GuardRights, NoChangeToTheFunctionsSwitchesAnyCheckOff) {
  const std::string writer = new_role();
  db_.run("DELETE FROM e WHERE src = dst; GRANT TRIGGER, INSERT ON e TO " + writer);
  for (const std::string change :
       {"SET search_path = pg_catalog, pg_temp", "SECURITY DEFINER", "RESET ALL"}) {
    for (const std::string function :
         {"hccc_guard", "hccc_store.check_new_guards", "hccc_store.keep_guards"}) {
      SCOPED_TRACE(function + " " + change);
      db_.run("ALTER FUNCTION " + function + "() " + change);
      EXPECT_EQ(tried_as(writer, guard_on("e")), "42501");
      EXPECT_EQ(state_of("INSERT INTO e VALUES (3, 1);" + guard_on("e")), "23514");
      const Failure failure =
          db_.failure(guard_on("e") + "SET LOCAL ROLE " + writer + "; INSERT INTO e VALUES (3, 1)");
      EXPECT_EQ(failure.sqlstate, "23514");
      EXPECT_FALSE(contains(failure.text, "2 ->")) << failure.text;
    }
  }
}

TEST_F(GuardRights, ARoleThatOwnsNoTableNamesOnlyCoversThatItMayRead) {
  const std::string analyst = new_role();
  const std::string writer = new_role();
  db_.run("GRANT SELECT ON e TO " + analyst + "; GRANT ALL ON e TO " + writer);
  const auto of = [&](const std::string& role) {
    return guard_on("e", tracked_ + R"(, "tracked_owner": ")" + role + "\"");
  };
  EXPECT_EQ(tried_as(writer, guard_on("e", tracked_)), "42501");
  EXPECT_EQ(tried_as(writer, track("8") + guard_on("e", tracked_)), "");
  run_as(analyst, track("7"));
  EXPECT_EQ(tried_as(writer, guard_on("e", tracked_)), "42501");
  EXPECT_EQ(tried_as(writer, of(analyst)), "42501");
  // It could untrack its own afterwards.
  EXPECT_EQ(tried_as(writer, track("8") + guard_on("e", tracked_)), "42501");
  EXPECT_EQ(tried_as(writer, track("8") + of(writer)), "");
  run_as(analyst, "SELECT hccc_share('known', '" + writer + "')");
  EXPECT_EQ(tried_as(writer, guard_on("e", tracked_)), "");
}

TEST_F(GuardRights, AnErrorQuotesNoVertexOfTheCover) {
  db_.run(track("'suspect'") + R"(
    CREATE TYPE pair AS (a int, b int);
    CREATE TYPE colour AS ENUM ('red'))");
  for (const std::string id : {"1", "gen_random_uuid()", "'red'::colour", "(1, 2)::pair",
                               "'1'::jsonb", "1.5", "'e'::regclass"}) {
    const Failure failure =
        db_.failure("CREATE TABLE t AS SELECT " + id + " AS src, " + id + " AS dst;" +
                    guard_on("t", tracked_) + "INSERT INTO t TABLE t");
    EXPECT_EQ(failure.sqlstate, "22P02") << id;
    EXPECT_FALSE(contains(failure.text, "suspect")) << failure.text;
    EXPECT_TRUE(contains(failure.text, "HINT")) << failure.text;
  }
}

TEST_F(GuardRights, AStrangersCoverHasNoEffect) {
  const std::string analyst = new_role();
  const std::string stranger = new_role();
  const std::string owner = new_role();
  db_.run("GRANT SELECT ON e TO " + analyst + "; GRANT CREATE ON SCHEMA public TO " + stranger +
          ";" + guard_on("e", tracked_));
  run_as(analyst, track("7"));
  run_as(stranger, track("8") + "CREATE VIEW never_works AS TABLE e");
  db_.run(
      "CREATE VIEW as_caller WITH (security_invoker) AS TABLE e; GRANT SELECT ON as_caller TO " +
      stranger);
  EXPECT_EQ(spared(), "7");
  run_as(analyst, "SELECT hccc_untrack('known')");
  EXPECT_EQ(spared(), "42704");
  db_.run("ALTER TABLE e OWNER TO " + owner);
  run_as(stranger, "SELECT hccc_share('known', 'public')");
  EXPECT_EQ(spared(), "42704");
  // Nor does it hide a shared one from an owner that has the stranger's rights.
  run_as(stranger, "SELECT hccc_unshare('known', 'public')");
  run_as(analyst, track("7") + "SELECT hccc_share('known', '" + owner + "')");
  db_.run("GRANT " + stranger + " TO " + owner);
  EXPECT_EQ(spared(), "7");
}

TEST_F(GuardRights, AnAnalystsCoverServesHoweverTheAnalystReadsTheTable) {
  db_.run(guard_on("e", tracked_) + R"(
    CREATE TABLE above (kind text); ALTER TABLE e INHERIT above;
    CREATE VIEW v AS TABLE e; CREATE VIEW vv AS TABLE v)");
  for (const std::string right : {"ON e", "(src, dst) ON e", "ON above", "ON v", "ON vv"}) {
    const std::string analyst = new_role();
    db_.run("GRANT SELECT " + right + " TO " + analyst);
    run_as(analyst, track("7"));
    EXPECT_EQ(spared(), "7") << right;
    run_as(analyst, "SELECT hccc_untrack('known')");
  }
  const std::string leaver = new_role();
  db_.run("GRANT SELECT ON e TO " + leaver);
  run_as(leaver, "SELECT hccc_track('known', 'e', min_length => 1)");
  db_.run("REVOKE SELECT ON e FROM " + leaver);
  EXPECT_EQ(spared(), "7");
}

TEST_F(GuardRights, ANamedOwnerSettlesWhoseCoverItIs) {
  const std::string first = new_role();
  const std::string second = new_role();
  const std::string odd = "\"" + first + " Odd-One\"";
  db_.run("CREATE ROLE " + odd + "; GRANT SELECT ON e TO " + first + "," + second + ";" +
          guard_on("e", tracked_));
  run_as(first, track("7"));
  run_as(second, track("8"));
  run_as(odd, track("9"));
  EXPECT_EQ(spared(), "22023");
  for (const auto& [role, vertex] : {std::pair<std::string, std::string>("\"" + second + "\"", "8"),
                                     {odd, "9"},
                                     {"\"nobody\"", ""}}) {
    db_.run("DROP TRIGGER no_rings ON e;" +
            guard_on("e", tracked_ + R"(, "tracked_owner": )" + role));
    EXPECT_EQ(spared(), vertex);
  }
  // The table's owner must be able to read it.
  db_.run("DROP TRIGGER no_rings ON e; ALTER TABLE e OWNER TO " + first + ";" +
          guard_on("e", tracked_ + R"(, "tracked_owner": )" + odd));
  EXPECT_EQ(spared(), "");
  run_as(odd, "SELECT hccc_share('known', '" + first + "')");
  EXPECT_EQ(spared(), "9");
}

TEST_F(GuardRights, TheRingIsShownOnlyWithTheRightOnEveryColumnThatDecides) {
  const std::string writer = new_role();
  db_.run("GRANT INSERT, SELECT (src, dst) ON e TO " + writer);
  for (const std::string option : {R"(, "where": {"kind": "link"})", R"(, "per": "kind")"}) {
    for (const bool may_read : {false, true}) {
      const Failure failure =
          db_.failure(guard_on("e", kUnchecked + option) +
                      (may_read ? "GRANT SELECT (kind) ON e TO " + writer : "") +
                      "; SET LOCAL ROLE " + writer + "; INSERT INTO e VALUES (3, 1)");
      EXPECT_EQ(failure.sqlstate, "23514");
      EXPECT_EQ(contains(failure.text, "2 ->"), may_read) << option;
    }
  }
}

}  // namespace
}  // namespace hccc::test
