// Errors from every side leave a usable connection, no thread and no memory behind.
#include <algorithm>
#include <fstream>

#include "postgres/faults/calls.hpp"

namespace hccc::test {
namespace {

using Errors = ServerTest;

std::int64_t private_kilobytes(int pid) {
  std::ifstream status("/proc/" + std::to_string(pid) + "/status");
  std::string word;
  while (status >> word && word != "RssAnon:") {
  }
  std::int64_t size = 0;
  status >> size;
  return size;
}

// Fails the first large allocation or thread start, then the second, and so on until none is left.
std::vector<Failure> inject_each_fault(Session& session, const std::string& call) {
  const std::string expected = session.value(call);
  std::vector<Failure> failures;
  for (;;) {
    const Failure failure = session.failure(
        "SET LOCAL hccc.inject_fault = " + std::to_string(failures.size() + 1) + "; " + call);
    if (failure.sqlstate.empty()) break;
    EXPECT_TRUE(contains(failure.text, "out of memory") || contains(failure.text, "start a thread"))
        << failure.text;
    EXPECT_TRUE(contains(failure.text, "HINT"));
    EXPECT_EQ(thread_count(session.pid()), 1);
    failures.push_back(failure);
  }
  EXPECT_EQ(session.value(call), expected);
  return failures;
}

TEST_F(Errors, TheMemoryCapStopsAnEndlessInput) {
  db_.run(R"(CREATE VIEW endless AS
             SELECT n AS src, n + 1 AS dst, 1 AS at FROM (SELECT generate_series(1, 1e15::bigint)) s (n);
             SET hccc.max_memory = '2MB')");
  for (const std::string& call : every_call("edges => 'endless'")) {
    const Failure failure = db_.failure(call);
    EXPECT_EQ(failure.sqlstate, "53200") << call;
    EXPECT_TRUE(contains(failure.text, "needs at least")) << failure.text;
    EXPECT_TRUE(contains(failure.text, "hccc.max_memory is 2048 kB")) << failure.text;
  }
  EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_cover(query => 'VALUES (1, 2), (2, 3), (3, 1)')"),
            1);
}

TEST_F(Errors, EveryLargeAllocationMayFail) {
  db_.run(kRings);
  for (const std::string& call : every_call("edges => 'rings'")) {
    SCOPED_TRACE(call);
    EXPECT_GT(inject_each_fault(db_, call).size(), 3);
  }
}

TEST_F(Errors, SoMayThoseForArrays) {
  db_.run(kRings);
  db_.run(R"(CREATE TABLE lists AS SELECT src, array_agg(dst) AS dst FROM rings GROUP BY src
             UNION ALL SELECT -n, '{}' FROM generate_series(1, 20000) n)");
  for (const std::string call : {"hccc_order('lists')", "hccc_rows(NULL::lists)"}) {
    SCOPED_TRACE(call);
    EXPECT_GT(inject_each_fault(db_, "SELECT count(*) FROM " + call).size(), 3);
  }
}

TEST_F(Errors, SoMayAThreadAndAWorkersAllocation) {
  db_.run(R"(CREATE TABLE many AS SELECT (n % 9001)::text AS src, (n / 50 % 9001)::text AS dst
             FROM generate_series(1, 560000) n WHERE n % 9001 < n / 50 % 9001 OR n % 100 < 99;
             SET hccc.max_threads = 3)");
  const auto failures =
      inject_each_fault(db_, "SELECT valid FROM hccc_verify('{}'::text[], 'many', 3)");
  // Once a worker runs, timing decides how many allocations come before the next thread's start.
  // Only the first start is sure to be hit, and the second may be hit twice.
  EXPECT_GE(std::ranges::count(failures, "53000", &Failure::sqlstate), 1);
  EXPECT_GE(std::ranges::count(failures, "53200", &Failure::sqlstate), 3);
}

TEST_F(Errors, TheUsersOwnErrorArrivesWhole) {
  db_.run(R"(
    CREATE FUNCTION trip(n int) RETURNS int LANGUAGE plpgsql AS $$
    BEGIN RAISE 'row %', n USING ERRCODE = 'U0001', DETAIL = 'my detail', HINT = 'my hint'; END $$;
    CREATE FUNCTION rows_until(last int) RETURNS TABLE (src int, dst int, at int) STABLE LANGUAGE sql AS
    'SELECT n, CASE WHEN n < last THEN n + 1 ELSE trip(n) END, 1 FROM generate_series(1, last) n';
    CREATE VIEW early AS SELECT * FROM rows_until(20000);
    CREATE VIEW late AS SELECT * FROM rows_until(600000))");
  std::vector<std::string> calls = every_call("edges => 'early'");
  calls.emplace_back("SELECT hccc_cover('late')");  // with a worker busy
  for (const std::string& call : calls) {
    const Failure failure = db_.failure(call);
    EXPECT_EQ(failure.sqlstate, "U0001") << call;
    EXPECT_TRUE(contains(failure.text, "my detail") && contains(failure.text, "my hint"));
    EXPECT_EQ(thread_count(db_.pid()), 1);
  }
}

TEST_F(Errors, CallsWorkInHandlersInEachOtherAndInAbandonedCursors) {
  db_.run(kRings);
  db_.run(R"(
    SET client_min_messages = warning;
    CREATE FUNCTION caught(call text) RETURNS text LANGUAGE plpgsql AS $$
    DECLARE result text;
    BEGIN
      SET LOCAL hccc.max_memory = '64kB';
      EXECUTE call;
      RETURN 'no error';
    EXCEPTION WHEN out_of_memory THEN
      EXECUTE call INTO result;
      RETURN result;
    END $$)");
  for (const std::string& call : every_call("edges => 'rings'")) {
    SCOPED_TRACE(call);
    const std::string expected = db_.value(call);
    EXPECT_EQ(db_.value("SELECT caught(" + db_.quote(call) + ")"), expected);
    if (contains(call, "hccc_track")) continue;  // it writes, so it cannot be part of a query
    const std::string loop = "SELECT md5 AS src, md5 AS dst FROM (" + call + ") inner_call";
    EXPECT_EQ(db_.value("SELECT hccc_cover(min_length => 1, query => " + db_.quote(loop) + ")"),
              expected);
  }
  for (const std::string function :
       {"cover", "edge_cover", "explain", "cycles", "leads", "order"}) {
    for (const std::string ending : {"ROLLBACK", "COMMIT", "CLOSE c; COMMIT"}) {
      db_.run("BEGIN; DECLARE c CURSOR FOR SELECT hccc_" + function + "('rings')");
      EXPECT_EQ(db_.rows("FETCH 2 FROM c").size(), 2);
      db_.run(ending);
    }
  }
  EXPECT_TRUE(db_.take_notices().empty());  // no warning of a leaked resource
}

TEST_F(Errors, TwoThousandCallsDoNotGrowTheBackend) {
  db_.run(R"(
    CREATE TABLE good AS SELECT (n % 40)::numeric AS src, (n * 7 + n / 40) % 40 AS dst, 1 AS at
    FROM generate_series(0, 79) n;
    CREATE VIEW bad AS SELECT src::text, dst::text, 1 / (dst - 39) AS at FROM good WHERE 1 / (dst - 39) < 9)");
  const std::vector<std::string> good = every_call("edges => 'good', k => 4", R"(, "effort": 0)");
  const std::vector<std::string> bad[] = {every_call("edges => 'bad'"),
                                          every_call("edges => 'good', source => 'none'")};
  const auto run_pairs = [&](std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      db_.run(good[i % good.size()]);
      ASSERT_EQ(db_.failure(bad[i % 2][i % good.size()]).sqlstate, i % 2 == 0 ? "22012" : "42703");
    }
  };
  run_pairs(12 * good.size());
  const std::int64_t before = private_kilobytes(db_.pid());
  run_pairs(1000);
  EXPECT_GT(before, 0);
  EXPECT_LT(private_kilobytes(db_.pid()) - before, 300);
}

