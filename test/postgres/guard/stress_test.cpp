// Seeded writers, with changes to the schema between them. Writers go by the columns' positions,
// since the names change.
#include <atomic>
#include <map>
#include <random>

#include "postgres/live/fixture.hpp"

namespace hccc::test {
namespace {

class Stress : public LiveTest {
 protected:
  using Pick = std::function<std::string(int)>;

  // Runs up to `rounds` transactions. Returns how many ended with each SQLSTATE.
  std::map<std::string, int> client(unsigned seed, int rounds,
                                    const std::function<std::string(const Pick&)>& next) {
    Session session(address_);
    session.run("SET client_min_messages = error; SET deadlock_timeout = 20");
    std::mt19937 random(seed);
    const Pick pick = [&](int count) { return std::to_string(random() % count); };
    std::map<std::string, int> outcomes;
    for (int round = 0; round < rounds && !is_over_; ++round) {
      ++outcomes[session.failure(next(pick)).sqlstate];
      session.run("ROLLBACK");
    }
    return outcomes;
  }

  static std::string write(const Pick& pick) {
    const Rows levels = {"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"};
    const std::string part = pick(4);
    const std::string row = " VALUES (" + part + ", " + pick(8) + ", " + pick(8) + ")";
    const Rows writes = {"INSERT INTO e" + row,
                         "INSERT INTO part" + part + row,
                         "INSERT INTO part" + part + row + "; SELECT pg_sleep(0.002)",
                         "UPDATE links SET tail = head, head = tail WHERE tail = " + pick(8),
                         "DELETE FROM links WHERE tail = " + pick(8),
                         "DELETE FROM part" + part + " WHERE random() < 0.5"};
    return "BEGIN ISOLATION LEVEL " + levels[std::stoi(pick(3))] + "; SELECT 1;" +
           writes[std::stoi(pick(6))] + "; COMMIT";
  }

  static std::string change(const Pick& pick) {
    const std::string part = pick(4);
    const std::string type = pick(2) == "0" ? "int" : "bigint";
    const std::string attach =
        "ALTER TABLE e ATTACH PARTITION part" + part + " FOR VALUES IN (" + part + ")";
    const Rows changes = {
        "ALTER TABLE e DETACH PARTITION part" + part,
        attach,
        attach + "; SELECT pg_sleep(0.003)",
        "DELETE FROM part" + part + " WHERE random() < 0.8;" + attach,
        R"(CALL alter_all('ALTER TABLE %s RENAME src TO spare; ALTER TABLE %1$s RENAME dst TO src;
                           ALTER TABLE %1$s RENAME spare TO dst'))",
        "CALL alter_all('ALTER TABLE %s ADD ship_from int, ADD ship_to int')",
        "CALL alter_all('ALTER TABLE %s DROP ship_from, DROP ship_to')",
        "CALL change_type('ALTER TABLE %s ALTER src TYPE " + type + " USING (src + " + pick(3) +
            ") %% 8')",
        "DROP TRIGGER no_rings ON e;" +
            guard_on("e", R"(, "source": "src", "target": "dst")", pick(2) == "0"),
        "CREATE TABLE heir () INHERITS (part" + part + "); DROP TABLE heir"};
    return "SELECT pg_sleep(0.002); BEGIN;" + changes[std::stoi(pick(10))] + "; COMMIT";
  }

  std::atomic<bool> is_over_ = false;
};

TEST_F(Stress, WritersWithSchemaChangesBetweenThemCommitNoCycle) {
  db_.run(R"(
    CREATE TABLE e (part int, src int, dst int) PARTITION BY LIST (part);
    CREATE TABLE rest PARTITION OF e DEFAULT;
    CREATE INDEX ON e (src); CREATE INDEX ON e (dst);
    DO $$ BEGIN FOR n IN 0..3 LOOP
      EXECUTE format('CREATE TABLE part%s PARTITION OF e FOR VALUES IN (%1$s)', n);
    END LOOP; END $$;
    CREATE PROCEDURE alter_all(command text) LANGUAGE plpgsql AS $$
    DECLARE
      name text;
    BEGIN
      FOR name IN SELECT relname FROM pg_class WHERE relname ~ '^(e|part\d)$' AND NOT relispartition LOOP
        EXECUTE format(command, name);
      END LOOP;
    END $$;
    CREATE PROCEDURE make_view() LANGUAGE plpgsql AS $$
    BEGIN
      EXECUTE (SELECT format('CREATE VIEW links (tail, head) AS SELECT %s FROM e', string_agg(attname, ', ' ORDER BY attnum))
               FROM pg_attribute WHERE attrelid = 'e'::regclass AND attnum IN (2, 3));
    END $$;
    CREATE PROCEDURE change_type(command text) LANGUAGE plpgsql AS $$
    BEGIN DROP VIEW links; CALL alter_all(command); CALL make_view(); END $$;
    CREATE PROCEDURE find_no_cycle() LANGUAGE plpgsql AS $$
    BEGIN
      ASSERT NOT EXISTS (
        WITH RECURSIVE reach AS (TABLE links UNION SELECT r.tail, l.head FROM reach r JOIN links l ON l.tail = r.head)
        SELECT FROM reach WHERE tail = head);
    END $$;
    CALL make_view();)" +
          guard_on("e"));
  const auto look = [](const Pick& /*pick*/) {
    return std::string(
        "SELECT pg_sleep(0.001); BEGIN; LOCK links IN ACCESS SHARE MODE; CALL find_no_cycle(); "
        "COMMIT");
  };
  const auto start = [&](unsigned seed, const std::function<std::string(const Pick&)>& next) {
    return std::async(std::launch::async,
                      [this, seed, next] { return client(seed, 20'000, next); });
  };
  std::vector<std::future<std::map<std::string, int>>> writers;
  for (unsigned seed = 1; seed <= 4; ++seed) writers.push_back(start(seed, write));
  auto watcher = start(0, look);
  std::map<std::string, int> changes = client(32, 400, change);
  is_over_ = true;

  std::map<std::string, int> writes;
  for (auto& writer : writers) {
    for (const auto& [state, count] : writer.get()) writes[state] += count;
  }
  std::map<std::string, int> looks = watcher.get();
  EXPECT_GT(looks[""], 20);
  EXPECT_EQ(looks["P0004"], 0);
  EXPECT_EQ(state_of("CALL find_no_cycle()"), "");
  for (auto* outcomes : {&writes, &changes}) {
    EXPECT_GT((*outcomes)[""], 50);
    EXPECT_GT((*outcomes)["23514"], 5);
    EXPECT_EQ(outcomes->count("XX000") + outcomes->count("lost"), 0U);
  }
  std::erase_if(writes, [](const auto& entry) {
    return entry.first.empty() || entry.first == "23514" || entry.first.starts_with("40");
  });
  EXPECT_EQ(writes, (std::map<std::string, int>()));
}

}  // namespace
}  // namespace hccc::test
