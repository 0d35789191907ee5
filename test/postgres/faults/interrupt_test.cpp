// Cancel, timeout, terminate and shutdown. A call that ignored them would run into the test's time
// limit. How soon they land is measured in bench/.
#include <thread>

#include "postgres/faults/calls.hpp"
#include "server_support/cluster.hpp"

namespace hccc::test {
namespace {

using Interrupts = ServerTest;
using Stopwatch = std::chrono::steady_clock;

// Never ends by itself. A timeout that fires as a statement ends would fail the next one.
std::string then_sleep(const std::string& call) {
  return "SELECT pg_sleep(600) FROM (" + call + ") c WHERE c::text <> ''";
}

Failure time_out(Session& session, const std::string& call, Stopwatch::duration after) {
  const auto milliseconds = 1 + after / std::chrono::milliseconds(1);
  return session.failure("SET LOCAL statement_timeout = " + std::to_string(milliseconds) + "; " +
                         then_sleep(call));
}

TEST_F(Interrupts, CancelAndTerminateEndEverySearch) {
  db_.run(kTorus);
  const auto start = Stopwatch::now();
  db_.run("SELECT * FROM hccc_verify('{}'::int[], 'torus', 3)");
  const auto past_loading = 2 * (Stopwatch::now() - start);
  for (const std::string& call : every_call("edges => 'torus', k => 519")) {
    SCOPED_TRACE(call);
    Session session(address_);
    std::future<Failure> ending = session.start(call);
    ASSERT_EQ(ending.wait_for(past_loading), std::future_status::timeout) << ending.get().text;
    session.cancel();
    EXPECT_EQ(ending.get().sqlstate, "57014");
    EXPECT_EQ(thread_count(session.pid()), 1);

    ending = session.start(call);
    ASSERT_EQ(ending.wait_for(past_loading), std::future_status::timeout) << ending.get().text;
    EXPECT_EQ(
        db_.value("SELECT pg_terminate_backend(" + std::to_string(session.pid()) + ", 60000)"),
        "t");
    EXPECT_NE(ending.get().sqlstate, "");
  }
  EXPECT_EQ(db_.number("SELECT 1"), 1);  // a crash would have closed every connection
}

// The moments are spread over a whole run, so that each phase is hit.
TEST_F(Interrupts, ATimeoutAtAnyMomentLeavesTheConnectionWhole) {
  db_.run(kRings);
  for (const std::string& call : every_call("edges => 'rings'")) {
    SCOPED_TRACE(call);
    const auto start = Stopwatch::now();
    const std::string expected = db_.value(call);
    const auto whole = Stopwatch::now() - start;
    for (int step = 0; step < 6; ++step) {
      EXPECT_EQ(time_out(db_, call, whole * step / 6).sqlstate, "57014");
    }
    EXPECT_EQ(db_.value(call), expected);
  }
}

TEST_F(Interrupts, ReachAnEndlessScanOfArrays) {
  for (const std::string list : {"'{}'::int[]", "array_fill(1, '{1000000}')"}) {
    const std::string rows = "SELECT 0, " + list + " FROM (SELECT generate_series(1, 1e15)) s";
    const std::string call = "SELECT hccc_order(query => " + db_.quote(rows) + ")";
    EXPECT_EQ(time_out(db_, call, std::chrono::milliseconds(100)).sqlstate, "57014");
  }
}

TEST_F(Interrupts, ReachACallWhileItsWorkersRun) {
  db_.run(kTorus);
  const std::string call =
      R"(SELECT count(*) FROM hccc_cover('torus', 5, options => '{"effort": 0}'))";
  const auto start = Stopwatch::now();
  db_.run(call);
  const auto whole = Stopwatch::now() - start;
  for (int step = 1; step < 12; ++step) {
    Session session(address_);
    std::future<Failure> ending = session.start(then_sleep(call));
    std::this_thread::sleep_for(whole * step / 12);
    db_.run("SELECT pg_terminate_backend(" + std::to_string(session.pid()) + ")");
    EXPECT_NE(ending.get().sqlstate, "");

    EXPECT_EQ(time_out(db_, call, whole * step / 12).sqlstate, "57014");
    EXPECT_EQ(thread_count(db_.pid()), 1);
  }
}

TEST_F(Interrupts, HarmlessOnesChangeNothing) {
  db_.run(kRings);
  Session other(address_);
  const std::string nudge = "SELECT pg_log_backend_memory_contexts(" + std::to_string(db_.pid()) +
                            "), pg_reload_conf(), pg_notify('news', '')";
  db_.run("LISTEN news; SET client_connection_check_interval = 1");
  for (const std::string& call : every_call("edges => 'rings'")) {
    const std::string expected = db_.value(call);
    auto result = std::async(std::launch::async, [&] { return db_.value(call); });
    do {
      other.run(nudge);
    } while (result.wait_for(std::chrono::milliseconds(3)) == std::future_status::timeout);
    EXPECT_EQ(result.get(), expected) << call;
  }
}

TEST(Shutdown, AFastOneEndsEveryCallAndNeedsNoRecovery) {
  const Cluster cluster;
  Session(cluster.address()).run(std::string("CREATE EXTENSION hccc;") + kTorus);
  std::vector<std::unique_ptr<Session>> sessions;
  std::vector<std::future<Failure>> endings;
  // Started one after the other, so the first are searching while the last still load.
  for (const std::string& call : every_call("edges => 'torus', k => 519")) {
    endings.push_back(
        sessions.emplace_back(std::make_unique<Session>(cluster.address()))->start(call));
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  cluster.stop("fast");
  for (std::future<Failure>& ending : endings) EXPECT_NE(ending.get().sqlstate, "");
  cluster.start();
  EXPECT_TRUE(contains(cluster.log(), "terminating connection due to administrator command"));
  EXPECT_FALSE(contains(cluster.log(), "recovery"));
  EXPECT_FALSE(contains(cluster.log(), "terminated by signal"));
}

TEST_F(Interrupts, ProgressNamesThePhaseAndItsShare) {
  db_.run(kTorus);
  for (int seconds = 1;; seconds *= 2) {
    db_.failure("SET LOCAL statement_timeout = " + std::to_string(seconds * 1000 + 200) +
                R"(; SELECT hccc_cover('torus', 519, options => '{"progress": true}'))");
    const std::vector<std::string> notices = db_.take_notices();
    if (!notices.empty() && contains(notices.back(), "hccc: finding a cover, ")) {
      EXPECT_TRUE(contains(notices.back(), "%"));
      break;
    }
    ASSERT_LT(seconds, 30);
  }
  db_.run(R"(SELECT hccc_cover(options => '{"progress": true}', query => $$
      SELECT n AS src, n AS dst FROM generate_series(1, 12) n WHERE pg_sleep(0.1 + n * 0)::text = ''$$))");
  EXPECT_TRUE(contains(db_.take_notices().at(0), "hccc: reading rows"));
}

}  // namespace
}  // namespace hccc::test
