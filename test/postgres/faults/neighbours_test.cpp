// A call among other clients, and over other servers.
#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <fstream>
#include <thread>

#include "postgres/faults/calls.hpp"
#include "server_support/cluster.hpp"

namespace hccc::test {
namespace {

using Traffic = ServerTest;

// pgbench drops a client at its first error, so cancels are caught in PL/pgSQL, and any other error
// fails the run. A cancel is sent only while its target holds a lock that it takes inside the
// block. Most turns end before a cancel can reach them, so every 64th repeats its call until one
// does.
TEST_F(Traffic, SixteenClientsGetValidCoversBesideWritersAndCancels) {
  db_.run(R"(
    CREATE TABLE live AS SELECT (random() * 400)::int AS src, (random() * 400)::int AS dst
    FROM generate_series(1, 900);
    CREATE TABLE outcomes (outcome text);
    CREATE TABLE picked (turn int);
    CREATE SEQUENCE turns;
    CREATE FUNCTION is_right(algorithm text) RETURNS boolean STABLE LANGUAGE sql AS $$
      SELECT valid AND (minimal OR algorithm IN ('bur', 'darc-dv'))
      FROM hccc_verify(ARRAY(SELECT hccc_cover('live', 4, algorithm)), 'live', 4) $$;
    CREATE PROCEDURE investigate(pick int) LANGUAGE plpgsql AS $$
    DECLARE
      algorithms text[] := '{auto, exact, tdb, tdb+, tdb++, bur, bur+, darc-dv}';
      turn int := nextval('turns');
      deadline timestamptz := clock_timestamp() + interval '1 minute';
      outcome text;
    BEGIN
      BEGIN
        PERFORM pg_advisory_xact_lock(1, turn);
        outcome := is_right(algorithms[pick]);
        WHILE turn % 64 = 0 AND outcome = 'true' LOOP
          outcome := is_right(algorithms[pick]);
          IF clock_timestamp() > deadline THEN outcome := 'never cancelled'; END IF;
        END LOOP;
        -- Waits for a canceller that has already picked this turn.
        PERFORM pg_advisory_xact_lock(2, turn);
        PERFORM pg_sleep(0.001);
      EXCEPTION WHEN query_canceled THEN
        outcome := 'cancelled';
      END;
      INSERT INTO outcomes VALUES (outcome);
    END $$)");
  const std::string script = std::string(std::getenv("PGHOST")) + "/traffic.sql";
  std::ofstream(script) << "\\set pick random(1, 8)\nCALL investigate(:pick);\n";
  auto clients = std::async(std::launch::async, [&] {
    return run_program({"pgbench", "-n", "-c", "16", "-t", "40", "-f", script, address_});
  });
  Session writer(address_);
  while (clients.wait_for(std::chrono::milliseconds(5)) == std::future_status::timeout) {
    writer.run("UPDATE live SET dst = (random() * 400)::int WHERE random() < 0.02");
    // Each turn is cancelled at most once: a second cancel could land in the handler.
    db_.run(R"(
      WITH target AS MATERIALIZED (
        SELECT pid, objid::int AS turn FROM pg_locks
        WHERE locktype = 'advisory' AND classid = 1 AND objid::int NOT IN (TABLE picked)
        ORDER BY random() LIMIT 1),
      noted AS (INSERT INTO picked SELECT turn FROM target)
      SELECT pg_cancel_backend(pid) FROM target
      WHERE CASE WHEN pg_try_advisory_xact_lock(2, turn) THEN NOT pg_try_advisory_xact_lock(1, turn) END)");
  }
  EXPECT_TRUE(contains(clients.get(), "processed: 640/640"));
  EXPECT_EQ(db_.rows("SELECT DISTINCT outcome FROM outcomes ORDER BY 1"),
            (std::vector<std::string>{"cancelled", "true"}));
  EXPECT_GE(db_.number("SELECT count(*) FROM outcomes WHERE outcome = 'cancelled'"), 640 / 64);
}

std::string free_port() {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  socklen_t size = sizeof address;
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const bool bound = bind(probe, reinterpret_cast<sockaddr*>(&address), size) == 0 &&
                     getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size) == 0;
  close(probe);
  if (!bound) throw std::runtime_error("no free port on loopback");
  return std::to_string(ntohs(address.sin_port));
}

// Over TCP it lets in only a role that can read one table.
struct Shard {
  Shard() {
    Session(cluster.address())
        .run(
            "CREATE TABLE ledger (id int, src int, dst int, memo text);"
            "CREATE ROLE reader LOGIN; GRANT SELECT ON ledger TO reader");
    std::ofstream(cluster.folder() + "/data/pg_hba.conf")
        << "local all all trust\nhost postgres reader 127.0.0.1/32 trust\n";
    cluster.stop("fast");
    cluster.start();
  }

