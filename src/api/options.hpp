// The table of options. The SQL functions' JSON reader, the command's flags, their help and their
// checks all follow from it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "api/conditions.hpp"
#include "api/question_table.hpp"
#include "base/error.hpp"

namespace hccc {

enum class OptionType {
  kFlag,        // "true" or "false"
  kColumn,      // a column's name
  kColumns,     // one or more of those
  kWhole,       // from 0 to Option::most
  kChoice,      // one of Option::choices, in any letter case
  kName,        // any text
  kSpan,        // a number or an interval, which only the time column can tell apart
  kDuration,    // seconds: hosts convert an interval
  kShares,      // one or two numbers
  kIds,         // any number of ids
  kConditions,  // on columns
  kRates,       // one or more of CURRENCY=NUMBER
};

struct Option {
  std::string_view name;
  OptionType type;
  std::string_view help;
  // As JSON.
  std::string_view example;
  // The questions whose answer it can change.
  unsigned used_by = ~0U;
  // Where it would mislead to ignore it. The other questions accept it, so that one set of options
  // serves a whole analysis.
  unsigned refused_by = 0;
  // The value that holds without it. Empty if there is none, or it depends on the question.
  std::string_view fallback = {};
  // Another option, without which this one makes no sense.
  std::string_view needs = {};
  std::vector<std::string_view> choices = {};
  // The largest number, or the most columns if that is not 0.
  double most = 0;
  // Whether it is detected, unless it is given as false.
  bool can_be_off = false;

  bool names_columns() const { return type == OptionType::kColumn || type == OptionType::kColumns; }
  bool is_used_by(Question question) const { return (used_by & question) != 0; }
  bool is_accepted_by(Question question) const { return (refused_by & question) == 0; }
};

std::span<const Option> all_options();
// Throws if there is none of that name, or the question refuses it.
const Option& find_option(std::string_view name, Question question);
// What the option takes, as in "a column name". The error adds an example.
std::string expected_value(const Option& option);
Error wrong_value(const Option& option);

// The currency and the number of one value of the option `rates`.
std::pair<std::string_view, std::string_view> split_rate(std::string_view value);

// Checked values, as text.
class Options {
 public:
  // Throws if the option does not take these values.
  void set(const Option& option, std::vector<std::string> values);
  // For hosts that derive one call from another.
  void set(std::string_view name, std::vector<std::string> values);
  // Adds to the option `where`. Lists of one kind for one column are joined. Throws for a limit
  // that is given twice, or without exactly one value.
  void add_condition(Condition condition);
  // Says that no column has this role. has() is then false.
  void turn_off(std::string_view name);
  void erase(std::string_view name);
  // Throws if an option lacks another that it needs.
  void check_needs() const;

  bool has(std::string_view name) const { return values_.contains(name); }
  bool is_off(std::string_view name) const { return off_.contains(name); }
  // Whether it is left to detection.
  bool is_open(std::string_view name) const { return !has(name) && !is_off(name); }
  const std::vector<std::string>& list(std::string_view name) const;
  // The first value, or else the table's fallback.
  std::optional<std::string> text(std::string_view name) const;
  bool flag(std::string_view name) const { return text(name) == "true"; }
  // Unset unless the option is given.
  std::optional<double> number(std::string_view name) const;
  // Of the option `where`, whose list() names the column of each.
  std::span<const Condition> conditions() const { return conditions_; }

 private:
  std::map<std::string_view, std::vector<std::string>> values_;
  std::set<std::string_view> off_;
  std::vector<Condition> conditions_;
};

}  // namespace hccc
