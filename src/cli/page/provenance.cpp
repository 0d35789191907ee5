#include "cli/page/provenance.hpp"

#include <libpq-fe.h>

#include <cstdlib>
#include <ctime>
#include <iomanip>
#include <sstream>

#include "base/names.hpp"
#include "base/terms.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "files/values/time_columns.hpp"

namespace hccc::cli {
namespace {

constexpr std::string_view kPlainSigns = "%+,-./:=@_";

// What needs no quotes in a shell needs none in a connection string.
std::string setting_value(const std::string& value) {
  if (term::shell_word(value, kPlainSigns) == value) return value;
  return (std::ostringstream() << std::quoted(value, '\'')).str();
}

// A URI or a connection string becomes the latter, if libpq finds a secret in it.
std::string without_passwords(const std::string& database) {
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> settings(
      PQconninfoParse(database.c_str(), nullptr), PQconninfoFree);
  if (!settings) return database.find_first_of("=:") == std::string::npos ? database : "DATABASE";
  std::string rest;
  bool has_secret = false;
  for (const PQconninfoOption* setting = settings.get(); setting->keyword != nullptr; ++setting) {
    if (setting->val == nullptr) continue;
    if (setting->dispchar[0] == '*') {
      has_secret = true;
      continue;
    }
    rest.append(rest.empty() ? "" : " ").append(setting->keyword).append("=");
    rest.append(setting_value(setting->val));
  }
  return has_secret ? rest : database;
}

// As in a call of dblink.
bool seems_to_hold_a_password(const std::string& query) {
  const std::string text = lower_case(query);
  if (text.find("password") != std::string::npos) return true;
  const std::size_t uri = text.find("://");
  return uri != std::string::npos && text.find('@', uri) != std::string::npos;
}

}  // namespace

std::string time_of_making() {
  const char* fixed = std::getenv("SOURCE_DATE_EPOCH");
  const std::int64_t seconds = fixed != nullptr ? plain_integer(fixed).value_or(-1) : -1;
  std::optional<Moment> moment;
  if (seconds >= 0) moment = moment_in_unit(static_cast<long double>(seconds), TimeUnit::kSeconds);
  std::string text;
  write_moment(moment.value_or(Moment{std::time(nullptr) * kMicrosPerSecond, true, true}), text);
  return text;
}

std::string query_to_show(const std::string& query) {
  return seems_to_hold_a_password(query) ? "a query that may hold a password" : query;
}

std::string command_again(const CommandLine& args) {
  const std::string database = without_passwords(args.address.database);
  std::string line = "hccc";
  for (std::string word : args.words) {
    // A value ends its word, whether or not the flag starts that.
    const auto replace = [&](const std::string& value, const std::string& to_show) {
      if (word.ends_with(value)) word.replace(word.size() - value.size(), value.size(), to_show);
    };
    replace(args.address.database, database);
    if (args.query) replace(*args.query, query_to_show(*args.query));
    line.append(" ").append(term::shell_word(word, kPlainSigns));
  }
  return line;
}

}  // namespace hccc::cli
