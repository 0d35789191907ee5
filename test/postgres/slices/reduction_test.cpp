// Ledgers that are split in many ways over three further databases. Each must give the answers of a
// local copy of its rows, and few rows must travel where that is sound.
#include <array>
#include <regex>

#include "postgres/slices/ledger.hpp"
#include "server_support/database.hpp"

namespace hccc::test {
namespace {

constexpr int kSplitRows = 3000;
constexpr const char* kWindowRule = R"("time": "sent_at", "window": "5 days")";
constexpr const char* kPerRule = R"("per": "currency", "time": "sent_at", "strict_order": true,
                                    "amount": "amount", "tolerance": 0.02)";
constexpr const char* kByTime = "id / 1000";
constexpr const char* kByCurrency = "array_position('{CHF,EUR,USD}', currency) - 1";

class SplitLedger : public ServerTest {
 protected:
  SplitLedger() {
    db_.run(std::string("CREATE EXTENSION postgres_fdw;") +
            std::regex_replace(kLedgerTable, std::regex(";"), " PARTITION BY LIST (id);"));
    for (int i = 0; i < 3; ++i) {
      shards_[i] = std::make_unique<Session>(create_database());
      shards_[i]->run(kLedgerTable);
      // The bounds are false, as nothing checks them.
      db_.run(numbered(i, "CREATE SERVER server# FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host " +
                              db_.quote(std::getenv("PGHOST")) + ", dbname " +
                              db_.quote(shards_[i]->value("SELECT current_database()")) + R"();
          CREATE USER MAPPING FOR postgres SERVER server# OPTIONS (user 'postgres');
          CREATE FOREIGN TABLE part# PARTITION OF ledger FOR VALUES IN (#)
              SERVER server# OPTIONS (table_name 'ledger'))"));
    }
  }

  static std::string numbered(int number, const std::string& sql) {
    return std::regex_replace(sql, std::regex("#"), std::to_string(number));
  }

  // 125 days. `place` gives each row's shard.
  void split(const std::string& place, int accounts = 60) {
    for (int i = 0; i < 3; ++i) {
      shards_[i]->run("TRUNCATE ledger; INSERT INTO ledger SELECT * FROM (" +
                      ledger_rows(kSplitRows, accounts, "1 hour") + ") r WHERE " + place + " = " +
                      std::to_string(i));
    }
  }

  void on_shards(const std::string& sql) {
    for (const std::unique_ptr<Session>& shard : shards_) shard->run(sql);
  }

  static std::string call(const std::string& question, const std::string& table,
                          const std::string& rule) {
    return std::regex_replace(std::regex_replace(question, std::regex("@"), table),
                              std::regex("RULE"), "options => '{" + rule + "}'");
  }

  // Returns the percentage of the rows that travelled for hccc_cycles.
  std::int64_t compare(const std::string& rule, const std::string& table = "ledger") {
    SCOPED_TRACE(rule);
    db_.run("DROP TABLE IF EXISTS pg_temp.whole; CREATE TEMP TABLE whole AS TABLE " + table);
    const std::string cycles = "SELECT cycle, hops FROM hccc_cycles('@', RULE) ORDER BY 1";
    for (const std::string& question :
         {cycles, std::string("SELECT r::text FROM hccc_rows(NULL::@, 6, min_length => 2, RULE) r "
                              "ORDER BY 1")}) {
      const Rows whole = db_.rows(call(question, "whole", rule));
      EXPECT_FALSE(whole.empty());
      EXPECT_EQ(db_.rows(call(question, table, rule)), whole);
    }
    return 100 * rows_sent(call(cycles, table, rule)) / kSplitRows;
  }

  // By all foreign scans of the statement, the surveys included.
  std::int64_t rows_sent(const std::string& sql) {
    db_.take_notices();
    const std::string role = db_.value("SHOW role");
    db_.run(R"(RESET ROLE; LOAD 'auto_explain'; SET auto_explain.log_level = notice;
        SET auto_explain.log_nested_statements = on; SET auto_explain.log_analyze = on;
        SET auto_explain.log_verbose = on; SET auto_explain.log_min_duration = 0; SET ROLE )" +
            role);
    db_.run(sql);
    db_.run("RESET ROLE; RESET auto_explain.log_min_duration; SET ROLE " + role);
    std::int64_t rows = 0;
    notices_.clear();
    const std::regex scan(R"(Foreign Scan.*\(actual .*rows=(\d+))");
    for (const std::string& notice : db_.take_notices()) {
      if (!contains(notice, "plan:")) notices_ += notice;
      for (std::sregex_iterator found(notice.begin(), notice.end(), scan), end; found != end;
           ++found)
        rows += std::stoll((*found)[1]);
    }
    return rows;
  }

  void expect_every_row(const std::string& rule, const std::string& reason) {
    EXPECT_GE(compare(rule), 100);
    EXPECT_TRUE(contains(notices_, reason)) << notices_;
  }

  std::array<std::unique_ptr<Session>, 3> shards_;
  // Of the last rows_sent().
  std::string notices_;
};

TEST_F(SplitLedger, ShardsNeitherCompareCurrenciesNorTurnRowsRound) {
  split(kByTime);
  on_shards("UPDATE ledger SET amount = amount * 8 WHERE currency = 'USD'");
  const std::string rule = kWindowRule + std::string(R"(, "amount": "amount", "tolerance": 0.2)");
  EXPECT_LT(compare(rule + R"(, "rates": {"CHF": 1, "EUR": 1, "USD": 0.125})"), 40);
  on_shards("UPDATE ledger SET amount = -amount WHERE id % 2 = 0");
  EXPECT_GE(compare(kWindowRule + std::string(R"(, "direction": "amount")")), 100);
}

TEST_F(SplitLedger, HasItsRingsHoweverItIsSplit) {
  const std::string both = kWindowRule + std::string(R"(, "per": "currency", "any_order": true)");
  split(kByTime);
  EXPECT_LT(compare(kWindowRule), 40);
  EXPECT_EQ(notices_, "");
  EXPECT_LT(compare(both), 40);
  EXPECT_LT(compare(kWindowRule + std::string(R"(, "where": {"currency": ["EUR", "USD"]})")), 25);
  EXPECT_LT(
      compare(
          R"("time": "id", "window": 150, "amount": "amount", "currency": false, "tolerance": [0.2, 0.1],
                       "key": "id", "source": ["sender"], "target": ["receiver"])"),
      40);
  EXPECT_LT(compare(R"("time": "id", "window": 400, "source": ["sender", "currency"],
                       "target": ["receiver", "currency"])"),
            90);
  expect_every_row(kPerRule, "overlaps another");

  split(kByCurrency);
  EXPECT_LT(compare(both), 20);
  EXPECT_LT(compare(kPerRule), 50);
  expect_every_row(kWindowRule, "overlaps another");

  // An empty shard, one that is shorter than the window, and one that is inside another.
  for (const char* place : {"id / 1500 * 2", "(id > 1500)::int + (id > 1540)::int",
                            "CASE id / 100 WHEN 7 THEN 1 ELSE id / 2000 * 2 END"}) {
    split(place);
    EXPECT_LT(compare(kWindowRule), 85) << place;
  }
  // Seeded borders, over which some rows stray by up to the given number of hours.
  for (const int stray : {1, 30, 200, 700, 5000}) {
    split(numbered(stray,
                   "width_bucket(id + hashint8extended(id, #) % #, "
                   "ARRAY[900 + # * 37 % 300, 1800 + # * 91 % 400]::bigint[])"));
    compare(kWindowRule);
    compare(both);
  }
}

TEST_F(SplitLedger, KeepsARingThatLastsExactlyOneWindowAcrossABorder) {
  shards_[0]->run(R"(INSERT INTO ledger VALUES (1, 8, 9, 1, 'EUR', '2026-01-01'),
      (2, 1, 2, 1, 'EUR', '2026-02-01'), (3, 2, 3, 1, 'EUR', '2026-02-01'))");
  shards_[1]->run(R"(INSERT INTO ledger VALUES (4, 3, 1, 1, 'EUR', '2026-02-06'),
      (5, 8, 9, 1, 'EUR', '2026-03-01'))");
  compare(kWindowRule);
  EXPECT_EQ(db_.value(call("SELECT cycle FROM hccc_cycles('@', RULE)", "ledger", kWindowRule)),
            "{1,2,3}");
}

TEST_F(SplitLedger, AnswersEveryQuestionAsTheWholeDoes) {
  split(kByTime);
  on_shards(R"(UPDATE ledger SET sender = NULL WHERE id % 97 = 0;
      UPDATE ledger SET sent_at = NULL WHERE id % 89 = 0;
      UPDATE ledger SET amount = CASE id % 2 WHEN 0 THEN numeric 'NaN' END WHERE id % 83 = 0)");
  // A ring at an infinite time, over two shards.
  shards_[2]->run(
      "INSERT INTO ledger VALUES (-1, 1, 2, 9, 'EUR', 'infinity'), (-2, 2, 3, 9, 'EUR', "
      "'infinity')");
  shards_[1]->run("INSERT INTO ledger VALUES (-3, 3, 1, 9, 'EUR', 'infinity')");
  const std::string rule =
      kWindowRule + std::string(R"(, "amount": "amount", "currency": false, "tolerance": 0.15)");
  EXPECT_LT(compare(rule), 90);
  const std::string skipped = notices_;
  rows_sent(call("SELECT hccc_cycles('@', RULE)", "whole", rule));
  EXPECT_TRUE(contains(notices_, "skipped"));
  EXPECT_TRUE(contains(skipped, notices_)) << skipped;

  for (const char* question : {
           "SELECT vertex, ring_group, ring_rows, amount, tolerance FROM hccc_vertices('@', RULE)",
           "SELECT vertices, edges, rows_skipped FROM hccc_summary('@', RULE)",
           "SELECT vertices, edges FROM hccc_track('of @', 'public.@', RULE)",
           "SELECT * FROM hccc_profile('@', RULE)",
           "SELECT cycle, score, by_chance FROM hccc_leads('@', 5, RULE)",
       }) {
    db_.run("CREATE TABLE IF NOT EXISTS stored AS TABLE whole");
    EXPECT_EQ(db_.rows(call(question, "ledger", rule)), db_.rows(call(question, "stored", rule)))
        << question;
  }
  const std::string cut = "SELECT * FROM hccc_edge_cover('@', 5, RULE)";
  EXPECT_GE(rows_sent(call(cut, "ledger", rule + R"(, "weight": "sender")")), kSplitRows);
  db_.run(call("CREATE TABLE cut AS " + cut, "ledger", rule));
  EXPECT_EQ(db_.number(call(R"(SELECT count(*) FROM hccc_cycles(RULE, query => 'SELECT * FROM @
      WHERE NOT EXISTS (SELECT FROM cut WHERE (source, target) = (sender::text, receiver::text))'))",
                            "whole", rule)),
            0);

  const Rows cover = db_.rows(call("SELECT hccc_cover('@', RULE) ORDER BY 1", "ledger", rule));
  for (const char* question :
       {"SELECT vertex FROM hccc_explain('@', RULE) ORDER BY 1",
        "SELECT vertex FROM hccc_vertices('@', RULE) WHERE in_cover ORDER BY 1"}) {
    EXPECT_EQ(db_.rows(call(question, "ledger", rule)), cover);
  }
  for (const char* table : {"whole", "ledger"}) {
    EXPECT_EQ(db_.value(call(R"(SELECT valid, minimal
        FROM hccc_verify(ARRAY(SELECT hccc_cover('ledger', RULE)), '@', RULE))",
                             table, rule)),
              "t|t");
  }
}

TEST_F(SplitLedger, TellsNoRingsFromNoRows) {
  const std::string cycles = "SELECT hccc_cycles('@', RULE)";
  const std::string per = R"("per": "currency")";
  rows_sent(call(cycles, "ledger", per));
  EXPECT_TRUE(contains(notices_, "no row gives an edge"));
  split(kByCurrency);
  rows_sent(call(cycles, "ledger", per + R"(, "where": {"currency": "eur"})"));
  EXPECT_TRUE(contains(notices_, "no row meets the conditions"));
  on_shards("DELETE FROM ledger WHERE sender >= receiver");
  EXPECT_LT(rows_sent(call(cycles, "ledger", per)), 20);
  EXPECT_EQ(notices_, "");
  on_shards("UPDATE ledger SET receiver = receiver + 1000");
  rows_sent(call(cycles, "ledger", per));
  EXPECT_TRUE(contains(notices_, "no value")) << notices_;
}

TEST_F(SplitLedger, MayHaveLocalPartsAndShardsWithoutTheFunction) {
  split(kByTime);
  db_.run(R"(CREATE TABLE here AS TABLE part1; CREATE INDEX ON here (sent_at);
      CREATE VIEW mixed AS TABLE part0 UNION ALL TABLE here UNION ALL TABLE part2;
      CREATE VIEW doubled AS TABLE ledger UNION ALL SELECT * FROM here WHERE id % 50 = 0;
      CREATE VIEW first_rows AS SELECT * FROM part0 ORDER BY id LIMIT 900;
      CREATE VIEW renumbered AS SELECT sender % 50 AS sender, receiver % 50 AS receiver, sent_at FROM ledger)");
  EXPECT_LT(compare(kWindowRule, "mixed"), 25);
  EXPECT_LT(compare(kWindowRule, "part0"), 10);
  EXPECT_GT(compare(kWindowRule, "doubled"), 33);
  EXPECT_EQ(compare(kWindowRule, "first_rows"), 30);
  EXPECT_EQ(compare(kWindowRule, "renumbered"), 100);
  db_.run(R"(DROP VIEW mixed; ALTER TABLE ledger DETACH PARTITION part1;
      CREATE TABLE rest PARTITION OF ledger DEFAULT; INSERT INTO ledger TABLE here)");
  EXPECT_LT(compare(kWindowRule), 25);

  // A function of that name which any user could have made is not called.
  shards_[0]->run(R"(DROP EXTENSION hccc;
      CREATE FUNCTION hccc_shard_rows(text, int, int, jsonb, numeric, numeric) RETURNS SETOF text[]
      LANGUAGE sql AS 'SELECT NULL::text[] WHERE false')");
  for (const char* change : {"DROP FUNCTION hccc_shard_rows; CREATE EXTENSION hccc VERSION '1.2.0'",
                             "ALTER EXTENSION hccc UPDATE"}) {
    const std::int64_t share = compare(kWindowRule);
    EXPECT_TRUE(share > 33 && share < 50) << share;
    EXPECT_TRUE(contains(notices_, "cannot call hccc_shard_rows"));
    shards_[0]->run(change);
  }
  EXPECT_LT(compare(kWindowRule), 25);
}

TEST_F(SplitLedger, MayHaveSeveralShardsOnOneConnection) {
  shards_[0]->run(R"(CREATE TYPE unit AS ENUM ('USD', 'EUR', 'CHF');
      CREATE TABLE dated (sender text, receiver varchar, currency unit, day date, at float8)
          PARTITION BY RANGE (day);
      CREATE TABLE early PARTITION OF dated FOR VALUES FROM (MINVALUE) TO ('2026-03-01');
      CREATE TABLE late PARTITION OF dated DEFAULT;
      INSERT INTO dated SELECT sender, receiver, currency::unit, sent_at, id / 7.0 FROM ()" +
                  ledger_rows(kSplitRows, 60, "1 hour") + ") r");
  db_.run(R"(CREATE TYPE unit AS ENUM ('CHF', 'EUR', 'USD');
      CREATE TABLE family (sender text, receiver varchar, currency unit, day date, at float8);
      CREATE FOREIGN TABLE early () INHERITS (family) SERVER server0;
      CREATE FOREIGN TABLE late () INHERITS (family) SERVER server0;
      CREATE FOREIGN TABLE dated (sender text, receiver varchar, currency unit, day date, at float8)
          SERVER server0)");
  for (const char* table : {"family", "dated"}) {
    EXPECT_LT(compare(R"("time": "day", "window": 7.5, "per": "currency")", table), 30);
    EXPECT_LT(compare(R"("time": "at", "window": 14.2857142857)", table), 30);
  }
  const std::string any_length = "SELECT r::text FROM hccc_rows(NULL::@, NULL, RULE) r ORDER BY 1";
  const std::string rule = R"("time": "day", "window": 2)";
  EXPECT_EQ(db_.rows(call(any_length, "family", rule)), db_.rows(call(any_length, "whole", rule)));
}

TEST_F(SplitLedger, MayHaveOtherNamesAndSettingsOnAShard) {
  split(kByTime);
  shards_[1]->run(R"(DROP EXTENSION hccc; CREATE SCHEMA "It's";
      CREATE SCHEMA "My Tools"; CREATE EXTENSION hccc SCHEMA "My Tools";
      CREATE DOMAIN account AS int;
      CREATE TABLE "It's"."a\b" AS SELECT sent_at AS "when's", 0 AS sent_at, receiver::account,
          currency::varchar(3) COLLATE "POSIX", sender::smallint, id::text, amount FROM ledger;
      DROP TABLE ledger)");
  db_.run(R"(ALTER FOREIGN TABLE part1 OPTIONS (schema_name 'It''s', SET table_name 'a\b'),
                 ALTER sent_at OPTIONS (column_name 'when''s');
      ALTER SERVER server1 OPTIONS (options '-c timezone=Asia/Kathmandu -c datestyle=German )"
          R"(-c intervalstyle=sql_standard -c extra_float_digits=-9 -c hccc.max_memory=8MB');
      SET timezone = 'America/St_Johns'; SET datestyle = 'SQL, DMY'; SET intervalstyle = sql_standard)");
  EXPECT_LT(compare(R"("time": "sent_at", "window": "12 1:00:00.5", "per": "currency")"), 70);
  EXPECT_EQ(notices_, "");
}

TEST_F(SplitLedger, IsReadWholeIfAShardSeesItsRowsOtherwise) {
  const auto retype = [&](const std::string& change, const std::string& rule) {
    shards_[1]->run("ALTER TABLE ledger ALTER " + change);
    expect_every_row(rule, "another type or collation");
    shards_[1]->run(std::string("DROP TABLE ledger;") + kLedgerTable);
    split(kByTime);
  };
  split(kByTime);
  // Equal on arrival, but not on the shard.
  retype("sender TYPE text USING repeat('0', id::int % 2) || sender", kWindowRule);
  retype("sent_at TYPE timestamp", kWindowRule);
  retype("amount TYPE float4",
         kWindowRule + std::string(R"(, "amount": "amount", "currency": false, "tolerance": 0.2)"));
  const std::string folding =
      "CREATE COLLATION folding (provider = icu, locale = 'und-u-ks-level2', deterministic = "
      "false);";
  shards_[1]->run(folding);
  retype("currency TYPE text COLLATE folding", kWindowRule + std::string(R"(, "per": "currency")"));

  shards_[1]->run("ALTER TABLE ledger RENAME TO hidden; CREATE VIEW ledger AS TABLE hidden");
  expect_every_row(kWindowRule, "is not a plain table");
  shards_[1]->run("DROP VIEW ledger; ALTER TABLE hidden RENAME TO ledger");

  // The coordinator takes "eur" for "EUR", and then rounds the amounts.
  split(kByCurrency);
  on_shards("UPDATE ledger SET currency = lower(currency) WHERE id % 2 = 0");
  db_.run(folding + "ALTER TABLE ledger ALTER currency TYPE text COLLATE folding");
  EXPECT_EQ(compare(kPerRule), 100);
  split(kByTime);
  db_.run("ALTER TABLE ledger ALTER amount TYPE numeric(5, -1)");
  expect_every_row(
      kWindowRule + std::string(R"(, "amount": "amount", "currency": false, "tolerance": 0)"),
      "another type or collation");
}

TEST_F(SplitLedger, IsReadWithTheCallersRightsAndUserMapping) {
  split(kByTime);
  const std::string cover = call("SELECT hccc_cover('@', RULE)", "ledger", kWindowRule);
  db_.run("CREATE ROLE shard_caller; CREATE ROLE shard_reader LOGIN; SET ROLE shard_caller");
  const auto as_owner = [&](const std::string& sql) {
    for (int i = 0; i < (contains(sql, "#") ? 3 : 1); ++i)
      db_.run("RESET ROLE;" + numbered(i, sql) + "; SET ROLE shard_caller");
  };
  EXPECT_EQ(db_.failure(cover).sqlstate, "42501");
  as_owner("GRANT SELECT (sender, receiver, sent_at) ON ledger TO shard_caller");
  EXPECT_TRUE(contains(db_.failure(cover).text, "user mapping not found"));
  as_owner("CREATE USER MAPPING FOR shard_caller SERVER server# OPTIONS (user 'shard_reader')");
  EXPECT_EQ(db_.failure(cover).sqlstate, "2F003");
  as_owner(
      "ALTER USER MAPPING FOR shard_caller SERVER server# OPTIONS (password_required 'false')");
  EXPECT_EQ(db_.failure(cover).sqlstate, "42501");
  on_shards("GRANT SELECT (sender, receiver, sent_at) ON ledger TO shard_reader");
  EXPECT_LT(rows_sent(cover), kSplitRows / 2);

  on_shards("GRANT SELECT ON ledger TO shard_reader");
  as_owner(R"(GRANT SELECT ON ledger TO shard_caller; ALTER TABLE ledger ENABLE ROW LEVEL SECURITY;
              CREATE POLICY some_rows ON ledger USING (currency <> 'CHF'))");
  EXPECT_LT(compare(kWindowRule), 25);
  EXPECT_EQ(db_.number("SELECT count(*) FROM whole WHERE currency = 'CHF'"), 0);
  as_owner("ALTER POLICY some_rows ON ledger USING (currency <> current_user)");
  expect_every_row(kWindowRule, "a condition that postgres_fdw cannot send");
  as_owner("ALTER TABLE ledger DISABLE ROW LEVEL SECURITY");

  shards_[0]->run("REVOKE EXECUTE ON FUNCTION hccc_shard_rows FROM PUBLIC");
  EXPECT_GT(compare(kWindowRule), 33);
  shards_[2]->run(
      "ALTER TABLE ledger ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON ledger USING (true)");
  expect_every_row(kWindowRule, "has row security");
}

TEST_F(SplitLedger, HasAFunctionOnEachShardThatRefusesWhatNoCoordinatorSends) {
  const auto code = [&](const std::string& columns, const std::string& rule) {
    return db_
        .failure("SELECT hccc_shard_rows('SELECT 1 AS src, " + columns + "', 5, 3, '{" + rule +
                 "}', NULL, 'NaN')")
        .sqlstate;
  };
  EXPECT_EQ(code("2 AS dst, 3 AS at", R"("time": "at")"), "");
  EXPECT_EQ(code("ARRAY[2] AS dst", ""), "42804");
  EXPECT_EQ(code("2 AS dst, 3::money AS at", R"("time": "at")"), "42804");
  EXPECT_EQ(code("2 AS dst, 3::money AS at", R"("amount": "at")"), "42804");
  EXPECT_EQ(code("2 AS dst, true AS at", R"("amount": "at")"), "42804");
}

TEST_F(SplitLedger, MayBeLargerThanAShardsMemoryAndOutOfOrder) {
  shards_[0]->run("INSERT INTO ledger SELECT * FROM (" + ledger_rows(120'000, 700, "1 minute") +
                  ") r ORDER BY id % 50000 = 7, id");
  shards_[1]->run(
      R"(INSERT INTO ledger SELECT n, n, n + 1, 1, 'EUR', '2026-01-01' FROM generate_series(1, 600) n)");
  db_.run("ALTER SERVER server0 OPTIONS (options '-c hccc.max_memory=8MB')");
  EXPECT_LT(compare(R"("time": "sent_at", "window": "1 day")") * kSplitRows / 120'000, 10);
}

}  // namespace
}  // namespace hccc::test
