// A guard through changes to its table, alone and beside writers.
#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

constexpr const char* kPartitioned = R"(
  CREATE TABLE e (src int, dst int, part int) PARTITION BY LIST (part);
  CREATE TABLE one PARTITION OF e FOR VALUES IN (1);
  CREATE TABLE nested PARTITION OF e FOR VALUES IN (5, 6) PARTITION BY LIST (part);
  CREATE TABLE rest PARTITION OF e DEFAULT;
  CREATE INDEX ON e (src); CREATE INDEX ON e (dst);)";

class SchemaChanges : public LiveTest {
 protected:
  std::int64_t guards() {
    return db_.number("SELECT count(*) FROM pg_trigger WHERE tgname = 'no_rings'");
  }
};

TEST_F(SchemaChanges, NoNewColumnMovesAGuardOrBreaksWrites) {
  for (const std::string columns : {"assembly text, component text", "task int, needs int",
                                    "id int, parent_id int, name text"}) {
    SCOPED_TRACE(columns);
    db_.run(
        "DROP TABLE IF EXISTS e; CREATE TABLE e (" + columns + ", kind text DEFAULT 'a');" +
        guard_on("e", std::string(R"(, "where": {"KIND": "a"}, "per": "Kind")") +
                          (columns.starts_with("task") ? R"(, "source": "Task", "target": "needs")"
                                                       : "")) +
        R"(ALTER TABLE e ADD "KIND" text, ADD "Kind" text, ADD "Task" int, ADD ship_from text,
                 ADD ship_to text, ADD source int, ADD target int)");
    EXPECT_EQ(state_of("INSERT INTO e VALUES ('1', '2')"), "");
    EXPECT_EQ(state_of("INSERT INTO e VALUES ('2', '1')"), "23514");
  }
}

TEST_F(SchemaChanges, AGuardFollowsRenamedColumns) {
  db_.run(std::string(kPartitioned) + "ALTER TABLE e ADD kind text DEFAULT 'kind', ADD spare int;" +
          guard_on("e", R"(, "per": ["kind"], "where": {"kind": "kind"})") + R"(
    CREATE TRIGGER own AFTER INSERT OR UPDATE ON rest FOR EACH ROW EXECUTE FUNCTION hccc_guard();
    INSERT INTO e VALUES (1, 2, 1);
    ALTER TABLE e RENAME src TO "it's ""odd"""; ALTER TABLE e RENAME spare TO src;
    ALTER TABLE e RENAME kind TO sort; ALTER TABLE e RENAME TO renamed)");
  EXPECT_EQ(state_of("INSERT INTO renamed VALUES (2, 3, 9)"), "");
  EXPECT_EQ(state_of("INSERT INTO rest VALUES (3, 1, 9)"), "23514");
  EXPECT_EQ(state_of("INSERT INTO rest VALUES (3, 2, 9, 'other')"), "23514");
  EXPECT_EQ(db_.number("SELECT count(DISTINCT tgargs) FROM pg_trigger WHERE tgname = 'no_rings'"),
            1);

  db_.run(
      "CREATE TYPE link AS (src text, dst text); CREATE TABLE typed OF link;" + guard_on("typed") +
      "ALTER TYPE link RENAME ATTRIBUTE dst TO head CASCADE; INSERT INTO typed VALUES ('a', 'b')");
  EXPECT_EQ(state_of("INSERT INTO typed VALUES ('b', 'a')"), "23514");
  EXPECT_EQ(state_of("ALTER TYPE link DROP ATTRIBUTE head CASCADE; INSERT INTO typed VALUES ('b')"),
            "");
}

TEST_F(SchemaChanges, AColumnInUseIsDroppedOnlyWithItsGuard) {
  db_.run(
      "CREATE DOMAIN label AS text; CREATE TABLE e (src int, n int, dst int GENERATED ALWAYS AS "
      "(n) STORED, "
      "kind label DEFAULT 'a', note text);" +
      guard_on("e", R"(, "per": "kind")", true) +
      "INSERT INTO e (src, n, kind) VALUES (1, 2, 'a'), (2, 1, 'b')");
  for (const std::string change : {"DROP src", "DROP kind", "DROP src, ADD src int DEFAULT 1"}) {
    EXPECT_EQ(state_of("ALTER TABLE e " + change), "2BP01") << change;
  }
  EXPECT_EQ(state_of("DROP DOMAIN label CASCADE; ALTER TABLE e ADD kind text DEFAULT 'a'"),
            "23514");
  db_.run("ALTER TABLE e DROP note CASCADE");
  EXPECT_EQ(guards(), 1);
  for (const std::string column : {"src", "n"}) {
    db_.run("BEGIN; ALTER TABLE e DROP " + column + " CASCADE; INSERT INTO e (kind) VALUES ('c')");
    EXPECT_EQ(guards(), 0) << column;
    db_.run("ROLLBACK");
  }
}

