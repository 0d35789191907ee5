#include "cli/file/file_edges.hpp"

#include <filesystem>
#include <numeric>

#include "cli/file/file_columns.hpp"
#include "cli/file/id_reader.hpp"
#include "cli/file/text.hpp"
#include "cli/file/values/column_types.hpp"
#include "cli/file/values/row_ids.hpp"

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

// The columns that are read, with the ids first, and where the others stand. 0 if not named.
struct RowPlan {
  std::vector<TypedColumn> columns;
  std::size_t per = 0;
  std::size_t time = 0;
  std::size_t amount = 0;
  std::size_t key = 0;
  std::size_t weight = 0;
  // Set for dates and times, which `columns` leaves as text: they need no other spelling.
  std::optional<ColumnFormat> moments;
  GraphShape shape;
};

RowPlan plan_rows(TableFile& file, const FileColumns& finder, const IdColumns& ids,
                  const Options& options) {
  RowPlan plan;
  std::vector<TypedColumn>& columns = plan.columns;
  for (const std::size_t column : ids.source) columns.push_back({column});
  for (const std::size_t column : ids.target) columns.push_back({column});
  const auto add = [&](const char* option, Role role) -> std::size_t {
    if (!options.has(option)) return 0;
    columns.push_back({file.column(*options.text(option)), role});
    return columns.size() - 1;
  };
  plan.per = add("per", Role::kAny);
  // The graph settles the ids' type as it goes, so plain cycles take a single pass.
  const std::size_t untyped = columns.size();
  if (options.has("time")) {
    plan.time = columns.size();
    columns.push_back(time_column(file, options.list("time"), options.text("window")));
    if (!columns.back().clock) finder.look_for_clock(columns.back().position);
  }
  plan.amount = add("amount", Role::kNumber);
  plan.key = add("key", Role::kId);
  plan.weight = add("weight", Role::kNumber);
  for (const TypedColumn& column : columns) file.require(column.position);
  infer_formats(file, std::span(columns).subspan(untyped));

  const auto kind = [&](std::size_t i) { return kind_in_file(columns[i].format.type); };
  plan.shape.kinds = {kind(plan.time), kind(plan.amount), kind(plan.key), kind(plan.weight)};
  plan.shape.times_have_zones = columns[plan.time].format.type == ValueType::kTimestampTz;
  plan.shape.parse_interval = window_seconds;
  if (plan.time > 0 && kind(plan.time) != ValueKind::kNumber) {
    plan.moments = std::exchange(columns[plan.time].format, {});
  }
  return plan;
}

void read_values(const RowPlan& plan, Values row, const TableFile& file, Place place,
                 RowValues& values) {
  const auto number = [&](std::size_t i) -> std::optional<Decimal> {
    if (is_missing(row[i])) return std::nullopt;
    if (i != plan.time || !plan.moments) return Decimal::parse(row[i]);
    return Decimal(typed_moment(row[i], *plan.moments, file, place).micros, -6);
  };
  if (plan.time > 0) values.time = number(plan.time);
  if (plan.amount > 0) values.amount = number(plan.amount);
  if (plan.key > 0)
    values.key = is_missing(row[plan.key]) ? std::nullopt : std::optional(row[plan.key]);
  if (plan.weight > 0) {
    const std::optional<Decimal> weight = number(plan.weight);
    values.weight = weight ? std::optional(weight->to_double()) : std::nullopt;
  }
}

// Gives a refused value its place in the file.
template <class Step>
auto at_place(const TableFile& file, Place place, Step step) {
  try {
    return step();
  } catch (const Error& error) {
    if (!std::string_view(error.code()).starts_with("22")) throw;
    throw file.fault(place, error.what(), error.hint());
  }
}