TEST_F(Errors, OddIdsAndNamesWorkInEveryEncoding) {
  for (const std::string encoding : {"UTF8", "LATIN1", "EUC_JP", "SQL_ASCII"}) {
    SCOPED_TRACE(encoding);
    Session session(create_database("TEMPLATE template0 LOCALE 'C' ENCODING '" + encoding + "'") +
                    " client_encoding=UTF8");
    // The ids are compressed in one column and stored out of line in the other.
    session.run(R"sql(
      CREATE TABLE "§""; --" ("°'); --" text, "%s""±" text, at int);
      ALTER TABLE "§""; --" ALTER "%s""±" SET STORAGE EXTERNAL;
      INSERT INTO "§""; --" SELECT repeat('§"\' || n, 2000), repeat('§"\' || (n + 1) % 3, 2000), 1
      FROM generate_series(0, 2) n)sql");
    const std::string source = R"(edges => '"§""; --"', source => '°''); --', target => '%s"±')";
    for (const std::string& call : every_call(source)) EXPECT_NE(session.value(call), "") << call;
    EXPECT_EQ(session.value("SELECT vertex LIKE '§%' AND witness[1] = vertex AND hops -> 0 ->> "
                            "'source' = vertex FROM "
                            "hccc_explain(" +
                            source + ")"),
              "t");
    // A message is cut to length between characters, not inside one. SQL_ASCII knows of none.
    if (encoding == "SQL_ASCII") continue;
    for (const std::string pad : {"", "x"}) {
      EXPECT_EQ(session
                    .failure("SELECT hccc_cover(" + source + ", algorithm => '" + pad +
                             "' || repeat('§', 3000))")
                    .sqlstate,
                "22023");
    }
  }
}

TEST_F(Errors, RightsHoldInEveryFunction) {
  db_.run(R"(
    CREATE ROLE clerk;
    CREATE TABLE ledger (src int, dst int, at int, note text);
    INSERT INTO ledger VALUES (4, 5, 1, 'open'), (5, 6, 1, 'open'), (6, 4, 1, 'open');
    CREATE TABLE visible AS TABLE ledger;
    INSERT INTO ledger VALUES (7, 8, 1, 'secret'), (8, 9, 1, 'secret'), (9, 7, 1, 'secret');
    ALTER TABLE ledger ENABLE ROW LEVEL SECURITY;
    CREATE POLICY open_rows ON ledger USING (note = 'open');
    GRANT SELECT (src, dst, at) ON ledger TO clerk)");
  const std::vector<std::string> allowed = every_call("edges => 'ledger'");
  const std::vector<std::string> same_rows = every_call("edges => 'visible'");
  Session clerk(address_);
  clerk.run("SET SESSION AUTHORIZATION clerk");
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    if (contains(allowed[i], "hccc_rows")) {
      EXPECT_EQ(clerk.failure(allowed[i]).sqlstate, "42501");  // it returns the notes too
      continue;
    }
    EXPECT_EQ(clerk.value(allowed[i]), db_.value(same_rows[i])) << allowed[i];
    EXPECT_EQ(clerk.failure(same_rows[i]).sqlstate, "42501") << same_rows[i];
  }
  const Failure failure =
      clerk.failure(R"(SELECT hccc_explain('ledger', options => '{"key": "note"}'))");
  EXPECT_EQ(failure.sqlstate, "42501");
  EXPECT_FALSE(contains(failure.text, "secret"));
}

}  // namespace
}  // namespace hccc::test
