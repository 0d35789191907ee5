#include "api/options.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "base/names.hpp"
#include "base/terms.hpp"
#include "columns/value_facts.hpp"
#include "ledger/decimal.hpp"

namespace hccc {
namespace {

using enum OptionType;

constexpr unsigned kVertexCovers = kCover | kSummary | kExplain | kRefresh | kVertices;
constexpr unsigned kSearching = kVertexCovers | kEdgeCover | kOrder;
constexpr unsigned kVertexOnly = (kVertexCovers | kVerify) & ~kSummary;
constexpr unsigned kShowing = kExplain | kCycles | kCloses | kLeads;
// An order leaves no cycle, whatever its rows are.
constexpr unsigned kRinged = ~kOrder;

// clang-format off
const Option kOptions[] = {
    {.name = "source", .type = kColumns, .help = "Where each edge starts. Several columns make one id",
     .example = R"(["from_bank", "from_account"])"},
    {.name = "target", .type = kColumns, .help = "Where each edge ends",
     .example = R"(["to_bank", "to_account"])"},
    {.name = "array_ids", .type = kFlag, .help = "Where both ends are arrays, each array is one id",
     .example = "true", .fallback = "false"},
    {.name = "where", .type = kConditions, .help = "Only rows that meet these conditions are edges",
     .example = R"({"deleted_at": null, "kind": ["blocks", "needs"], "amount": {">=": 1000}})"},
    {.name = "time", .type = kColumn, .help = "Count only rings whose rows are in time order",
     .example = R"("sent_at")", .used_by = kRinged, .refused_by = kOrder},
    {.name = "window", .type = kSpan, .help = "The longest time from a ring's first row to its last",
     .example = R"("7 days")", .used_by = kRinged, .refused_by = kOrder, .needs = "time"},
    {.name = "strict_order", .type = kFlag, .help = "No two rows of a ring are at the same time",
     .example = "true", .used_by = kRinged, .refused_by = kOrder, .fallback = "false",
     .needs = "time"},
    {.name = "any_order", .type = kFlag, .help = "A ring's rows lie within one window, in any order",
     .example = "true", .used_by = kRinged, .refused_by = kOrder, .fallback = "false",
     .needs = "window"},
    {.name = "amount", .type = kColumns, .help = "Each row's amount, or two: the money out and in",
     .example = R"("amount")", .most = 2},
    {.name = "currency", .type = kColumn, .help = "The unit of each row's amount",
     .example = R"("currency")", .can_be_off = true},
    {.name = "rates", .type = kRates, .help = "The value of each currency in a common unit",
     .example = R"({"EUR": 1, "JPY": 0.00625})"},
    {.name = "direction", .type = kColumn,
     .help = "On a statement, the sign or the flag that says which way the money went",
     .example = R"("debit_credit")", .can_be_off = true},
    {.name = "status", .type = kColumns, .help = "Says that a row failed or was cancelled",
     .example = R"("status")", .used_by = kLeads, .refused_by = ~kLeads, .can_be_off = true},
    {.name = "tolerance", .type = kShares,
     .help = "The largest fall and rise of the amount from hop to hop. One number is both",
     .example = "[0.05, 0]", .used_by = kRinged, .refused_by = kOrder, .needs = "amount"},
    {.name = "per", .type = kColumns, .help = "All rows of a ring have the same value in it",
     .example = R"("currency")", .used_by = kRinged, .refused_by = kOrder},
    {.name = "key", .type = kColumn, .help = "Identifies each hop's row", .example = R"("id")",
     .used_by = kRinged},
    {.name = "effort", .type = kWhole, .help = "Work spent on a smaller cover, or on leads. 0 is least",
     .example = "10", .used_by = kSearching | kLeads, .fallback = "1", .most = 100},
    {.name = "time_limit", .type = kDuration, .help = "Improve the cover until then",
     .example = R"("10 seconds")", .used_by = kSearching},
    {.name = "order", .type = kChoice, .help = "The order in which vertices are tested",
     .example = R"("degree")", .used_by = kSearching, .fallback = "degree",
     .choices = {"degree", "id"}},
    {.name = "rank_by", .type = kChoice, .help = "What puts a vertex or a lead first",
     .example = R"("amount")", .used_by = kExplain | kRefresh | kVertices | kLeads,
     .choices = {"cycles", "rows", "amount", "tolerance", "score"}},
    {.name = "hops", .type = kFlag, .help = "Show the rows behind each ring", .example = "false",
     .used_by = kShowing, .fallback = "true"},
    {.name = "through", .type = kIds, .help = "Only cycles through one of these vertices",
     .example = "[17, 42]", .used_by = kCycles, .refused_by = ~kCycles},
    {.name = "max_cycles", .type = kWhole, .help = "Stop after this many cycles", .example = "1000",
     .used_by = kCycles | kLeads, .refused_by = ~(kCycles | kLeads), .most = HUGE_VAL},
    {.name = "tracked", .type = kName, .help = "Ignore rings through this tracked cover",
     .example = R"("daily")", .used_by = kCloses, .refused_by = ~kCloses},
    {.name = "tracked_owner", .type = kName, .help = "The role that tracks that cover",
     .example = R"("analyst")", .used_by = kCloses, .refused_by = ~kCloses, .needs = "tracked"},
    {.name = "weight", .type = kColumn, .help = "What cutting each row's edge costs",
     .example = R"("strength")", .used_by = kEdgeCover | kSummary | kOrder,
     .refused_by = kVertexOnly},
    {.name = "cover", .type = kChoice, .help = "Which cover to describe", .example = R"("edges")",
     .used_by = kSummary, .refused_by = kVertexOnly, .fallback = "vertices",
     .choices = {"vertices", "edges"}},
    {.name = "progress", .type = kFlag, .help = "Report the phase about once a second",
     .example = "true", .used_by = 0, .fallback = "false"},
};
// clang-format on

const Option& declared(std::string_view name) {
  const Option* option = std::ranges::find(kOptions, name, &Option::name);
  if (option == std::end(kOptions)) throw std::logic_error("an option is not declared");
  return *option;
}

// Of those that other functions refer their users to.
std::string functions_that_use(const Option& option) {
  std::vector<Question> users = {kCycles, kLeads, kCloses, kEdgeCover, kSummary};
  std::erase_if(users, [&](Question question) { return !option.is_used_by(question); });
  return joined(users, " and ", [](Question question) { return facts_of(question).function; });
}

bool is_valid_value(const Option& option, const std::string& value) {
  if (option.type == kRates) {
    const std::optional<Decimal> rate = Decimal::parse(split_rate(value).second);
    return rate && rate->is_finite() && rate->coefficient() > 0;
  }
  if (option.type != kWhole && option.type != kDuration && option.type != kShares) return true;
  const std::optional<Decimal> exact = Decimal::parse(value);
  if (!exact || !exact->is_finite() || exact->is_negative()) return false;
  const double number = std::strtod(value.c_str(), nullptr);
  return option.type != kWhole || (number <= option.most && number == std::floor(number));
}

void refuse_two_rates(std::span<const std::string> values) {
  std::map<std::string, Decimal> rates;
  for (const std::string& value : values) {
    const auto [currency, number] = split_rate(value);
    const Decimal rate = Decimal::parse(number).value();
    if (compare(rates.emplace(lower_case(currency), rate).first->second, rate) == 0) continue;
    throw Error(sqlstate::kInvalidParameter,
                term::option("rates") + " has two for " + in_quotes(currency),
                "Give each currency one rate. Rough rates will do.");
  }
}

}  // namespace

std::pair<std::string_view, std::string_view> split_rate(std::string_view value) {
  const std::size_t sign = value.rfind('=');
  if (sign == std::string_view::npos) return {value, ""};
  return {without_padding(value.substr(0, sign)), without_padding(value.substr(sign + 1))};
}

std::span<const Option> all_options() {
  return kOptions;
}

const Option& find_option(std::string_view name, Question question) {
  const Option* found = std::ranges::find(kOptions, name, &Option::name);
  if (found != std::end(kOptions)) {
    if (found->is_accepted_by(question)) return *found;
    if (found->used_by == kRinged) {
      throw Error(
          sqlstate::kInvalidParameter,
          "option " + in_quotes(name) + " is a rule for rings, which an order cannot follow",
          "An order breaks every cycle. To choose its rows, use option \"where\".");
    }
    throw Error(sqlstate::kInvalidParameter,
                "option " + in_quotes(name) + " applies to " + functions_that_use(*found) + " only",
                "Leave it out.");
  }
  std::vector<std::string_view> names;
  for (const Option& option : kOptions) {
    if (option.is_accepted_by(question)) names.push_back(option.name);
  }
  throw Error(sqlstate::kInvalidParameter, "unknown option " + in_quotes(name),
              suggestion(name, names));
}

std::string expected_value(const Option& option) {
  switch (option.type) {
    case kFlag:
      return "true or false";
    case kColumn:
      return option.can_be_off ? "a column name or false" : "a column name";
    case kColumns:
      if (option.most > 0) return "a column name or an array of two";
      return option.can_be_off ? "a column name, an array of them or false"
                               : "a column name or an array of them";
    case kRates:
      return "an object with a number above 0 for each currency";
    case kWhole:
      if (std::isinf(option.most)) return "a whole number and not negative";
      return "a whole number from 0 to " + std::to_string(static_cast<int>(option.most));
    case kSpan:
      return "an interval or a number";
    case kDuration:
      return "an interval that is not negative";
    case kShares:
      return "one or two numbers that are not negative";
    case kIds:
      return "an array of ids";
    case kConditions:
      return "an object with a value, a list or comparisons for each column";
    case kChoice:
      return "one of " + joined(option.choices);
    default:
      return "a string";
  }
}

Error wrong_value(const Option& option) {
  return {sqlstate::kInvalidParameter,
          term::option(option.name) + " must be " + expected_value(option),
          "For example: options => '{" + in_quotes(option.name) + ": " +
              std::string(option.example) + "}'."};
}

void Options::set(const Option& option, std::vector<std::string> values) {
  if (option.type != kIds && values.empty()) throw wrong_value(option);
  if (option.type == kShares && values.size() > 2) throw wrong_value(option);
  if (option.type == kColumns && option.most > 0 &&
      (values.size() > 2 || (values.size() == 2 && values[0] == values[1]))) {
    throw wrong_value(option);
  }
  for (std::string& value : values) {
    if (!is_valid_value(option, value)) throw wrong_value(option);
    if (option.type != kChoice) continue;
    const std::string typed = std::exchange(value, lower_case(value));
    if (std::ranges::count(option.choices, value) > 0) continue;
    throw Error(sqlstate::kInvalidParameter,
                "unknown " + std::string(option.name) + " " + in_quotes(typed),
                suggestion(value, option.choices));
  }
  if (option.type == kRates) refuse_two_rates(values);
  off_.erase(option.name);
  values_[option.name] = std::move(values);
}

void Options::set(std::string_view name, std::vector<std::string> values) {
  set(declared(name), std::move(values));
}

void Options::add_condition(Condition condition) {
  const auto same = std::ranges::find_if(conditions_, [&](const Condition& other) {
    return other.column == condition.column && other.comparison == condition.comparison;
  });
  const bool is_new = same == conditions_.end();
  if (condition.is_limit() && (!is_new || condition.values.size() != 1 || condition.lists_null)) {
    throw Error(sqlstate::kInvalidParameter,
                "the comparison " + std::string(sign_of(condition.comparison)) + " of column " +
                    in_quotes(condition.column) + " takes exactly one value",
                "Only = and != take a list or null.");
  }
  if (is_new) {
    values_[declared("where").name].push_back(condition.column);
    conditions_.push_back(std::move(condition));
    return;
  }
  same->values.insert(same->values.end(), condition.values.begin(), condition.values.end());
  same->lists_null = same->lists_null || condition.lists_null;
}

void Options::turn_off(std::string_view name) {
  erase(name);
  off_.insert(declared(name).name);
}

void Options::erase(std::string_view name) {
  off_.erase(name);
  if (declared(name).type == kConditions) conditions_.clear();
  values_.erase(declared(name).name);
}

void Options::check_needs() const {
  for (const auto& [name, values] : values_) {
    const Option& option = declared(name);
    if (option.needs.empty() || has(option.needs) || (option.type == kFlag && !flag(name)))
      continue;
    const Option& needed = declared(option.needs);
    const std::string value = needed.names_columns()
                                  ? fmt::format("the column that holds each row's {}", needed.name)
                                  : fmt::format("a value such as {}", needed.example);
    throw Error(sqlstate::kInvalidParameter,
                term::option(name) + " needs " + term::option(needed.name),
                fmt::format("Set {} to {}, or leave {} out.", term::quoted(needed.name), value,
                            term::quoted(name)));
  }
}

const std::vector<std::string>& Options::list(std::string_view name) const {
  static const std::vector<std::string> kNone;
  const auto found = values_.find(name);
  return found != values_.end() ? found->second : kNone;
}

std::optional<std::string> Options::text(std::string_view name) const {
  const auto found = values_.find(name);
  if (found != values_.end() && !found->second.empty()) return found->second.front();
  const std::string_view fallback = declared(name).fallback;
  return fallback.empty() ? std::nullopt : std::optional(std::string(fallback));
}

std::optional<double> Options::number(std::string_view name) const {
  if (list(name).empty()) return std::nullopt;
  return std::strtod(list(name).front().c_str(), nullptr);
}

}  // namespace hccc
