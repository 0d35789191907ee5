// What CREATE TRIGGER accepts for a guard, and what it then stores.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

std::string guard_with(const std::string& arguments, const std::string& table = "e") {
  return "CREATE TRIGGER g AFTER INSERT OR UPDATE ON " + table +
         " FOR EACH ROW EXECUTE FUNCTION hccc_guard(" + arguments + ");";
}

// A ring of the ids from 100 times its length on.
std::string ring_of(int hops) {
  const std::string n = std::to_string(hops);
  return "INSERT INTO e (src, dst) SELECT 100 * " + n + " + i, 100 * " + n + " + (i + 1) % " + n +
         " FROM generate_series(0, " + n + " - 1) i;";
}

class NewGuard : public LiveTest {
 protected:
  NewGuard() {
    db_.run(
        "CREATE TABLE e (src int, dst int, at int DEFAULT 0, amount int DEFAULT 9, kind text "
        "DEFAULT 'a')");
  }

  // Nothing is kept.
  Failure tried(const std::string& sql) {
    Failure failure = db_.failure("BEGIN;" + sql);
    db_.run("ROLLBACK");
    return failure;
  }
};

TEST_F(NewGuard, ForbidsEveryCycleUnlessItIsGivenLengthsOrLooksForRingsOfPayments) {
  db_.run("SELECT hccc_track('known', 'e')");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "12357"},
      {R"('{"k": null}')", "12357"},
      {R"('{"min_length": null, "per": "kind", "where": {"kind": "a"}}')", "12357"},
      {R"('{"k": 3}')", "123"},
      {R"('{"min_length": 2}')", "2357"},
      {R"('{"time": "at"}')", "35"},
      {R"('{"amount": "amount", "tolerance": 0.1}')", "35"},
      {R"('{"tracked": "known"}')", "35"},
      {R"('{"time": "at", "k": null}')", "357"}};
  for (const auto& [argument, forbidden] : cases) {
    std::string on_insert;
    std::string on_create;
    for (const int hops : {1, 2, 3, 5, 7}) {
      if (tried(guard_with(argument) + ring_of(hops)).sqlstate == "23514")
        on_insert += std::to_string(hops);
      if (tried(ring_of(hops) + guard_with(argument)).sqlstate == "23514")
        on_create += std::to_string(hops);
    }
    EXPECT_EQ(on_insert, forbidden) << argument;
    EXPECT_EQ(on_create, forbidden) << argument;
  }
}

TEST_F(NewGuard, AWrongOneIsRefusedWithACodeAndAHint) {
  db_.run(R"(
    CREATE TABLE unclear (a int, b int, c int);
    CREATE TABLE lists (src int, dst int[]);
    CREATE TABLE arrays (src int[], dst int[]);
    CREATE VIEW v AS TABLE e;
    CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
    CREATE FOREIGN TABLE remote (src int, dst int) SERVER far;
    CREATE TABLE partly (src int, dst int) PARTITION BY LIST (src);
    CREATE FOREIGN TABLE part PARTITION OF partly DEFAULT SERVER far)");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {guard_with("'{}', '{}'"), "22023"},
      {guard_with("'k = 3'"), "22P02"},
      {guard_with("5"), "22023"},
      {guard_with(R"('{"k": 2.5}')"), "22023"},
      {guard_with(R"('{"k": "5"}')"), "22023"},
      {guard_with(R"('{"k": 2, "min_length": 3}')"), "22023"},
      {guard_with(R"('{"kk": 5}')"), "22023"},
      {guard_with(R"('{"check_existing": "no"}')"), "22023"},
      {guard_with(R"('{"source": "nope", "target": "dst"}')"), "42703"},
      {guard_with(R"('{"where": {"at": "soon"}}')"), "22P02"},
      {guard_with(R"('{"where": {"at": {">": 1}, "AT": {"<": 5}}}')"), "22023"},
      {guard_with(R"('{"tracked": "nothing"}')"), "42704"},
      {guard_with("", "unclear"), "42703"},
      {guard_with("", "lists"), "0A000"},
      {guard_with("", "arrays"), "22023"},
      {guard_with("", "remote"), "0A000"},
      {guard_with(R"('{"check_existing": false}')", "partly"), "0A000"},
      {"CREATE TRIGGER g INSTEAD OF INSERT ON v FOR EACH ROW EXECUTE FUNCTION hccc_guard()",
       "0A000"},
      {"CREATE SCHEMA s CREATE TABLE t (src int, dst int) CREATE TRIGGER g AFTER INSERT ON t FOR "
       "EACH ROW "
       "EXECUTE FUNCTION public.hccc_guard()",
       "39P01"},
      {"SELECT hccc_guard()", "39P01"}};
  for (const auto& [sql, state] : cases) {
    const Failure failure = tried(sql);
    EXPECT_EQ(failure.sqlstate, state) << sql;
    EXPECT_TRUE(contains(failure.text, "HINT")) << failure.text;
  }
  EXPECT_TRUE(contains(tried(guard_with("", "unclear")).text, R"(hccc_guard('{"source": ["a"])"));
  db_.run(guard_with(R"('{"array_ids": true}')", "arrays"));
  EXPECT_EQ(state_of("INSERT INTO arrays VALUES ('{1}', '{1,2}')"), "");
  EXPECT_EQ(state_of("INSERT INTO arrays VALUES ('{1,2}', '{1}')"), "23514");
}

