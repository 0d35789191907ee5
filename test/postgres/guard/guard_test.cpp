// hccc_guard with one writer.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

class Guard : public LiveTest {
 protected:
  Guard() {
    db_.run(R"(
      CREATE TABLE e (src int, dst int, note text);
      CREATE INDEX ahead ON e (src);
      CREATE INDEX back ON e (dst);
      INSERT INTO e VALUES (1, 2), (2, 3))");
  }
  std::string copy(const std::string& lines) {
    return state_of("COPY e (src, dst) FROM PROGRAM 'printf \"" + lines + "\"' (FORMAT csv)");
  }
};

TEST_F(Guard, RefusesARingFromEveryKindOfWrite) {
  db_.run(guard_on("e"));
  const Failure failure = db_.failure("INSERT INTO e VALUES (3, 1)");
  EXPECT_EQ(failure.sqlstate, "23514");
  EXPECT_TRUE(contains(failure.text, "The ring is 3 -> 1 -> 2 -> 3.")) << failure.text;
  for (const std::string write :
       {"INSERT INTO e VALUES (7, 7)", "INSERT INTO e VALUES (7, 8), (8, 9), (9, 7)",
        "UPDATE e SET dst = 1 WHERE src = 2",
        "WITH a AS (INSERT INTO e VALUES (7, 8)) INSERT INTO e VALUES (8, 7)",
        "MERGE INTO e USING (SELECT) s ON false WHEN NOT MATCHED THEN INSERT VALUES (3, 1)"}) {
    EXPECT_EQ(state_of(write), "23514") << write;
  }
  EXPECT_EQ(copy(R"(7,8\n8,9\n9,7\n)"), "23514");
  EXPECT_EQ(copy(R"(7,8\n8,9\n7,9\n)"), "");
  // Only the state after the statement counts.
  EXPECT_EQ(state_of("UPDATE e SET src = dst, dst = src"), "");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (NULL, 1), (1, NULL)"), "");
  EXPECT_EQ(state_of("UPDATE e SET dst = 3 WHERE dst IS NULL"), "23514");
}

TEST_F(Guard, ADeferredGuardJudgesRowsAsTheyAreAtTheEnd) {
  db_.run(guard_on("e", "", true));
  const std::string closing = "INSERT INTO e VALUES (3, 1);";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "23514"},
      {"UPDATE e SET note = 'a'; UPDATE e SET note = 'b'", "23514"},
      {"SAVEPOINT s; DELETE FROM e WHERE src = 3; ROLLBACK TO s", "23514"},
      {"SAVEPOINT s; DELETE FROM e WHERE src = 2; SET CONSTRAINTS ALL IMMEDIATE; ROLLBACK TO s",
       "23514"},
      {"DELETE FROM e WHERE src = 3", ""},
      {"DELETE FROM e WHERE src = 2", ""},
      {"UPDATE e SET dst = 9 WHERE src = 3", ""}};
  for (const auto& [later, state] : cases) {
    db_.run("BEGIN;" + closing + later);
    EXPECT_EQ(state_of("SET CONSTRAINTS ALL IMMEDIATE"), state) << later;
    db_.run("ROLLBACK");
  }
  EXPECT_EQ(state_of(closing), "23514");
}

TEST_F(Guard, TheGraphIsTheTableThatHasTheTrigger) {
  db_.run(R"(
    CREATE TABLE p (part int, src int, dst int) PARTITION BY LIST (part);
    CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1);
    CREATE TABLE p2 (dst int, gone int, src int, part int) PARTITION BY HASH (src);
    ALTER TABLE p2 DROP gone;
    CREATE TABLE p2a PARTITION OF p2 FOR VALUES WITH (MODULUS 1, REMAINDER 0);
    CREATE INDEX ON p (src);)" +
          guard_on("p", "", true) + R"(
    ALTER TABLE p ATTACH PARTITION p2 FOR VALUES IN (2);
    INSERT INTO p VALUES (1, 1, 2), (2, 2, 3))");
  EXPECT_EQ(state_of("INSERT INTO p VALUES (1, 3, 1)"), "23514");
  EXPECT_EQ(state_of("INSERT INTO p2a (part, src, dst) VALUES (2, 3, 1)"), "23514");
  EXPECT_EQ(state_of("UPDATE p SET part = 1, dst = 1 WHERE src = 2"), "23514");
  EXPECT_EQ(state_of("INSERT INTO p VALUES (1, 3, 1); UPDATE p SET part = 2"), "23514");
  db_.run("DROP TRIGGER no_rings ON p;" + guard_on("p1"));
  EXPECT_EQ(state_of("INSERT INTO p VALUES (1, 3, 1)"), "");
  EXPECT_EQ(state_of("INSERT INTO p VALUES (1, 2, 1)"), "23514");
}

