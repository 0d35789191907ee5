#include "cli/file/file_edges.hpp"

#include "cli/file/column_types.hpp"
#include "cli/file/id_watch.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

ValueKind kind_in_file(ValueType type) {
  if (type == ValueType::kInteger || type == ValueType::kNumber) return ValueKind::kNumber;
  if (type == ValueType::kTimestamp || type == ValueType::kTimestampTz)
    return ValueKind::kTimestamp;
  return type == ValueType::kDate ? ValueKind::kDate : ValueKind::kOther;
}

Decimal window_seconds(const std::string& window) {
  if (const std::optional<std::int64_t> micros = read_duration(window)) return Decimal(*micros, -6);
  throw Error(sqlstate::kInvalidParameter, "--window cannot be " + shown(window),
              "Give a duration such as '7 days', 36h or 01:30:00.");
}

// Where the time, the amount and the key stand among the columns that are read. 0 if not named.
struct Places {
  std::size_t time = 0;
  std::size_t amount = 0;
  std::size_t key = 0;
};

void read_rows(TableFile& file, std::vector<TypedColumn> columns, Places at, LocalGraph& graph) {
  const ColumnFormat time_format = columns[at.time].format;
  const bool has_moments = at.time > 0 && kind_in_file(time_format.type) != ValueKind::kNumber;
  // They are read once below, and need no other spelling.
  if (has_moments) columns[at.time].format = {};
  IdWatch watch(file);
  std::uint64_t first_skipped = 0;
  RowValues values;
  scan_typed(file, columns, [&](Values row, std::uint64_t line) {
    const auto number = [&](std::size_t i) -> std::optional<Decimal> {
      if (is_missing(row[i])) return std::nullopt;
      if (i != at.time || !has_moments) return Decimal::parse(row[i]);
      const std::optional<Moment> moment = typed_moment(row[i], time_format);
      if (!moment) throw changed_while_read(file, line);
      return Decimal(moment->micros, -6);
    };
    if (at.time > 0) values.time = number(at.time);
    if (at.amount > 0) values.amount = number(at.amount);
    if (at.key > 0)
      values.key = is_missing(row[at.key]) ? std::nullopt : std::optional(row[at.key]);
    watch.check(row[0], line);
    watch.check(row[1], line);
    if (!graph.add_row(row[0], row[1], values) && first_skipped == 0) first_skipped = line;
  });
  watch.finish();
  if (first_skipped > 0) {
    file.notice(first_skipped,
                "skipped a row that lacks a value in a column that is used (" +
                    counted(graph.intake().rows_skipped(), "row") + " in all)",
                "");
  }
}

void read_cost_file(const Job& job, LocalGraph& graph, Context& context) {
  // The edges' layout says nothing about this file's.
  FileOptions options;
  options.encoding = job.file_options.encoding;
  options.decimal = job.file_options.decimal;
  options.named_columns = {"vertex", "cost"};
  TableFile file(*job.costs, options, context);
  const auto [vertex, cost] = choose_cost_columns(file.names());
  std::vector<TypedColumn> columns = {{vertex}, {cost, Role::kNumber}};
  infer_formats(file, std::span(columns).subspan(1));
  scan_typed(file, columns, [&](Values row, std::uint64_t line) {
    try {
      graph.add_cost(row[0], row[1]);
    } catch (const Error& error) {
      if (std::string_view(error.code()) == sqlstate::kOutOfMemory) throw;
      throw file.input().fault(line, error.what(), error.hint());
    }
  });
}

}  // namespace

std::unique_ptr<LocalGraph> read_file_edges(const Job& job, Context& context) {
  TableFile file(job.files[0], job.file_options, context);
  const EdgeColumns ends =
      file.edge_columns(job.options().text("source"), job.options().text("target"));
  std::vector<TypedColumn> columns = {{ends.source}, {ends.target}};
  const auto add = [&](const std::optional<std::string>& name, Role role) -> std::size_t {
    if (!name) return 0;
    columns.push_back({file.column(*name), role});
    return columns.size() - 1;
  };
  const Places at{add(job.options().text("time"), Role::kTime),
                  add(job.options().text("amount"), Role::kNumber),
                  add(job.options().text("key"), Role::kId)};
  // The graph settles the ids' type as it goes, so plain cycles take a single pass.
  infer_formats(file, std::span(columns).subspan(2));

  const auto kind = [&](std::size_t i) { return kind_in_file(columns[i].format.type); };
  GraphShape shape;
  shape.kinds = {kind(at.time), kind(at.amount), kind(at.key)};
  shape.times_have_zones = columns[at.time].format.type == ValueType::kTimestampTz;
  shape.parse_interval = window_seconds;
  auto graph = std::make_unique<LocalGraph>(job.inquiry, shape, context);
  read_rows(file, columns, at, *graph);
  if (job.costs) read_cost_file(job, *graph, context);
  for (const std::string& id : job.options().list("through")) graph->add_through(id);
  return graph;
}

}  // namespace hccc::cli
