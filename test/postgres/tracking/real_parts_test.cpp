// Tracked covers with the programs around them: pg_cron, a standby, pg_dump and an ODBC driver.
#include <sql.h>
#include <sqlext.h>

#include <algorithm>

#include "postgres/tracking/fixture.hpp"
#include "server_support/cluster.hpp"
#include "server_support/pages.hpp"

namespace hccc::test {
namespace {

TEST(RealParts, ACrashLosesOnlyTheOpenRefreshesAndPgCronRunsTheNext) {
  const Cluster cluster({"shared_preload_libraries=pg_cron", "cron.use_background_workers=on"});
  Rows before;
  {
    Session admin(cluster.address());
    admin.run(
        "CREATE EXTENSION hccc; CREATE ROLE analyst; GRANT CREATE ON SCHEMA public TO analyst");
    admin.run(std::string("SET ROLE analyst;") + kTwoRings + kGatedView +
              "SELECT hccc_track('rings', 'edges'), hccc_track('halfway', 'gated'); RESET ROLE");
    admin.run(recipe_in("docs/scheduling.md", "pg_cron"));
    // This pg_cron's shortest schedule is a minute, so the job runs at the next start instead.
    admin.run(
        "SELECT cron.alter_job(jobid, '@reboot', replace(command, 'aml', 'rings')) FROM cron.job");
    before = admin.rows("TABLE hccc_current ORDER BY name");
    admin.run(kMoreRings);

    Session uncommitted(cluster.address());
    uncommitted.run("BEGIN; SELECT hccc_refresh('rings')");
    Session halfway(cluster.address());
    // The commit also flushes the open refresh's writes to the log.
    admin.run("SELECT pg_advisory_lock(1); CREATE TABLE flush ()");
    auto running = halfway.start("SELECT hccc_refresh('halfway')");
    wait_until_blocked(admin, halfway);
    cluster.stop("immediate");
    EXPECT_NE(running.get().sqlstate, "");
  }
  cluster.start();
  Session admin(cluster.address());
  admin.wait_until("SELECT count(*) > 0 FROM cron.job_run_details WHERE end_time IS NOT NULL");
  EXPECT_EQ(admin.rows("SELECT DISTINCT status FROM cron.job_run_details"), Rows{"succeeded"});
  EXPECT_EQ(admin.rows("SELECT * FROM hccc_current WHERE vertex = '1' ORDER BY name"), before);
  EXPECT_EQ(admin.rows("SELECT name, run, vertex, owner FROM hccc_changes ORDER BY 1, 2"),
            (Rows{"halfway|1|1|analyst", "rings|1|1|analyst", "rings|2|7|analyst"}));
  EXPECT_EQ(refresh(admin, "halfway"), "1|0");
}

TEST(RealParts, AStreamingStandbyServesTheViewsAndHcccCover) {
  const Cluster primary;
  Session writer(primary.address());
  writer.run(std::string("CREATE EXTENSION hccc; CREATE ROLE board LOGIN;") + kTwoRings +
             "SELECT hccc_track('r', 'edges'), hccc_share('r', 'board')");
  const auto standby = Cluster::standby_of(primary);
  Session reader(standby->address());
  writer.run(kMoreRings);
  writer.run("SELECT hccc_refresh('r')");
  reader.wait_until("SELECT pg_is_in_recovery() AND max(run) = 2 FROM hccc_runs");
  EXPECT_EQ(all_views(reader), all_views(writer));
  EXPECT_EQ(reader.rows("SELECT hccc_cover('edges')"), (Rows{"1", "7"}));
  EXPECT_TRUE(fails(reader, "SELECT hccc_refresh('r')", "25006", "primary"));
  Session board(standby->address() + " user=board");
  EXPECT_EQ(cover_of(board, "r"), (Rows{"1", "7"}));
}

class RealPartsOfADatabase : public ServerTest {};

TEST_F(RealPartsOfADatabase, ADumpRestoresIntoANewCluster) {
  db_.run(std::string(R"(CREATE ROLE "Odd ""Owner"; CREATE ROLE wall; CREATE ROLE gone;
      CREATE ROLE absent; CREATE ROLE backup LOGIN IN ROLE pg_read_all_data;)") +
          kTwoRings + R"(GRANT SELECT ON edges TO PUBLIC;
      CREATE TABLE "Odd.Costs" AS SELECT 2 AS vertex, 5 AS cost; GRANT SELECT ON "Odd.Costs" TO PUBLIC;
      CREATE TABLE doomed AS TABLE edges; SELECT hccc_track('doomed', 'doomed');
      SET ROLE absent; SELECT hccc_track('absent', 'edges');
      SET ROLE "Odd ""Owner";
      SELECT hccc_track('r', 'edges', costs => '"Odd.Costs"', retention => '1 year');
      SELECT hccc_track('q', query => 'TABLE edges'), hccc_share('r', 'wall'); RESET ROLE;)" +
          kMoreRings + R"(SELECT hccc_refresh('r'), hccc_share('r', 'gone');
      CREATE MATERIALIZED VIEW suspects AS SELECT * FROM hccc_cover('edges', 5);
      CREATE MATERIALIZED VIEW listed AS SELECT vertex FROM hccc_current WHERE name = 'r';
      ALTER TABLE edges RENAME TO renamed; CREATE VIEW edges AS TABLE renamed;
      GRANT SELECT ON edges TO PUBLIC; DROP TABLE doomed; DROP ROLE gone)");

