// hccc_guard with several writers.
#include <algorithm>
#include <fstream>

#include "postgres/live/fixture.hpp"
#include "server_support/cluster.hpp"

namespace hccc::test {
namespace {

const Rows kLevels = {"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"};

class Writers : public LiveTest {
 protected:
  void make_table(bool deferred, bool partitioned = false, const std::string& options = "") {
    db_.run(
        std::string("DROP TABLE IF EXISTS e; CREATE TABLE e (src int, dst int, graph int DEFAULT "
                    "0, n int DEFAULT 0, gone boolean DEFAULT false)") +
        (partitioned ? R"(PARTITION BY HASH (src);
               CREATE TABLE e0 PARTITION OF e FOR VALUES WITH (MODULUS 2, REMAINDER 0);
               CREATE TABLE e1 PARTITION OF e FOR VALUES WITH (MODULUS 2, REMAINDER 1))"
                     : "") +
        "; CREATE INDEX ON e (src, graph); CREATE INDEX ON e (dst, graph); CREATE INDEX ON e (n);" +
        guard_on("e", R"(, "per": "graph")" + options, deferred));
  }

  // Each session takes a snapshot, writes and commits. One that waits misses its turns. `verdict`
  // gets the two first failures, and whether either has waited.
  void in_every_order(const std::array<std::string, 2>& writes,
                      const std::function<void(const Rows&, bool)>& verdict) {
    for (const std::string& first : kLevels) {
      for (const std::string& second : kLevels) {
        std::string order = "000111";
        do {
          SCOPED_TRACE(first + ", " + second + ", " + order);
          db_.run("DELETE FROM e; INSERT INTO e VALUES (2, 3), (4, 1)");
          const auto steps = [&](int who, const std::string& level) -> Rows {
            return {"BEGIN ISOLATION LEVEL " + level + "; SELECT 1", writes[who], "COMMIT"};
          };
          take_turns({steps(0, first), steps(1, second)}, order, verdict);
        } while (std::ranges::next_permutation(order).found);
      }
    }
  }

  void take_turns(std::array<Rows, 2> steps, std::string order,
                  const std::function<void(const Rows&, bool)>& verdict) {
    Rows states(2);
    std::array<std::future<Failure>, 2> running;
    bool has_waited = false;
    for (std::size_t turn = 0; turn < order.size(); ++turn) {
      const int who = order[turn] - '0';
      Session& session = who == 0 ? db_ : other_;
      if (!running[who].valid()) running[who] = session.start(steps[who].front());
      if (is_blocked(session, running[who])) {
        has_waited = true;
        order += order[turn];
        continue;
      }
      const std::string state = running[who].get().sqlstate;
      if (states[who].empty()) states[who] = state;
      steps[who].erase(steps[who].begin());
    }
    verdict(states, has_waited);
  }

  // How the write ends. If it waits, that is "waits, " and how it ends once `other_` has run `end`.
  std::string beside_other(const std::string& write, const std::string& end = "ROLLBACK") {
    auto running = db_.start(write);
    if (!is_blocked(db_, running)) return running.get().sqlstate;
    other_.run(end);
    return "waits, " + running.get().sqlstate;
  }

