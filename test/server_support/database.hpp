// A fresh database with the extension, on the throwaway cluster that PGHOST names.
#pragma once

#include <gtest/gtest.h>

#include <future>
#include <memory>
#include <string>
#include <vector>

namespace hccc::test {

using Rows = std::vector<std::string>;

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

struct Failure {
  // Empty if the statement succeeded, and "lost" if the connection broke without a code.
  std::string sqlstate;
  // With the detail and the hint.
  std::string text;
};

// One libpqxx connection, outside any transaction block. Statements that fail throw.
class Session {
 public:
  explicit Session(const std::string& connection_string);
  ~Session();

  void run(const std::string& sql);
  // Each row's fields, joined by "|". NULL is empty.
  Rows rows(const std::string& sql);
  // The only row.
  std::string value(const std::string& sql);
  std::int64_t number(const std::string& sql) { return std::stoll(value(sql)); }
  Failure failure(const std::string& sql);
  // Runs on another thread. Use only cancel() and pid() until it has ended.
  std::future<Failure> start(const std::string& sql);
  void cancel();
  int pid() const { return pid_; }
  std::string quote(const std::string& text) const;
  // Polls until the query returns true. Throws after a minute.
  void wait_until(const std::string& sql);
  // Those that came since the last call.
  std::vector<std::string> take_notices();

 private:
  struct Link;
  std::unique_ptr<Link> link_;
  int pid_;
};

// Returns its connection string. `clauses` are those of CREATE DATABASE.
std::string create_database(const std::string& clauses = "");

class ServerTest : public testing::Test {
 protected:
  std::string address_ = create_database();
  Session db_{address_};
};

}  // namespace hccc::test
