// Which rows a guard counts: the option `where`, and the trigger's WHEN clause.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

class GuardFilter : public LiveTest {
 protected:
  GuardFilter() {
    db_.run(R"(
      CREATE TYPE state AS ENUM ('on', 'off');
      CREATE TABLE e (src int, dst int, deleted_at timestamptz, kind varchar(9) DEFAULT 'blocks',
                      state state DEFAULT 'on', live boolean NOT NULL DEFAULT true, note text);
      CREATE INDEX ahead ON e (src);
      CREATE INDEX back ON e (dst))");
  }

  static std::string guard_when(const std::string& clause,
                                const std::string& events = "INSERT OR UPDATE") {
    return "CREATE OR REPLACE TRIGGER no_rings AFTER " + events +
           " ON public.e FOR EACH ROW WHEN (" + clause +
           R"() EXECUTE FUNCTION public.hccc_guard('{"check_existing": false}');)";
  }

  // `leave` makes a row no edge, and `enter` makes it one again.
  void expect_only_edges_to_count(const std::string& guard, const std::string& leave,
                                  const std::string& enter) {
    SCOPED_TRACE(guard);
    db_.run("TRUNCATE e; DROP TRIGGER IF EXISTS no_rings ON e;" + guard +
            "INSERT INTO e VALUES (1, 2), (2, 3)");
    EXPECT_EQ(state_of("INSERT INTO e VALUES (3, 1)"), "23514");
    db_.run("UPDATE e SET " + leave + " WHERE src = 1");
    EXPECT_EQ(state_of("INSERT INTO e VALUES (3, 1)"), "");
    EXPECT_EQ(state_of("UPDATE e SET dst = 3 WHERE src = 1"), "");
    EXPECT_EQ(state_of("UPDATE e SET " + enter), "23514");
    EXPECT_EQ(state_of("DELETE FROM e WHERE src = 3; UPDATE e SET " + enter), "");
  }
};

TEST_F(GuardFilter, AnUpdateThatMakesARowAnEdgeIsChecked) {
  const std::vector<std::array<std::string, 4>> ways = {
      {R"("deleted_at": null)", "NEW.deleted_at IS NULL", "deleted_at = now()",
       "deleted_at = NULL"},
      {R"("kind": ["blocks", "needs"])", "NEW.kind IN ('blocks', 'needs')", "kind = NULL",
       "kind = 'needs'"},
      {R"("state": {"!=": "off"})", "NEW.state IS DISTINCT FROM 'off'", "state = 'off'",
       "state = NULL"},
      {R"("live": true)", "NEW.live AND NEW.src > 0", "live = false", "live = true"}};
  for (const auto& [where, when, leave, enter] : ways) {
    for (const bool deferred : {false, true}) {
      expect_only_edges_to_count(guard_on("e", R"(, "where": {)" + where + "}", deferred), leave,
                                 enter);
    }
    expect_only_edges_to_count(guard_when(when), leave, enter);
  }
}

TEST_F(GuardFilter, AnyOtherWhenClauseHidesNoRowAndHasEachUpdateChecked) {
  db_.run(R"(
    CREATE FUNCTION wanted(note text) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS
      $$ BEGIN RAISE NOTICE 'saw %', note; RETURN note = 'go'; END $$;
    INSERT INTO e (src, dst, note) VALUES (1, 2, 'secret'), (2, 1, 'secret'))");
  for (const std::string clause :
       {"public.wanted(NEW.note)", "lower(NEW.note) = 'go'", "OLD.note <> NEW.note",
        "OLD IS DISTINCT FROM NEW", "NEW.live AND current_setting('search_path') <> ''",
        "NEW.live OR OLD.live"}) {
    EXPECT_EQ(state_of(as_restore(guard_when(clause, "UPDATE")) +
                       "UPDATE e SET note = 'go' WHERE src = 1"),
              "23514")
        << clause;
    for (const std::string& notice : db_.take_notices()) EXPECT_FALSE(contains(notice, "secret"));
  }
}

TEST_F(GuardFilter, TwoGuardsThatDifferOnlyInWhenClearNoRowsForEachOther) {
  db_.run(guard_when("NEW.live") + "ALTER TRIGGER no_rings ON e RENAME TO first;" +
          guard_when("NEW.src > 0"));
  EXPECT_EQ(state_of(R"(INSERT INTO e (src, dst, live)
                        SELECT n, n + 1, true FROM generate_series(100, 3000) n
                        UNION ALL VALUES (1, 2, false), (2, 1, true))"),
            "23514");
}

