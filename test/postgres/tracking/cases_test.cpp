// How leads open cases and add to them, and what verdicts and changed rows do to those.
#include <set>

#include "postgres/tracking/case_fixture.hpp"

namespace hccc::test {
namespace {

class Cases : public ServerTest {
 protected:
  Cases() { db_.run(std::string(kPayments) + kFirstLap); }

  void track(const std::string& options = "{}") {
    db_.run("SELECT hccc_track_leads('aml', 'payments', replace => true, options => '" + options +
            "')");
  }
  void night(const std::string& change) { db_.run(change + "; SELECT hccc_refresh('aml')"); }
  void decide(const std::string& verdict, int case_id = 1) {
    db_.run("SELECT hccc_decide('aml', " + std::to_string(case_id) + ", '" + verdict + "')");
  }
};

TEST_F(Cases, ALeadOpensACaseWithItsRows) {
  EXPECT_EQ(db_.value("SELECT run, edges, cover_size FROM hccc_track_leads('aml', 'payments')"),
            "1|2003|1");
  EXPECT_EQ(cases_of(db_,
                     "case_id, state, accounts, account_count, laps, amount, opened_run, "
                     "last_at - first_at"),
            Rows{"1|open|ann, bob, cy|3|1|9000|1|00:02:00"});
  EXPECT_EQ(cases_of(db_, "score, by_chance, reason"),
            db_.rows("SELECT score, by_chance, reason FROM hccc_leads('payments')"));
  EXPECT_EQ(db_.rows("SELECT hop, lap, run, status, id FROM hccc_case_rows r JOIN payments p ON "
                     "(id, sender, receiver, p.amount, sent_at) = (key::int, source, target, "
                     "r.amount, at) ORDER BY hop"),
            (Rows{"1|1|1|as found|2001", "2|1|1|as found|2002", "3|1|1|as found|2003"}));
  EXPECT_EQ(log_of(db_, "run, event, state, role, amount"), Rows{"1|opened|open|postgres|9000"});
  EXPECT_EQ(db_.value("SELECT algorithm, source, target, options::jsonb @> '{\"key\": \"id\", "
                      "\"time\": \"sent_at\", \"amount\": \"amount\"}' FROM hccc_tracked"),
            "leads|sender|receiver|t");
}

TEST_F(Cases, UnchangedRowsChangeNoCase) {
  track();
  decide("cleared");
  const Rows before = all_case_views(db_);
  for (const std::string same :
       {"SELECT", "SELECT hccc_refresh('aml', fresh => true)",
        R"(WITH gone AS (DELETE FROM payments RETURNING *)
           INSERT INTO payments SELECT * FROM gone ORDER BY random())",
        "ALTER TABLE payments ALTER amount TYPE numeric(40, 22)",
        "ALTER TABLE payments ALTER amount TYPE float8, ALTER id TYPE text",
        "SELECT hccc_track_leads('aml', 'payments', replace => true)"}) {
    night(same);
    EXPECT_EQ(all_case_views(db_), before) << same;
  }
}

TEST_F(Cases, NewAndLateRingsOpenTheNextCases) {
  track();
  night("SELECT lap('{dee,eve,fay,gus}', 500, '2026-02-01')");
  night("SELECT lap('{hal,ida,jo}', 70000, '2026-01-03')");
  EXPECT_EQ(cases_of(db_, "case_id, accounts, opened_run, changed_run"),
            (Rows{"1|ann, bob, cy|1|1", "2|dee, eve, fay, gus|2|2", "3|hal, ida, jo|3|3"}));
}

TEST_F(Cases, ARingThatAnUpdateClosesIsFound) {
  db_.run(
      "SELECT lap('{dee,eve,fay}', 500, '2026-01-20'); UPDATE payments SET receiver = 'typo' "
      "WHERE receiver = 'dee'");
  track();
  night("UPDATE payments SET receiver = 'dee' WHERE receiver = 'typo'");
  EXPECT_EQ(cases_of(db_, "accounts, opened_run"), (Rows{"ann, bob, cy|1", "dee, eve, fay|2"}));
}

TEST_F(Cases, AClearedCaseReopensOnlyForALargerLapOrANewAccount) {
  track();
  decide("cleared");
  night("SELECT lap('{ann,bob,cy}', 18000, '2026-01-17')");
  EXPECT_EQ(cases_of(db_, "state, laps, amount, changed_run"), Rows{"cleared|2|27000|2"});
  EXPECT_EQ(cover_of(db_, "aml"), Rows{});
  // Twice the lap before, but over twice what was cleared.
  night("SELECT lap('{ann,bob,cy}', 18001, '2026-01-24')");
  EXPECT_EQ(cases_of(db_, "state, laps, amount"), Rows{"open|3|45001"});
  EXPECT_EQ(cover_of(db_, "aml").size(), 1);
  decide("cleared");
  night(R"(INSERT INTO payments (sender, receiver, amount, sent_at) VALUES
      ('bob', 'mule', 9001.5, '2026-01-10 00:01:30'), ('mule', 'cy', 9001, '2026-01-10 00:02:30'))");
  night("SELECT");
  EXPECT_EQ(cases_of(db_, "state, accounts"), Rows{"open|ann, bob, cy, mule"});
  EXPECT_EQ(log_of(db_, "run, event"), (Rows{"1|opened", "1|cleared", "2|grew", "3|grew",
                                             "3|reopened", "3|cleared", "4|grew", "4|reopened"}));
  EXPECT_EQ(log_of(db_, "note").back(), "a new account");
}

TEST_F(Cases, ALapThatArrivesOverSeveralNightsIsOneLap) {
  db_.run(
      "SELECT lap('{ann,bob,cy}', 9500, '2026-01-11'); CREATE TABLE later AS SELECT * FROM "
      "payments WHERE id > 2003; DELETE FROM payments WHERE id > 2003");
  track();
  decide("cleared");
  for (const std::string id : {"2004", "2005", "2006"})
    night("INSERT INTO payments SELECT * FROM later WHERE id = " + id);
  EXPECT_EQ(cases_of(db_, "state, laps, amount"), Rows{"cleared|2|18500"});
  EXPECT_EQ(db_.rows("SELECT key FROM hccc_case_rows WHERE lap = 2 ORDER BY 1"),
            (Rows{"2004", "2005", "2006"}));
}

TEST_F(Cases, ChangedRowsStayAsTheyWereFoundAndTheLogSaysSo) {
  track();
  const std::string rows =
      "SELECT key, source, target, amount, at FROM hccc_case_rows ORDER BY hop";
  const Rows found = db_.rows(rows);
  const std::string status = "SELECT string_agg(status, ', ' ORDER BY hop) FROM hccc_case_rows";
  db_.run("CREATE TABLE kept AS SELECT * FROM payments WHERE id > 2000");
  night("UPDATE payments SET amount = 77 WHERE id = 2002; DELETE FROM payments WHERE id = 2003");
  night("SELECT");
  EXPECT_EQ(db_.value(status), "as found, corrected, gone");
  // Another row that gets the key is not that row.
  night(
      "UPDATE payments SET amount = 78 WHERE id = 2002;"
      "INSERT INTO payments VALUES (2003, 'cy', 'shop1', 5, '2026-01-20')");
  night("DELETE FROM payments WHERE id > 2000; INSERT INTO payments TABLE kept");
  EXPECT_EQ(db_.value(status), "as found, as found, as found");
  night("UPDATE payments SET id = id + 5000");
  EXPECT_EQ(db_.rows(rows), found);
  EXPECT_EQ(cases_of(db_, "state, laps, amount, changed_run"), Rows{"open|1|9000|6"});
  EXPECT_EQ(log_of(db_, "run, event"), (Rows{"1|opened", "2|evidence gone", "4|evidence gone",
                                             "5|evidence back", "6|evidence gone"}));
  EXPECT_EQ(
      log_of(db_, "note")[1],
      "row 2002 was corrected to bob -> cy, 77, 2026-01-10 00:02:00+00; row 2003 was deleted, "
      "or is no longer selected");
}

TEST_F(Cases, ACorrectionToTenTimesTheMoneyReopens) {
  track();
  decide("cleared");
  night("UPDATE payments SET amount = amount * 10 WHERE id > 2000");
  EXPECT_EQ(cases_of(db_, "state, amount"), Rows{"open|9000"});
}

TEST_F(Cases, LapsAreComparedAndSummedOnlyWithinACurrency) {
  db_.run("ALTER TABLE payments ADD currency text DEFAULT 'EUR'");
  track();
  decide("cleared");
  night(
      "SELECT lap('{ann,bob,cy}', 9500, '2026-01-17'); UPDATE payments SET currency = 'JPY' WHERE "
      "id < 9");
  EXPECT_EQ(cases_of(db_, "state, laps, amount, currency"), Rows{"cleared|2|18500|EUR"});
  night(
      "SELECT lap('{ann,bob,cy}', 900000, '2026-01-24'); UPDATE payments SET currency = 'JPY' "
      "WHERE id > 2006");
  EXPECT_EQ(cases_of(db_, "state, laps, amount, currency"), Rows{"open|3|18500|EUR"});
}

// Large enough to go without shuffles at night.
TEST_F(Cases, ALargeLedgerGivesTheSameCasesInAnyOrderAndOnAnyThreads) {
  db_.run(R"(INSERT INTO payments (sender, receiver, amount, sent_at)
      SELECT 'n' || (random() * 60000)::int, 'n' || (random() * 60000)::int, round(exp(random() * 14)::numeric, 2),
             timestamptz '2026-01-01' + random() * interval '32 days' FROM generate_series(1, 115000);
      SELECT lap('{dee,eve,fay,gus}', 500, '2026-02-01 12:00'), lap('{hal,ida,jo}', 70000, '2026-01-03');
      CREATE TABLE later AS SELECT * FROM payments WHERE sent_at > '2026-02-01' OR sender IN ('hal', 'jo');
      DELETE FROM payments WHERE id IN (SELECT id FROM later);
      CREATE TABLE turned AS SELECT * FROM payments ORDER BY random())");
  for (const std::string table : {"payments", "turned"}) {
    db_.run("SET hccc.max_threads = " + std::to_string(table == "turned" ? 1 : 2) +
            "; SELECT hccc_track_leads('" + table + "', '" + table +
            R"(', options => '{"key": "id", "effort": 0}'); INSERT INTO )" + table +
            " SELECT * FROM later ORDER BY random(); SELECT hccc_refresh('" + table + "')");
  }
  const std::string cases =
      "SELECT case_id, opened_run, accounts, score, by_chance FROM hccc_cases WHERE name = ";
  EXPECT_EQ(db_.rows(cases + "'payments' ORDER BY 1"), db_.rows(cases + "'turned' ORDER BY 1"));
  EXPECT_EQ(db_.rows("SELECT opened_run, accounts FROM hccc_cases WHERE name = 'turned' AND score "
                     "> 2 ORDER BY 1, 2"),
            (Rows{"1|ann, bob, cy", "2|dee, eve, fay, gus", "2|hal, ida, jo"}));
  EXPECT_LT(db_.number("SELECT count(*) FROM hccc_cases WHERE name = 'turned'"), 6);
}

TEST_F(Cases, AnotherSpellingIsTheSameAccount) {
  db_.run(
      "CREATE EXTENSION citext; ALTER TABLE payments ALTER sender TYPE citext, ALTER receiver "
      "TYPE citext");
  track();
  decide("cleared");
  night(
      "UPDATE payments SET sender = upper(sender), receiver = upper(receiver);"
      "SELECT lap('{ANN,BOB,CY}', 9900, '2026-01-17')");
  EXPECT_EQ(cases_of(db_, "state, accounts, laps"), Rows{"cleared|ann, bob, cy|2"});
  EXPECT_EQ(log_of(db_, "event"), (Rows{"opened", "cleared", "grew"}));
}

TEST_F(Cases, ARingOfTrustedAccountsAloneOpensNoCase) {
  db_.run(
      "CREATE TABLE ours AS SELECT unnest('{ann,bob,cy,NULL}'::text[]) AS account, 'group' AS why;"
      "SELECT lap('{cy,dee,eve}', 500, '2026-01-20')");
  track(R"({"trusted": "ours"})");
  EXPECT_EQ(cases_of(db_, "accounts"), Rows{"cy, dee, eve"});
  night("ALTER TABLE ours RENAME TO own; DELETE FROM own WHERE account = 'bob'");
  EXPECT_EQ(cases_of(db_, "accounts"), (Rows{"cy, dee, eve", "ann, bob, cy"}));
  EXPECT_EQ(db_.value("SELECT costs, options::jsonb ->> 'trusted' FROM hccc_tracked"),
            "|public.own");
  EXPECT_TRUE(fails(db_, "DROP TABLE own; SELECT hccc_refresh('aml')", "42P01", "public.own"));
}

TEST_F(Cases, TheShareOfChanceDecidesWhichLeadsOpenACase) {
  db_.run(R"(INSERT INTO payments (sender, receiver, amount, sent_at)
      SELECT 'n' || (random() * 60)::int, 'n' || (random() * 60)::int, round(exp(random() * 14)::numeric, 2),
             timestamptz '2026-01-01' + random() * interval '30 days' FROM generate_series(1, 150))");
  std::set<std::int64_t> counts;
  for (const std::string share : {"0", "0.05", "1"}) {
    db_.run("SELECT hccc_untrack(name) FROM hccc_tracked");
    track("{\"chance_share\": " + share + "}");
    EXPECT_EQ(
        cases_of(db_, "score"),
        db_.rows("SELECT score FROM hccc_leads('payments') WHERE by_chance::numeric <= rank * " +
                 share + " ORDER BY rank"));
    counts.insert(db_.number("SELECT count(*) FROM hccc_cases"));
  }
  EXPECT_GT(counts.size(), 1);
}

TEST_F(Cases, NoCaseIsLostToTheLengthOfTheListOfLeads) {
  db_.run(R"(SELECT lap(ARRAY['a' || n, 'b' || n, 'c' || n, 'd' || n], 1000 + 40 * n,
                        timestamptz '2026-01-01' + n * interval '30 minutes') FROM generate_series(1, 1200) n)");
  track();
  EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_cases"), 1201);
}

