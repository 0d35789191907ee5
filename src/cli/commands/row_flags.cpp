// The flags that give a column and a value: --row and --where.
#include <simdjson.h>

#include "cli/commands/flags.hpp"
#include "files/json/json_cursor.hpp"
#include "files/text.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {
namespace {

constexpr const char* kRowForms = R"(COLUMN=VALUE, or a JSON object such as {"sender": 17})";

void add_row_value(std::string_view name, std::optional<std::string> value, NewRow& row) {
  if (std::ranges::count(row, name, &NewRow::value_type::first) > 0) {
    throw Expected{"each column one value"};
  }
  if (!is_valid_text(name) || !is_valid_text(value.value_or(""))) throw Expected{"text in UTF-8"};
  row.emplace_back(name, std::move(value));
}

std::optional<std::string> json_value_text(simdjson::ondemand::value value) {
  using simdjson::ondemand::json_type;
  const json_type type = value.type();
  if (type == json_type::string) return std::string(value.get_string().value());
  const std::string_view text = without_trailing_space(simdjson::to_json_string(value));
  if (text == "null") return std::nullopt;
  // The parser checks only what it converts.
  const bool is_whole = type == json_type::object || type == json_type::array || text == "true" ||
                        text == "false" || (type == json_type::number && Decimal::parse(text));
  if (!is_whole) throw Expected{kRowForms};
  return std::string(text);
}

void add_json_row(std::string_view text, NewRow& row) {
  const simdjson::padded_string padded(text);
  simdjson::ondemand::parser parser;
  try {
    simdjson::ondemand::document document = parser.iterate(padded);
    for (simdjson::ondemand::field field : document.get_object()) {
      const std::string_view name = field.unescaped_key();
      add_row_value(name, json_value_text(field.value()), row);
    }
    // Past the end there is no location.
    if (document.current_location().error() == simdjson::SUCCESS) throw Expected{kRowForms};
  } catch (const simdjson::simdjson_error&) {
    throw Expected{kRowForms};
  }
}

}  // namespace

void add_to_new_row(const std::string& text, NewRow& row) {
  if (trimmed(text).starts_with('{')) return add_json_row(text, row);
  const std::size_t sign = text.find('=');
  if (sign == 0 || sign == std::string::npos) throw Expected{kRowForms};
  add_row_value(std::string_view(text).substr(0, sign), text.substr(sign + 1), row);
}

Condition read_where_flag(std::string_view text) {
  if (!is_valid_text(text)) throw Expected{"text in UTF-8"};
  for (std::size_t at = 1; at < text.size(); ++at) {
    for (const std::string_view sign : {text.substr(at, 2), text.substr(at, 1)}) {
      const std::optional<Comparison> comparison = comparison_of(sign);
      if (!comparison) continue;
      std::string_view value = text.substr(at + sign.size());
      // Spaces belong to the value, unless they stand on both sides of the sign.
      if (text[at - 1] == ' ') value = trimmed(value);
      Condition condition{std::string(trimmed(text.substr(0, at))), *comparison};
      condition.lists_null = value.empty();
      if (!value.empty()) condition.values.emplace_back(value);
      return condition;
    }
  }
  throw Expected{"a condition such as kind=blocks, 'status!=void', 'amount>=1000' or deleted_at="};
}

}  // namespace hccc::cli
