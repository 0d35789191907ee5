// A refresh sees the rows that hccc_track saw, from whatever session it comes.
#include "postgres/tracking/fixture.hpp"

namespace hccc::test {
namespace {

// Each shop has one loop, so a cover lists the shops that it saw.
class Tenants : public ServerTest {
 protected:
  static void SetUpTestSuite() {
    Session(create_database())
        .run(
            "CREATE ROLE shop LOGIN; CREATE ROLE clerk LOGIN; CREATE ROLE night LOGIN IN ROLE "
            "shop");
  }
  Tenants() {
    db_.run(R"(
        CREATE TABLE sales AS SELECT s AS src, s AS dst FROM unnest('{ash,elm,oak}'::text[]) s;
        ALTER TABLE sales ENABLE ROW LEVEL SECURITY; GRANT SELECT ON sales TO shop;
        CREATE POLICY mine ON sales USING (true);
        CREATE FUNCTION inner_read(part text) RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
        DECLARE found text;
        BEGIN EXECUTE 'SELECT current_setting($1, true)' INTO found USING 'my.' || part; RETURN found; END $$;
        CREATE FUNCTION deep() RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE
        AS $$ BEGIN RETURN inner_read('shop'); END $$;
        CREATE FUNCTION frozen() RETURNS text LANGUAGE plpgsql IMMUTABLE
        AS $$ BEGIN RETURN current_setting('My.Shop', true); END $$;
        CREATE FUNCTION cached() RETURNS text LANGUAGE plpgsql STABLE AS $$ BEGIN RETURN frozen(); END $$)");
  }
  void show_rows(const std::string& condition) {
    db_.run("ALTER POLICY mine ON sales USING (" + condition + ")");
  }
  Rows refreshed_by(Session& session) {
    refresh(session, "r");
    return cover_of(db_, "r");
  }