TEST_F(GuardFilter, APartialIndexServesExactlyIfItHoldsEveryEdge) {
  db_.run(R"(DROP INDEX ahead, back; INSERT INTO e VALUES (1, 2), (2, 3);
             INSERT INTO e SELECT n, n + 1 FROM generate_series(100, 5000) n; ANALYZE e)");
  const std::vector<std::tuple<std::string, std::string, bool>> cases = {
      {R"("deleted_at": null)", "deleted_at IS NULL", true},
      {R"("deleted_at": null, "live": true)", "live", true},
      {R"("kind": "blocks")", "kind IN ('blocks', 'needs')", true},
      {R"("kind": ["needs", "blocks"])", "kind IN ('blocks', 'needs', 'uses')", true},
      {R"("kind": {"!=": "void"})", "kind IS DISTINCT FROM 'void'", true},
      {R"("kind": {"!=": ["void", null]})", "kind <> 'void'", true},
      {R"("live": {"!=": false})", "live", true},
      {R"("state": "on")", "state = 'on'", true},
      {R"("src": {">=": 1})", "src > 0", true},
      {R"("kind": {"!=": "void"})", "kind <> 'void'", false},
      {R"("kind": ["needs", "blocks"])", "kind = 'needs'", false},
      {R"("live": true)", "live AND src > 2", false}};
  for (const auto& [where, predicate, serves] : cases) {
    SCOPED_TRACE(where + " " + predicate);
    const std::string option = R"("where": {)" + where + "}";
    db_.run("CREATE INDEX ahead ON e (src) WHERE " + predicate +
            "; CREATE INDEX back ON e (dst) WHERE " + predicate + ";" +
            guard_on("e", ", " + option));
    const std::string closes = R"(SELECT length FROM hccc_closes('e', '{"src": 3, "dst": 1,
        "deleted_at": null, "kind": "blocks", "state": "on", "live": true}', options => '{)" +
                               option + "}')";
    EXPECT_EQ(db_.rows(closes), Rows{"3"});
    EXPECT_EQ(state_of("INSERT INTO e VALUES (3, 1)"), "23514");
    EXPECT_EQ(rows_read_by(closes) < 20, serves);
    EXPECT_EQ(rows_read_by("INSERT INTO e VALUES (3, 4)") < 20, serves);
    db_.run("DROP INDEX ahead, back; DROP TRIGGER no_rings ON e");
  }
}

TEST_F(GuardFilter, AnIndexOnTheConditionDoesNotDisplaceThoseOnTheEnds) {
  db_.run(R"(INSERT INTO e SELECT n, n + 1 FROM generate_series(100, 5000) n; ANALYZE e;
             CREATE INDEX ON e (kind); CREATE INDEX ON e (note) WHERE kind = 'rare')");
  db_.run(
      R"(SELECT hccc_closes('e', '{"src": 3, "dst": 1, "kind": "rare"}', options => '{"where": {"kind": "rare"}}'))");
  EXPECT_EQ(db_.take_notices(), Rows());
}

TEST_F(GuardFilter, NoSettingOfTheWriterDecidesACheck) {
  db_.run(R"(
    CREATE TABLE days (src date, dst timestamptz);
    CREATE TABLE paid (src int, dst int, at timestamptz, day date);)" +
          guard_on("days") +
          guard_on("paid", R"(, "where": {"at": {">=": "2026-01-01", "<": "2026-01-01 05:00 IST"},
                                          "day": "01/02/2026"})"));
  for (const std::string setting :
       {"timezone = 'UTC'", "timezone = 'Asia/Tokyo'", "timezone = 'America/Lima'",
        "datestyle = 'German'", "timezone_abbreviations = 'India'"}) {
    SCOPED_TRACE(setting);
    db_.run("RESET ALL; SET " + setting);
    const Rows before = db_.rows("SHOW ALL");
    EXPECT_EQ(state_of("INSERT INTO days VALUES ('2020-01-01', '2020-01-01 00:00Z')"), "23514");
    EXPECT_EQ(state_of("INSERT INTO paid VALUES (1, 1, '2026-01-01 01:00Z', '2026-01-02')"),
              "23514");
    db_.run(
        "BEGIN; INSERT INTO paid VALUES (1, 1, '2025-12-31 23:00Z', '2026-01-02'); INSERT INTO "
        "paid VALUES (1, 2, '2026-01-01 01:00Z', '2026-01-02')");
    EXPECT_EQ(db_.rows("SHOW ALL"), before);
    db_.run("ROLLBACK");
  }
  EXPECT_EQ(state_of(guard_on("e", R"(, "where": {"deleted_at": {">": "Today"}})") +
                     "INSERT INTO e VALUES (1, 2)"),
            "22023");
}

}  // namespace
}  // namespace hccc::test