TEST_F(NewGuard, OneThatAWriteCanGetRoundIsRefusedWithTheStatementToUse) {
  const std::string rest =
      R"( FOR EACH ROW WHEN (NEW.kind = 'it''s') EXECUTE FUNCTION hccc_guard('{"k": 9}'))";
  for (const std::string& create :
       Rows{"TRIGGER g AFTER INSERT ON e" + rest, "TRIGGER g AFTER UPDATE ON e" + rest,
            "TRIGGER g AFTER INSERT OR UPDATE OF src, dst, at, amount, kind ON e" + rest,
            "TRIGGER g BEFORE INSERT OR UPDATE ON e" + rest,
            "CONSTRAINT TRIGGER \"x ON y\" AFTER UPDATE OF src ON e INITIALLY DEFERRED" + rest,
            "TRIGGER g AFTER DELETE ON e FOR EACH ROW EXECUTE FUNCTION hccc_guard()",
            "TRIGGER g AFTER INSERT OR UPDATE ON e EXECUTE FUNCTION hccc_guard()"}) {
    const Failure failure = db_.failure("CREATE " + create);
    EXPECT_EQ(failure.sqlstate, "39P01") << create;
    const std::string hinted = failure.text.substr(failure.text.find("CREATE "));
    EXPECT_EQ(contains(hinted, "INITIALLY DEFERRED"), contains(create, "DEFERRED")) << hinted;
    db_.run("BEGIN;" + hinted +
            "INSERT INTO e VALUES (1, 2, 0, 0, 'it''s'), (2, 3, 0, 0, 'it''s')");
    EXPECT_EQ(state_of("UPDATE e SET dst = 1 WHERE src = 2; SET CONSTRAINTS ALL IMMEDIATE"),
              "23514")
        << hinted;
    db_.run("ROLLBACK");
  }
}

