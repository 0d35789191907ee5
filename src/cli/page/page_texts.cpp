#include "cli/page/page_texts.hpp"

#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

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

}  // namespace hccc::cli
