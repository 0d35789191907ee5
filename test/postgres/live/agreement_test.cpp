// hccc_closes, hccc_guard and `through` against the functions that read the whole table, on random
// ledgers and by every way of finding rows.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

// The same rows as `plain`, which has no index: in a table with two, with one, behind a view, and
// in partitions.
const Rows kLayouts = {"plain", "indexed", "half", "viewed", "parted"};

class Agreement : public LiveTest {
 protected:
  // `columns` are made from id, a, b, t, m and p, which are random integers.
  void make_ledger(const std::string& columns, const std::string& source_index,
                   const std::string& target_index, int vertices = 14, int rows = 60) {
    const std::string n = std::to_string(vertices);
    ++seed_;
    db_.run(R"(
      SET client_min_messages = warning;
      DROP TABLE IF EXISTS plain, indexed, half, parted CASCADE;
      SELECT setseed(1.0 / )" +
            std::to_string(seed_) + R"();
      CREATE TABLE plain AS SELECT id, )" +
            columns + R"( FROM (
        SELECT id, (random() * )" +
            n + ")::int a, nullif((random() * " + n + R"()::int, 7) b,
               nullif((random() * 12)::int, 5) t, nullif(8 + (random() * 5)::int, 12) m,
               nullif((random() * 1.7)::int, 2) p
        FROM generate_series(1, )" +
            std::to_string(rows) + R"() id) r;
      CREATE TABLE indexed AS SELECT * FROM plain ORDER BY random();
      CREATE TABLE half AS TABLE plain;
      CREATE VIEW viewed AS TABLE indexed;
      CREATE TABLE parted (LIKE plain) PARTITION BY HASH (id);
      CREATE TABLE parted0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
      CREATE TABLE parted1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
      INSERT INTO parted TABLE plain;
      CREATE INDEX ON half )" +
            (seed_ % 2 == 0 ? source_index : target_index));
    for (const std::string table : {"indexed", "parted"}) {
      db_.run("CREATE INDEX ON " + table + " " + source_index + "; CREATE INDEX ON " + table + " " +
              target_index);
    }
    db_.run("RESET client_min_messages");
    db_.run("VACUUM ANALYZE plain, indexed, half, parted");
  }

  // `lengths` are named arguments. Returns the number of ring rows.
  std::size_t expect_agreement(const std::string& lengths, const std::string& options) {
    SCOPED_TRACE(lengths + " " + options);
    const std::string arguments = lengths + R"(, options => '{"key": "id")" + options + "}')";
    const Rows ring_rows =
        db_.rows("SELECT id FROM hccc_rows(NULL::plain, " + arguments + " ORDER BY 1");
    Rows first;
    for (const std::string& layout : kLayouts) {
      SCOPED_TRACE(layout);
      db_.take_notices();
      const Rows rings = db_.rows("SELECT id, c.* FROM plain r, hccc_closes('" + layout +
                                  "', to_jsonb(r), " + arguments + " c ORDER BY 1");
      EXPECT_EQ(db_.take_notices().size(), layout == "plain" ? 1U : 0U);
      Rows ids;
      for (const std::string& ring : rings) ids.push_back(ring.substr(0, ring.find('|')));
      EXPECT_EQ(ids, ring_rows);
      if (layout == "plain") first = rings;
      EXPECT_EQ(rings, first);
    }
    return ring_rows.size();
  }

  // Such ids are shown in either spelling, so only the rows are compared.
  void expect_case_to_be_ignored(const std::string& as_id) {
    make_ledger("('x' || a)" + as_id + " AS src, ('X' || b)" + as_id + " AS dst", "(src)", "(dst)",
                9, 30);
    const Rows ring_rows = db_.rows("SELECT id FROM hccc_rows(NULL::plain, 4) ORDER BY 1");
    EXPECT_FALSE(ring_rows.empty());
    for (const std::string layout : {"indexed", "viewed"}) {
      db_.take_notices();
      EXPECT_EQ(db_.rows("SELECT id FROM plain r, hccc_closes('" + layout +
                         "', to_jsonb(r), 4) ORDER BY 1"),
                ring_rows);
      EXPECT_EQ(db_.take_notices(), Rows());
    }
  }

  int seed_ = 1;
};

const std::string kLedger =
    "a AS src, b AS dst, t AS at, m AS amount, p AS coin, (id % 9 = 0)::text AS side";
const Rows kRules = {
    "",
    R"(, "per": "coin")",
    R"(, "per": ["coin", "side"], "where": {"amount": {"!=": 9}, "at": {"<": 11}})",
    R"(, "time": "at")",
    R"(, "time": "at", "window": 6, "strict_order": true)",
    R"(, "time": "at", "window": 4, "any_order": true, "per": "coin")",
    R"(, "amount": "amount", "tolerance": [0.12, 0])",
    R"(, "time": "at", "window": 9, "amount": "amount", "tolerance": 0.25)"};
