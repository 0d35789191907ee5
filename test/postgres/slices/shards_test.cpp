// The example of docs/scaling.md, on three further clusters.
#include <array>
#include <regex>

#include "postgres/slices/ledger.hpp"
#include "server_support/cluster.hpp"
#include "server_support/database.hpp"
#include "server_support/pages.hpp"

namespace hccc::test {
namespace {

constexpr const char* kPage = "docs/scaling.md";
constexpr std::array kShardNames = {"january", "february", "march"};

enum Step : int { kSurvey, kSearch };

std::string rewritten(const std::string& text, const std::string& pattern, const std::string& to) {
  const std::regex expression(pattern);
  if (!std::regex_search(text, expression))
    throw std::runtime_error("no " + pattern + " in the example");
  return std::regex_replace(text, expression, to);
}

class ThreeShards : public ServerTest {
 protected:
  ThreeShards() {
    // 90 days.
    const std::string rows = ledger_rows(12'960, 400, "10 minutes");
    std::string coordinator = recipe_in(kPage, "the coordinator");
    for (std::size_t i = 0; i < shards_.size(); ++i) {
      Session(shards_[i].address())
          .run(recipe_in(kPage, "each shard") + kLedgerTable +
               "INSERT INTO ledger SELECT * FROM (" + rows +
               ") r WHERE extract(month FROM sent_at) = " + std::to_string(i + 1));
      coordinator =
          rewritten(coordinator, "'" + (kShardNames[i] + std::string(".example', dbname 'bank'")),
                    "'" + shards_[i].folder() + "', dbname 'postgres'");
    }
    db_.run(rewritten(coordinator, "user 'analyst'", "user 'postgres'") + "CREATE TABLE whole AS " +
            rows);
  }

  // Starts a call, and returns once all shards are in that step at the same time.
  std::future<Failure> start_and_stall(Step step,
                                       const std::string& call = recipe_in(kPage, "asking")) {
    for (std::size_t i = 0; i < shards_.size(); ++i) {
      lockers_[i] = std::make_unique<Session>(shards_[i].address());
      lockers_[i]->run("SELECT pg_advisory_lock(" + std::to_string(step) + ")");
    }
    std::future<Failure> ending = db_.start(call);
    for (const Cluster& shard : shards_) {
      Session(shard.address())
          .wait_until("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'advisory'");
    }
    return ending;
  }

  // A condition that postgres_fdw sends, and that waits for the lock of its step. It knows
  // hccc_shard_rows by the setting which that function has.
  void add_stalling_condition() {
    const std::string function = R"(
        CREATE FUNCTION stall(bigint) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$ BEGIN
            PERFORM pg_advisory_xact_lock_shared((current_setting('client_min_messages') = 'warning')::int);
            RETURN true;
        END $$;)";
    db_.run(function + R"(ALTER EXTENSION hccc ADD FUNCTION stall;
        ALTER TABLE ledger RENAME TO unstalled;
        CREATE VIEW ledger AS SELECT * FROM unstalled WHERE stall(id))");
    for (std::size_t i = 0; i < shards_.size(); ++i) {
      Session(shards_[i].address()).run(function);
      db_.run(std::string("ALTER SERVER ") + kShardNames[i] + " OPTIONS (extensions 'hccc')");
    }
  }

  void expect_no_work_on(std::size_t shard) {
    Session(shards_[shard].address()).wait_until(R"(
        SELECT count(*) = 0 FROM pg_stat_activity
        WHERE application_name = 'postgres_fdw' AND state <> 'idle')");
    lockers_[shard].reset();
  }

  std::array<Cluster, 3> shards_;
  std::array<std::unique_ptr<Session>, 3> lockers_;
};

// One test, since clusters take a while to start.
TEST_F(ThreeShards, WorkAtTheSameTimeAndFailTogether) {
  const std::string rings =
      R"(SELECT cycle, hops FROM hccc_cycles('@', options => '{"time": "sent_at", "window": "7 days"}')
         ORDER BY 1)";
  const Rows whole = db_.rows(rewritten(rings, "@", "whole"));
  EXPECT_GT(whole.size(), 10);
  EXPECT_EQ(db_.rows(rewritten(rings, "@", "ledger")), whole);
  EXPECT_FALSE(db_.rows(recipe_in(kPage, "asking")).empty());

  add_stalling_condition();
  std::future<Failure> ending = start_and_stall(kSearch);
  db_.cancel();
  EXPECT_EQ(ending.get().sqlstate, "57014");
  for (const std::size_t shard : {0, 1, 2}) expect_no_work_on(shard);

  // Rows that are deleted during the survey are still there for the search.
  db_.run("CREATE TABLE found (cycle text[], hops jsonb)");
  ending = start_and_stall(kSurvey, "INSERT INTO found " + rewritten(rings, "@", "ledger"));
  Session(shards_[2].address()).run("DELETE FROM ledger WHERE id % 2 = 0");
  for (std::unique_ptr<Session>& locker : lockers_) locker.reset();
  EXPECT_EQ(ending.get().sqlstate, "");
  EXPECT_EQ(db_.rows("TABLE found ORDER BY 1"), whole);

  ending = start_and_stall(kSearch);
  shards_[1].stop("immediate");
  EXPECT_TRUE(contains(ending.get().text, "server closed the connection unexpectedly"));
  for (const std::size_t shard : {0, 2}) expect_no_work_on(shard);

  EXPECT_TRUE(contains(db_.failure(recipe_in(kPage, "asking")).text, "could not connect"));
  shards_[1].start();
  EXPECT_FALSE(db_.rows(recipe_in(kPage, "asking")).empty());
}

}  // namespace
}  // namespace hccc::test
