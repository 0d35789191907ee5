// What the tests of live checks share.
#pragma once

#include <optional>
#include <string>

#include "server_support/database.hpp"

namespace hccc::test {

// A guard against every cycle, as a row trigger or as a deferred constraint.
inline std::string guard_on(const std::string& table, const std::string& more_options = "",
                            bool deferred = false) {
  return std::string("CREATE ") + (deferred ? "CONSTRAINT " : "") +
         "TRIGGER no_rings AFTER INSERT OR UPDATE ON " + table +
         (deferred ? " INITIALLY DEFERRED" : "") +
         R"( FOR EACH ROW EXECUTE FUNCTION hccc_guard('{"k": null, "min_length": 1)" +
         more_options + "}');";
}

// For a table that has a ring already.
inline const std::string kUnchecked = R"(, "check_existing": false)";
// Runs DDL as a dump does, whose guards are taken even if they would be refused.
inline std::string as_restore(const std::string& sql) {
  return "SET search_path = ''; SET check_function_bodies = off;" + sql +
         "; RESET search_path; RESET check_function_bodies;";
}

class LiveTest : public ServerTest {
 protected:
  std::string state_of(const std::string& sql) { return db_.failure(sql).sqlstate; }

  // Waits until the statement has ended, or waits for a lock. True in the second case.
  bool is_blocked(const Session& session, const std::future<Failure>& statement) {
    if (!watcher_) watcher_.emplace(address_);
    const std::string blockers =
        "SELECT cardinality(pg_blocking_pids(" + std::to_string(session.pid()) + "))";
    while (statement.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
      if (watcher_->number(blockers) > 0) return true;
    }
    return false;
  }

  // A role without any right, whose name no other test has.
  std::string new_role() {
    static int count = 0;
    std::string name = "role_" + std::to_string(db_.pid()) + "_" + std::to_string(++count);
    db_.run("CREATE ROLE " + name);
    return name;
  }

  // By scans and through indexes, in all tables. The statement is rolled back.
  std::int64_t rows_read_by(const std::string& sql) {
    const std::string count =
        "SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class "
        "WHERE relnamespace = 'public'::regnamespace";
    db_.run("BEGIN");
    const std::int64_t before = db_.number(count);
    db_.run(sql);
    const std::int64_t rows = db_.number(count) - before;
    db_.run("ROLLBACK");
    return rows;
  }

 private:
  std::optional<Session> watcher_;
};

}  // namespace hccc::test
