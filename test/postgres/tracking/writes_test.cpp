// A refresh does no more work, and writes no more rows, than the change asks for.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

class Writes : public ServerTest {
 protected:
  Writes() {
    db_.run(R"(CREATE TABLE edges (src int, dst int);
        CREATE PROCEDURE add_rings(hub int, first int, last int) LANGUAGE sql AS $$
            INSERT INTO edges SELECT ring[hop], ring[hop + 1]
            FROM generate_series(first, last) n, generate_series(1, 3) hop,
            LATERAL (SELECT ARRAY[hub, hub * 1000 + 2 * n, hub * 1000 + 2 * n + 1, hub]) r (ring) $$;
        DO $$ BEGIN FOR hub IN 1..40 LOOP CALL add_rings(hub, 1, 2 * hub); END LOOP; END $$;
        SELECT hccc_track('r', 'edges'))");
  }

  // The members that a refresh after `change` writes.
  Rows written_after(const std::string& change) {
    db_.run("BEGIN;" + change + "; SELECT hccc_refresh('r')");
    Rows written = db_.rows(
        "SELECT vertex FROM hccc_store.members WHERE xmin = pg_current_xact_id()::xid ORDER BY 1");
    db_.run("COMMIT");
    EXPECT_EQ(db_.rows("SELECT rank, vertex, cycles FROM hccc_current ORDER BY rank"),
              db_.rows("SELECT rank, vertex, cycles FROM hccc_explain('edges')"));
    return written;
  }
};

TEST_F(Writes, OnlyTheMembersThatChangedAreWritten) {
  EXPECT_EQ(written_after("INSERT INTO edges VALUES (-1, -2)"), Rows{});
  EXPECT_EQ(written_after("CALL add_rings(50, 1, 99)"), Rows{"50"});
  EXPECT_EQ(written_after("CALL add_rings(51, 1, 41)"), Rows{"51"});
  EXPECT_EQ(written_after("CALL add_rings(3, 7, 60)"), Rows{"3"});
  EXPECT_EQ(written_after("DELETE FROM edges WHERE src = 50"), Rows{});
}

TEST_F(Writes, ARingFarAwayLeavesTheWitnessesOfADenseGraphAlone) {
  db_.run(R"(SELECT setseed(0.5); TRUNCATE edges;
      INSERT INTO edges SELECT 100 + random() * 300, 100 + random() * 300 FROM generate_series(1, 3000);
      SELECT hccc_refresh('r', fresh => true);
      CREATE TABLE before AS TABLE hccc_current; CALL add_rings(1, 1, 2); SELECT hccc_refresh('r'))");
  EXPECT_GT(db_.number("SELECT count(*) FROM before"), 100);
  EXPECT_EQ(db_.value("SELECT count(*) < 4 FROM hccc_current n JOIN before o USING (vertex) "
                      "WHERE n.witness <> o.witness"),
            "t");
}

TEST_F(Writes, AnEffortInTheDefinitionKeepsTheFullBound) {
  db_.run(R"(SELECT setseed(0.5);
      INSERT INTO edges SELECT 100 + random() * 300, 100 + random() * 300 FROM generate_series(1, 1500);
      SELECT hccc_track('full', 'edges', options => '{"effort": 1}'); CALL add_rings(50, 1, 2))");
  const std::string bound = "SELECT lower_bound FROM ";
  const std::int64_t full = db_.number(bound + "hccc_summary('edges')");
  EXPECT_EQ(db_.number(bound + "hccc_refresh('full')"), full);
  const std::int64_t quick = db_.number(bound + "hccc_refresh('r')");
  EXPECT_GT(quick, 40);
  EXPECT_LE(quick, full);
}

TEST_F(Writes, UnchangedRowsWriteOnlyTheirRun) {
  const std::string figures =
      "SELECT vertices, edges, rows_skipped, cover_size, cover_cost, lower_bound, optimal FROM ";
  const std::string before = db_.value(figures + "hccc_runs");
  db_.run("BEGIN");
  EXPECT_EQ(db_.value(figures + "hccc_refresh('r') WHERE solve_ms = 0 AND load_ms > 0"), before);
  EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_store.members WHERE xmax <> '0' OR "
                       "xmin = pg_current_xact_id()::xid"),
            0);
  db_.run("COMMIT");
}

TEST_F(Writes, SpacedRanksRiseAndKeepAllThatTheGapsAllow) {
  db_.run(R"(SELECT setseed(0.25);
      CREATE TABLE cases AS SELECT n, gap, ARRAY(
          SELECT CASE WHEN random() < 0.8 THEN i * gap END FROM generate_series(1, n % 9) i
          ORDER BY i + random() * (n % 5)) AS stored
      FROM generate_series(1, 300) n, unnest('{1, 3, 1000000}'::bigint[]) gap;
      CREATE TABLE placed AS SELECT n, gap, i, old, new, new > lag(new) OVER (PARTITION BY n, gap ORDER BY i) AS rises
      FROM cases, unnest(stored, hccc_store.spaced_ranks(stored)) WITH ORDINALITY r (old, new, i))");
  EXPECT_EQ(db_.value("SELECT bool_and(rises), bool_and(new IS NOT NULL) FROM placed"), "t|t");
  // Against every rising subsequence.
  EXPECT_EQ(db_.rows(R"(WITH RECURSIVE wide AS (SELECT * FROM placed WHERE gap > 9 AND old > 0),
      rise AS (SELECT n, i, old, 1 AS length FROM wide
               UNION SELECT w.n, w.i, w.old, length + 1
               FROM rise r JOIN wide w ON w.n = r.n AND w.i > r.i AND w.old > r.old)
      SELECT n, max(length) FROM rise GROUP BY n
      EXCEPT SELECT n, count(*) FROM wide WHERE old = new GROUP BY n)"),
            Rows{});
}

}  // namespace
}  // namespace hccc::test
