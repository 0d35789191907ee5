#include "cli/sources/row_plan.hpp"

#include <map>

#include "cli/sources/typed_values.hpp"
#include "files/text.hpp"

namespace hccc::cli {

namespace {

// What the other options need the column for.
Role role_in_plan(const RowPlan& plan, std::size_t position) {
  for (std::size_t i = 0; i < plan.where; ++i) {
    if (plan.columns[i].position != position || plan.columns[i].clock) continue;
    if (i < plan.per) return Role::kId;
    if (plan.columns[i].role != Role::kAny) return plan.columns[i].role;
  }
  return Role::kAny;
}

}  // namespace

std::vector<TypedColumn> all_columns(TableFile& file, const Analysis& analysis) {
  const Options& options = analysis.options;
  std::vector<TypedColumn> columns(file.names().size());
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i].position = i;
  if (options.has("time")) {
    const TypedColumn time = time_column(file, options.list("time"), options.text("window"));
    columns[time.position] = time;
  }
  for (const std::string& name : options.list("amount")) {
    if (!analysis.reading.amounts_have_marks) columns[file.column(name)].role = Role::kNumber;
  }
  return columns;
}

RowPlan plan_rows(TableFile& file, const FileColumns& finder, const IdColumns& ids,
                  const Analysis& analysis) {
  const Options& options = analysis.options;
  const PaymentColumns payment(analysis);
  RowPlan plan;
  std::vector<TypedColumn>& columns = plan.columns;
  for (const std::size_t column : ids.source) columns.push_back({column});
  for (const std::size_t column : ids.target) columns.push_back({column});
  const auto add = [&](const char* option, Role role) -> std::size_t {
    if (!options.has(option)) return 0;
    columns.push_back({file.column(*options.text(option)), role});
    return columns.size() - 1;
  };
  plan.per = columns.size();
  plan.per_count = options.list("per").size();
  for (const std::string& name : options.list("per")) columns.push_back({file.column(name)});
  plan.text_count = payment.texts.size();
  for (const std::string& name : payment.texts) columns.push_back({file.column(name)});
  // The graph settles the ids' type as it goes, so plain cycles take a single pass.
  const std::size_t untyped = columns.size();
  if (options.has("time")) {
    plan.time = columns.size();
    columns.push_back(time_column(file, options.list("time"), options.text("window")));
    if (!columns.back().clock) finder.look_for_clock(columns.back().position);
  }
  if (!analysis.reading.amounts_have_marks) plan.amount = add("amount", Role::kNumber);
  if (options.list("amount").size() > 1) {
    plan.second_amount = columns.size();
    columns.push_back({file.column(options.list("amount")[1]), Role::kNumber});
  }
  plan.key = add("key", Role::kId);
  if (!payment.gives_weights) plan.weight = add("weight", Role::kNumber);
  plan.where = columns.size();
  for (const Condition& condition : options.conditions()) {
    const std::size_t position = file.column(condition.column);
    Role role = role_for(condition, file.options());
    if (role == Role::kAny) role = role_in_plan(plan, position);
    columns.push_back({position, role});
    // Each id column has a type of its own here.
    columns.back().id_part = columns.size();
  }
  for (std::size_t i = 0; i < columns.size(); ++i) {
    // Not each of several files need have a status.
    const bool is_status = i < untyped && i >= untyped - plan.text_count + payment.statuses_at;
    if (!is_status) file.require(columns[i].position);
  }
  infer_formats(file, std::span(columns).subspan(untyped));
  plan.filter = RowFilter(options.conditions(), std::span(columns).subspan(plan.where), file);
  return plan;
}

void read_values(const RowPlan& plan, Values row, const TableFile& file, FileLine place,
                 RowValues& values, BookedValues& booked) {
  const auto number = [&](std::size_t i) -> std::optional<Decimal> {
    if (is_missing(row[i])) return std::nullopt;
    return decimal_of(row[i], plan.columns[i].format, file, place);
  };
  if (plan.time > 0) values.time = number(plan.time);
  if (plan.amount > 0) values.amount = number(plan.amount);
  if (plan.second_amount > 0) booked.second_amount = number(plan.second_amount);
  booked.texts = row.subspan(plan.per + plan.per_count, plan.text_count);
  if (plan.key > 0)
    values.key = is_missing(row[plan.key]) ? std::nullopt : std::optional(row[plan.key]);
  if (plan.weight > 0) {
    const std::optional<Decimal> weight = number(plan.weight);
    values.weight = weight ? std::optional(weight->to_double()) : std::nullopt;
  }
}

std::vector<std::string> planned_values(const RowPlan& plan, const NewRow& row,
                                        const TableFile& file, const Options& options) {
  std::map<std::size_t, std::string> given;
  for (const auto& [name, value] : row) {
    const std::size_t column = file.column(name);
    given[column] =
        value && !file.options().means_missing(*value, true) ? file.respelt(column, *value) : "";
  }
  const auto value_of = [&](std::size_t column, bool is_needed) {
    if (given.contains(column) || !is_needed) return given[column];
    throw Error(sqlstate::kInvalidParameter,
                "--row has no value for column " + shown(file.names()[column]),
                "Give one for each column that the search uses.");
  };
  std::vector<std::string> values;
  for (std::size_t i = 0; i < plan.columns.size(); ++i) {
    const TypedColumn& column = plan.columns[i];
    const bool is_text =
        i >= plan.per + plan.per_count && i < plan.per + plan.per_count + plan.text_count;
    const bool only_shown = i == plan.key || i == plan.weight || is_text ||
                            (i == plan.amount && !options.has("tolerance"));
    std::string& text = values.emplace_back(value_of(column.position, i == 0 || !only_shown));
    if (column.clock && !text.empty()) {
      const std::string clock = value_of(*column.clock, true);
      join_time(std::string(text), clock, file.options(), text);
      if (clock.empty()) text.clear();
    }
    if (text.empty() || (column.role == Role::kId && i < plan.where)) continue;
    const std::optional<std::string> plain = plain_value(text, column.format, file.options());
    if (!plain) {
      throw Error(
          sqlstate::kInvalidParameter,
          "--row cannot have " + shown(text) + " in column " + shown(file.names()[column.position]),
          hint_for_value(column.format.type));
    }
    text = *plain;
  }
  return values;
}

}  // namespace hccc::cli
