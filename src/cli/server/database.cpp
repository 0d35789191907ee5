#include "cli/server/database.hpp"

#include <libpq-fe.h>
#include <unistd.h>

#include <csignal>
#include <set>

#include "cli/base/console.hpp"
#include "cli/base/interrupt.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

template <auto Free>
struct FreedBy {
  void operator()(auto* pointer) const { Free(pointer); }
};
using RawResult = std::unique_ptr<PGresult, FreedBy<PQclear>>;

constexpr std::size_t kCopyBlockBytes = std::size_t{64} << 10;
// The letters that stand for the characters from backspace to carriage return.
constexpr std::string_view kEscapeLetters = "btnvfr";

std::string without_line_end(std::string text) {
  return text.erase(text.find_last_not_of('\n') + 1);
}

std::string diagnostic(const PGresult* result, int field) {
  const char* text = PQresultErrorField(result, field);
  return text != nullptr ? text : "";
}

Error server_error(const PGresult* result, const PGconn* connection) {
  // An Error does not own its code.
  static std::set<std::string> codes;
  const std::string code = diagnostic(result, PG_DIAG_SQLSTATE);
  if (code.empty()) return {kNoConnection, without_line_end(PQerrorMessage(connection)), ""};
  return {code.starts_with("57P") ? kNoConnection : codes.insert(code).first->c_str(),
          diagnostic(result, PG_DIAG_MESSAGE_PRIMARY), diagnostic(result, PG_DIAG_MESSAGE_HINT),
          diagnostic(result, PG_DIAG_MESSAGE_DETAIL)};
}

void receive_notice(void* notify, const PGresult* result) {
  const Notice notice{diagnostic(result, PG_DIAG_SQLSTATE),
                      diagnostic(result, PG_DIAG_MESSAGE_PRIMARY),
                      diagnostic(result, PG_DIAG_MESSAGE_HINT)};
  if (notice.kind == notice_kind::kProgress) return show_status(notice.message);
  (*static_cast<Notify*>(notify))(notice);
}

// An interrupt at the prompt would leave the terminal without its echo, so it waits for the line.
std::string ask_for_password() {
  sigset_t interrupt;
  sigemptyset(&interrupt);
  sigaddset(&interrupt, SIGINT);
  sigprocmask(SIG_BLOCK, &interrupt, nullptr);
  const char* typed = getpass("Password: ");
  sigprocmask(SIG_UNBLOCK, &interrupt, nullptr);
  return typed != nullptr ? typed : "";
}

PGconn* connect_as_psql(const Address& address) {
  std::string password;
  for (bool may_prompt = address.may_prompt && isatty(STDERR_FILENO) != 0;; may_prompt = false) {
    const char* keys[] = {"host",
                          "port",
                          "user",
                          "password",
                          "dbname",
                          "client_encoding",
                          "fallback_application_name",
                          nullptr};
    const char* values[] = {address.host.c_str(),
                            address.port.c_str(),
                            address.user.c_str(),
                            password.c_str(),
                            address.database.c_str(),
                            "UTF8",
                            "hccc",
                            nullptr};
    std::unique_ptr<PGconn, FreedBy<PQfinish>> raw(PQconnectdbParams(keys, values, 1));
    if (PQstatus(raw.get()) == CONNECTION_OK) return raw.release();
    if (!may_prompt || PQconnectionNeedsPassword(raw.get()) == 0) {
      throw Error(kNoConnection, without_line_end(PQerrorMessage(raw.get())),
                  "Connect as with psql: -d, -h, -p, -U, the PG* variables and ~/.pgpass. To read "
                  "a file without a server, pass --file.");
    }
    password = ask_for_password();
  }
}

}  // namespace

void split_copy_line(std::span<char> line, std::vector<std::string_view>& values) {
  values.clear();
  for (std::size_t at = 0; at < line.size(); ++at) {
    char* const first = &line[at];
    char* to = first;
    bool is_null = false;
    for (; line[at] != '\t' && line[at] != '\n'; ++at) {
      char c = line[at];
      if (c == '\\') {
        c = line[++at];
        is_null = c == 'N';
        const std::size_t letter = kEscapeLetters.find(c);
        if (letter != std::string_view::npos) c = static_cast<char>('\b' + letter);
      }
      *to++ = c;
    }
    values.push_back(is_null ? std::string_view() : std::string_view(first, to));
  }
}

void append_copy_line(Values values, std::string& block) {
  for (const std::string_view value : values) {
    if (is_missing(value)) block.append("\\N");
    for (const char c : value) {
      const bool is_control = c >= '\b' && c <= '\r';
      if (is_control || c == '\\') block.push_back('\\');
      block.push_back(is_control ? kEscapeLetters[c - '\b'] : c);
    }
    block.push_back('\t');
  }
  block.back() = '\n';
}