TEST_F(Guard, SeesEveryRowAndNamesNoneThatTheWriterMayNotRead) {
  const std::string writer = new_role();
  db_.run(guard_on("e") + "GRANT INSERT ON e TO " + writer);
  const auto names_ring = [&](const std::string& setup) {
    db_.run("RESET ROLE;" + setup + "; SET ROLE " + writer);
    const Failure failure = db_.failure("INSERT INTO e VALUES (3, 1)");
    EXPECT_EQ(failure.sqlstate, "23514") << setup;
    return contains(failure.text, "2 ->");
  };
  EXPECT_FALSE(names_ring(""));
  EXPECT_FALSE(names_ring("GRANT SELECT (src) ON e TO " + writer));
  EXPECT_TRUE(names_ring("GRANT SELECT (dst) ON e TO " + writer));
  EXPECT_FALSE(
      names_ring("ALTER TABLE e ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON e USING (src = 3)"));
  EXPECT_FALSE(names_ring("SET row_security = on"));
  EXPECT_TRUE(names_ring("ALTER TABLE e OWNER TO " + writer));
  EXPECT_FALSE(names_ring("ALTER TABLE e FORCE ROW LEVEL SECURITY"));
}

TEST_F(Guard, TheWritersSessionHasNoSay) {
  db_.run(R"(
    CREATE TABLE mixed (src varchar, dst char(3));
    INSERT INTO mixed VALUES ('a ', 'b');)" +
          guard_on("mixed") + guard_on("e") + R"(
    CREATE FUNCTION never(int, int) RETURNS boolean LANGUAGE sql AS 'SELECT false';
    CREATE FUNCTION never(varchar, varchar) RETURNS boolean LANGUAGE sql AS 'SELECT false';
    CREATE FUNCTION never(varchar, text) RETURNS boolean LANGUAGE sql AS 'SELECT false';
    CREATE OPERATOR = (leftarg = int, rightarg = int, function = never);
    CREATE OPERATOR = (leftarg = varchar, rightarg = text, function = never);
    SET search_path = public, pg_catalog;
    CREATE TEMPORARY TABLE e (src int, dst int))");
  EXPECT_EQ(state_of("INSERT INTO public.e VALUES (3, 1)"), "23514");
  EXPECT_EQ(state_of("INSERT INTO mixed VALUES ('b', 'a')"), "23514");
  db_.run("BEGIN; INSERT INTO public.e VALUES (3, 4)");
  EXPECT_EQ(db_.value("SHOW search_path"), "public, pg_catalog");
}

TEST_F(Guard, TheTrackedCoverIsTheOwners) {
  const std::string writer = new_role();
  db_.run(R"(
    INSERT INTO e VALUES (7, 7);
    CREATE TABLE other AS SELECT 1 AS src, 1 AS dst;
    SELECT hccc_track('known', 'e', min_length => 1);)" +
          guard_on("e", R"(, "tracked": "known")") + "GRANT ALL ON e, other TO " + writer +
          "; SET ROLE " + writer);
  db_.run("SELECT hccc_track('known', 'other', min_length => 1)");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (7, 8), (8, 7)"), "");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (3, 1)"), "23514");
  EXPECT_EQ(db_.value("SELECT current_user"), writer);
}

TEST_F(Guard, AnUpdateOfOtherColumnsReadsNothing) {
  db_.run("INSERT INTO e VALUES (3, 1);" + guard_on("e", kUnchecked));
  EXPECT_EQ(rows_read_by("UPDATE e SET note = 'x', src = src"), rows_read_by("TABLE e"));
}

TEST_F(Guard, ManyRowsAtOnceTakeLinearWork) {
  const std::string chain = "INSERT INTO e SELECT n, n + 1 FROM generate_series(100, 10099) n";
  // An old ring, and a trigger that writes between two checks.
  db_.run(R"(
    INSERT INTO e VALUES (3, 1);
    CREATE TABLE audit (n int);
    CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN INSERT INTO audit VALUES (1); RETURN NULL; END';
    CREATE TRIGGER audit AFTER INSERT ON e FOR EACH ROW EXECUTE FUNCTION audit();)" +
          guard_on("e", kUnchecked, true));
  for (const std::string setup : {"", "DROP INDEX back", "DROP INDEX ahead"}) {
    db_.run(setup + ";");
    db_.run("VACUUM e");
    // Checking each by itself would read 25 million rows or more.
    EXPECT_LT(rows_read_by(chain + "; SET CONSTRAINTS ALL IMMEDIATE"), 2'000'000) << setup;
    EXPECT_EQ(state_of(chain + " UNION ALL VALUES (7, 8), (8, 7)"), "23514");
    EXPECT_EQ(
        state_of(chain + "; SET CONSTRAINTS ALL IMMEDIATE; INSERT INTO e VALUES (10100, 100)"),
        "23514");
    db_.run("BEGIN;" + chain + R"(; INSERT INTO e VALUES (2, 1); SAVEPOINT s;
            DELETE FROM e WHERE src = 1; SET CONSTRAINTS ALL IMMEDIATE; ROLLBACK TO s)");
    EXPECT_EQ(state_of("COMMIT"), "23514");
  }
}