  std::string port = free_port();
  Cluster cluster{{"listen_addresses=127.0.0.1", "port=" + port, "log_statement=all"}};
};

using Shards = ServerTest;

TEST_F(Shards, GiveTheCoverOfTheWholeLedgerOrAnError) {
  // A row's shard follows from its id, so most cycles have rows on both.
  const std::string rows =
      "SELECT n AS id, n % 1009 AS src, n * n / 7 % 1009 AS dst, 'private' AS memo "
      "FROM generate_series(0, 3999) n";
  db_.run("CREATE EXTENSION postgres_fdw; CREATE TABLE whole AS " + rows +
          "; CREATE TABLE ledger (LIKE whole) PARTITION BY RANGE (id)");
  const Shard shards[2];
  for (int i = 0; i < 2; ++i) {
    const std::string name = "shard" + std::to_string(i);
    Session(shards[i].cluster.address())
        .run("INSERT INTO ledger " + rows + " WHERE n / 2000 = " + std::to_string(i));
    db_.run("CREATE SERVER " + name +
            " FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '" +
            shards[i].port + "', dbname 'postgres'); CREATE USER MAPPING FOR postgres SERVER " +
            name + " OPTIONS (user 'reader'); CREATE FOREIGN TABLE " + name +
            " PARTITION OF ledger FOR VALUES FROM (" + std::to_string(i * 2000) + ") TO (" +
            std::to_string(i * 2000 + 2000) + ") SERVER " + name +
            " OPTIONS (table_name 'ledger')");
  }
  EXPECT_EQ(db_.rows("SELECT hccc_cover('ledger')"), db_.rows("SELECT hccc_cover('whole')"));
  EXPECT_EQ(db_.value(R"(SELECT valid FROM hccc_verify(
      ARRAY(SELECT hccc_cover('shard0') UNION SELECT hccc_cover('shard1')), 'ledger'))"),
            "f");
  for (const Shard& shard : shards) {
    EXPECT_TRUE(contains(shard.cluster.log(), "SELECT src, dst FROM public.ledger"));
    EXPECT_FALSE(contains(shard.cluster.log(), "memo FROM public.ledger"));
  }

  // The second shard stalls after half of its rows, and is killed there.
  Session second(shards[1].cluster.address());
  second.run(R"(ALTER TABLE ledger ENABLE ROW LEVEL SECURITY; CREATE POLICY stall ON ledger
                USING (CASE WHEN id = 3000 THEN pg_sleep(600 + id * 0)::text = '' ELSE true END))");
  std::future<Failure> ending = db_.start("SELECT hccc_cover('ledger')");
  second.wait_until("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
  shards[1].cluster.stop("immediate");
  EXPECT_TRUE(contains(ending.get().text, "server closed the connection unexpectedly"));
  EXPECT_GT(db_.number("SELECT count(*) FROM hccc_cover('shard0')"), 0);
}

}  // namespace
}  // namespace hccc::test
