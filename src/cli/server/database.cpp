// libpqxx runs the statements and the transaction. Version 6 cannot take psql's connection
// arguments, cancel from a signal handler, tell a type's modifier, or COPY a query or whole blocks,
// so libpq does those.
#include "cli/server/database.hpp"

#include <libpq-fe.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <pqxx/connection>
#include <pqxx/except>
#include <pqxx/nontransaction>
#include <pqxx/result>
#include <pqxx/transaction>
#include <pqxx/version>
#include <set>

#include "cli/base/console.hpp"
#include "cli/base/interrupt.hpp"
#include "cli/server/copy_text.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

template <auto Free>
struct FreedBy {
  void operator()(auto* pointer) const { Free(pointer); }
};
using RawResult = std::unique_ptr<PGresult, FreedBy<PQclear>>;

constexpr std::size_t kCopyBlockBytes = std::size_t{64} << 10;

std::string without_line_end(std::string text) {
  return text.erase(text.find_last_not_of('\n') + 1);
}

Error server_error(const std::string& code, const std::string& message, const std::string& hint,
                   const std::string& detail) {
  // An Error does not own its code.
  static std::set<std::string> codes;
  const bool lost = code.empty() || code.starts_with("57P");
  return {lost ? kNoConnection : codes.insert(code).first->c_str(), without_line_end(message), hint,
          detail};
}

std::string diagnostic(const PGresult* result, int field) {
  const char* text = PQresultErrorField(result, field);
  return text != nullptr ? text : "";
}

// libpqxx keeps only the formatted text, and version 6 drops the SQLSTATE of some errors. In the
// verbose form each part follows a label and two spaces, and the first starts with the code.
Error formatted_error(const std::string& text) {
  // A part may have several lines, so it ends only where another starts.
  static constexpr std::array kLaterLabels = {"\nLINE ",
                                              "\nDETAIL:  ",
                                              "\nHINT:  ",
                                              "\nQUERY:  ",
                                              "\nCONTEXT:  ",
                                              "\nSCHEMA NAME:  ",
                                              "\nTABLE NAME:  ",
                                              "\nCOLUMN NAME:  ",
                                              "\nDATATYPE NAME:  ",
                                              "\nCONSTRAINT NAME:  ",
                                              "\nLOCATION:  "};
  const auto part = [&](const std::string& label) {
    const std::size_t at = text.find(label);
    if (at == std::string::npos) return std::string();
    const std::size_t begin = at + label.size();
    std::size_t end = text.size();
    for (const char* later : kLaterLabels) end = std::min(end, text.find(later, begin));
    return without_line_end(text.substr(begin, end - begin));
  };
  const std::string first = part(":  ");
  if (first.find(": ") != 5) return server_error("", text, "", "");
  return server_error(first.substr(0, 5), first.substr(7), part("\nHINT:  "), part("\nDETAIL:  "));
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

#if PQXX_VERSION_MAJOR < 7
// Hands over an open connection, once: a silent reconnect would lose the transaction.
class AdoptedConnection : public pqxx::connection_base {
 public:
  explicit AdoptedConnection(PGconn* raw) : connection_base(policy_), policy_(raw) { init(); }
  ~AdoptedConnection() { close(); }

 private:
  struct Policy : pqxx::connectionpolicy {
    explicit Policy(PGconn* raw) : connectionpolicy(""), unused(raw) {}
    handle do_startconnect(handle current) override {
      if (current == nullptr && unused == nullptr) throw pqxx::broken_connection();
      return current != nullptr ? current : std::exchange(unused, nullptr);
    }
    PGconn* unused;
  } policy_;
};
#else
struct AdoptedConnection : pqxx::connection {
  explicit AdoptedConnection(PGconn* raw) : pqxx::connection(seize_raw_connection(raw)) {}
};
#endif

template <class Body>
auto with_server_errors(Body body) {
  try {
    return body();
  } catch (const pqxx::failure& error) {
    throw formatted_error(error.what());
  }
}

}  // namespace

struct Database::Link {
  explicit Link(PGconn* opened) : raw(opened), connection(opened), cancel(PQgetCancel(opened)) {}

