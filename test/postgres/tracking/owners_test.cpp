// Tracked covers when their roles are reassigned and dropped.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

// `leaver` tracks `r`, which a guard names. Roles outlive a database, so each test has its own.
class Owners : public ServerTest {
 protected:
  Owners() {
    db_.run("CREATE ROLE " + leaver_ + "; CREATE ROLE " + heir_ + ";" + kTwoRings +
            "GRANT SELECT ON edges TO PUBLIC; ALTER TABLE edges OWNER TO " + leaver_);
    as(leaver_, "SELECT hccc_track('r', 'edges')");
    db_.run(
        "CREATE TRIGGER g AFTER INSERT OR UPDATE ON edges FOR EACH ROW EXECUTE FUNCTION "
        R"(hccc_guard('{"tracked": "r", "tracked_owner": ")" +
        leaver_ + "\"}')");
  }
  Rows as(const std::string& role, const std::string& sql) {
    db_.run("SET ROLE " + role);
    Rows rows = db_.rows(sql);
    db_.run("RESET ROLE");
    return rows;
  }
  void expect_guard_uses_the_cover() {
    db_.run("BEGIN; INSERT INTO edges VALUES (1, 20), (20, 21), (21, 1); ROLLBACK");
    EXPECT_TRUE(fails(db_, "INSERT INTO edges VALUES (30, 31), (31, 32), (32, 30)", "23514"));
  }

  std::string suffix_ = db_.value("SELECT oid FROM pg_database WHERE datname = current_database()");
  std::string leaver_ = "leaver" + suffix_;
  std::string heir_ = "heir" + suffix_;
  std::string reassign_ = "REASSIGN OWNED BY " + leaver_ + " TO " + heir_ + ";";
  std::string drop_ = "DROP OWNED BY " + leaver_ + "; DROP ROLE " + leaver_ + ";";
};

TEST_F(Owners, ReassignOwnedHandsTheCoverOn) {
  db_.run("CREATE ROLE admin" + suffix_ + " IN ROLE " + leaver_ + ", " + heir_);
  as("admin" + suffix_, reassign_);
  EXPECT_EQ(as(leaver_, "TABLE hccc_current"), Rows{});
  EXPECT_EQ(as(heir_, "SELECT name, owner FROM hccc_tracked"), Rows{"r|" + heir_});
  expect_guard_uses_the_cover();
  EXPECT_TRUE(fails(db_, "DROP ROLE " + leaver_, "2BP01"));
  db_.run(drop_);
  expect_guard_uses_the_cover();
  EXPECT_EQ(as(heir_, "SELECT run, owner FROM hccc_refresh('r')"), Rows{"2|" + heir_});

  db_.run("REASSIGN OWNED BY " + heir_ + " TO postgres; DROP OWNED BY " + heir_ + "; DROP ROLE " +
          heir_);
  expect_guard_uses_the_cover();
  EXPECT_EQ(db_.value("SELECT run, owner FROM hccc_refresh('r')"), "3|postgres");
}

TEST_F(Owners, DroppingATablesOwnerThatOnlyReadTheCoverBlocksNoWrite) {
  as(leaver_, "SELECT hccc_untrack('r')");
  db_.run("SELECT hccc_track('r', query => 'TABLE edges'); SELECT hccc_share('r', '" + leaver_ +
          "'); DROP TRIGGER g ON edges");
  const std::string guard =
      "CREATE TRIGGER g AFTER INSERT OR UPDATE ON edges FOR EACH ROW EXECUTE FUNCTION "
      R"(hccc_guard('{"tracked": "r", "tracked_owner": ")";
  EXPECT_TRUE(fails(db_, guard + "postgress\"}')", "42704"));
  db_.run(guard + "postgres\"}')");
  expect_guard_uses_the_cover();
  db_.run(reassign_ + drop_ + "SELECT hccc_refresh('r'); INSERT INTO edges VALUES (40, 41)");
  EXPECT_TRUE(fails(db_, "INSERT INTO edges VALUES (1, 20), (20, 21), (21, 1)", "23514"));
  db_.run("SELECT hccc_share('r', '" + heir_ + "')");
  expect_guard_uses_the_cover();
}