TEST_F(NewGuard, ChecksTheRowsThatCountAsItsChecksWould) {
  db_.run(ring_of(3) +
          "UPDATE e SET kind = 'b', at = 50, amount = 99 WHERE src = 301; SELECT "
          "hccc_track('known', 'e')");
  for (const std::string spares :
       {R"("check_existing": false)", R"("where": {"kind": "a"})", R"("per": "kind")",
        R"("time": "at", "window": 5)", R"("amount": "amount", "tolerance": 0.5)",
        R"("tracked": "known")"}) {
    EXPECT_EQ(tried(guard_with("'{" + spares + "}'")).sqlstate, "") << spares;
  }
  EXPECT_EQ(tried("CREATE TRIGGER g AFTER INSERT OR UPDATE ON e FOR EACH ROW WHEN (NEW.at = 0) "
                  "EXECUTE FUNCTION hccc_guard()")
                .sqlstate,
            "");
  EXPECT_EQ(tried(ring_of(4) + guard_with(R"('{"tracked": "known"}')")).sqlstate, "23514");
  // The same ring is shown whatever the order of the rows.
  for (const std::string order : {"", "DESC"}) {
    const Failure failure = tried(ring_of(7) + "CREATE TABLE t AS SELECT * FROM e ORDER BY src " +
                                  order + ";" + guard_with("", "t"));
    EXPECT_TRUE(contains(failure.text, "The ring is 300 -> 301 -> 302 -> 300.")) << failure.text;
    EXPECT_TRUE(contains(failure.text, "check_existing")) << failure.text;
  }
}

TEST_F(NewGuard, SeesRowsThatItsSnapshotOrRowSecurityHide) {
  const std::string owner = new_role();
  db_.run("ALTER TABLE e OWNER TO " + owner +
          ", ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY");
  Session writer(address_);
  writer.run("BEGIN;" + ring_of(2));
  db_.run("SET ROLE " + owner);
  db_.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
  auto create = db_.start(guard_with(""));
  ASSERT_TRUE(is_blocked(db_, create));
  writer.run("COMMIT");
  const Failure failure = create.get();
  EXPECT_EQ(failure.sqlstate, "23514");
  EXPECT_FALSE(contains(failure.text, "200")) << failure.text;
}

TEST_F(NewGuard, KeepsToTheMemoryCapAndServesACancel) {
  db_.run("INSERT INTO e SELECT n, n + 1 FROM generate_series(1, 300000) n");
  const Failure failure = tried("SET LOCAL hccc.max_memory = '1MB';" + guard_with(""));
  EXPECT_EQ(failure.sqlstate, "53200");
  EXPECT_TRUE(contains(failure.text, "check_existing")) << failure.text;
  // A restore turns every other failure into a warning.
  const std::string restored = as_restore(
      "CREATE TRIGGER g AFTER INSERT OR UPDATE ON public.e FOR EACH ROW EXECUTE FUNCTION "
      "public.hccc_guard()");
  EXPECT_EQ(tried("SET LOCAL statement_timeout = 10;" + restored).sqlstate, "57014");
  EXPECT_EQ(tried("SET LOCAL hccc.max_memory = '1MB';" + restored).sqlstate, "");
}

TEST_F(NewGuard, AgreesWithBruteForceOnRandomRows) {
  db_.run(R"(
    CREATE FUNCTION has_cycle(shortest int, longest int) RETURNS boolean LANGUAGE sql AS $$
      WITH RECURSIVE walk (path, last) AS (
        SELECT ARRAY[src], dst FROM e
        UNION SELECT path || src, dst FROM walk JOIN e ON src = last AND src <> ALL (path))
      SELECT EXISTS (SELECT FROM walk WHERE last = path[1] AND cardinality(path) BETWEEN shortest AND longest) $$)");
  int refused = 0;
  constexpr int kSeeds = 150;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const std::string shortest = std::to_string(1 + seed % 3);
    const std::string longest = std::to_string(3 + seed % 5);
    db_.run(
        "TRUNCATE e; SELECT setseed(" + std::to_string(seed) +
        " / 1000.0); INSERT INTO e SELECT random() * 9, random() * 9 FROM generate_series(1, 10)");
    const bool has_cycle = db_.value("SELECT has_cycle(" + shortest + ", " + longest + ")") == "t";
    EXPECT_EQ(tried(guard_with(R"('{"min_length": )" + shortest + R"(, "k": )" + longest + "}'"))
                  .sqlstate,
              has_cycle ? "23514" : "")
        << seed;
    refused += has_cycle ? 1 : 0;
  }
  EXPECT_GT(refused, kSeeds / 5);
  EXPECT_LT(refused, kSeeds * 4 / 5);
}

}  // namespace
}  // namespace hccc::test