TEST_F(Cases, TheCoverTouchesEveryCaseThatIsNotCleared) {
  db_.run(
      "SELECT lap('{cy,dee,eve}', 500, '2026-01-20'), lap('{fay,gus,hal}', 70000, '2026-01-25')");
  track();
  EXPECT_EQ(db_.value("SELECT vertex, cycles FROM hccc_current WHERE rank = 1"), "cy|2");
  EXPECT_EQ(cover_of(db_, "aml").size(), 2);
  night(
      "SELECT hccc_decide(name, case_id, CASE WHEN accounts ~ 'fay' THEN 'cleared' ELSE "
      "'escalated' END) FROM hccc_cases");
  EXPECT_EQ(cover_of(db_, "aml"), Rows{"cy"});
  EXPECT_EQ(db_.rows("SELECT change FROM hccc_changes WHERE run = 2"), Rows{"left"});
}

TEST_F(Cases, RetentionKeepsEveryCaseAndEveryVerdict) {
  db_.run(
      "SELECT lap('{dee,eve,fay}', 500, '2026-01-20'), lap('{gus,hal,ida}', 70000, '2026-01-25')");
  track();
  decide("cleared", 1);
  decide("escalated", 2);
  const Rows before = all_case_views(db_);
  night("SELECT hccc_set_retention('aml', '0'), hccc_refresh('aml', fresh => true)");
  EXPECT_EQ(all_case_views(db_), before);
  EXPECT_EQ(db_.rows("SELECT run FROM hccc_runs UNION SELECT run FROM hccc_run_notes UNION SELECT "
                     "run FROM hccc_run_definitions"),
            Rows{"3"});
  db_.run("SELECT hccc_untrack('aml')");
  for (const std::string table : {"cases", "case_rows", "case_events", "verdicts"})
    EXPECT_EQ(db_.number("SELECT count(*) FROM hccc_store." + table), 0) << table;
}

