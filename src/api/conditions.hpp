// The conditions of the option `where`. They are data and never SQL: each host compares the values
// in the type of the column.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hccc {

enum class Comparison { kAnyOf, kNoneOf, kBelow, kAtMost, kAtLeast, kAbove };

struct Condition {
  std::string column;
  Comparison comparison = Comparison::kAnyOf;
  // As text. A limit has exactly one.
  std::vector<std::string> values = {};
  // Whether a list also has NULL.
  bool lists_null = false;

  bool is_limit() const { return comparison > Comparison::kNoneOf; }
  // Whether a row meets it that has NULL in the column.
  bool keeps_null() const { return comparison == Comparison::kNoneOf ? !lists_null : lists_null; }
  // Whether a column of integers up to `most` must be compared as decimals, as with 2.5.
  bool exceeds_integers(std::int64_t most) const;
};

// As JSON, flags and SQL spell it.
std::string_view sign_of(Comparison comparison);
std::optional<Comparison> comparison_of(std::string_view sign);

}  // namespace hccc
