// The recipes whose pages show no output do what their text says, on rows that call for them.
#include <fstream>
#include <sstream>

#include "server_support/database.hpp"
#include "server_support/pages.hpp"

namespace hccc::test {
namespace {

// An example's last paragraph is its query, and any before that make its tables.
struct Recipe {
  std::string tables;
  std::string query;
};

Recipe recipe_with(const std::string& page, const std::string& words) {
  for (const Example& example : examples_in(page)) {
    if (!contains(example.sql, words)) continue;
    const std::size_t gap = example.sql.rfind("\n\n");
    if (gap == std::string::npos) return {"", example.sql};
    return {example.sql.substr(0, gap), example.sql.substr(gap)};
  }
  throw std::runtime_error(page + " has no example with " + words);
}

class Recipes : public ServerTest {
 protected:
  Recipes() {
    std::ostringstream demo;
    demo << std::ifstream("scripts/demo_data.sql").rdbuf();
    db_.run(demo.str());
  }

  void transfer(const std::string& values) {
    db_.run("INSERT INTO transfers (sender, receiver, amount, currency, sent_at) VALUES " + values);
  }

  // Keeps the result as the table `found`.
  void run(const Recipe& recipe, const std::string& rows = "") {
    db_.run(recipe.tables + rows + "; CREATE TABLE found AS " + recipe.query);
  }
};

TEST_F(Recipes, ABanksRingChangesCurrencyAndEndsAtAnotherAccountOfItsOwner) {
  run(recipe_with("docs/fraud.md", "JOIN owners"), R"(
      INSERT INTO owners VALUES ('current', 'Smith'), ('savings', 'Smith');
      INSERT INTO bookings VALUES
          (1, 'current', 'agent', 30000, 'EUR', 'settled', '2026-03-16 09:00+00'),
          (2, 'agent', 'trader', 4770000, 'JPY', 'settled', '2026-03-16 14:00+00'),
          (3, 'trader', 'savings', 32700, 'USD', 'failed', '2026-03-16 15:00+00'),
          (4, 'trader', 'savings', 32500, 'USD', 'settled', '2026-03-17 08:00+00'),
          (5, 'a', 'b', 10, 'EUR', 'settled', '2026-03-18 08:00+00'),
          (6, 'b', 'c', 10, 'EUR', 'pending', '2026-03-18 09:00+00'),
          (7, 'c', 'a', 10, 'EUR', 'settled', '2026-03-18 10:00+00'))");
  EXPECT_EQ(db_.rows("SELECT cycle, euros, booking_ids FROM found"),
            Rows{R"({"owner Smith",agent,trader}|29575.00|[1, 2, 4])"});
}

TEST_F(Recipes, ARingThroughAHubIsNamedByAnotherAccount) {
  run(recipe_with("docs/fraud.md", "costs => 'hubs'"));
  EXPECT_EQ(db_.rows("SELECT vertex ~ '^acct-14' FROM found WHERE 'exchange' = ANY (witness)"),
            Rows{"t"});
}

TEST_F(Recipes, TheRankingHasTheFewestUpsets) {
  // If a pair counted once, any of the three orders round the circle would do.
  run(recipe_with("docs/edges.md", "FROM matches"),
      R"(INSERT INTO matches VALUES ('Owls', 'Foxes'), ('Owls', 'Foxes'), ('Foxes', 'Hares'),
                                    ('Foxes', 'Hares'), ('Hares', 'Owls'))");
  EXPECT_EQ(db_.rows("SELECT team FROM found ORDER BY rank"), (Rows{"Owls", "Foxes", "Hares"}));
}

TEST_F(Recipes, OnlyHoldingsOfTheSameDayMakeACycle) {
  run(recipe_with("docs/edges.md", "FROM holdings"),
      R"(INSERT INTO holdings VALUES
             ('A', 'B', '2020-01-01', NULL), ('B', 'A', '2024-06-30', '2024-07-01'),
             ('C', 'D', '2020-01-01', '2024-06-30'), ('D', 'C', '2024-01-01', NULL))");
  EXPECT_EQ(db_.rows("TABLE found"), Rows{"{A,B}"});
}

}  // namespace
}  // namespace hccc::test