struct Database::Connection {
  explicit Connection(PGconn* opened) : raw(opened), cancel(PQgetCancel(opened)) {}
  ~Connection() { PQfinish(raw); }

  RawResult checked(PGresult* given) const {
    RawResult result(given);
    if (PQresultStatus(given) == PGRES_FATAL_ERROR || PQresultStatus(given) == PGRES_BAD_RESPONSE)
      throw server_error(given, raw);
    return result;
  }
  RawResult exec(const std::string& sql) const { return checked(PQexec(raw, sql.c_str())); }
  void start_copy(const std::string& sql) {
    exec(sql);
    copying = true;
  }
  void finish_copy() {
    copying = false;
    checked(PQgetResult(raw));
    while (RawResult(PQgetResult(raw))) {
    }
  }
  std::string quoted(decltype(PQescapeLiteral) escape, const std::string& text) const {
    const std::unique_ptr<char, FreedBy<PQfreemem>> escaped(escape(raw, text.data(), text.size()));
    if (escaped && is_valid_text(text)) return escaped.get();
    throw Error(sqlstate::kInvalidParameter, shown(text) + " is not valid UTF-8",
                "Give names and queries in UTF-8.");
  }

  PGconn* raw;
  std::unique_ptr<PGcancel, FreedBy<PQfreeCancel>> cancel;
  bool copying = false;
  Notify notify = show_notice;
};

Database::Database(const Address& address)
    : connection_(std::make_unique<Connection>(connect_as_psql(address))) {
  PQsetNoticeReceiver(connection_->raw, receive_notice, &connection_->notify);
  cancel_on_interrupt(connection_->cancel.get());
}

Database::~Database() {
  cancel_on_interrupt(nullptr);
  connection_->notify = show_notice;
  if (connection_->copying) {
    // The server may work for long before it finds the connection closed.
    char ignored[256];
    PQcancel(connection_->cancel.get(), ignored, sizeof ignored);
  } else if (const PGTransactionStatusType status = PQtransactionStatus(connection_->raw);
             status == PQTRANS_INTRANS || status == PQTRANS_INERROR) {
    // A pooler drops its connection to the server if a client leaves in a transaction.
    PQclear(PQexec(connection_->raw, "ROLLBACK"));
  }
}

void Database::pass_notices_to(Notify notify) {
  connection_->notify = std::move(notify);
}

std::vector<std::vector<std::string>> Database::rows(const std::string& sql) {
  const RawResult result = connection_->exec(sql);
  std::vector<std::vector<std::string>> table(PQntuples(result.get()));
  for (int row = 0; row < PQntuples(result.get()); ++row) {
    for (int i = 0; i < PQnfields(result.get()); ++i)
      table[row].emplace_back(PQgetvalue(result.get(), row, i));
  }
  return table;
}

std::vector<ResultColumn> Database::describe(const std::string& select) {
  const RawResult result = connection_->exec(select + " LIMIT 0");
  std::vector<ResultColumn> columns;
  columns.reserve(PQnfields(result.get()));
  for (int i = 0; i < PQnfields(result.get()); ++i) {
    columns.push_back(
        {PQfname(result.get(), i), PQftype(result.get(), i), PQfmod(result.get(), i)});
  }
  return columns;
}

void Database::stream(const std::string& select, const std::function<void(Values)>& on_row) {
  connection_->start_copy("COPY (" + select + ") TO STDOUT");
  std::vector<std::string_view> values;
  char* bytes = nullptr;
  for (int length = 0; (length = PQgetCopyData(connection_->raw, &bytes, 0)) > 0;) {
    const std::unique_ptr<char, FreedBy<PQfreemem>> line(bytes);
    split_copy_line({bytes, static_cast<std::size_t>(length)}, values);
    on_row(values);
  }
  connection_->finish_copy();
}

void Database::copy_in(const std::string& copy,
                       const std::function<void(const RowSink&)>& produce) {
  connection_->start_copy(copy);
  std::string block;
  const auto send = [&] {
    if (PQputCopyData(connection_->raw, block.data(), static_cast<int>(block.size())) != 1)
      throw server_error(RawResult(PQgetResult(connection_->raw)).get(), connection_->raw);
    block.clear();
  };
  produce([&](Values values) {
    append_copy_line(values, block);
    if (block.size() >= kCopyBlockBytes) send();
  });
  send();
  PQputCopyEnd(connection_->raw, nullptr);
  connection_->finish_copy();
}

std::string Database::literal(const std::string& text) const {
  return connection_->quoted(PQescapeLiteral, text);
}

std::string Database::identifier(const std::string& name) const {
  return connection_->quoted(PQescapeIdentifier, name);
}

}  // namespace hccc::cli
