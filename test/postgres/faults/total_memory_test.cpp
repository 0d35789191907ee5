// hccc.max_total_memory, and the defaults of both caps.
#include <algorithm>
#include <list>

#include "base/machine_memory.hpp"
#include "postgres/faults/calls.hpp"
#include "server_support/cluster.hpp"

namespace hccc::test {
namespace {

// `ballast` takes some megabytes. After the same rows, `held` waits while advisory lock 1 is taken,
// and then fails if my.divisor is 0.
constexpr const char* kBallast = R"(
  CREATE TABLE ballast AS SELECT n AS src, n / 3 * 3 + (n + 1) % 3 AS dst FROM generate_series(0, 149999) n;
  CREATE VIEW held AS TABLE ballast UNION ALL SELECT 0, 1 / current_setting('my.divisor')::int
  WHERE (SELECT pg_advisory_xact_lock_shared(1)::text) = '')";
constexpr const char* kHeldCall =
    "SELECT count(*) FROM hccc_cover('held', options => '{\"effort\": 0}')";
constexpr const char* kBallastCall =
    "SELECT count(*) FROM hccc_cover('ballast', options => '{\"effort\": 0}')";

// A total in which one call over `ballast` just fits, so it fits only while no other holds a share.
std::string tight_total(Session& session) {
  const std::int64_t peak = session.number(
      "SET hccc.max_threads = 1; SELECT peak_bytes FROM hccc_summary('ballast', options => "
      "'{\"effort\": 0}')");
  std::int64_t megabytes = (peak >> 20) + 1;
  const auto setting = [&] {
    return "SET hccc.max_total_memory = '" + std::to_string(megabytes) + "MB';";
  };
  while (session.failure(setting() + kBallastCall).sqlstate.empty()) --megabytes;
  ++megabytes;
  return setting();
}

class TotalMemory : public ServerTest {
 protected:
  TotalMemory() {
    db_.run(kBallast);
    db_.run(tight_total(db_));
    gate_.run("SELECT pg_advisory_lock(1)");
  }
  std::future<Failure> hold(Session& session, const std::string& sql) {
    std::future<Failure> call = session.start(sql);
    gate_.wait_until(
        "SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted)");
    return call;
  }
  std::string probe() { return db_.failure(kBallastCall).sqlstate; }

