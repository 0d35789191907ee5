// Tables whose rows TimescaleDB or Citus keep elsewhere. Neither is in Debian, so these tests build
// what a guard looks at: their catalogs, and a chunk or a shard with a copy of the trigger.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

class OtherExtensions : public LiveTest {
 protected:
  OtherExtensions() { db_.run("CREATE TABLE e (src int, dst int); CREATE TABLE plain (LIKE e)"); }

  // As an extension's own code does it.
  void run_without_events(const std::string& sql) {
    db_.run("ALTER EVENT TRIGGER hccc_keep_guards DISABLE;" + sql +
            "; ALTER EVENT TRIGGER hccc_keep_guards ENABLE ALWAYS");
  }
  void expect_refusal(const std::string& sql, const std::string& extension) {
    const Failure failure = db_.failure(sql);
    EXPECT_EQ(failure.sqlstate, "0A000") << sql;
    EXPECT_TRUE(contains(failure.text, extension)) << failure.text;
    EXPECT_EQ(state_of(guard_on("plain") + "INSERT INTO plain VALUES (1, 2), (2, 1)"), "23514");
  }

  const std::string hypertables_ = R"(
    CREATE SCHEMA timescaledb_information;
    CREATE VIEW timescaledb_information.hypertables AS
      SELECT 'public'::name AS hypertable_schema, 'e'::name AS hypertable_name;)";
};

TEST_F(OtherExtensions, AHypertableIsRefusedBeforeItHasAChunk) {
  db_.run(hypertables_);
  expect_refusal(guard_on("e"), "TimescaleDB");
}

TEST_F(OtherExtensions, AGuardedTableThatBecomesAHypertableTakesNoWrites) {
  db_.run(guard_on("e") + hypertables_);
  run_without_events("CREATE TABLE chunk () INHERITS (e);" + guard_on("chunk"));
  expect_refusal("INSERT INTO chunk VALUES (1, 2)", "TimescaleDB");
}

TEST_F(OtherExtensions, NoOrdinaryRoleCanPoseAsTheirCatalog) {
  db_.run(hypertables_ + "ALTER VIEW timescaledb_information.hypertables OWNER TO " + new_role());
  EXPECT_EQ(state_of(guard_on("e")), "");
}

TEST_F(OtherExtensions, ChildrenWithTheirParentsGuardAreCheckedAsOneFamily) {
  run_without_events(guard_on("e") +
                     "CREATE TABLE a () INHERITS (e); CREATE TABLE b () INHERITS (e);" +
                     "CREATE TABLE below_b () INHERITS (b);" + guard_on("a") + guard_on("b") +
                     guard_on("below_b"));
  db_.run(
      "INSERT INTO e VALUES (1, 2); INSERT INTO a VALUES (2, 3); INSERT INTO below_b VALUES (3, "
      "4)");
  for (const std::string table : {"e", "a", "b", "below_b"}) {
    EXPECT_EQ(state_of("INSERT INTO " + table + " VALUES (4, 1)"), "23514") << table;
  }
}

TEST_F(OtherExtensions, ACitusTableIsRefusedAndItsShardsTakeNoWrites) {
  db_.run("CREATE TABLE e_102008 (LIKE e);" + guard_on("e_102008") + R"(
    SET allow_system_table_mods = on;
    CREATE TABLE pg_catalog.pg_dist_partition AS SELECT 'e'::regclass AS logicalrelid;
    CREATE FUNCTION pg_catalog.relation_is_a_known_shard(regclass) RETURNS boolean
      RETURN $1::text = 'e_102008')");
  expect_refusal(guard_on("e"), "Citus");
  expect_refusal("INSERT INTO e_102008 VALUES (1, 2)", "Citus");
}

}  // namespace
}  // namespace hccc::test
