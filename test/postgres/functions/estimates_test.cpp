// What the planner is told about the functions.
#include "server_support/database.hpp"

namespace hccc::test {
namespace {

class Estimates : public ServerTest {
 protected:
  Estimates() {
    db_.run(R"(
        CREATE TABLE small AS SELECT n AS src, n + 1 AS dst FROM generate_series(1, 2000) n;
        CREATE TABLE large AS SELECT n AS src, n + 1 AS dst FROM generate_series(1, 20000) n;
        ANALYZE small, large;
        CREATE FUNCTION plan(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
        DECLARE explained json;
        BEGIN EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO explained; RETURN explained -> 0; END $$)");
  }
  double planned(const std::string& field, const std::string& from) {
    return std::stod(db_.value("SELECT plan(" + db_.quote("SELECT * FROM " + from) +
                               ") -> 'Plan' ->> '" + field + "'"));
  }
};

TEST_F(Estimates, NoFunctionThatReadsATableLooksFree) {
  EXPECT_EQ(db_.rows("SELECT oid::regprocedure FROM pg_proc WHERE proname LIKE 'hccc%' AND "
                     "'query' = ANY (proargnames) AND procost < 100000"),
            std::vector<std::string>{});
}

TEST_F(Estimates, CostAndRowsFollowTheTable) {
  db_.run("SET jit = off");  // which caps the costs
  for (const std::string call :
       {"hccc_cover(", "hccc_summary(k => 4, edges => ", "hccc_verify(ARRAY[1], ", "hccc_leads(",
        "hccc_order(", "hccc_explain(id_type => NULL::int, k => 5, edges => "}) {
    SCOPED_TRACE(call);
    const double large = planned("Total Cost", call + "'large')");
    EXPECT_GT(large, 4 * planned("Total Cost", "large"));
    EXPECT_NEAR(large / planned("Total Cost", call + "'small')"), 10, 1);
  }
  EXPECT_NEAR(planned("Plan Rows", "hccc_cover('large')"), 200, 5);
  for (const std::string unknown :
       {"query => 'TABLE small'", "1::regclass", "(SELECT 'small'::regclass)"})
    EXPECT_EQ(planned("Plan Rows", "hccc_cover(" + unknown + ")"), 1000);
}

TEST_F(Estimates, AFilterThatSolvesComesLastAndOneCallStartsNoJit) {
  db_.run(
      "CREATE FUNCTION never(int) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RETURN false; END'");
  EXPECT_EQ(db_.number("SELECT count(*) FROM small WHERE (hccc_summary('large', -src)).optimal "
                       "AND never(src)"),
            0);
  db_.run("UPDATE pg_class SET reltuples = 1e9 WHERE relname = 'large'");
  EXPECT_EQ(db_.value("SELECT plan('SELECT * FROM hccc_summary(''large'')') ? 'JIT'"), "f");
}

}  // namespace
}  // namespace hccc::test
