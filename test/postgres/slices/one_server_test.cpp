// A ledger that is larger than hccc.max_memory, on one server.
#include "postgres/faults/calls.hpp"
#include "postgres/slices/ledger.hpp"

namespace hccc::test {
namespace {

std::string with_window(const std::string& more = "", const std::string& window = "5 hours") {
  return R"(options => '{"time": "sent_at", "window": ")" + window + '"' + more + "}')";
}

class OneServer : public ServerTest {
 protected:
  OneServer() {
    db_.run(kLedgerTable + ("INSERT INTO ledger " + ledger_rows(100'000, 300, "1 minute")) + R"(;
      INSERT INTO ledger VALUES (-1, 1, NULL, 1, 'EUR', now()), (-2, 1, 2, 1, 'EUR', NULL);
      CREATE TABLE mixed AS SELECT * FROM ledger ORDER BY hashint8(id);
      CREATE VIEW unsteady AS SELECT * FROM mixed WHERE random() >= 0;
      ANALYZE; SET client_min_messages = warning)");
  }

  void cap() { db_.run("SET hccc.max_memory = '3MB'"); }
  Rows capped(const std::string& sql) {
    cap();
    Rows rows = db_.rows(sql);
    db_.run("RESET hccc.max_memory");
    return rows;
  }
  std::int64_t temporary_files() { return db_.number("SELECT count(*) FROM pg_ls_tmpdir()"); }
  // In this transaction.
  std::string scans_of(const std::string& table) {
    return db_.value("SELECT seq_scan, idx_scan FROM pg_stat_xact_user_tables WHERE relname = '" +
                     table + "'");
  }
};

TEST_F(OneServer, AnswersAreTheSameUnderAnyCap) {
  const std::string amounts = R"(, "amount": "amount", "currency": false, "key": "id")";
  const std::vector<std::string> questions = {
      "SELECT * FROM hccc_rows(NULL::@, " + with_window(R"(, "strict_order": true)") +
          " ORDER BY id",
      "SELECT * FROM hccc_rows(NULL::@, " +
          with_window(R"(, "per": "currency", "any_order": true)") + " ORDER BY id",
      "SELECT cycle, hops FROM hccc_cycles('@', " + with_window(amounts) + " ORDER BY 1",
      "SELECT vertices, edges, rows_skipped FROM hccc_summary('@', " + with_window(),
      "SELECT rank, vertex, ring_group, ring_rows, amount, tolerance FROM hccc_vertices('@', " +
          with_window(amounts + R"(, "tolerance": [0.15, 0.03])")};
  for (const std::string& question : questions) {
    const auto about = [&](const char* table) {
      return std::string(question).replace(question.find('@'), 1, table);
    };
    const Rows whole = db_.rows(about("ledger"));
    EXPECT_FALSE(whole.empty()) << question;
    for (const char* table : {"ledger", "mixed", "unsteady"}) {
      EXPECT_EQ(capped(about(table)), whole) << about(table);
    }
  }
  EXPECT_EQ(temporary_files(), 0);
}

TEST_F(OneServer, ARowWithAnArrayComesOnceWhereverASliceEnds) {
  db_.run(R"(
    CREATE TABLE lists AS
    SELECT min(id) AS id, min(sender) AS sender, array_agg(receiver) AS receiver,
           min(sent_at) AS sent_at
    FROM ledger WHERE id >= 0 GROUP BY id / 7 UNION ALL SELECT -1, 1000, '{}', now() ORDER BY 4;
    CREATE TABLE mixed_lists AS SELECT * FROM lists ORDER BY hashint8(id);
    CREATE TABLE pairs AS SELECT id, sender, unnest(receiver) AS receiver, sent_at FROM lists)");
  const std::string rule = with_window("", "12 hours");
  const Rows ids =
      db_.rows("SELECT DISTINCT id FROM hccc_rows(NULL::pairs, " + rule + " ORDER BY 1");
  EXPECT_GT(ids.size(), 100);
  for (const std::string table : {"lists", "mixed_lists"}) {
    EXPECT_EQ(capped("SELECT id FROM hccc_rows(NULL::" + table + ", " + rule + " ORDER BY 1"), ids);
    EXPECT_EQ(capped("SELECT vertices FROM hccc_summary('" + table + "', " + rule), Rows{"301"});
  }
}

TEST_F(OneServer, EveryFunctionHasTheSameValidAndMinimalCover) {
  const std::string rule = R"(, "amount": "amount", "currency": false, "tolerance": 0.15)";
  const std::string options = with_window(rule);
  const std::string cover =
      capped("SELECT array_agg(v ORDER BY v) FROM hccc_cover('ledger', " + options + " v")[0];
  const std::string verify =
      "SELECT valid, minimal FROM hccc_verify('" + cover + "'::text[], 'mixed', " + options;
  EXPECT_EQ(db_.value(verify), "t|t");
  EXPECT_EQ(capped(verify), Rows{"t|t"});
  capped("SELECT hccc_track('nightly', 'mixed', " + options);
  const std::string listed = "SELECT array_agg(vertex ORDER BY vertex) FROM ";
  for (const std::string& members :
       {"hccc_explain('unsteady', " + with_window(rule + R"(, "rank_by": "tolerance")"),
        "hccc_vertices('mixed', " + options + " WHERE in_cover", std::string("hccc_current")}) {
    EXPECT_EQ(capped(listed + members), Rows{cover}) << members;
  }
  db_.run("DELETE FROM mixed WHERE id < 20000");
  capped("SELECT hccc_refresh('nightly')");
  EXPECT_EQ(db_.value("SELECT valid, minimal FROM hccc_verify(ARRAY(SELECT vertex FROM "
                      "hccc_current), 'mixed', " +
                      options),
            "t|t");
}

TEST_F(OneServer, AnEdgeCoverBreaksEveryRing) {
  capped("CREATE TABLE cuts AS SELECT s::bigint, t::bigint FROM hccc_edge_cover('mixed', " +
         with_window() + " cut (s, t)");
  EXPECT_GT(db_.number("SELECT count(*) FROM cuts"), 0);
  db_.run("DELETE FROM mixed WHERE (sender, receiver) IN (TABLE cuts)");
  EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_cycles('mixed', " + with_window()), 0);
}

TEST_F(OneServer, StreamsATableInTimeOrderAndElseUsesAnIndexOrASort) {
  const auto cover_of = [](const std::string& table) {
    return "SELECT hccc_cover('" + table + "', " + with_window();
  };
  const auto scans = [&](const std::string& source, const std::string& table) {
    db_.run("SELECT pg_stat_force_next_flush()");
    db_.run("BEGIN");
    db_.run(cover_of(source));
    std::string counts = scans_of(table);
    db_.run("COMMIT");
    return counts;
  };
  cap();
  db_.run("SET work_mem = '64kB'");
  EXPECT_EQ(scans("mixed", "mixed"), "2|");
  EXPECT_EQ(scans("unsteady", "mixed"), "1|");
  db_.run("SET temp_file_limit = 0");
  EXPECT_EQ(scans("ledger", "ledger"), "1|");
  for (const std::string& sql : {cover_of("mixed"), cover_of("unsteady"),
                                 "SELECT hccc_summary('ledger', " + with_window()}) {
    EXPECT_TRUE(contains(db_.failure(sql).text, "temp_file_limit")) << sql;
  }
  db_.run("RESET temp_file_limit; CREATE INDEX ON mixed (sent_at); SET temp_file_limit = 0");
  EXPECT_EQ(scans("mixed", "mixed"), "1|1");
  EXPECT_EQ(db_.value("SELECT current_setting('enable_sort'), "
                      "current_setting('synchronize_seqscans')"),
            "on|on");
}

// The first rows fill the memory, and take 4 MB of the file. All of them would take 28 MB.
TEST_F(OneServer, WholeRowsDoNotPileUpOnDisk) {
  db_.run("CREATE TABLE longer AS " + ledger_rows(400'000, 1000, "1 minute"));
  const std::string sql = "SELECT * FROM hccc_rows(NULL::longer, " + with_window("", "10 hours");
  const Rows whole = db_.rows(sql);
  EXPECT_GT(whole.size(), 100);
  db_.run("SET work_mem = '64kB'; SET temp_file_limit = '12MB'");
  EXPECT_EQ(capped(sql), whole);
  // A row that comes late takes back the rows that were already chosen.
  db_.run("INSERT INTO longer (sender, receiver, sent_at) VALUES (-1, -2, '2026-01-01')");
  db_.run("CREATE INDEX ON longer (sent_at)");
  EXPECT_EQ(capped(sql), whole);
}

TEST_F(OneServer, ACancelLeavesNoTemporaryFile) {
  db_.run(R"(CREATE VIEW stalling AS SELECT * FROM ledger
             WHERE CASE WHEN id = -1 THEN pg_sleep(600)::text = '' ELSE true END)");
  cap();
  std::future<Failure> ending = db_.start("SELECT hccc_summary('stalling', " + with_window());
  Session watcher(address_);
  watcher.wait_until("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
  EXPECT_GT(watcher.number("SELECT count(*) FROM pg_ls_tmpdir()"), 0);
  db_.cancel();
  EXPECT_EQ(ending.get().sqlstate, "57014");
  EXPECT_EQ(temporary_files(), 0);
}

TEST_F(OneServer, NamesTheWindowAndTheSettingIfTwoWindowsDoNotFit) {
  cap();
  for (const std::string table : {"ledger", "mixed", "unsteady"}) {
    const Failure failure =
        db_.failure("SELECT hccc_cover('" + table + "', " + with_window("", "30 days"));
    EXPECT_EQ(failure.sqlstate, "53200");
    EXPECT_TRUE(contains(failure.text, "two windows of \"30 days\" do not fit"));
    EXPECT_TRUE(contains(failure.text, "hccc.max_memory is 3072 kB"));
  }
}

TEST_F(OneServer, AnEmptyAnswerExplainsItself) {
  db_.run("RESET client_min_messages");
  EXPECT_EQ(capped("SELECT hccc_cover('ledger', " + with_window("", "1 second")), Rows{});
  EXPECT_TRUE(contains(db_.take_notices().back(), "there are no rings"));
}

class Caps : public ServerTest {};

// Each column of the ledger passes the sizes at which it grows by a leap.
TEST_F(Caps, NoneFailsThatHasRoomForTheWindows) {
  db_.run(
      R"(CREATE TABLE e AS SELECT n AS id, hashint4(n) & 1023 AS src, hashint4(-n) & 1023 AS dst,
                 n AS at, n % 97 * 1.25 AS amount, n % 2 AS coin FROM generate_series(1, 300000) n)");
  const std::string call = R"(SELECT count(*) FROM hccc_cycles('e', options =>
      '{"time": "at", "window": 800, "key": "id", "amount": "amount", "per": "coin"}'))";
  const std::int64_t rings = db_.number(call);
  EXPECT_GT(rings, 0);
  for (int cap = 3; cap <= 18; ++cap) {
    db_.run("SET hccc.max_memory = '" + std::to_string(cap) + "MB'");
    EXPECT_EQ(db_.number(call), rings) << cap;
  }
}

}  // namespace
}  // namespace hccc::test