const Rows kLengths = {"k => 3", "k => 5, min_length => 1", "k => 7", "k => NULL, min_length => 2"};

TEST_F(Agreement, ARowClosesARingExactlyIfItIsARingRow) {
  for (const std::string& rule : kRules) {
    make_ledger(kLedger, "(src, coin, at)", "(dst, at DESC) INCLUDE (id, src, amount, coin)");
    std::size_t found = 0;
    for (const std::string& lengths : kLengths) found += expect_agreement(lengths, rule);
    EXPECT_GT(found, 0U) << rule;
  }
}

TEST_F(Agreement, TheRingIsAShortestOneAndStartsWithTheRow) {
  make_ledger(kLedger, "(src)", "(dst)", 20, 90);
  for (const std::string& rule : kRules) {
    const std::string options = R"(options => '{"key": "id")" + rule + "}'";
    EXPECT_EQ(
        db_.rows(R"(
      SELECT id, length, true FROM plain r, hccc_closes('indexed', to_jsonb(r), 7, )" +
                 options + R"()
      WHERE cycle[1] = src::text AND cycle[2] = dst::text AND (hops -> 0 -> 'key')::int = id
        AND (SELECT count(*) FROM jsonb_array_elements(hops) WITH ORDINALITY h (hop, i)
             JOIN plain e ON (e.id, e.src::text, e.dst::text) =
                             ((hop -> 'key')::int, cycle[i], cycle[i % length + 1])) = length
      ORDER BY 1)"),
        db_.rows(
            "SELECT id, min(k), true FROM generate_series(3, 7) k, hccc_rows(NULL::plain, k, " +
            options + ") GROUP BY 1 ORDER BY 1"))
        << rule;
  }
}

TEST_F(Agreement, AtHubsTheTableIsLoadedAndTheRingStaysTheSame) {
  // Five layers, so that no ring is short.
  make_ledger("id % 5 * 100 + a AS src, (id + 1) % 5 * 100 + b AS dst, t AS at", "(src)", "(dst)",
              10, 4000);
  const auto rings = [&](const std::string& layout) {
    return "SELECT id, c.* FROM plain r, hccc_closes('" + layout +
           R"(', to_jsonb(r), 5,
      options => '{"time": "at", "window": 8, "key": "id"}') c WHERE id <= 8 ORDER BY 1)";
  };
  const Rows expected = db_.rows(rings("plain"));
  EXPECT_GT(expected.size(), 2U);
  for (const std::string& layout : kLayouts) EXPECT_EQ(db_.rows(rings(layout)), expected) << layout;
  EXPECT_GT(rows_read_by(rings("indexed")), 4000 * std::ssize(expected));
}

TEST_F(Agreement, EveryKindOfIdIsFoundByItsIndex) {
  db_.run(R"(
    CREATE TYPE pair AS (x int, y text);
    CREATE DOMAIN account AS int CHECK (VALUE >= 0);
    CREATE TYPE digit AS ENUM ('0', '1', '2', '3', '4', '5', '6', '7', '8', '9'))");
  const std::vector<std::array<std::string, 3>> kinds = {
      {"a::int2", "b::int8", "btree"},
      {"a::int8", "b::int4", "hash"},
      {"a::account", "b::account", "btree"},
      {"('x' || a)::varchar(5)", "('x' || b) COLLATE \"C\"", "btree"},
      {"a::char(3)", "b::char(5)", "hash"},
      {"a::text::name", "b::text", "btree"},
      {"md5(a::text)::uuid", "md5(b::text)::uuid", "hash"},
      {"int4send(a)", "int4send(b)", "btree"},
      {"a::numeric(5, 1)", "b::numeric(5, 1)", "btree"},
      {"a::text::digit", "b::text::digit", "btree"},
      {"a::money", "b::money", "btree"},
      {"a::text::xid", "b::text::xid", "hash"},
      {"ARRAY[a, 1]", "ARRAY[b, 1]", "btree"},
      {"(a, 'x')::pair", "(b, 'x')::pair", "btree"},
      {"jsonb_build_object('n', a)", "jsonb_build_object('n', b)", "btree"}};
  for (const auto& [source, target, method] : kinds) {
    SCOPED_TRACE(source);
    make_ledger(source + " AS src, " + target + " AS dst",
                "USING " + method + " (src)" + (method == "btree" ? " INCLUDE (id, dst)" : ""),
                "USING " + method + (method == "btree" ? " (dst, src, id)" : " (dst)"), 9, 24);
    EXPECT_GT(expect_agreement("k => 5, min_length => 2, source => 'src', target => 'dst'",
                               R"(, "array_ids": true)"),
              0U);
  }
}

TEST_F(Agreement, AnExtensionsTypeKeepsItsEquality) {
  db_.run("CREATE EXTENSION citext");
  expect_case_to_be_ignored("::citext");
}