  const Cluster target;
  Session admin(target.address());
  // Roles get other OIDs here, and superusers take those that the dumped roles had.
  admin.run(R"(DO $$ BEGIN FOR i IN 1..2000 LOOP EXECUTE 'CREATE ROLE su' || i || ' SUPERUSER';
      END LOOP; END $$; CREATE ROLE wall LOGIN; CREATE ROLE "Odd ""Owner")");
  admin.run("CREATE DATABASE plain");
  const std::string dump = target.folder() + "/dump";
  run_program({"pg_dump", "-Fc", "-f", dump, address_ + " user=backup"});
  run_program({"pg_restore", "--exit-on-error", "-j", "3", "-d", target.address(), dump});
  run_program({"pg_dump", "--column-inserts", "-f", dump, address_});
  run_program({"psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", dump, target.address("plain")});

  // The target lacks this role, which cannot be dropped here while it holds a deed.
  db_.run("SELECT hccc_store.set_deed(deed, NULL) FROM hccc_store.owners WHERE name = 'absent'");
  db_.run("DROP ROLE absent");
  for (const std::string database : {"postgres", "plain"}) {
    Session restored(target.address(database));
    EXPECT_EQ(all_views(restored), all_views(db_));
    EXPECT_EQ(restored.rows("TABLE suspects UNION ALL TABLE listed ORDER BY 1"),
              (Rows{"1", "1", "7", "7"}));
    EXPECT_EQ(restored.value("SELECT run, vertices_entered, owner FROM hccc_refresh('r')"),
              "3|0|Odd \"Owner");
    EXPECT_EQ(refresh(restored, "q"), "1|0");
    EXPECT_TRUE(fails(restored, "SELECT hccc_refresh('doomed')", "42P01", "public.doomed"));
    EXPECT_TRUE(fails(restored, "SELECT hccc_refresh('absent')", "42704", "no longer exists"));
    EXPECT_EQ(restored.value("SELECT run FROM hccc_track('new', 'renamed')"), "1");
    EXPECT_EQ(Session(target.address(database) + " user=wall")
                  .rows("SELECT DISTINCT name FROM hccc_current"),
              Rows{"r"});
  }
}

class Odbc {
 public:
  explicit Odbc(std::string connection_string) {
    SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &environment_);
    SQLSetEnvAttr(environment_, SQL_ATTR_ODBC_VERSION, reinterpret_cast<void*>(SQL_OV_ODBC3), 0);
    SQLAllocHandle(SQL_HANDLE_DBC, environment_, &connection_);
    check(SQLDriverConnect(connection_, nullptr, chars(connection_string), SQL_NTS, nullptr, 0,
                           nullptr, SQL_DRIVER_NOPROMPT));
    SQLAllocHandle(SQL_HANDLE_STMT, connection_, &statement_);
  }
  ~Odbc() {
    SQLFreeHandle(SQL_HANDLE_STMT, statement_);
    SQLDisconnect(connection_);
    SQLFreeHandle(SQL_HANDLE_DBC, connection_);
    SQLFreeHandle(SQL_HANDLE_ENV, environment_);
  }