  std::string holder_address_ = address_ + " options=-cmy.divisor=1";
  Session gate_{address_};
};

TEST(MemoryDefaults, FollowTheMachine) {
  Session session(create_database());
  session.run("SELECT hccc_cover(query => 'VALUES (1, 2)')");
  const auto megabytes = [&](const std::string& name) {
    return session.number("SELECT pg_size_bytes(current_setting('" + name + "')) >> 20");
  };
  const auto spare =
      static_cast<std::int64_t>(machine_memory() >> 20) - megabytes("shared_buffers");
  EXPECT_EQ(megabytes("hccc.max_memory"), spare / 4);
  EXPECT_EQ(megabytes("hccc.max_total_memory"), spare / 2);
  session.run("SET ROLE pg_monitor");
  EXPECT_EQ(session.failure("SET hccc.max_total_memory = '1TB'").sqlstate, "42501");
}

TEST_F(TotalMemory, SharesComeBackHoweverACallEnds) {
  const std::string caught = std::string("BEGIN; DO $$ BEGIN PERFORM FROM (") + kHeldCall +
                             ") c; EXCEPTION WHEN query_canceled THEN END $$";
  for (const std::string end : {"result", "error", "cancel", "subtransaction", "terminate"}) {
    SCOPED_TRACE(end);
    Session holder(holder_address_);
    if (end == "error") holder.run("SET my.divisor = 0");
    std::future<Failure> call = hold(holder, end == "subtransaction" ? caught : kHeldCall);
    const Failure refused = db_.failure(kBallastCall);
    EXPECT_EQ(refused.sqlstate, "53200");
    EXPECT_TRUE(contains(refused.text, "raise hccc.max_total_memory")) << refused.text;
    if (end == "terminate") {
      gate_.run("SELECT pg_terminate_backend(" + std::to_string(holder.pid()) + ", 60000)");
    } else if (end == "result" || end == "error") {
      gate_.run("SELECT pg_advisory_unlock(1), pg_advisory_lock(1)");
    } else {
      // A client's cancel request signals twice, and the second signal could land in the handler.
      gate_.run("SELECT pg_cancel_backend(" + std::to_string(holder.pid()) + ")");
    }
    const Failure failure = call.get();
    EXPECT_EQ(failure.sqlstate.empty(), end == "result" || end == "subtransaction") << failure.text;
    EXPECT_EQ(probe(), "");
  }
}

TEST_F(TotalMemory, CountsOtherDatabasesAndSparesSmallCalls) {
  Session elsewhere(create_database());
  elsewhere.run(kBallast);
  elsewhere.run(tight_total(elsewhere));
  Session holder(holder_address_);
  std::future<Failure> call = hold(holder, kHeldCall);
  EXPECT_EQ(elsewhere.failure(kBallastCall).sqlstate, "53200");
  elsewhere.run(R"(SET hccc.max_total_memory = '1MB'; CREATE TABLE small (src int, dst int);
      CREATE TRIGGER g AFTER INSERT OR UPDATE ON small FOR EACH ROW EXECUTE FUNCTION hccc_guard();
      INSERT INTO small VALUES (1, 2), (2, 3))");
  EXPECT_EQ(elsewhere.failure("INSERT INTO small VALUES (3, 1)").sqlstate, "23514");
  EXPECT_TRUE(contains(elsewhere.failure(kBallastCall).text, "hccc.max_total_memory is 1024 kB"));
  holder.cancel();
}

TEST_F(TotalMemory, CountsParallelWorkers) {
  db_.run("ALTER FUNCTION hccc_cover PARALLEL SAFE");
  Session holder(holder_address_);
  holder.run(
      "SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', "
      "'debug_parallel_query')");
  std::future<Failure> call = hold(holder, kHeldCall);
  EXPECT_EQ(gate_.value("SELECT backend_type FROM pg_stat_activity WHERE wait_event = 'advisory'"),
            "parallel worker");
  EXPECT_EQ(probe(), "53200");
  holder.cancel();
  EXPECT_EQ(call.get().sqlstate, "57014");
  EXPECT_EQ(probe(), "");
}

// Each call either waits at the gate with its rows, or has been refused.
TEST_F(TotalMemory, TenCallsStayUnderIt) {
  constexpr std::int64_t kTotal = std::int64_t{20} << 20;
  const std::int64_t least = 150000 * (8 + 8);  // Two ends of each edge, and its vertex's id.
  std::list<Session> sessions;
  std::vector<std::future<Failure>> calls;
  for (int i = 0; i < 10; ++i) {
    sessions.emplace_back(holder_address_)
        .run("SET hccc.max_total_memory = " + std::to_string(kTotal >> 10));
    calls.push_back(sessions.back().start(kHeldCall));
  }
  const auto refused = [&] {
    return std::ranges::count_if(calls, [](const auto& call) {
      return call.wait_for(std::chrono::milliseconds(1)) == std::future_status::ready;
    });
  };
  const std::string waiting =
      "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted";
  while (refused() + gate_.number(waiting) < 10) {
  }
  EXPECT_GT(gate_.number(waiting), 0);
  EXPECT_LE(gate_.number(waiting) * least, kTotal);
  gate_.run("SELECT pg_advisory_unlock(1)");
  for (std::future<Failure>& call : calls) {
    const Failure failure = call.get();
    EXPECT_TRUE(failure.sqlstate.empty() || failure.sqlstate == "53200") << failure.text;
  }
  EXPECT_EQ(probe(), "");
}

TEST(TotalMemoryOfOtherServers, APreparedTransactionHoldsNoneAndAStandbyHasItsOwn) {
  const Cluster primary({"max_prepared_transactions=1"});
  Session session(primary.address());
  session.run(std::string("CREATE EXTENSION hccc;") + kBallast);
  const std::string tight = tight_total(session);
  session.run(tight + "BEGIN;" + kBallastCall + "; PREPARE TRANSACTION 'p'");
  EXPECT_EQ(session.number(kBallastCall), 50000);

  const auto standby = Cluster::standby_of(primary);
  Session reader(standby->address());
  Session holder(standby->address() + " options=-cmy.divisor=1");
  reader.run("SET hccc.max_threads = 1;" + tight + "SELECT pg_advisory_lock(1)");
  std::future<Failure> call = holder.start(kHeldCall);
  reader.wait_until("SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)");
  EXPECT_EQ(reader.failure(kBallastCall).sqlstate, "53200");
  EXPECT_EQ(session.number(kBallastCall), 50000);
  holder.cancel();
  call.get();
  EXPECT_EQ(reader.number(kBallastCall), 50000);
}

}  // namespace
}  // namespace hccc::test
