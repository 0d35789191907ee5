// A refresh skips the solve if nothing that it reads has changed, and only then.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

class Fingerprints : public ServerTest {
 protected:
  // Rings 1-2-3 and 1-4-5, each in time order, with one amount and one token. The second is dearer.
  Fingerprints() {
    db_.run(R"(CREATE TABLE moves AS SELECT 'b' AS from_bank, src, 'b' AS to_bank, dst, at,
            100.0 * (1 + at / 4) AS amount, 'gold' AS token, 'unused' AS note
        FROM (VALUES (1, 2, 1), (2, 3, 2), (3, 1, 3), (1, 4, 4), (4, 5, 5), (5, 1, 6)) v (src, dst, at))");
  }

  // In a session of its own, which has given other numbers to row types.
  bool solves_after(const std::string& change) {
    db_.run(change);
    Session job(address_);
    job.run("SELECT ROW(1, 2, 3), ROW(true)");
    return job.value("SELECT solve_ms > 0 FROM hccc_refresh('r')") == "t";
  }
  void track(const std::string& arguments) {
    db_.run("SELECT hccc_track('r', " + arguments + ", replace => true)");
  }

  static constexpr const char* kShuffle =
      "WITH gone AS (DELETE FROM moves RETURNING *) INSERT INTO moves SELECT * FROM gone ORDER BY "
      "random()";
};

TEST_F(Fingerprints, EveryRowCountsButNotTheOrderOrOtherColumns) {
  track("'moves', source => 'src', target => 'dst'");
  for (const std::string same :
       {kShuffle, "UPDATE moves SET note = 'x', at = 0", "VACUUM FULL moves"})
    EXPECT_FALSE(solves_after(same)) << same;
  for (const std::string change :
       {"UPDATE moves SET src = dst, dst = src",
        "INSERT INTO moves (src, dst) VALUES (8, 9), (8, 9)", "INSERT INTO moves (src) VALUES (8)",
        "UPDATE moves SET dst = 2 WHERE dst IS NULL",
        "UPDATE moves SET dst = 7 - dst WHERE src = 1", "DELETE FROM moves WHERE src = 8",
        "ALTER TABLE moves ALTER src TYPE oid, ALTER dst TYPE oid", "TRUNCATE moves"}) {
    EXPECT_TRUE(solves_after(change)) << change;
    EXPECT_FALSE(solves_after(kShuffle)) << change;
  }
  EXPECT_EQ(db_.value("SELECT solve_ms > 0 FROM hccc_refresh('r', fresh => true)"), "t");
}

TEST_F(Fingerprints, CostsCountByVertex) {
  db_.run("CREATE TABLE costs AS SELECT n AS vertex, n AS cost FROM generate_series(1, 5) n");
  track("'moves', source => 'src', target => 'dst', costs => 'costs'");
  EXPECT_FALSE(solves_after(kShuffle));
  EXPECT_TRUE(solves_after("UPDATE costs SET cost = 6 - cost"));
  EXPECT_EQ(db_.value("SELECT cover_cost FROM hccc_refresh('r')"), "5");
  EXPECT_TRUE(solves_after("DELETE FROM costs WHERE vertex = 1"));
}

TEST_F(Fingerprints, IdsOfEveryKindCountByValue) {
  db_.run(
      "CREATE TYPE label AS ENUM ('1', '2', '3', '4', '5', '6'); CREATE TYPE pair AS (n int, t "
      "text)");
  for (const std::string id : {"n::text", "repeat(n::text, 300000)", "md5(n::text)::uuid",
                               "n::numeric", "ARRAY[n]", "(n, token)::pair", "n::text::label"}) {
    SCOPED_TRACE(id);
    const std::string stored = "SELECT (SELECT " + id +
                               " FROM (SELECT src) s (n)) AS src, (SELECT " + id +
                               " FROM (SELECT dst) d (n)) AS dst FROM moves";
    db_.run("DROP TABLE IF EXISTS ids; CREATE TABLE ids AS " + stored);
    track(id == "ARRAY[n]" ? R"('ids', options => '{"array_ids": true}')" : "'ids'");
    EXPECT_FALSE(solves_after("TRUNCATE ids; INSERT INTO ids " + stored + " ORDER BY at DESC"));
    EXPECT_TRUE(solves_after("UPDATE ids SET src = dst, dst = src"));
  }
  EXPECT_TRUE(solves_after("ALTER TYPE label RENAME VALUE '2' TO 'two'"));
}

