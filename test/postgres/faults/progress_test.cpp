// The view hccc_progress, as other connections see it.
#include "postgres/faults/calls.hpp"

namespace hccc::test {
namespace {

class ProgressView : public ServerTest {
 protected:
  // Each row waits for a lock that the watcher may hold.
  ProgressView() {
    db_.run(
        R"(CREATE TABLE links AS SELECT n AS src, (n + 1) % 3 AS dst FROM generate_series(0, 2) n;
        CREATE VIEW held AS SELECT * FROM links WHERE pg_advisory_xact_lock_shared(src * 0)::text = '')");
  }

  std::future<Failure> start_held(Session& session, const std::string& sql) {
    watcher_.run("SELECT pg_advisory_lock(0)");
    std::future<Failure> ending = session.start(sql);
    watcher_.wait_until("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'advisory'");
    return ending;
  }
  Rows shown() { return watcher_.rows("SELECT pid, phase FROM hccc_progress"); }

  Session watcher_{address_};
};

TEST_F(ProgressView, ShowsALongCallsPercentageToThoseWhoMaySeeIt) {
  db_.run(kTorus);
  std::future<Failure> ending = db_.start("SELECT hccc_cover('torus', 519, 'tdb')");
  watcher_.wait_until(R"(SELECT count(*) = 1 FROM hccc_progress WHERE phase <> 'reading rows'
      AND percent = done * 100 / total AND started_at < now() - interval '1 s')");
  const std::string row =
      "SELECT pid, datname = current_database(), "
      "num_nonnulls(started_at, phase, done) FROM hccc_progress";
  const std::string pid = std::to_string(db_.pid());
  watcher_.run("CREATE ROLE onlooker; SET ROLE onlooker");
  EXPECT_EQ(watcher_.value(row), pid + "|t|0");
  EXPECT_EQ(watcher_.value("SELECT total, percent FROM hccc_progress"), "|");
  for (const std::string role : {"pg_read_all_stats", "postgres"}) {
    watcher_.run("RESET ROLE; GRANT " + role + " TO onlooker; SET ROLE onlooker");
    EXPECT_EQ(watcher_.value(row), pid + "|t|3");
    watcher_.run("RESET ROLE; REVOKE " + role + " FROM onlooker");
  }
  db_.cancel();
  EXPECT_EQ(ending.get().sqlstate, "57014");
  EXPECT_EQ(shown(), Rows());
}

TEST_F(ProgressView, IsClearedHoweverACallEnds) {
  const Rows reading = {std::to_string(db_.pid()) + "|reading rows"};
  for (const auto& [sql, code] : {
           std::pair("BEGIN; SELECT hccc_cover('held')", ""),
           {"SELECT hccc_cover(query => 'SELECT src, dst / (src - 2) FROM held')", "22012"},
       }) {
    std::future<Failure> ending = start_held(db_, sql);
    EXPECT_EQ(shown(), reading);
    watcher_.run("SELECT pg_advisory_unlock_all()");
    EXPECT_EQ(ending.get().sqlstate, code);
    EXPECT_EQ(shown(), Rows());
    db_.run("ROLLBACK");
  }

  std::future<Failure> ending = start_held(db_, "SELECT hccc_cover('held')");
  watcher_.run("SELECT pg_terminate_backend(" + std::to_string(db_.pid()) + ", 60000)");
  EXPECT_NE(ending.get().sqlstate, "");
  // One of these takes the place of the backend that ended.
  const Session first(address_);
  const Session second(address_);
  EXPECT_EQ(shown(), Rows());
}

TEST_F(ProgressView, LeavesTheRowOfACopyAlone) {
  std::future<Failure> ending = start_held(db_, "COPY (SELECT hccc_cover('held')) TO '/dev/null'");
  EXPECT_EQ(shown().size(), 1);
  EXPECT_EQ(watcher_.value("SELECT command, type, tuples_processed FROM pg_stat_progress_copy"),
            "COPY TO|FILE|0");
  db_.cancel();
  EXPECT_EQ(ending.get().sqlstate, "57014");
}

TEST_F(ProgressView, LeavesOutTheCheckOfOneRow) {
  std::future<Failure> ending =
      start_held(db_, "SELECT hccc_closes('held', '{\"src\": 1, \"dst\": 0}')");
  EXPECT_EQ(shown(), Rows());
  db_.cancel();
  EXPECT_EQ(ending.get().sqlstate, "57014");
}

TEST_F(ProgressView, HasPlainTypesAndACommentOnEachColumn) {
  EXPECT_EQ(db_.value(R"(SELECT count(*), count(col_description(attrelid, attnum)),
      bool_and(atttypid = ANY ('{int4,int8,text,timestamptz}'::regtype[]))
      FROM pg_attribute WHERE attrelid = 'hccc_progress'::regclass)"),
            "7|7|t");
}

}  // namespace
}  // namespace hccc::test
