// The `options` argument. Construction checks every name and JSON type. A JSON null is unset.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ledger/decimal.hpp"
#include "postgres/server/arguments.hpp"

namespace hccc::pg {

class Options {
 public:
  explicit Options(const Arguments& arguments);

  bool has(std::string_view name) const { return values_.contains(name); }
  bool is_number(std::string_view name) const;
  // A string's content, or a number with all its digits.
  std::optional<std::string> text(std::string_view name) const;
  std::optional<double> number(std::string_view name) const;
  bool flag(std::string_view name) const { return text(name) == "true"; }
  // An array's elements as text. A single value counts as an array of one.
  std::vector<std::string> list(std::string_view name) const;
  // The seconds in an interval, in which a month has 30 days. The option must be set.
  Decimal interval(std::string_view name) const;
  // The same, but rounded, and a bare number is seconds.
  std::optional<double> seconds(std::string_view name) const;

 private:
  struct Value {
    unsigned kind;
    std::vector<std::string> texts;
  };
  std::map<std::string, Value, std::less<>> values_;
};

}  // namespace hccc::pg