TEST_F(Cases, AnAuditorRebuildsTheListOfEachRun) {
  const std::string listed =
      "SELECT case_id, state, laps, amount, (SELECT count(*) FROM hccc_case_rows r WHERE r.case_id "
      "= c.case_id) FROM hccc_cases c ORDER BY 1";
  std::vector<Rows> lists;
  track();
  lists.push_back(db_.rows(listed));
  for (const std::string change :
       {"SELECT hccc_decide('aml', 1, 'cleared'), lap('{dee,eve,fay}', 500, '2026-01-20')",
        "SELECT hccc_decide('aml', 2, 'escalated'), lap('{ann,bob,cy}', 9900, '2026-01-21')",
        "SELECT lap('{ann,bob,cy}', 99000, '2026-01-28')",
        "DELETE FROM payments WHERE id > 2000"}) {
    night(change);
    lists.push_back(db_.rows(listed));
  }
  for (std::size_t i = 0; i < lists.size(); ++i) {
    EXPECT_EQ(db_.rows(R"(
        SELECT case_id, (array_agg(state ORDER BY at DESC) FILTER (WHERE state IS NOT NULL))[1],
               (array_agg(laps ORDER BY at DESC) FILTER (WHERE laps IS NOT NULL))[1],
               (array_agg(amount ORDER BY at DESC) FILTER (WHERE laps IS NOT NULL))[1],
               (SELECT count(*) FROM hccc_case_rows r WHERE r.case_id = l.case_id AND r.run <= wanted)
        FROM hccc_case_log l, (VALUES ()" +
                       std::to_string(i + 1) + R"()) w (wanted)
        WHERE run < wanted OR (run = wanted AND score IS NOT NULL) GROUP BY case_id, wanted ORDER BY 1)"),
              lists[i]);
  }
}

TEST_F(Cases, TimesOfEveryKindAreShownPlainly) {
  for (const auto& [time, shown] : std::vector<std::pair<std::string, std::string>>{
           {"sent_at::timestamp", "2026-01-10 00:01:00+00|"},
           {"sent_at::date", "2026-01-10 00:00:00+00|"},
           {"extract(epoch FROM sent_at)::bigint", "|1768003260"}}) {
    db_.run(
        "SELECT hccc_untrack(name) FROM hccc_tracked; SELECT hccc_track_leads('aml', query => "
        "'SELECT id, sender, receiver, amount, " +
        time +
        " AS ts FROM payments', options => "
        "'{\"key\": \"id\"}'), hccc_refresh('aml')");
    EXPECT_EQ(db_.value("SELECT at, at_number FROM hccc_case_rows WHERE key = '2001'"), shown);
    EXPECT_EQ(log_of(db_, "event"), Rows{"opened"});
  }
}

TEST_F(Cases, TheKeyOfAPartitionedTableIsItsPrimaryKeyWithoutTheTime) {
  db_.run(
      R"(CREATE TABLE parted (LIKE payments, PRIMARY KEY (sent_at, id)) PARTITION BY RANGE (sent_at);
      CREATE TABLE rest PARTITION OF parted DEFAULT; INSERT INTO parted TABLE payments;
      SELECT hccc_track_leads('aml', 'parted'))");
  EXPECT_EQ(db_.value("SELECT min(key) FROM hccc_case_rows"), "2001");
}

TEST_F(Cases, BadInputHasACodeAndAHintAndChangesNothing) {
  track();
  db_.run(
      "SELECT hccc_track('cover', 'payments'); CREATE VIEW keyless AS TABLE payments;"
      "CREATE TEMP TABLE scratch (account text)");
  const Rows before = all_case_views(db_);
  const std::string with = "hccc_track_leads('x', 'payments', options => ";
  for (const auto& [call, sqlstate] : std::vector<std::pair<std::string, std::string>>{
           {"hccc_track_leads('aml', 'payments')", "42710"},
           {"hccc_track_leads('cover', 'payments', replace => true)", "42809"},
           {"hccc_track('aml', 'payments', replace => true)", "42809"},
           {"hccc_track('x', 'payments', algorithm => 'leads')", "22023"},
           {"hccc_track_leads('x')", "22004"},
           {"hccc_track_leads('x', 'keyless')", "22023"},
           {"hccc_track_leads('x', 'payments', min_length => 1)", "22023"},
           {with + "'3')", "22023"},
           {with + R"('{"chance_share": 2}'))", "22023"},
           {with + R"('{"chance_share": "0.1"}'))", "22023"},
           {with + R"('{"trusted": 1}'))", "22023"},
           {with + R"('{"trusted": "nowhere"}'))", "42P01"},
           {with + R"('{"trusted": "a; DROP TABLE payments"}'))", "42602"},
           {with + R"('{"trusted": "payments"}'))", "42703"},
           {with + R"('{"trusted": "scratch"}'))", "0A000"},
           {"hccc_decide('aml', 1, 'closed')", "22023"},
           {"hccc_decide('aml', NULL, 'cleared')", "22004"},
           {"hccc_decide('aml', 1, NULL)", "22004"},
           {"hccc_decide('aml', 2, 'cleared')", "42704"},
           {"hccc_decide('x', 1, 'cleared')", "42704"},
           {"hccc_decide('cover', 1, 'cleared')", "42809"},
           {"hccc_delegate('aml', 'public')", "42704"},
           {"hccc_delegate('cover', 'postgres')", "42809"}}) {
    EXPECT_TRUE(fails(db_, "SELECT " + call, sqlstate, "HINT")) << call;
  }
  EXPECT_TRUE(
      fails(db_,
            "SELECT hccc_track_leads('x', query => 'SELECT 1 a, 2 b, 3 c, 4 id', options => "
            "'{\"key\": \"id\"}')",
            "42703", "hccc_track_leads('x', query => 'SELECT 1 a, 2 b, 3 c, 4 id', source =>"));
  EXPECT_EQ(all_case_views(db_), before);
}

// The buffers stand for the time, which other work on the machine would blur.
TEST_F(Cases, TheViewsFindOneOfManyCasesByIndex) {
  track();
  decide("cleared");
  for (const std::string table : {"cases", "case_rows", "case_events", "verdicts"}) {
    db_.run(
        "INSERT INTO hccc_store." + table + " SELECT copy.* FROM hccc_store." + table +
        " t, generate_series(2, 20000) n, jsonb_populate_record(t, jsonb_build_object('case_id', "
        "n)) copy");
  }
  for (const std::string statistics : {"SELECT", "ANALYZE"}) {
    db_.run(statistics);
    for (const std::string view : {"hccc_cases", "hccc_case_rows", "hccc_case_log"}) {
      const std::string query = "SELECT * FROM " + view + " WHERE name = 'aml' AND case_id = 7777";
      EXPECT_FALSE(db_.rows(query).empty());
      const std::string plan = db_.value("EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) " + query);
      EXPECT_LT(db_.number("SELECT " + db_.quote(plan) + "::jsonb #> '{0,Plan,Shared Hit Blocks}'"),
                50)
          << plan;
    }
  }
}

}  // namespace
}  // namespace hccc::test
