// Tables of debits and credits are never misread, and the recipe for journal lines pairs them.
#include "server_support/database.hpp"
#include "server_support/pages.hpp"

namespace hccc::test {
namespace {

class Journals : public ServerTest {
 protected:
  Journals() {
    for (const Example& example : examples_in("docs/files.md")) db_.run(example.sql);
  }
};

TEST_F(Journals, LinesAreRefusedWhateverTheTypeOfTheirAmounts) {
  for (const std::string type : {"numeric", "integer", "float8", "text"}) {
    const Failure failure =
        db_.failure("SELECT * FROM hccc_leads(query => 'SELECT entry, account, debit::" + type +
                    ", credit::" + type + " FROM journal')");
    EXPECT_EQ(failure.sqlstate, "42703");
    EXPECT_TRUE(contains(failure.text, "journal lines")) << failure.text;
  }
}

TEST_F(Journals, TheRecipeSharesEachCreditAmongTheDebitsOfItsEntry) {
  db_.run(R"(INSERT INTO journal VALUES
      (7, '2026-06-01', 'a', NULL, 300), (7, '2026-06-01', 'b', NULL, 100),
      (7, '2026-06-01', 'c', 100, NULL), (7, '2026-06-01', 'd', 250, 0), (7, '2026-06-01', 'd', 50, 0),
      (8, '2026-06-02', 'a', 20, 0), (8, '2026-06-02', 'a', 0, 70), (8, '2026-06-02', 'b', 50, 0),
      (9, '2026-06-03', 'c', -40, 0), (9, '2026-06-03', 'a', 0, -40))");
  EXPECT_EQ(
      db_.rows("SELECT entry, payer, payee, amount FROM flows WHERE entry > 6 ORDER BY 1, 2, 3"),
      (Rows{"7|a|c|75.00", "7|a|d|225.00", "7|b|c|25.00", "7|b|d|75.00", "8|a|b|50.00",
            "9|c|a|40.00"}));
}

TEST_F(Journals, DebitAndCreditAccountsNeedADirection) {
  db_.run(
      "CREATE VIEW postings AS SELECT payee AS debit_account, payer AS credit_account, amount FROM "
      "flows");
  EXPECT_EQ(db_.failure("SELECT * FROM hccc_leads('postings')").sqlstate, "42702");
  EXPECT_EQ(db_.rows("SELECT cycle FROM hccc_cycles('postings', source => 'credit_account')"),
            db_.rows("SELECT cycle FROM hccc_cycles('flows')"));
}

}  // namespace
}  // namespace hccc::test
