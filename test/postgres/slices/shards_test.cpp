// The recipe of docs/scaling.md, on three further clusters.
#include <array>
#include <regex>

#include "postgres/faults/calls.hpp"
#include "postgres/slices/ledger.hpp"
#include "server_support/cluster.hpp"
#include "server_support/pages.hpp"

namespace hccc::test {
namespace {

constexpr const char* kPage = "docs/scaling.md";
constexpr std::array kShardNames = {"january", "february", "march"};

std::string rewritten(const std::string& text, const std::string& pattern, const std::string& to) {
  const std::regex expression(pattern);
  if (!std::regex_search(text, expression))
    throw std::runtime_error("no " + pattern + " in the recipe");
  return std::regex_replace(text, expression, to);
}

class ThreeShards : public ServerTest {
 protected:
  ThreeShards() { db_.run(kLedgerTable + ("INSERT INTO ledger " + rows_)); }

  // Each shard gets the rows that meet its condition.
  void split(const std::array<std::string, 3>& conditions, const std::string& on_shard,
             std::string on_coordinator) {
    db_.run("DROP EXTENSION IF EXISTS postgres_fdw CASCADE; DROP TABLE IF EXISTS candidates");
    for (std::size_t i = 0; i < shards_.size(); ++i) {
      Session(shards_[i].address())
          .run("DROP TABLE IF EXISTS ledger CASCADE;" + (kLedgerTable + on_shard) +
               "INSERT INTO ledger SELECT * FROM (" + rows_ + ") r WHERE " + conditions[i]);
      on_coordinator = rewritten(on_coordinator,
                                 "'" + (kShardNames[i] + std::string(".example', dbname 'bank'")),
                                 "'" + shards_[i].folder() + "', dbname 'postgres'");
    }
    db_.run(rewritten(on_coordinator, "user 'analyst'", "user 'postgres'"));
  }

  void expect_the_answers_of_the_whole(const std::string& more_options) {
    const std::string options =
        R"(5, options => '{"time": "sent_at", "window": "7 days")" + more_options + "}')";
    for (const std::string& question :
         {"SELECT * FROM hccc_rows(NULL::@, " + options + " ORDER BY id",
          "SELECT cycle, hops FROM hccc_cycles('@', " + options + " ORDER BY 1"}) {
      const std::vector<std::string> whole = db_.rows(rewritten(question, "@", "ledger"));
      EXPECT_GT(whole.size(), 10);
      EXPECT_EQ(db_.rows(rewritten(question, "@", "candidates")), whole);
    }
    EXPECT_EQ(db_.value("SELECT valid, minimal FROM hccc_verify(ARRAY(SELECT hccc_cover("
                        "'candidates', " +
                        options + "), 'ledger', " + options),
              "t|t");
    EXPECT_LT(db_.number("SELECT count(*) FROM candidates"), kRowCount * 2 / 3);
  }

  // Starts a call, and returns once all shards are inside theirs at the same time.
  std::future<Failure> start_and_stall() {
    for (std::size_t i = 0; i < shards_.size(); ++i) {
      lockers_[i] = std::make_unique<Session>(shards_[i].address());
      lockers_[i]->run("BEGIN; LOCK ledger");
    }
    std::future<Failure> ending = db_.start(recipe_in(kPage, "asking"));
    for (const Cluster& shard : shards_) {
      Session(shard.address())
          .wait_until("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'relation'");
    }
    return ending;
  }

  void expect_no_work_on(std::size_t shard) {
    Session(shards_[shard].address()).wait_until(R"(
        SELECT count(*) = 0 FROM pg_stat_activity
        WHERE application_name = 'postgres_fdw' AND state <> 'idle')");
    lockers_[shard].reset();
  }

  // 90 days.
  static constexpr int kRowCount = 12'960;
  const std::string rows_ = ledger_rows(kRowCount, 400, "10 minutes");
  std::array<Cluster, 3> shards_;
  std::array<std::unique_ptr<Session>, 3> lockers_;
};

// One test, since clusters take a while to start.
TEST_F(ThreeShards, GiveTheAnswersOfTheWholeLedgerOrFailTogether) {
  const std::string on_shard = recipe_in(kPage, "each shard");
  const std::string on_coordinator = recipe_in(kPage, "the coordinator");

  std::string by_list = rewritten(on_coordinator, R"(RANGE \(sent_at\))", "LIST (currency)");
  for (const auto& [month, currency] : {std::pair("1", "CHF"), {"2", "EUR"}, {"3", "USD"}}) {
    by_list =
        rewritten(by_list, R"(FROM \('2026-0)" + (month + std::string(R"(-01'\) TO \(.*?\))")),
                  "IN ('" + (currency + std::string("')")));
  }
  split({"currency = 'CHF'", "currency = 'EUR'", "currency = 'USD'"},
        rewritten(on_shard, R"("margins": true)", R"("per": "currency")"), by_list);
  expect_the_answers_of_the_whole(R"(, "per": "currency")");

  // The second border makes a shard that is shorter than the window.
  for (const std::string border : {"'2026-03-01'", "'2026-02-03'"}) {
    split({"sent_at < '2026-02-01'", "sent_at >= '2026-02-01' AND sent_at < " + border,
           "sent_at >= " + border},
          on_shard, rewritten(on_coordinator, "'2026-03-01'", border));
    expect_the_answers_of_the_whole("");
  }
  EXPECT_GT(db_.number(R"(
      SELECT count(*) FROM hccc_cycles('candidates', options => '{"time": "sent_at", "window": "7 days"}')
      WHERE hops->0->>'time' < '2026-02-01' AND hops->-1->>'time' >= '2026-02-03')"),
            0);
  EXPECT_FALSE(db_.rows(recipe_in(kPage, "asking")).empty());

  std::future<Failure> ending = start_and_stall();
  db_.cancel();
  EXPECT_EQ(ending.get().sqlstate, "57014");
  for (const std::size_t shard : {0, 1, 2}) expect_no_work_on(shard);

  ending = start_and_stall();
  shards_[1].stop("immediate");
  EXPECT_TRUE(contains(ending.get().text, "server closed the connection unexpectedly"));
  for (const std::size_t shard : {0, 2}) expect_no_work_on(shard);
}

}  // namespace
}  // namespace hccc::test
