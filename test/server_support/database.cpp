#include "server_support/database.hpp"

#include <unistd.h>

#include <pqxx/pqxx>
#include <thread>

namespace hccc::test {

struct Session::Link {
  struct Notices : pqxx::errorhandler {
    explicit Notices(pqxx::connection& to) : pqxx::errorhandler(to) {}
    bool operator()(const char* message) noexcept override {
      seen.emplace_back(message);
      return false;
    }
    std::vector<std::string> seen;
  };

  explicit Link(const std::string& connection_string) : connection(connection_string) {
#if PQXX_VERSION_MAJOR < 7
    // A silent reconnect would hide a backend that died.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    connection.inhibit_reactivation(true);
#pragma GCC diagnostic pop
#endif
  }
  pqxx::result exec(const std::string& sql) {
    return pqxx::nontransaction(connection).exec(sql);
  }

  pqxx::connection connection;
  Notices notices{connection};
};

Session::Session(const std::string& connection_string)
    : link_(std::make_unique<Link>(connection_string)), pid_(link_->connection.backendpid()) {}

Session::~Session() = default;

void Session::run(const std::string& sql) {
  link_->exec(sql);
}

std::vector<std::string> Session::rows(const std::string& sql) {
  std::vector<std::string> lines;
  for (const auto& row : link_->exec(sql)) {
    std::string& line = lines.emplace_back();
    for (decltype(row.size()) i = 0; i < row.size(); ++i) {
      line.append(i > 0 ? "|" : "").append(row[i].c_str());
    }
  }
  return lines;
}

std::string Session::value(const std::string& sql) {
  const std::vector<std::string> lines = rows(sql);
  if (lines.size() != 1) throw std::runtime_error("expected one row from: " + sql);
  return lines[0];
}

Failure Session::failure(const std::string& sql) {
  try {
    run(sql);
    return {};
  } catch (const pqxx::insufficient_privilege& error) {
    // libpqxx 6 drops the code of this error and of the next two.
    return {"42501", error.what()};
  } catch (const pqxx::serialization_failure& error) {
    return {"40001", error.what()};
  } catch (const pqxx::deadlock_detected& error) {
    return {"40P01", error.what()};
  } catch (const pqxx::sql_error& error) {
    return {error.sqlstate().empty() ? "lost" : error.sqlstate(), error.what()};
  } catch (const pqxx::broken_connection& error) {
    return {"lost", error.what()};
  }
}

std::future<Failure> Session::start(const std::string& sql) {
  return std::async(std::launch::async, [this, sql] { return failure(sql); });
}

void Session::cancel() {
  link_->connection.cancel_query();
}

std::string Session::quote(const std::string& text) const {
  return link_->connection.quote(text);
}

void Session::wait_until(const std::string& sql) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (rows(sql) != std::vector<std::string>{"t"}) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("never true: " + sql);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

std::vector<std::string> Session::take_notices() {
  return std::exchange(link_->notices.seen, {});
}

std::string create_database(const std::string& clauses) {
  const char* host = std::getenv("PGHOST");
  if (host == nullptr || !std::string_view(host).starts_with("/tmp/hccc-cluster.")) {
    throw std::runtime_error("run this test through scripts/cluster.sh run");
  }
  static int count = 0;
  const std::string name = "test_" + std::to_string(getpid()) + "_" + std::to_string(++count);
  Session("").run("CREATE DATABASE " + name + " " + clauses);
  Session("dbname=" + name).run("CREATE EXTENSION hccc");
  return "dbname=" + name;
}

}  // namespace hccc::test
