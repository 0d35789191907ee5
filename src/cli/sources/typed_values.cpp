#include "cli/sources/typed_values.hpp"

#include "base/names.hpp"
#include "columns/column_words.hpp"

namespace hccc::cli {
namespace {

std::optional<std::string> given_number(const std::string& text, const ColumnFormat& format,
                                        const FileOptions& options) {
  const std::optional<Decimal> plainly = Decimal::parse(text);
  const std::optional<WrittenNumber> number =
      read_amount(text, options.decimal.value_or(format.decimal));
  if (!number || (!number->unit.empty() && number->unit != format.amount_unit))
    return plainly ? std::optional(text) : std::nullopt;
  const std::string as_in_file = number->plain();
  // Beside decimal commas, 10.000 may be either.
  const bool is_unsure = !options.decimal && plainly && plainly->is_finite() &&
                         compare(*plainly, Decimal::parse(as_in_file).value()) != 0;
  return is_unsure ? std::nullopt : std::optional(as_in_file);
}

std::optional<std::string> given_truth(const std::string& text) {
  const std::string word = lower_case(text);
  if (word.find(' ') != std::string::npos) return std::nullopt;
  if (is_listed(word, "true t yes y on 1")) return "true";
  return is_listed(word, "false f no n off 0") ? std::optional("false") : std::nullopt;
}

std::optional<std::string> given_time(const std::string& text, const ColumnFormat& format,
                                      const FileOptions& options) {
  std::optional<Moment> moment;
  const std::optional<std::string> number = given_number(text, format, options);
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

Decimal decimal_of(std::string_view value, const ColumnFormat& format, const TableFile& file,
                   FileLine place) {
  if (is_moment(format.type)) {
    const Moment moment =
        place ? typed_moment(value, format, file, place)
              : typed_moment(value, {.type = format.type, .zone = format.zone}, file, place);
    return Decimal(moment.micros, -6);
  }
  if (!place) return Decimal::parse(value).value();
  const WrittenNumber number = typed_number(value, format, file, place);
  if (!number.word.empty()) return Decimal::parse(number.word).value();
  return Decimal::of_written(number.negative, number.digits,
                             -static_cast<std::int64_t>(number.places));
}

std::optional<std::string> plain_value(const std::string& text, const ColumnFormat& format,
                                       const FileOptions& options) {
  if (format.type == ValueType::kText) return text;
  if (format.type == ValueType::kBoolean) return given_truth(text);
  return is_moment(format.type) ? given_time(text, format, options)
                                : given_number(text, format, options);
}

std::string hint_for_value(ValueType type) {
  if (type == ValueType::kBoolean) return "Give true or false.";
  return is_moment(type)
             ? "Give a time such as 2026-03-31T09:30:00."
             : "Give a number such as 1234.50. For one such as 10.000, also pass --decimal.";
}

}  // namespace hccc::cli
