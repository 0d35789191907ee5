// What the tests of tracked covers share.
#pragma once

#include "server_support/database.hpp"

namespace hccc::test {

// Two rings through vertex 1, so that the cover is {1}.
inline constexpr const char* kTwoRings =
    "CREATE TABLE edges (src int, dst int);"
    "INSERT INTO edges VALUES (1, 2), (2, 3), (3, 1), (1, 4), (4, 5), (5, 1);";
// Two more, through vertex 7.
inline constexpr const char* kMoreRings =
    "INSERT INTO edges VALUES (7, 8), (8, 9), (9, 7), (7, 10), (10, 11), (11, 7);";

inline Rows cover_of(Session& session, const std::string& name) {
  return session.rows("SELECT vertex FROM hccc_current WHERE name = '" + name + "' ORDER BY 1");
}

// Entered, then left.
inline std::string refresh(Session& session, const std::string& name) {
  return session.value("SELECT vertices_entered, vertices_left FROM hccc_refresh('" + name + "')");
}

// Every row of every view.
inline Rows all_views(Session& session) {
  return session.rows(
      "SELECT v::text FROM hccc_current v UNION ALL SELECT v::text FROM hccc_changes v UNION ALL "
      "SELECT v::text FROM hccc_runs v UNION ALL SELECT v::text FROM hccc_tracked v UNION ALL "
      "SELECT v::text FROM hccc_run_notes v UNION ALL SELECT v::text FROM hccc_run_definitions v "
      "UNION ALL SELECT v::text FROM hccc_deciders v ORDER BY 1");
}

inline testing::AssertionResult fails(Session& session, const std::string& sql,
                                      const std::string& sqlstate, const std::string& words = "") {
  const Failure failure = session.failure(sql);
  if (failure.sqlstate == sqlstate && contains(failure.text, words))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "got '" << failure.sqlstate << "' " << failure.text;
}

inline void wait_until_blocked(Session& observer, const Session& waiter) {
  observer.wait_until("SELECT pg_blocking_pids(" + std::to_string(waiter.pid()) + ") <> '{}'");
}

// The view `gated` reads `edges`, once nobody holds advisory lock 1.
inline constexpr const char* kGatedView =
    "CREATE VIEW gated AS SELECT * FROM edges "
    "WHERE (SELECT pg_advisory_xact_lock_shared(1)::text) = '';";

}  // namespace hccc::test