TEST_F(Owners, TheOldOwnerKeepsNoRightAndCanUseTheNameAgain) {
  db_.run(reassign_);
  EXPECT_TRUE(fails(db_, "SET ROLE " + leaver_ + "; SELECT hccc_untrack('r')", "42704"));
  as(leaver_, "SELECT hccc_track('r', query => 'VALUES (1, 1)', replace => true)");
  EXPECT_EQ(db_.rows("SELECT owner, edges FROM hccc_tracked ORDER BY 1"),
            (Rows{heir_ + "|public.edges", leaver_ + "|"}));
}

TEST_F(Owners, ARoleCannotBeDroppedWhileItOwnsACover) {
  db_.run("ALTER TABLE edges OWNER TO postgres");
  EXPECT_TRUE(fails(db_, "DROP ROLE " + leaver_, "2BP01", "tracked_cover"));
  EXPECT_TRUE(fails(db_, "DROP OWNED BY " + leaver_ + " CASCADE", "2BP01", "hccc_untrack"));
  EXPECT_TRUE(fails(db_, "SET ROLE " + heir_ + "; DROP OWNED BY " + leaver_, "42501"));
  db_.run("SELECT hccc_untrack('r'); DROP ROLE " + leaver_);
  // The guard is left with no ring to ignore.
  db_.run("INSERT INTO edges VALUES (1, 20), (20, 21)");
  EXPECT_TRUE(fails(db_, "INSERT INTO edges VALUES (21, 1)", "23514"));
}

TEST_F(Owners, ACoverWaitsWhileItsHeirHasOneOfTheSameName) {
  as(heir_, "SELECT hccc_track('r', query => 'VALUES (9, 9)', min_length => 1)");
  db_.run(reassign_);
  EXPECT_EQ(as(heir_, "SELECT vertex FROM hccc_current"), Rows{"9"});
  db_.run("INSERT INTO edges VALUES (40, 41)");
  EXPECT_TRUE(fails(db_, drop_, "2BP01", "same name"));
  as(heir_, "SELECT hccc_untrack('r')");
  db_.run(drop_);
  EXPECT_EQ(as(heir_, "SELECT vertex FROM hccc_current"), Rows{"1"});
}

TEST_F(Owners, AnHeirThatMaySeeOtherRowsMustTrackAgain) {
  db_.run(
      "CREATE TABLE private AS TABLE edges; GRANT SELECT ON private TO PUBLIC;"
      "ALTER TABLE private ENABLE ROW LEVEL SECURITY");
  as(leaver_,
     "SELECT hccc_track('policy', 'private'), "
     "hccc_track('user', query => 'SELECT * FROM edges WHERE current_user = ''postgres''')");
  db_.run("REASSIGN OWNED BY " + leaver_ + " TO postgres");
  for (const std::string name : {"policy", "user"})
    EXPECT_TRUE(fails(db_, "SELECT hccc_refresh('" + name + "')", "55000", "replace => true"));
  db_.run("SELECT hccc_track('policy', 'private', replace => true)");
  EXPECT_EQ(db_.value("SELECT run, cover_size FROM hccc_refresh('policy')"), "3|1");
}

TEST_F(Owners, DroppingTheExtensionFreesTheRole) {
  db_.run("DROP TABLE edges; DROP EXTENSION hccc; DROP ROLE " + leaver_);
  EXPECT_EQ(db_.value("SELECT count(*) FROM pg_type WHERE typname ~ 'tracked_cover'"), "0");
}

// The holder has only locked the row when the other call finds it.
TEST_F(Owners, ACallThatWaitsBehindAnUntrackGoesOn) {
  const std::string track = "SELECT hccc_track('q', 'edges', replace => true);";
  Session waiter(address_);
  db_.run(track);
  for (const auto& [call, meanwhile, runs] :
       {std::tuple{track, std::string(), "1"},
        std::tuple{std::string("SELECT hccc_refresh('q')"), track, "2"}}) {
    db_.run("BEGIN; SELECT FROM hccc_store.covers WHERE name = 'q' FOR UPDATE");
    std::future<Failure> waiting = waiter.start(call);
    wait_until_blocked(db_, waiter);
    db_.run("SELECT hccc_untrack('q');" + meanwhile + "COMMIT");
    EXPECT_EQ(waiting.get().text, "");
    EXPECT_EQ(db_.value("SELECT last_run FROM hccc_tracked WHERE name = 'q'"), runs);
  }
}

}  // namespace
}  // namespace hccc::test