  static constexpr const char* kTrack =
      "SELECT hccc_track('r', 'sales', min_length => 1, replace => true)";
  static constexpr const char* kReads[] = {"current_setting('my.shop', true)", "deep()",
                                           "cached()"};
  Session shop_{address_ + " user=shop"};
  Session night_{address_ + " user=night"};
};

TEST_F(Tenants, CustomSettingsAreThoseOfTheTrackingSession) {
  for (const std::string read : kReads) {
    SCOPED_TRACE(read);
    show_rows("src = " + read);
    shop_.run(std::string("BEGIN; SET LOCAL my.shop = 'elm';") + kTrack + "; COMMIT");
    Session job(address_);
    EXPECT_EQ(refreshed_by(job), Rows{"elm"});
    Session other(address_ + " user=night options=-cmy.shop=oak");
    EXPECT_EQ(other.value("SELECT cached()"), "oak");
    EXPECT_EQ(refreshed_by(other), Rows{"elm"});
    EXPECT_EQ(other.value("SELECT cached()"), "oak");
  }
}

TEST_F(Tenants, ASettingThatWasUnsetReadsAsNull) {
  night_.run("SET my.shop = 'oak'; SET a.first = 1; SET zz.last = 2");
  for (const std::string read : kReads) {
    SCOPED_TRACE(read);
    show_rows("src = coalesce(" + read + ", 'ash')");
    shop_.run(kTrack);
    EXPECT_EQ(refreshed_by(night_), Rows{"ash"});
  }
  show_rows("1 / length(coalesce(deep(), '')) = 0");
  EXPECT_TRUE(fails(night_, "SELECT hccc_refresh('r')", "22012"));
  EXPECT_EQ(night_.value("SELECT deep(), current_setting('a.first'), current_setting('zz.last')"),
            "oak|1|2");
}

TEST_F(Tenants, ParallelWorkersSeeTheRecordedSettings) {
  show_rows("src = coalesce(deep(), 'ash')");
  night_.run(
      "SET my.shop = 'oak'; SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;"
      "SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off");
  shop_.run(kTrack);
  EXPECT_EQ(refreshed_by(night_), Rows{"ash"});
  shop_.run(std::string("SET my.shop = 'elm';") + kTrack);
  EXPECT_EQ(refreshed_by(night_), Rows{"elm"});
}

TEST_F(Tenants, ADefinitionThatSetsASettingLeavesTheCallersAlone) {
  show_rows("src = deep()");
  db_.run("ALTER FUNCTION deep SET my.shop = 'elm'");
  shop_.run(kTrack);
  night_.run("SET my.shop = 'oak'");
  for (int round = 0; round < 3; ++round) {
    EXPECT_EQ(refreshed_by(night_), Rows{"elm"});
    EXPECT_EQ(night_.value("SHOW my.shop"), "oak");
  }
}

TEST_F(Tenants, OneJobRefreshesTheCoversOfManyTenants) {
  show_rows("src = coalesce(deep(), 'ash')");
  const std::string track =
      "SELECT hccc_track(coalesce(deep(), 'none'), 'sales', min_length => 1);";
  shop_.run(track + "SET my.shop = 'elm';" + track + "SET my.shop = 'oak';" + track);
  db_.run("SELECT hccc_refresh(name) FROM hccc_tracked ORDER BY name");
  EXPECT_EQ(db_.rows("SELECT name, vertex FROM hccc_current ORDER BY 1"),
            (Rows{"elm|elm", "none|ash", "oak|oak"}));
}

TEST_F(Tenants, TheApplicationNameAndTheSettingsOfLibrariesAreRecorded) {
  db_.run("CREATE EXTENSION pg_trgm");
  show_rows("src = current_setting('application_name') OR src % 'oaks'");
  shop_.run(std::string("SET application_name = 'elm';") + kTrack);
  night_.run("SET application_name = 'ash'; SET pg_trgm.similarity_threshold = 0.9");
  // The library is loaded only for the second refresh.
  for (int round = 0; round < 2; ++round) {
    refresh(night_, "r");
    EXPECT_EQ(cover_of(db_, "r"), (Rows{"elm", "oak"}));
    EXPECT_EQ(night_.value("SELECT show_limit(), current_setting('application_name')"), "0.9|ash");
  }
}

TEST_F(Tenants, WhatARefreshCannotSetMustBeTheSame) {
  db_.run(R"(CREATE FUNCTION login() RETURNS text LANGUAGE plpgsql STABLE
             AS $$ BEGIN RETURN session_user; EXCEPTION WHEN OTHERS THEN RETURN ''; END $$;
             CREATE FUNCTION inlined() RETURNS text LANGUAGE sql STABLE AS 'SELECT session_user::text')");
  for (const std::string login :
       {"session_user", "login()", "inlined()", "current_setting('session_authorization')"}) {
    SCOPED_TRACE(login);
    show_rows("(src = 'elm') = (" + login + " = 'shop')");
    shop_.run(kTrack);
    Session again(address_ + " user=shop");
    EXPECT_EQ(refreshed_by(again), Rows{"elm"});
    EXPECT_TRUE(fails(night_, "SELECT " + login + "; SELECT hccc_refresh('r')", "55000", "login"));
  }
  show_rows("current_setting('role') = 'none'");
  EXPECT_TRUE(fails(night_, "SET ROLE shop; SELECT hccc_refresh('r')", "55000", "\"role\""));
  show_rows("current_setting('hccc.max_threads') = '2'");
  EXPECT_TRUE(fails(db_, "SET hccc.max_threads = 1; SELECT hccc_refresh('r')", "55000"));
  EXPECT_EQ(cover_of(db_, "r"), Rows{"elm"});
  for (const std::string read : {"pg_backend_pid() > 0", "inet_client_addr() IS NULL"}) {
    show_rows(read);
    EXPECT_TRUE(fails(shop_, kTrack, "0A000", "custom setting"));
  }
}

TEST_F(Tenants, NoViewShowsTheRecordAndTheDefinitionSeesNoneOfTheCallersSettings) {
  show_rows("current_setting('my.token', true) IS DISTINCT FROM 'of the caller'");
  shop_.run(std::string("SET my.key = 'hush';") + kTrack + "; SELECT hccc_share('r', 'clerk')");
  night_.run("SET my.token = 'of the caller'");
  EXPECT_EQ(refreshed_by(night_).size(), 3);
  EXPECT_EQ(night_.value("SHOW my.key"), "");
  Session clerk(address_ + " user=clerk");
  for (Session* reader : {&clerk, &night_}) {
    EXPECT_FALSE(all_views(*reader).empty());
    for (const std::string& row : all_views(*reader)) EXPECT_FALSE(contains(row, "hush"));
  }
}

}  // namespace
}  // namespace hccc::test
