// On a large graph, a refresh searches and counts only where enough has changed.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

using LargeCover = ServerTest;

TEST_F(LargeCover, KeepsEstimatesUntilTheirRowsChangeOrASearchIsDue) {
  db_.run(R"(SELECT setseed(0.25);
      CREATE UNLOGGED TABLE edges AS
      SELECT -1 - n / 2000 AS src, -5000 - n % 2000 AS dst FROM generate_series(0, 4000000) n;
      INSERT INTO edges SELECT n % 2 * 500 + random() * 200, n % 2 * 500 + random() * 200
      FROM generate_series(1, 5000) n;
      CREATE PROCEDURE add_triangles(first int, last int) LANGUAGE sql AS $$
          INSERT INTO edges SELECT 3 * n + hop, 3 * n + (hop + 1) % 3
          FROM generate_series(first, last) n, generate_series(0, 2) hop $$;
      CALL add_triangles(1001, 3000);
      SELECT hccc_track('r', 'edges', 10))");
  // No count of this graph comes near the mark, so a marked one was kept.
  db_.run("UPDATE hccc_store.members SET cycles = 1e18 WHERE NOT cycles_exact");
  const std::string kept = "SELECT count(*) FROM hccc_current WHERE cycles = 1e18";
  const auto estimates = db_.number(kept);
  ASSERT_GT(estimates, 50);

  db_.run("CALL add_triangles(3001, 3001)");
  EXPECT_EQ(refresh(db_, "r"), "1|0");
  EXPECT_EQ(db_.number(kept + " AND NOT cycles_exact"), estimates);

  const std::string busy =
      db_.value("SELECT vertex FROM hccc_current WHERE vertex::int <= 200 ORDER BY rank LIMIT 1");
  db_.run("INSERT INTO edges SELECT " + busy + ", n FROM generate_series(0, 200) n");
  EXPECT_EQ(refresh(db_, "r"), "0|0");
  EXPECT_EQ(db_.number(kept + " AND vertex = " + db_.quote(busy)), 0);
  EXPECT_GT(db_.number(kept), 0);

  // Neither change would make a search due by itself, and a run that finds no change forgets none.
  db_.run("CALL add_triangles(3002, 3008)");
  EXPECT_EQ(refresh(db_, "r"), "7|0");
  EXPECT_EQ(db_.value("SELECT solve_ms FROM hccc_refresh('r')"), "0");
  EXPECT_GT(db_.number(kept), 0);
  db_.run("CALL add_triangles(3009, 3015)");
  refresh(db_, "r");
  EXPECT_EQ(db_.number(kept), 0);
  EXPECT_EQ(db_.value("SELECT valid AND minimal FROM "
                      "hccc_verify(ARRAY(SELECT vertex::int FROM hccc_current), 'edges', 10)"),
            "t");
}

}  // namespace
}  // namespace hccc::test