  Session other_{address_};
};

TEST_F(Writers, OfTwoHalvesOfARingExactlyOneIsCommitted) {
  for (const bool deferred : {false, true}) {
    make_table(deferred, deferred);
    for (const std::string second :
         {"INSERT INTO e VALUES (3, 4)", "UPDATE e SET dst = 1 WHERE src = 2"}) {
      in_every_order(
          {"INSERT INTO e VALUES (1, 2)", second}, [&](const Rows& states, bool /*has_waited*/) {
            const std::string failures = states[0] + states[1];
            EXPECT_TRUE(failures == "23514" || failures == "40001") << failures;
            EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_cycles('e', min_length => 1)"), 0);
          });
    }
  }
}

TEST_F(Writers, RowsThatMakeNoRingTogetherNeitherWaitNorFail) {
  make_table(false);
  const auto both_commit = [](const Rows& states, bool has_waited) {
    EXPECT_EQ(states, Rows(2));
    EXPECT_FALSE(has_waited);
  };
  in_every_order(
      {"INSERT INTO e VALUES (1, 2, 1), (5, 6, 2)", "INSERT INTO e VALUES (2, 1, 2), (7, 8, 1)"},
      both_commit);
  in_every_order({"INSERT INTO e VALUES (1, 2)", "INSERT INTO e VALUES (4, 3)"}, both_commit);
  in_every_order({"INSERT INTO e VALUES (1, 2)", "SELECT count(*) FROM e"}, both_commit);
}

TEST_F(Writers, ARowCountsUntilItsRemovalIsCommitted) {
  make_table(false);
  db_.run("INSERT INTO e VALUES (1, 2)");
  other_.run("BEGIN; DELETE FROM e");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (2, 1)"), "23514");
  db_.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
  other_.run("COMMIT");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (2, 1); COMMIT"), "");
}

TEST_F(Writers, ARingThroughAPendingRowWaitsForItsFate) {
  make_table(false);
  Session bystander(address_);
  // The search meets this row too, but it is on no ring.
  bystander.run("BEGIN; INSERT INTO e VALUES (77, 78), (79, 2)");
  // A pass over the whole table sees pending rows too.
  for (const std::string write :
       {"VALUES (2, 77)",
        "SELECT n, n + 1 FROM generate_series(100, 3000) n UNION ALL VALUES (2, 77)"}) {
    for (const auto& [end, state] :
         {std::pair("ROLLBACK TO s", ""), {"ROLLBACK", ""}, {"COMMIT", "23514"}}) {
      other_.run("BEGIN; SAVEPOINT s; INSERT INTO e VALUES (77, 2)");
      EXPECT_EQ(beside_other("INSERT INTO e " + write, end), std::string("waits, ") + state) << end;
      other_.run("ROLLBACK");
      db_.run("DELETE FROM e");
    }
  }
}

TEST_F(Writers, AWaitEndsAtACancelOrTheLockTimeout) {
  make_table(false);
  other_.run("BEGIN; INSERT INTO e VALUES (1, 2)");
  auto write = db_.start("INSERT INTO e VALUES (2, 1)");
  ASSERT_TRUE(is_blocked(db_, write));
  db_.cancel();
  EXPECT_EQ(write.get().sqlstate, "57014");
  EXPECT_EQ(state_of("SET lock_timeout = 50; INSERT INTO e VALUES (2, 1)"), "55P03");
}

// The loser's next try is in place before the winner looks again, which an advisory lock sees to.
TEST_F(Writers, ARetryCannotHoldUpTheWriterThatItLostTo) {
  make_table(true);
  db_.run(R"(
    CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
    CREATE CONSTRAINT TRIGGER pause AFTER INSERT ON e INITIALLY DEFERRED
      FOR EACH ROW WHEN (NEW.src = 1) EXECUTE FUNCTION pause())");
  const std::string other_half = "BEGIN; INSERT INTO e VALUES (3, 4), (4, 1)";
  other_.run("SELECT pg_advisory_lock(1);" + other_half);
  db_.run("BEGIN; INSERT INTO e VALUES (1, 2), (2, 3)");
  auto commit = db_.start("COMMIT");
  ASSERT_TRUE(is_blocked(db_, commit));
  // By now it has looked for a deadlock and found none, so the other is the one that is stopped.
  other_.run("SELECT pg_sleep(0.2)");
  const Failure lost = other_.failure("COMMIT");
  EXPECT_EQ(lost.sqlstate, "40001");
  EXPECT_TRUE(contains(lost.text, "Retry")) << lost.text;
  other_.run(other_half + "; SELECT pg_advisory_unlock(1)");
  EXPECT_EQ(commit.wait_for(std::chrono::seconds(30)), std::future_status::ready);
  EXPECT_EQ(other_.failure("COMMIT").sqlstate, "23514");
  EXPECT_EQ(commit.get().sqlstate, "");
}

TEST_F(Writers, OneOfTwoGetsThroughWhateverTheirPauses) {
  make_table(true);
  const auto writer = [](Session* session, const std::string& row, const std::string& pause) {
    const std::string work =
        "BEGIN; INSERT INTO e VALUES " + row + "; SELECT pg_sleep(0.03); COMMIT";
    Rows states;
    while (states.size() < 20 && (states.empty() || states.back() == "40001")) {
      states.push_back(session->failure(work).sqlstate);
      session->run("SELECT pg_sleep(" + pause + ")");
    }
    return states;
  };
  for (const std::string pause : {"0", "0.001", "0.01", "0.03", "random() / 50"}) {
    db_.run("DELETE FROM e");
    auto first = std::async(std::launch::async, writer, &db_, "(1, 2)", pause);
    const Rows second = writer(&other_, "(2, 1)", pause);
    const Rows states = first.get();
    EXPECT_EQ(states.back() + second.back(), "23514") << pause;
    EXPECT_LE(states.size() + second.size(), 3U) << pause;
  }
}

TEST_F(Writers, OnlyVersionsThatCanBeCommittedTogetherAreWaitedFor) {
  // The table has 1 -> 2, and the new row is 2 -> 3.
  const std::string ring = "INSERT INTO e VALUES (3, 1);";
  const std::string turn = "UPDATE e SET src = 3, dst = 1 WHERE src = 1;";
  const std::string remove = "DELETE FROM e WHERE src = 3;";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {turn, ""},
      {"UPDATE e SET n = 1;" + turn + "UPDATE e SET n = 2", ""},
      {"SAVEPOINT a;" + turn, ""},
      {"DELETE FROM e; SAVEPOINT a;" + ring, ""},
      {"SAVEPOINT a; DELETE FROM e; RELEASE a; SAVEPOINT b;" + ring, ""},
      {ring + remove, ""},
      {ring + "UPDATE e SET n = 1;" + remove, ""},
      {ring + "UPDATE e SET dst = 9 WHERE src = 3", ""},
      {ring + "UPDATE e SET gone = true WHERE src = 3", ""},
      {"SAVEPOINT a;" + ring + "RELEASE a;" + remove, ""},
      {ring, "waits, "},
      {ring + "UPDATE e SET n = 1", "waits, "},
      {ring + "SELECT FROM e FOR UPDATE", "waits, "},
      {ring + "SAVEPOINT a;" + remove, "waits, "},
      {ring + "SAVEPOINT a; DELETE FROM e WHERE src = 1", "waits, "},
      {"SAVEPOINT a; DELETE FROM e; ROLLBACK TO a;" + ring, "waits, "},
      {turn + "INSERT INTO e VALUES (1, 2)", "waits, "}};
  for (const bool partitioned : {false, true}) {
    make_table(false, partitioned, R"(, "where": {"gone": false})");
    db_.run("INSERT INTO e VALUES (1, 2)");
    for (const auto& [pending, state] : cases) {
      other_.run("BEGIN;" + pending);
      EXPECT_EQ(beside_other("BEGIN; INSERT INTO e VALUES (2, 3)"), state) << pending;
      db_.run("ROLLBACK");
      other_.run("ROLLBACK");
    }
  }
  // Two transactions need not end alike.
  Session third(address_);
  third.run("BEGIN; DELETE FROM e");
  other_.run("BEGIN;" + ring);
  EXPECT_EQ(beside_other("INSERT INTO e VALUES (2, 3)"), "waits, ");
}

