// What a job that nobody watches relies on, for covers and for leads: its notes, its definitions,
// its columns, and an error when it reads nothing.
#include "postgres/tracking/case_fixture.hpp"

namespace hccc::test {
namespace {

class Jobs : public ServerTest, public testing::WithParamInterface<std::string> {
 protected:
  Jobs() { db_.run(std::string(kPayments) + kFirstLap); }

  static std::string track(const std::string& arguments) {
    return "SELECT " + GetParam() + "('job', " + arguments + ", replace => true)";
  }
};

TEST_P(Jobs, NotesHoldTheNoticesOfEachRunThoughNobodyListens) {
  db_.run(track("'payments'") + "; INSERT INTO payments (sender) VALUES ('lost')");
  db_.take_notices();
  db_.run("SELECT hccc_refresh('job')");
  const Rows said = db_.take_notices();
  const Rows noted = db_.rows("SELECT message FROM hccc_run_notes WHERE run = 2");
  ASSERT_EQ(noted.size(), said.size());
  for (std::size_t i = 0; i < said.size(); ++i) EXPECT_TRUE(contains(said[i], noted[i])) << said[i];
  db_.run("SET client_min_messages = error; SELECT hccc_refresh('job')");
  EXPECT_EQ(db_.rows("SELECT run, message FROM hccc_run_notes WHERE kind = '01H02' ORDER BY 1"),
            (Rows{"2|skipped 1 row with a NULL in a column that is used",
                  "3|skipped 1 row with a NULL in a column that is used"}));
}

TEST_P(Jobs, EachRunKeepsTheDefinitionThatWasInForce) {
  db_.run(track("'payments', 5") + "; ALTER TABLE payments RENAME TO moves;" + track("'moves', 3"));
  EXPECT_EQ(
      db_.rows("SELECT run, edges, k, source, target, role FROM hccc_run_definitions ORDER BY 1"),
      (Rows{"1|public.payments|5|sender|receiver|postgres",
            "2|public.moves|3|sender|receiver|postgres"}));
}

TEST_P(Jobs, ANewColumnChangesNothing) {
  db_.run(
      "ALTER TABLE payments RENAME sender TO lender; ALTER TABLE payments RENAME receiver TO "
      "borrower; ALTER TABLE payments DROP sent_at;" +
      track("'payments'"));
  const std::string result =
      "SELECT v::text FROM hccc_current v UNION ALL SELECT (source, target, options)::text FROM "
      "hccc_tracked";
  const Rows before = db_.rows(result);
  const Rows cases = all_case_views(db_);
  ASSERT_EQ(before.size(), 2);
  db_.run(R"(ALTER TABLE payments ADD source text DEFAULT 'app', ADD target text DEFAULT 'bank',
      ADD amount_usd numeric DEFAULT 1, ADD created_at timestamptz DEFAULT now(), ADD currency text,
      ADD status text DEFAULT 'failed'; UPDATE payments SET currency = (ARRAY['EUR', 'USD'])[id % 2 + 1];
      SELECT hccc_refresh('job'), hccc_refresh('job', fresh => true))");
  EXPECT_EQ(db_.rows(result), before);
  EXPECT_EQ(all_case_views(db_), cases);
}

TEST_P(Jobs, AWhereThatLeavesNoRowFailsAndKeepsTheResult) {
  db_.run("ALTER TABLE payments ADD status text DEFAULT 'settled'");
  EXPECT_TRUE(fails(db_, track(R"('payments', options => '{"where": {"status": "SETTLED"}}')"),
                    "P0002", "letter case"));
  db_.run(track(R"('payments', options => '{"where": {"status": "settled"}}')"));
  const Rows before = all_views(db_);
  db_.run("UPDATE payments SET status = 'booked'");
  EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('job')", "P0002"));
  EXPECT_EQ(all_views(db_), before);
  // The conditions are not to blame for this.
  db_.run("TRUNCATE payments; SELECT hccc_refresh('job')");
  EXPECT_NE(db_.rows("SELECT 1 FROM hccc_run_notes WHERE run = 2 AND kind = '01H03'"), Rows{});
}

INSTANTIATE_TEST_SUITE_P(Tracked, Jobs, testing::Values("hccc_track", "hccc_track_leads"));

class LeadJobs : public ServerTest {};

TEST_F(LeadJobs, FailIfTheirQueryOrTheirNullsLeaveNoRow) {
  db_.run(std::string(kPayments) + kFirstLap + R"(SELECT hccc_track_leads('job',
      query => 'SELECT * FROM payments WHERE amount > 0', options => '{"key": "id"}'))");
  const Rows before = all_case_views(db_);
  for (const std::string change : {"amount = -amount", "receiver = NULL"})
    EXPECT_TRUE(
        fails(db_, "UPDATE payments SET " + change + "; SELECT hccc_refresh('job')", "P0002"));
  EXPECT_EQ(all_case_views(db_), before);
}

}  // namespace
}  // namespace hccc::test