  pqxx::result exec(const std::string& sql) {
    return with_server_errors(
        [&] { return work ? work->exec(sql) : pqxx::nontransaction(connection).exec(sql); });
  }
  void expect(const RawResult& result, ExecStatusType status) const {
    if (PQresultStatus(result.get()) == status) return;
    const std::string code = diagnostic(result.get(), PG_DIAG_SQLSTATE);
    throw server_error(
        code,
        code.empty() ? PQerrorMessage(raw) : diagnostic(result.get(), PG_DIAG_MESSAGE_PRIMARY),
        diagnostic(result.get(), PG_DIAG_MESSAGE_HINT),
        diagnostic(result.get(), PG_DIAG_MESSAGE_DETAIL));
  }
  void start_copy(const std::string& sql, ExecStatusType direction) {
    expect(RawResult(PQexec(raw, sql.c_str())), direction);
    copying = true;
  }
  void finish_copy() {
    copying = false;
    expect(RawResult(PQgetResult(raw)), PGRES_COMMAND_OK);
    while (RawResult(PQgetResult(raw))) {
    }
  }

  PGconn* raw;
  AdoptedConnection connection;
  std::unique_ptr<PGcancel, FreedBy<PQfreeCancel>> cancel;
  std::optional<pqxx::work> work;
  bool copying = false;
  Notify notify = show_notice;
};

Database::Database(const Address& address)
    : link_(std::make_unique<Link>(connect_as_psql(address))) {
  PQsetErrorVerbosity(link_->raw, PQERRORS_VERBOSE);
  PQsetNoticeReceiver(link_->raw, receive_notice, &link_->notify);
  cancel_on_interrupt(link_->cancel.get());
}

Database::~Database() {
  cancel_on_interrupt(nullptr);
  PQsetNoticeReceiver(
      link_->raw, [](void*, const PGresult*) {}, nullptr);
  // The rollback would otherwise wait for all remaining rows.
  char ignored[256];
  if (link_->copying) PQcancel(link_->cancel.get(), ignored, sizeof ignored);
}

void Database::begin() {
  with_server_errors([&] { link_->work.emplace(link_->connection); });
}

void Database::commit() {
  with_server_errors([&] { link_->work->commit(); });
  link_->work.reset();
}

void Database::pass_notices_to(Notify notify) {
  link_->notify = std::move(notify);
}

std::vector<std::vector<std::string>> Database::rows(const std::string& sql) {
  std::vector<std::vector<std::string>> table;
  for (const auto& row : link_->exec(sql)) {
    std::vector<std::string>& fields = table.emplace_back();
    for (const auto& field : row) fields.emplace_back(field.c_str());
  }
  return table;
}

std::vector<ResultColumn> Database::describe(const std::string& select) {
  const RawResult result(PQexec(link_->raw, (select + " LIMIT 0").c_str()));
  link_->expect(result, PGRES_TUPLES_OK);
  std::vector<ResultColumn> columns;
  columns.reserve(PQnfields(result.get()));
  for (int i = 0; i < PQnfields(result.get()); ++i) {
    columns.push_back(
        {PQfname(result.get(), i), PQftype(result.get(), i), PQfmod(result.get(), i)});
  }
  return columns;
}

void Database::stream(const std::string& select, const std::function<void(Values)>& on_row) {
  link_->start_copy("COPY (" + select + ") TO STDOUT", PGRES_COPY_OUT);
  std::vector<std::string_view> values;
  char* bytes = nullptr;
  for (int length = 0; (length = PQgetCopyData(link_->raw, &bytes, 0)) > 0;) {
    const std::unique_ptr<char, FreedBy<PQfreemem>> line(bytes);
    split_copy_line({bytes, static_cast<std::size_t>(length)}, values);
    on_row(values);
  }
  link_->finish_copy();
}

void Database::copy_in(const std::string& copy,
                       const std::function<void(const RowSink&)>& produce) {
  link_->start_copy(copy, PGRES_COPY_IN);
  std::string block;
  const auto send = [&] {
    if (PQputCopyData(link_->raw, block.data(), static_cast<int>(block.size())) != 1) {
      link_->expect(RawResult(PQgetResult(link_->raw)), PGRES_COMMAND_OK);
    }
    block.clear();
  };
  produce([&](Values values) {
    append_copy_line(values, block);
    if (block.size() >= kCopyBlockBytes) send();
  });
  send();
  PQputCopyEnd(link_->raw, nullptr);
  link_->finish_copy();
}

std::string Database::literal(const std::string& text) const {
  if (!is_valid_text(text)) {
    throw Error(sqlstate::kInvalidParameter, shown(text) + " is not valid UTF-8",
                "Give names and queries in UTF-8.");
  }
  return link_->connection.quote(text);
}

std::string Database::identifier(const std::string& name) const {
  return link_->connection.quote_name(name);
}

}  // namespace hccc::cli