TEST_F(SchemaChanges, AChangeOfTypeIsChecked) {
  db_.run(R"(CREATE TABLE e (src text, dst text, kind text, live boolean, note text);
             INSERT INTO e VALUES ('1', '2', 'a', true), ('02', '01', 'a', true), ('2', '1', 'A', true),
                                  ('2', '1', 'a', false);)" +
          guard_on("e", R"(, "per": "kind", "where": {"live": true})"));
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"ALTER src TYPE int USING src::int, ALTER dst TYPE int USING dst::int", "23514"},
      {"ALTER dst TYPE text USING src", "23514"},
      {"ALTER kind TYPE text USING lower(kind)", "23514"},
      {"ALTER live TYPE boolean USING true", "23514"},
      {"ALTER src TYPE int USING src::int", "42804"},
      {"ALTER src TYPE varchar(9), ALTER dst TYPE varchar(9)", ""}};
  for (const auto& [change, state] : cases)
    EXPECT_EQ(state_of("ALTER TABLE e " + change), state) << change;
  EXPECT_EQ(rows_read_by("ALTER TABLE e ALTER note TYPE varchar, ADD more int"), 0);
  EXPECT_EQ(state_of("INSERT INTO e VALUES ('2', '1', 'a', true)"), "23514");
}

TEST_F(SchemaChanges, AttachedRowsAreCheckedAndOldRingsAreNot) {
  db_.run(std::string(kPartitioned) + "INSERT INTO e VALUES (1, 2, 1), (7, 7, 1);" +
          guard_on("e", kUnchecked));
  for (const std::string parent : {"e", "nested"}) {
    const std::string part = parent == "e" ? "2" : "5";
    const auto attach = [&](const std::string& rows) {
      return "CREATE TABLE top (part int, dst int, src int) PARTITION BY HASH (src);"
             "CREATE TABLE leaf PARTITION OF top FOR VALUES WITH (MODULUS 1, REMAINDER 0);"
             "INSERT INTO top (part, src, dst) SELECT " +
             part + ", * FROM (VALUES " + rows +
             ") v;"
             "ALTER TABLE " +
             parent + " ATTACH PARTITION top FOR VALUES IN (" + part + ")";
    };
    EXPECT_EQ(state_of(attach("(2, 3), (3, 1)")), "23514") << parent;
    EXPECT_EQ(state_of(attach("(8, 9), (9, 8)")), "23514") << parent;
    EXPECT_EQ(state_of(attach("(2, 3), (3, 7)")), "") << parent;
    EXPECT_EQ(state_of("INSERT INTO e VALUES (3, 1, 1)"), "23514");
    db_.run("DROP TABLE top");
  }
  db_.run(
      "ALTER TABLE e ALTER src TYPE bigint; CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far "
      "FOREIGN DATA WRAPPER nowhere");
  EXPECT_EQ(state_of("CREATE FOREIGN TABLE f PARTITION OF nested FOR VALUES IN (6) SERVER far"),
            "0A000");
  EXPECT_EQ(state_of("CREATE FOREIGN TABLE f (src bigint, dst int, part int) SERVER far;"
                     "ALTER TABLE e ATTACH PARTITION f FOR VALUES IN (3)"),
            "0A000");
}

TEST_F(SchemaChanges, AnAttachAndAWriterSeeEachOthersRowsAndDoNotDeadlock) {
  db_.run(kPartitioned + guard_on("e") +
          "CREATE TABLE two AS SELECT 2 AS src, 1 AS dst, 2 AS part");
  const std::string attach = "ALTER TABLE e ATTACH PARTITION two FOR VALUES IN (2)";
  Session writer(address_);
  for (const std::string table : {"e", "one"}) {
    SCOPED_TRACE(table);
    const std::string insert = "INSERT INTO " + table + " VALUES (1, 2, 1)";
    // The writer has its lock on the table, and has yet to ask for that on the default partition.
    writer.run("BEGIN; DELETE FROM " + table + " WHERE part = 1");
    db_.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
    auto attaching = db_.start(attach);
    ASSERT_TRUE(is_blocked(db_, attaching));
    writer.run(insert + "; COMMIT");
    EXPECT_EQ(attaching.get().sqlstate, "23514");
    db_.run("ROLLBACK; DELETE FROM e");

    writer.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
    db_.run("BEGIN;" + attach);
    auto writing = writer.start(insert);
    ASSERT_TRUE(is_blocked(writer, writing));
    db_.run("COMMIT");
    EXPECT_EQ(writing.get().sqlstate, "23514");
    writer.run("ROLLBACK");
    db_.run("ALTER TABLE e DETACH PARTITION two");
  }
}

TEST_F(SchemaChanges, InheritanceIsRefusedWhereAChildHoldsPartOfTheGraph) {
  db_.run(R"(
    CREATE TABLE e (src int, dst int, note text); CREATE TABLE other (LIKE e);
    CREATE TABLE noted (note text);
    CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
    CREATE FOREIGN TABLE remote (src int, dst int, note text) SERVER far)");
  for (const std::string change :
       {"CREATE TABLE child () INHERITS (e);", "CREATE TEMP TABLE child () INHERITS (noted, e);",
        "CREATE SCHEMA s CREATE TABLE child () INHERITS (public.e);",
        "CREATE FOREIGN TABLE child () INHERITS (e) SERVER far;", "ALTER TABLE other INHERIT e;",
        "ALTER FOREIGN TABLE remote INHERIT e;", "ALTER TABLE e INHERIT other;"}) {
    EXPECT_EQ(state_of(guard_on("e") + change), "0A000") << change;
    EXPECT_EQ(state_of(change + guard_on("e")), "0A000") << change;
  }
  // This parent only lends a column.
  db_.run(guard_on("e") + "ALTER TABLE e INHERIT noted; CREATE TABLE sibling () INHERITS (noted)");
  EXPECT_EQ(state_of("INSERT INTO e VALUES (1, 2), (2, 1)"), "23514");
}

}  // namespace
}  // namespace hccc::test