TEST_F(Fingerprints, ATypeInsideAnIdCountsToo) {
  db_.run("CREATE EXTENSION citext; CREATE TYPE holder AS (n int, name text)");
  const auto query = [](const std::string& before, const std::string& after) {
    return "query => 'SELECT " + before + "s" + after + ", " + before + "t" + after +
           " FROM names'";
  };
  const std::string columns = "ALTER TABLE names ALTER s TYPE citext, ALTER t TYPE citext";
  for (const auto& [arguments, change] : std::vector<std::pair<std::string, std::string>>{
           {query("(1, ", ")"), columns},
           {query("(1, (2, ", "))"), columns},
           {query("(1, ARRAY[", "])"), columns},
           {query("(1, ", ")::holder"), "ALTER TYPE holder ALTER ATTRIBUTE name TYPE citext"}}) {
    SCOPED_TRACE(arguments);
    db_.run(
        "DROP TABLE IF EXISTS names; CREATE TABLE names (s, t) AS VALUES ('a', 'b'), ('B', 'c'), "
        "('C', 'A')");
    track(arguments);
    EXPECT_FALSE(solves_after("VACUUM FULL names"));
    EXPECT_TRUE(solves_after(change));
    EXPECT_EQ(db_.value("SELECT count(*) FROM hccc_current"), "1");
  }
}

// Each change leaves only one ring, through a column that the options bring in.
TEST_F(Fingerprints, TrackedCoversHonourEachOptionAndSeeItsColumns) {
  const std::string ends = R"("source": "src", "target": "dst", )";
  for (const auto& [options, change] : std::vector<std::pair<std::string, std::string>>{
           {ends + R"("time": "at")", "at = -at WHERE at > 3"},
           {ends + R"("time": "at", "window": 2, "any_order": true)", "at = 9 WHERE at = 6"},
           {ends + R"("amount": "amount", "tolerance": 0.1)", "amount = at ^ 3 WHERE at > 3"},
           {ends + R"("time": "at", "amount": "amount", "tolerance": [0.5, 0])",
            "amount = amount + at WHERE at > 3"},
           {ends + R"("per": "token")", "token = 'silver' WHERE at = 5"},
           {ends + R"("per": "token", "hops": false)", "token = NULL WHERE at = 5"},
           {R"("source": ["from_bank", "src"], "target": ["to_bank", "dst"])",
            "to_bank = 'c' WHERE at = 5"}}) {
    SCOPED_TRACE(options);
    db_.run("CREATE TABLE kept AS TABLE moves");
    track("'moves', options => '{" + options + "}'");
    EXPECT_EQ(
        db_.rows("SELECT vertex, cycles FROM hccc_current"),
        db_.rows("SELECT vertex, 2 FROM hccc_cover('moves', options => '{" + options + "}')"));
    EXPECT_FALSE(solves_after(kShuffle));
    const Rows before = cover_of(db_, "r");
    EXPECT_TRUE(solves_after("UPDATE moves SET " + change));
    EXPECT_EQ(cover_of(db_, "r"), before);
    EXPECT_EQ(db_.value("SELECT cycles FROM hccc_current"), "1");
    db_.run("TRUNCATE moves; INSERT INTO moves TABLE kept; DROP TABLE kept");
  }
}

TEST_F(Fingerprints, ARankByAmountFollowsTheAmounts) {
  db_.run(
      "INSERT INTO moves (src, dst, at, amount, token) SELECT src + 10, dst + 10, at, 1, token "
      "FROM moves");
  track(
      R"('moves', 5, 'auto', 'src', 'dst', options => '{"amount": "amount", "rank_by": "amount"}')");
  const std::string ranking = "SELECT rank, vertex FROM hccc_current ORDER BY rank";
  EXPECT_EQ(db_.rows(ranking), (Rows{"1|1", "2|11"}));
  EXPECT_TRUE(solves_after("UPDATE moves SET amount = 9000 WHERE src = 11"));
  EXPECT_EQ(db_.rows(ranking), (Rows{"1|11", "2|1"}));
}

}  // namespace
}  // namespace hccc::test