// The check stops where it reads the toasted values, at a lock on their index.
TEST_F(Writers, AToastedValueThatGoesWithItsRowIsNoDamage) {
  db_.run(R"(
    CREATE TABLE e (src int, dst int, graph text);
    INSERT INTO e VALUES (8, 9, 'g');)" +
          guard_on("e", R"(, "per": "graph")"));
  const std::string toast =
      db_.value("SELECT reltoastrelid::regclass FROM pg_class WHERE relname = 'e'");
  other_.run(
      "BEGIN; INSERT INTO e SELECT 1, 2, string_agg(md5(n::text), '') FROM generate_series(1, 300) "
      "n");
  Session locker(address_);
  auto vacuum = locker.start("VACUUM FULL " + toast);
  ASSERT_TRUE(is_blocked(locker, vacuum));
  auto write = db_.start("INSERT INTO e VALUES (2, 1, 'g')");
  ASSERT_TRUE(is_blocked(db_, write));
  other_.run("ROLLBACK");
  EXPECT_EQ(vacuum.get().sqlstate, "");
  EXPECT_EQ(write.get().sqlstate, "40001");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (2, 1, 'g')"), "");
}

// Every client also checks, in one snapshot, that the committed rows hold no cycle.
TEST_F(Writers, SixteenClientsNeverCommitACycle) {
  const std::string where = R"("where": {"gone": false})";
  const std::string cycles =
      "hccc_cycles('e', NULL, min_length => 1, options => '{" + where + "}')";
  for (const bool deferred : {false, true}) {
    make_table(deferred, deferred, ", " + where);
    if (!deferred) db_.run("CREATE INDEX ON e (src, graph) WHERE NOT gone");
    db_.run(R"(
      CREATE TABLE IF NOT EXISTS outcomes (state text);
      TRUNCATE outcomes;
      CREATE OR REPLACE FUNCTION free_row(a int) RETURNS TABLE (oid oid, tid tid) LANGUAGE sql AS
        'SELECT tableoid, ctid FROM e WHERE src = a LIMIT 1 FOR UPDATE SKIP LOCKED';
      CREATE OR REPLACE PROCEDURE change(a int, b int, how int) LANGUAGE plpgsql AS $$
      DECLARE
        r record;
      BEGIN
        SELECT * INTO r FROM free_row(a);
        IF how <= 2 THEN
          INSERT INTO e (src, dst, gone) VALUES (a, b, how = 0);
        ELSIF how = 3 THEN
          UPDATE e SET gone = NOT gone WHERE (tableoid, ctid) = (r.oid, r.tid);
        ELSIF how = 4 THEN
          UPDATE e SET src = b, dst = a, gone = false WHERE (tableoid, ctid) = (r.oid, r.tid);
        ELSE
          -- A removal that is taken back, beside a row that stays.
          INSERT INTO e VALUES (b, a);
          BEGIN
            DELETE FROM e WHERE (tableoid, ctid) = (r.oid, r.tid);
            PERFORM pg_sleep(0.002);
            RAISE no_data_found;
          EXCEPTION WHEN no_data_found THEN
          END;
        END IF;
        PERFORM pg_sleep(0.001);
        SET CONSTRAINTS ALL IMMEDIATE;
        PERFORM pg_sleep(0.001);
        INSERT INTO outcomes VALUES ('added');
      EXCEPTION WHEN check_violation OR serialization_failure THEN
        INSERT INTO outcomes VALUES (SQLSTATE);
      END $$)");
    Rows command = {"pgbench", "-n", "-c", "16", "-j", "2", "-t", "300", "--random-seed=21"};
    const auto add_script = [&](const std::string& sql) {
      const std::string path = std::getenv("PGHOST") + ("/live" + std::to_string(command.size()));
      std::ofstream(path) << "\\set a random(1, 7)\n\\set b random(1, 7)\n" << sql << "\n";
      command.insert(command.end(), {"-f", path});
    };
    for (const std::string& level : kLevels) {
      add_script("BEGIN ISOLATION LEVEL " + level +
                 ";\n\\set how random(0, 5)\nCALL change(:a, :b, :how);\nCOMMIT;");
    }
    const std::string some_rows =
        " WHERE (tableoid, ctid) IN (SELECT tableoid, ctid FROM e WHERE src = :a FOR UPDATE SKIP "
        "LOCKED);";
    add_script("DELETE FROM e" + some_rows);
    add_script("UPDATE e SET n = n + 1" + some_rows);
    add_script("SET client_min_messages = error;\nINSERT INTO outcomes SELECT 'cycle' FROM " +
               cycles + ";");
    command.push_back(address_);
    const std::string report = run_program(command);
    EXPECT_TRUE(contains(report, "number of clients: 16")) << report;
    EXPECT_EQ(db_.rows("SELECT DISTINCT state FROM outcomes WHERE state <> '40001' ORDER BY 1"),
              (Rows{"23514", "added"}));
    EXPECT_EQ(db_.number("SELECT count(*) FROM " + cycles), 0);
  }
}

}  // namespace
}  // namespace hccc::test