TEST_F(Guard, ManyRowsTakeLinearWorkBesideATriggerThatWritesToTheTable) {
  const std::string chain = "INSERT INTO e SELECT n, n + 1 FROM generate_series(100, 3099) n";
  const std::string own = "UPDATE e SET note = 'seen' WHERE src = NEW.src;";
  const Rows writes = {own, "UPDATE e SET note = 'seen' WHERE src = NEW.dst;",
                       "UPDATE e SET note = 'seen' WHERE dst = NEW.src;",
                       "BEGIN " + own + " EXCEPTION WHEN others THEN END;",
                       "INSERT INTO e VALUES (-NEW.src, 0);"};
  for (const std::string& write : writes) {
    // Triggers fire in the order of their names.
    for (const std::string name : {"earlier", "on_the_heels"}) {
      for (const bool deferred : {false, true}) {
        SCOPED_TRACE(write + name + (deferred ? ", deferred" : ""));
        db_.run(
            "CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql SET enable_seqscan = off AS "
            "$$ BEGIN " +
            write + " RETURN NULL; END $$; CREATE TRIGGER " + name +
            " AFTER INSERT ON e FOR EACH ROW WHEN (NEW.src > 0) EXECUTE FUNCTION touch();" +
            guard_on("e", "", deferred));
        // Checking each by itself would read over 4 million rows.
        EXPECT_LT(rows_read_by(chain + "; SET CONSTRAINTS ALL IMMEDIATE"), 600'000);
        EXPECT_EQ(state_of(chain + " UNION ALL VALUES (7, 8), (8, 7)"), "23514");
        db_.run("DROP FUNCTION touch CASCADE; DROP TRIGGER no_rings ON e");
        db_.run("VACUUM e");
      }
    }
  }
}

TEST_F(Guard, ARowThatAPassHasClearedIsCheckedAgainIfATriggerMovesIt) {
  db_.run(R"(
    CREATE FUNCTION bend() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN UPDATE e SET dst = 100 WHERE src = NEW.src; RETURN NULL; END';
    CREATE TRIGGER bend AFTER INSERT ON e FOR EACH ROW WHEN (NEW.src = 3000) EXECUTE FUNCTION bend())");
  for (const bool deferred : {false, true}) {
    EXPECT_EQ(state_of(guard_on("e", "", deferred) +
                       "INSERT INTO e SELECT n, n + 1 FROM generate_series(100, 3099) n"),
              "23514");
  }
}

TEST_F(Guard, FrozenRowsAreCheckedInLinearWorkToo) {
  const auto load = [](const std::string& last_line) {
    return R"(TRUNCATE e; COPY e (src, dst) FROM PROGRAM 'for n in $(seq 9998); do echo $n,$((n + 1)); done; echo )" +
           last_line + "' (FORMAT csv, FREEZE)";
  };
  db_.run(guard_on("e"));
  EXPECT_LT(rows_read_by(load("0,1")), 2'000'000);
  EXPECT_EQ(state_of(load("9999,1")), "23514");
}

TEST_F(Guard, AdvisesOnceInATransaction) {
  db_.run("DROP INDEX ahead, back;" + guard_on("e"));
  db_.run("INSERT INTO e VALUES (3, 4), (4, 5); INSERT INTO e VALUES (5, 6)");
  const Rows notices = db_.take_notices();
  ASSERT_EQ(notices.size(), 1U);
  EXPECT_TRUE(contains(notices[0], "CREATE INDEX ON e (src)")) << notices[0];
}

TEST_F(Guard, ManyGraphsInOneStatementNeedNoLocks) {
  db_.run(guard_on("e", R"(, "per": "note")"));
  db_.run("BEGIN; INSERT INTO e SELECT n % 2, 1 - n % 2, n FROM generate_series(1, 30000) n");
  EXPECT_LT(db_.number("SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid()"), 20);
  EXPECT_EQ(state_of("INSERT INTO e VALUES (0, 1, '7')"), "23514");
}

}  // namespace
}  // namespace hccc::test
