// One connection to the server. A failure becomes an Error with the server's SQLSTATE and hint.
#pragma once

#include <memory>

#include "cli/base/command_line.hpp"
#include "files/table/table_file.hpp"

namespace hccc::cli {

inline constexpr const char* kNoConnection = "08006";

using TypeId = unsigned;

struct ResultColumn {
  std::string name;
  // For a domain, its base type.
  TypeId type = 0;
  int modifier = -1;
};

class Database {
 public:
  explicit Database(const Address& address);
  // Rolls back what is not committed.
  ~Database();

  // Statements run in one transaction from begin() to commit(), and else each in its own.
  void begin() { run("BEGIN"); }
  void commit() { run("COMMIT"); }

  // The server's notices are shown, until this is called.
  void pass_notices_to(Notify notify);

  // NULL is empty.
  std::vector<std::vector<std::string>> rows(const std::string& sql);
  void run(const std::string& sql) { rows(sql); }
  std::string value(const std::string& sql) { return rows(sql).at(0).at(0); }
  // Reads no row.
  std::vector<ResultColumn> describe(const std::string& select);
  // Rows arrive one by one, so memory does not grow with their number.
  void stream(const std::string& select, const std::function<void(Values)>& on_row);
  // Runs a COPY FROM STDIN, with the rows that `produce` passes to its argument.
  using RowSink = std::function<void(Values)>;
  void copy_in(const std::string& copy, const std::function<void(const RowSink&)>& produce);

  std::string literal(const std::string& text) const;
  std::string identifier(const std::string& name) const;

 private:
  struct Connection;
  std::unique_ptr<Connection> connection_;
};

// The text format of COPY: tabs between fields, backslash escapes, and \N for NULL.
// `line` ends with its line feed. Undoes the escapes in place.
void split_copy_line(std::span<char> line, std::vector<std::string_view>& values);
void append_copy_line(Values values, std::string& block);

}  // namespace hccc::cli
