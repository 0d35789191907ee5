#include "cli/page/page_texts.hpp"

#include <libpq-fe.h>

#include <ctime>
#include <iomanip>
#include <sstream>

#include "cli/base/spelling.hpp"
#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

constexpr std::string_view kPlainSigns = "%+,-./:=@_";

// What needs no quotes in a shell needs none in a connection string.
std::string setting_value(const std::string& value) {
  if (shell_word(value, kPlainSigns) == value) return value;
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

long double count_of(const Decimal& time) {
  return std::strtold(time.text().c_str(), nullptr);
}

}  // namespace

PageTexts::PageTexts(const CommandLine& args, const CaseFile& file) : file_(file) {
  const Period period = file.edges->graph->intake().period();
  if (file.edges->graph->shape().kinds.time != ValueKind::kNumber || period.empty()) return;
  std::optional<TimeUnit> unit = args.file_options.time_unit;
  if (!unit) unit = detect_time_unit(count_of(period.first), count_of(period.last));
  const auto is_date = [&](const Decimal& time) {
    return moment_in_unit(count_of(time), *unit).has_value();
  };
  const auto has_date = [&](RowNumber row) {
    return file.ledger->times().is_null(row) || is_date(file.ledger->times()[row]);
  };
  if (unit && is_date(period.first) && is_date(period.last) &&
      (unit != TimeUnit::kDigits || std::ranges::all_of(file.rows, has_date))) {
    unit_ = unit;
  }
}

std::string PageTexts::time(const Decimal& time) const {
  const GraphShape& shape = file_.edges->graph->shape();
  const bool is_number = shape.kinds.time == ValueKind::kNumber;
  const std::optional<TimeUnit> unit = is_number ? unit_ : TimeUnit::kSeconds;
  std::optional<Moment> moment = unit ? moment_in_unit(count_of(time), *unit) : std::nullopt;
  if (moment && !is_number)
    moment = Moment{moment->micros, shape.kinds.time != ValueKind::kDate, shape.times_have_zones};
  std::string text = lower_case(time.text());
  if (moment) write_moment(*moment, text);
  return text;
}

std::string PageTexts::column_name(const std::string& given) const {
  const ColumnNames& names = file_.edges->names;
  const auto position = static_cast<std::size_t>(plain_integer(given).value_or(0));
  const bool is_position =
      position > 0 && position <= names.size() && std::ranges::count(names, given) == 0;
  return is_position ? names[position - 1] : given;
}

std::string PageTexts::heading_of(const char* option) const {
  return joined(file_.rule.options.list(option), " + ",
                std::bind_front(&PageTexts::column_name, this));
}

std::array<std::string, 5> PageTexts::headings() const {
  const auto name = [&](std::size_t position) { return file_.edges->names[position]; };
  // The incoming rows of a statement have been turned round.
  const bool is_statement = file_.rule.options.has("direction");
  return {is_statement ? "sender" : joined(file_.edges->ids.source, " + ", name),
          is_statement ? "receiver" : joined(file_.edges->ids.target, " + ", name),
          heading_of("time"), heading_of("amount"),
          file_.ledger->has_currencies() ? heading_of("currency") : ""};
}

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
    line.append(" ").append(shell_word(word, kPlainSigns));
  }
  return line;
}

}  // namespace hccc::cli
