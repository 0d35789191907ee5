#include "cli/sources/typed_values.hpp"

#include "base/names.hpp"
#include "files/values/numbers.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {
namespace {

std::optional<std::string> typed_number(const std::string& text, const ColumnFormat& format,
                                        const FileOptions& options) {
  const std::optional<Decimal> plainly = Decimal::parse(text);
  std::string as_in_file;
  const std::optional<NumberStyle> style =
      read_amount(text, options.decimal.value_or(format.decimal), as_in_file);
  if (!style || (!style->unit.empty() && style->unit != format.amount_unit))
    return plainly ? std::optional(text) : std::nullopt;
  // Beside decimal commas, 10.000 may be either.
  const bool is_unsure = !options.decimal && plainly && plainly->is_finite() &&
                         compare(*plainly, Decimal::parse(as_in_file).value()) != 0;
  return is_unsure ? std::nullopt : std::optional(as_in_file);
}

std::optional<std::string> typed_truth(const std::string& text) {
  const std::string word = lower_case(text);
  for (const char* yes : {"true", "t", "yes", "y", "on", "1"}) {
    if (word == yes) return "true";
  }
  for (const char* no : {"false", "f", "no", "n", "off", "0"}) {
    if (word == no) return "false";
  }
  return std::nullopt;
}

std::optional<std::string> typed_time(const std::string& text, const ColumnFormat& format,
                                      const FileOptions& options) {
  std::optional<Moment> moment;
  const std::optional<std::string> number = typed_number(text, format, options);
  if (format.unit && number) {
    moment = moment_in_unit(std::strtold(number->c_str(), nullptr), *format.unit);
  } else {
    if (format.pattern != nullptr) moment = format.pattern->read(text, format.zone);
    if (!moment)
      moment = read_moment(text, options.date_order.value_or(format.order), format.zone,
                           options.date_order.has_value());
  }
  if (!moment || (moment->depends_on_order && !format.order_is_known && !options.date_order))
    return std::nullopt;
  if (format.type == ValueType::kDate) moment->has_time = false;
  std::string plain;
  write_moment(*moment, plain);
  return plain;
}

}  // namespace

std::optional<std::string> plain_value(const std::string& text, const ColumnFormat& format,
                                       const FileOptions& options) {
  if (format.type == ValueType::kText) return text;
  if (format.type == ValueType::kBoolean) return typed_truth(text);
  return is_moment(format.type) ? typed_time(text, format, options)
                                : typed_number(text, format, options);
}

std::string example_value(ValueType type) {
  if (type == ValueType::kBoolean) return "true or false";
  return is_moment(type) ? "a time such as 2026-03-31T09:30:00"
                         : "a number such as 1234.50. For one such as 10.000, also pass --decimal";
}

}  // namespace hccc::cli