  Rows views() {
    std::string type = "VIEW";
    check(SQLTables(statement_, nullptr, 0, nullptr, 0, nullptr, 0, chars(type), SQL_NTS));
    return fetch({2, 3});
  }
  Rows column_types(std::string view) {
    check(SQLColumns(statement_, nullptr, 0, nullptr, 0, chars(view), SQL_NTS, nullptr, 0));
    return fetch({6});
  }
  Rows query(std::string sql, const std::vector<SQLUSMALLINT>& columns) {
    check(SQLExecDirect(statement_, chars(sql), SQL_NTS));
    return fetch(columns);
  }

 private:
  static SQLCHAR* chars(std::string& text) { return reinterpret_cast<SQLCHAR*>(text.data()); }
  void check(SQLRETURN status) const {
    if (SQL_SUCCEEDED(status)) return;
    std::string message(500, '\0');
    SQLGetDiagRec(statement_ != nullptr ? SQL_HANDLE_STMT : SQL_HANDLE_DBC,
                  statement_ != nullptr ? statement_ : connection_, 1, nullptr, nullptr,
                  chars(message), 500, nullptr);
    throw std::runtime_error(message);
  }
  Rows fetch(const std::vector<SQLUSMALLINT>& columns) {
    Rows rows;
    while (SQL_SUCCEEDED(SQLFetch(statement_))) {
      std::string& row = rows.emplace_back();
      for (const SQLUSMALLINT column : columns) {
        char text[200] = "";
        SQLLEN length = 0;
        check(SQLGetData(statement_, column, SQL_C_CHAR, text, sizeof text, &length));
        row.append(column == columns.front() ? "" : "|").append(text);
      }
    }
    SQLCloseCursor(statement_);
    return rows;
  }

  SQLHANDLE environment_ = nullptr;
  SQLHANDLE connection_ = nullptr;
  SQLHANDLE statement_ = nullptr;
};

TEST_F(RealPartsOfADatabase, AnOdbcDriverFindsAndReadsTheViews) {
  db_.run(std::string(kTwoRings) +
          "DELETE FROM edges WHERE src = 5; INSERT INTO edges VALUES (5, 6), (6, 1);"
          "CREATE ROLE bi LOGIN; SELECT hccc_track('r', 'edges'), hccc_share('r', 'bi')");
  Odbc odbc("Driver={PostgreSQL ANSI};CommLog=0;Port=5432;Uid=bi;Server=" +
            db_.value("SHOW unix_socket_directories") +
            ";Database=" + db_.value("SELECT current_database()"));
  const Rows listed = odbc.views();
  const Rows plain_types = {"text", "int4", "int8", "float8", "numeric", "bool", "timestamptz"};
  for (const std::string view :
       {"hccc_current", "hccc_changes", "hccc_runs", "hccc_tracked", "hccc_run_notes",
        "hccc_run_definitions", "hccc_cases", "hccc_case_rows", "hccc_case_log", "hccc_deciders"}) {
    EXPECT_EQ(std::ranges::count(listed, "public|" + view), 1) << view;
    const Rows types = odbc.column_types(view);
    for (const std::string& type : types)
      EXPECT_EQ(std::ranges::count(plain_types, type), 1) << type;
    EXPECT_EQ(std::ssize(types), db_.number("SELECT count(col_description(attrelid, attnum)) FROM "
                                            "pg_attribute WHERE attrelid = '" +
                                            view + "'::regclass"));
  }
  EXPECT_EQ(odbc.query("SELECT * FROM hccc_current", {1, 2, 3, 4, 6}),
            Rows{"r|1|1|2|1 -> 2 -> 3 -> 1"});
  EXPECT_EQ(odbc.query("SELECT * FROM hccc_changes", {1, 2, 4, 5}), Rows{"r|1|1|entered"});
  EXPECT_EQ(
      odbc.query("SELECT cover_size FROM hccc_runs WHERE ran_at > {ts '2020-01-01 00:00:00'}", {1}),
      Rows{"1"});
}

}  // namespace
}  // namespace hccc::test