TEST_F(Agreement, ACollationKeepsItsEquality) {
  if (state_of("CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic "
               "= false)") == "0A000") {
    GTEST_SKIP() << "this server has no ICU";
  }
  expect_case_to_be_ignored(" COLLATE blind");
}

TEST_F(Agreement, AnIdMayHaveSeveralColumns) {
  make_ledger("a % 3 AS b1, (a / 3)::text AS a1, (b % 3)::int8 AS b2, (b / 3)::varchar AS a2",
              "(a1, b1)", "(b2, a2)");
  const std::string ends = R"(, "source": ["b1", "a1"], "target": ["b2", "a2"])";
  EXPECT_GT(expect_agreement("k => 4", ends), 0U);
  const auto cycles = [&](const std::string& layout) {
    return db_.rows("SELECT cycle FROM hccc_cycles('" + layout +
                    R"x(', 5, options => '{"through": ["(1,1)", "(2,0)", "(1,)"])x" + ends +
                    "}') ORDER BY 1");
  };
  EXPECT_FALSE(cycles("plain").empty());
  for (const std::string& layout : kLayouts) EXPECT_EQ(cycles(layout), cycles("plain"));
}

TEST_F(Agreement, AWindowKeepsTheRowsOnItsEdgeInEveryTypeOfTime) {
  const std::vector<std::pair<std::string, std::string>> times = {
      {"(32755 + t)::int2", "4.5"},
      {"-9223372036854775807 + t", "4"},
      {"t", "1e30"},
      {"(t / 10.0)::float4", "0.4"},
      {"(1000 + t / 10.0)::float8", "0.4"},
      {"CASE WHEN t > 8 THEN 'Infinity' WHEN t = 0 THEN 'NaN' ELSE t / 10.0 END", "0.4"},
      {"t::money", "4"},
      {"date '2026-01-01' + t", "4"},
      {"CASE WHEN t < 4 THEN '-infinity' ELSE timestamp '2026-03-25' + t * interval '1 day' END",
       R"("4 days")"},
      {"timestamptz '2026-03-25' + t * interval '1 day'", R"("4 days")"}};
  db_.run("SET timezone = 'Europe/Berlin'");
  for (const auto& [time, window] : times) {
    SCOPED_TRACE(time);
    make_ledger("a AS src, b AS dst, " + time + " AS at", "(src, at)", "(dst, at)", 8, 45);
    EXPECT_GT(expect_agreement("k => 3, min_length => 2",
                               R"(, "time": "at", "any_order": true, "window": )" + window),
              0U);
  }
}

TEST_F(Agreement, ThroughGivesTheSameCyclesByIndex) {
  for (const std::string& rule : kRules) {
    make_ledger(kLedger, "(src)", "(dst)", 12, 40);
    for (const std::string& lengths : kLengths) {
      const auto cycles = [&](const std::string& layout) {
        return db_.rows("SELECT * FROM hccc_cycles('" + layout + "', " + lengths +
                        R"(, options => '{"key": "id", "through": [3, 4, 3, 99, 5000000000])" +
                        rule + "}') ORDER BY cycle");
      };
      const Rows expected = cycles("plain");
      for (const std::string& layout : kLayouts) {
        EXPECT_EQ(cycles(layout), expected) << layout << lengths << rule;
      }
    }
  }
}

TEST_F(Agreement, TheGuardRefusesExactlyTheRowsThatWouldBeRingRows) {
  for (const std::string& rule : kRules) {
    make_ledger(kLedger, "(src, coin, at)", "(dst)", 9, 70);
    for (const std::string table : {"indexed", "half", "parted"}) {
      db_.run("TRUNCATE " + table + "; CREATE TRIGGER g AFTER INSERT OR UPDATE ON " + table +
              R"( FOR EACH ROW EXECUTE FUNCTION hccc_guard('{"k": 4, "min_length": 3)" + rule +
              "}')");
    }
    EXPECT_EQ(db_.failure(R"(
      DO $$
      DECLARE r plain; name text; closes boolean; refused int := 0;
      BEGIN
        FOR r IN TABLE plain LOOP
          closes := r.id IN (SELECT id FROM hccc_rows(NULL::plain, 4, options => '{"key": "id")" +
                          rule + R"(}',
              query => 'TABLE half UNION ALL SELECT * FROM plain WHERE id = ' || r.id));
          FOREACH name IN ARRAY ARRAY['indexed', 'half', 'parted'] LOOP
            BEGIN
              EXECUTE format('INSERT INTO %I SELECT $1.*', name) USING r;
              ASSERT NOT closes;
            EXCEPTION WHEN check_violation THEN
              ASSERT closes;
              refused := refused + 1;
            END;
          END LOOP;
        END LOOP;
        ASSERT refused > 0;
      END $$)")
                  .text,
              "")
        << rule;
  }
}

}  // namespace
}  // namespace hccc::test
