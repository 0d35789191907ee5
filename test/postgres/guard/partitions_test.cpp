// Which partitions a check reads and locks.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

std::string part_of(const std::string& parent, const std::string& name, const std::string& bounds) {
  return "CREATE TABLE " + name + " PARTITION OF " + parent + " FOR VALUES " + bounds + ";";
}

class Partitions : public LiveTest {
 protected:
  void make_table(const std::string& partitioning, const std::string& per = R"("tenant")") {
    db_.run(
        "DROP TABLE IF EXISTS e; CREATE TABLE e (src int, dst int, tenant int, month int, region "
        "varchar DEFAULT 'x') PARTITION BY " +
        partitioning + "CREATE INDEX ON e (src); CREATE INDEX ON e (dst);" +
        guard_on("e", R"(, "per": )" + per));
  }

  // The tables, not indexes, that the statement leaves locked. It is rolled back.
  std::string locked_by(const std::string& sql) {
    db_.run("BEGIN;" + sql);
    std::string names = db_.value(R"(
      SELECT string_agg(DISTINCT relname, ' ') FROM pg_locks JOIN pg_class c ON c.oid = relation
      WHERE pid = pg_backend_pid() AND relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p'))");
    db_.run("ROLLBACK");
    return names;
  }

  const std::string by_tenant_ = "LIST (tenant);" + part_of("e", "a", "IN (1)") +
                                 part_of("e", "b", "IN (2, 3)") +
                                 "CREATE TABLE c PARTITION OF e DEFAULT;";
  // Tenant 2 shares its first partition with tenant 1, and has another.
  const std::string by_prefix_ = "RANGE (tenant, month);" +
                                 part_of("e", "a", "FROM (1, MINVALUE) TO (2, 6)") +
                                 part_of("e", "b", "FROM (2, 6) TO (3, MINVALUE)") +
                                 part_of("e", "c", "FROM (3, MINVALUE) TO (9, 0)");
};

TEST_F(Partitions, ACheckLocksOnlyThoseThatCanHoldItsRings) {
  const std::string by_month =
      "RANGE (month);" + part_of("e", "early", "FROM (0) TO (6) PARTITION BY LIST (tenant)") +
      part_of("e", "late", "FROM (6) TO (13) PARTITION BY LIST (tenant)") +
      part_of("early", "a", "IN (2)") + part_of("early", "b", "IN (1, 3)") +
      part_of("late", "c", "IN (2, 3)") + part_of("late", "d", "IN (1)");
  const std::string by_hash = "HASH (region, tenant);" +
                              part_of("e", "a", "WITH (MODULUS 2, REMAINDER 0)") +
                              part_of("e", "b", "WITH (MODULUS 2, REMAINDER 1)");
  const std::string insert = "INSERT INTO e VALUES (1, 2, 2, 1)";
  const std::vector<std::array<std::string, 3>> cases = {
      {by_tenant_, R"("tenant")", "b e"},
      {by_tenant_, R"(["region", "tenant"])", "b e"},
      {by_tenant_, R"("region")", "a b c e"},
      {by_prefix_, R"("tenant")", "a b e"},
      {by_month, R"("tenant")", "a c e early late"},
      {by_hash, R"("tenant")", "a b e"},
      {by_hash, R"(["tenant", "region"])", ""}};
  for (const auto& [partitioning, per, locked] : cases) {
    SCOPED_TRACE(partitioning + per);
    make_table(partitioning, per);
    db_.run(insert);
    EXPECT_EQ(locked_by(insert),
              locked.empty() ? db_.value("SELECT tableoid::regclass FROM e") + " e" : locked);
    EXPECT_EQ(state_of("INSERT INTO e VALUES (2, 1, 2, 9)"), "23514");
    EXPECT_EQ(state_of("INSERT INTO e VALUES (2, 1, 3, 9)"), per == R"("region")" ? "23514" : "");
  }
}

TEST_F(Partitions, AnotherTenantsLockHoldsUpNoCheck) {
  make_table(by_tenant_);
  Session other(address_);
  other.run("BEGIN; TRUNCATE b, c");
  db_.run("SET lock_timeout = '5s'");
  EXPECT_LT(rows_read_by("INSERT INTO e SELECT n, n + 1, 1 FROM generate_series(1, 5000) n"),
            1'000'000);
  db_.run("INSERT INTO a VALUES (1, 2, 1), (2, 3, 1)");
  EXPECT_EQ(db_.value(R"(SELECT length FROM hccc_closes('e', '{"src": 3, "dst": 1, "tenant": 1}',
                                                        options => '{"per": "tenant"}'))"),
            "3");
}

TEST_F(Partitions, ManyRowsForManyPartitionsTakeLinearWork) {
  make_table(by_tenant_);
  for (const std::string order : {"n", "tenant"}) {
    const std::string paths =
        "INSERT INTO e SELECT n, n + 1, tenant FROM generate_series(1, 4000) n, "
        "generate_series(1, 4) tenant ORDER BY " +
        order;
    // Checking each by itself would read 16 million rows or more.
    EXPECT_LT(rows_read_by(paths), 3'000'000) << order;
  }
}

TEST_F(Partitions, APassClearsNoRowWhoseRingsCanLeaveItsPartitions) {
  make_table(by_prefix_);
  db_.run("INSERT INTO e VALUES (2, 1, 2, 9)");
  EXPECT_EQ(state_of("INSERT INTO e SELECT n, n + 1, 1, 1 FROM generate_series(1, 3000) n UNION "
                     "ALL VALUES (1, 2, 2, 1)"),
            "23514");
}

TEST_F(Partitions, OneThatIsBeingDetachedCountsForThoseWhoSeeIt) {
  make_table("LIST (tenant);" + part_of("e", "a", "IN (1) PARTITION BY LIST (month)") +
                 part_of("a", "a1", "IN (1)") + part_of("a", "a2", "IN (2)") +
                 part_of("e", "b", "IN (2)"),
             "null");
  db_.run("INSERT INTO e VALUES (1, 2, 1, 1)");
  Session older(address_);
  older.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM e; SAVEPOINT s");
  Session detacher(address_);
  auto detach = detacher.start("ALTER TABLE e DETACH PARTITION a CONCURRENTLY");
  db_.wait_until("SELECT bool_or(inhdetachpending) FROM pg_inherits");
  detacher.cancel();
  ASSERT_EQ(detach.get().sqlstate, "57014");
  for (const std::string row : {"(2, 1, 1, 2)", "(2, 1, 2, 2)"}) {
    EXPECT_EQ(older.failure("INSERT INTO e VALUES " + row).sqlstate, "23514") << row;
    older.run("ROLLBACK TO s");
  }
  EXPECT_EQ(state_of("INSERT INTO a1 VALUES (2, 1, 1, 1)"), "23514");
  EXPECT_EQ(state_of("INSERT INTO a2 VALUES (2, 1, 1, 2)"), "23514");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (2, 1, 2, 2)"), "");
}

}  // namespace
}  // namespace hccc::test