void read_cost_file(const Job& job, const IdReader& ids, LocalGraph& graph, Context& context) {
  // The edges' layout says nothing about this file's.
  FileOptions options;
  options.encoding = job.file_options.encoding;
  options.decimal = job.file_options.decimal;
  options.named_columns = {"vertex", "cost"};
  TableFile file({&*job.costs, 1}, options, context);
  const auto [vertex, cost] = choose_cost_columns(file.names());
  std::vector<TypedColumn> columns = {{vertex}, {cost, Role::kNumber}};
  infer_formats(file, std::span(columns).subspan(1));
  scan_typed(file, columns, TableFile::Pass::kLast, [&](Values row, Place place) {
    const std::string id = ids.respelt(row[0]);
    at_place(file, place, [&] { graph.add_cost(is_missing(row[0]) ? row[0] : id, row[1]); });
  });
}

}  // namespace

FileEdges::FileEdges(const Job& job, Context& context)
    : job_(&job), context_(&context), file_(job.files, job.file_options, context) {
  // Only now are the files of a folder known.
  for (const TablePart& part : file_.parts()) {
    const std::string& path = part.bytes.origin().name();
    std::error_code absent;
    if (!std::filesystem::equivalent(path, job.output, absent)) continue;
    throw Error(sqlstate::kInvalidParameter, "the output would overwrite " + path,
                "Give -o a path outside the folder.");
  }
}

void FileEdges::count_row(bool taken, Place place) {
  ++rows_;
  if (taken) return;
  if (!first_skipped_) first_skipped_ = place;
  if (!will_read_again()) return;
  skipped_.resize(rows_);
  skipped_.back() = true;
}

std::unique_ptr<LocalGraph> FileEdges::read_graph() {
  const Options& options = job_->options();
  FileColumns finder(file_);
  const IdColumns columns = finder.choose_ids(options.list("source"), options.list("target"));
  RowPlan plan = plan_rows(file_, finder, columns, options);
  IdReader ids(file_, columns.source.size());
  // Known only after the last row, and so after the graph was made.
  const auto integer_parts = std::make_shared<std::vector<bool>>();
  if (columns.source.size() > 1) {
    plan.shape.id_less = [integer_parts](std::string_view a, std::string_view b) {
      return row_id_less(a, b, *integer_parts);
    };
  }
  auto graph = std::make_unique<LocalGraph>(job_->inquiry, plan.shape, *context_);

  RowValues values;
  const auto pass = will_read_again() ? TableFile::Pass::kEarlier : TableFile::Pass::kLast;
  scan_typed(file_, plan.columns, pass, [&](Values row, Place place) {
    read_values(plan, row, file_, place, values);
    const std::pair<std::string_view, std::string_view> ends = ids.ends(row, place);
    const std::string_view per = plan.per > 0 ? row[plan.per] : std::string_view();
    count_row(at_place(file_, place,
                       [&] { return graph->add_row(ends.first, ends.second, values, per); }),
              place);
  });
  *integer_parts = ids.integer_parts();
  if (first_skipped_) {
    file_.notice(first_skipped_,
                 "skipped a row that lacks a value in a column that is used (" +
                     counted(graph->intake().rows_skipped(), "row") + " in all)",
                 "");
  }
  if (graph->ends_are_disjoint()) finder.say_no_shared_value(columns);
  ids.finish(*graph, *context_);
  if (job_->costs) read_cost_file(*job_, ids, *graph, *context_);
  for (const std::string& id : options.list("through")) graph->add_through(ids.respelt(id));
  return graph;
}

void FileEdges::read_again(const std::function<bool(std::uint64_t)>& is_wanted,
                           const std::function<void(Values)>& on_row) {
  std::vector<std::size_t> columns(names().size());
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<std::string> mended(columns.size());
  std::vector<std::string_view> row;
  std::uint64_t rows = 0;
  std::uint64_t taken = 0;
  file_.scan(columns, TableFile::Pass::kUnchecked, [&](Values values, Place place) {
    if (rows == rows_) throw file_.changed(place);
    const bool was_skipped = rows < skipped_.size() && skipped_[rows];
    ++rows;
    if (was_skipped || !is_wanted(taken++)) return;
    row.assign(values.begin(), values.end());
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!is_valid_text(row[i])) row[i] = mended[i] = printable(row[i]);
    }
    on_row(row);
  });
  if (rows != rows_) throw file_.changed({});
}

std::unique_ptr<LocalGraph> read_file_edges(const Job& job, Context& context) {
  return FileEdges(job, context).read_graph();
}

}  // namespace hccc::cli
