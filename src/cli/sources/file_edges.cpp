#include "cli/sources/file_edges.hpp"

#include <filesystem>
#include <numeric>

#include "cli/edges/unread_rows.hpp"
#include "cli/sources/id_reader.hpp"
#include "files/text.hpp"
#include "files/values/row_ids.hpp"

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

GraphShape shape_of(const RowPlan& plan) {
  const auto kind = [&](std::size_t i) { return kind_in_file(plan.columns[i].format.type); };
  GraphShape shape;
  shape.kinds = {plan.moments ? kind_in_file(plan.moments->type) : kind(plan.time),
                 kind(plan.amount), kind(plan.key), kind(plan.weight)};
  shape.times_have_zones = plan.moments && plan.moments->type == ValueType::kTimestampTz;
  shape.parse_interval = window_seconds;
  shape.per.resize(plan.per_count);
  return shape;
}

// Gives a refused value its place in the file.
template <class Step>
auto at_place(const TableFile& file, Place place, Step step) {
  try {
    return step();
  } catch (const Error& error) {
    const std::string_view code = error.code();
    if (code == kBadFile || !code.starts_with("22")) throw;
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

void FileEdges::count_row(bool taken) {
  ++rows_;
  if (taken || !job_->wants_own_rows()) return;
  skipped_.resize(rows_);
  skipped_.back() = true;
}

void FileEdges::check_uses_of_list(const RowPlan& plan,
                                   std::span<const std::string> new_row) const {
  if (!list_ || !list_->form) return;
  const std::size_t column = plan.columns[list_->end].position;
  const std::string name = shown(names()[column]);
  if (std::ranges::count(plan.columns, column, &TypedColumn::position) > 1) {
    throw Error(sqlstate::kInvalidParameter,
                "column " + name + " holds lists, and so can serve no other flag",
                "Give each element a row of its own, or use `hccc load` and --query.");
  }
  if (new_row.empty() || new_row[list_->end].empty()) return;
  ListForm form = *list_->form;
  form.has_brackets = is_in_brackets(new_row[list_->end]);
  ListReader reader;
  const Values ids = reader.read(new_row[list_->end], form);
  if (ids.size() == 1 && ids[0] == new_row[list_->end]) return;
  throw Error(sqlstate::kNotSupported, "--row has a list in column " + name,
              "A check takes one pair. Give one id of the list at a time.");
}

std::unique_ptr<LocalGraph> FileEdges::read_graph(const TypedRow& new_row) {
  Inquiry inquiry = job_->inquiry;
  Options& options = inquiry.options;
  FileColumns finder(file_);
  ids_ = finder.choose_ids(options.list("source"), options.list("target"));
  list_ = choose_list_end(file_, ids_);
  if (job_->baseline) {
    baseline_ = std::make_shared<Baseline>(read_baseline(*job_->baseline, {names(), ids_, list_}));
  }
  if (job_->detects_measures) finder.choose_lead_columns(ids_, options);
  own_columns_.resize(job_->shown.empty() ? names().size() : 0);
  std::iota(own_columns_.begin(), own_columns_.end(), 0);
  for (const std::string& name : job_->shown) own_columns_.push_back(file_.column(name));
  RowPlan plan = plan_rows(file_, finder, ids_, options);
  const bool closes = job_->inquiry.question == kCloses;
  const std::vector<std::string> last_row =
      closes ? planned_values(plan, new_row, file_, options) : std::vector<std::string>();
  check_uses_of_list(plan, last_row);
  GraphShape shape = shape_of(plan);
  IdReader ids(file_, ids_.source.size());
  // Known only after the last row, and so after the graph was made.
  const auto integer_parts = std::make_shared<std::vector<bool>>();
  if (ids_.source.size() > 1) {
    shape.id_less = [integer_parts](std::string_view a, std::string_view b) {
      return row_id_less(a, b, *integer_parts);
    };
  }
  auto graph = std::make_unique<LocalGraph>(inquiry, shape, *context_);

  RowValues values;
  const auto add_edge = [&](Values ends, Values row, Place place) {
    const auto [source, target] = ids.ends(ends, place);
    const bool taken =
        graph->add_row(source, target, values, row.subspan(plan.per, plan.per_count));
    if (!taken && !first_skipped_) first_skipped_ = place;
    return taken;
  };
  bool has_filled_list = false;
  const auto add_list = [&](Values row, Place place) {
    std::string_view ends[2] = {row[0], row[1]};
    std::string_view& listed = ends[list_->end];
    has_filled_list = has_filled_list || !is_missing(listed);
    if (file_.list().empty()) {
      listed = {};
      const auto [source, target] = ids.ends(ends, place);
      graph->add_vertex(list_->end == 0 ? target : source);
      if (is_missing(ends[1 - list_->end]) && !first_skipped_) first_skipped_ = place;
    }
    if (job_->wants_own_rows()) listed_rows_.add_row();
    for (const std::string_view id : file_.list()) {
      listed = id;
      if (add_edge(ends, row, place) && job_->wants_own_rows()) listed_rows_.add_edge();
    }
    return true;
  };
  const auto add_row = [&](Values row, Place place, bool has_list) {
    if (!plan.filter.admits(row.subspan(plan.where), place)) return false;
    read_values(plan, row, file_, place, values);
    return has_list ? add_list(row, place) : add_edge(row, row, place);
  };
  const auto pass = job_->wants_own_rows() ? TableFile::Pass::kEarlier : TableFile::Pass::kLast;
  scan_typed(file_, plan.columns, pass, [&](Values row, Place place) {
    count_row(at_place(file_, place, [&] { return add_row(row, place, list_.has_value()); }));
  });
  if (first_skipped_) {
    file_.notice(first_skipped_,
                 "skipped a row that lacks a value in a column that is used (" +
                     counted(graph->intake().rows_skipped(), "row") + " in all)",
                 "");
  }
  // An empty cell is an empty list, but a whole column of them is more likely a failed export.
  const bool lacks_every_list = file_.options().split && graph->size() > 0 && !has_filled_list;
  if (job_->command == Command::kCheck && (graph->skipped_every_row() || lacks_every_list))
    throw every_row_skipped();
  graph->report_unmet_conditions();
  if (closes) {
    // Its time is now in the plain spelling, whatever the file's is.
    if (plan.moments) {
      plan.moments->unit.reset();
      plan.moments->pattern = nullptr;
    }
    std::vector<std::string_view> row(last_row.begin(), last_row.end());
    std::ranges::replace(row, "", std::string_view());
    took_new_row_ = add_row(row, {}, false);
  }
  *integer_parts = ids.integer_parts();
  if (graph->ends_are_disjoint()) finder.say_no_shared_value(ids_);
  ids.finish(*graph, *context_);
  if (graph->text_ids() != nullptr && ids_.source.size() == 1 && !(list_ && list_->form) &&
      !file_.has_graph()) {
    look_for_lists(file_, *graph->text_ids(), finder.has_spaces(ids_.source[0]));
  }
  for (std::size_t i = 0; baseline_ && i < baseline_->ids.size(); ++i)
    graph->add_through(ids.respelt(baseline_->ids[i]));
  if (job_->costs) read_cost_file(*job_, ids, *graph, *context_);
  for (const std::string& id : options.list("through")) graph->add_through(ids.respelt(id));
  return graph;
}

void FileEdges::own_rows(std::span<const std::uint64_t> numbers,
                         const std::function<void(Values)>& on_row) {
  if (!list_) return read_again(numbers, on_row);
  listed_rows_.pick(numbers, job_->shown.empty(), std::bind_front(&FileEdges::read_again, this),
                    on_row);
}

void FileEdges::read_again(std::span<const std::uint64_t> numbers,
                           const std::function<void(Values)>& on_row) {
  std::vector<std::string> mended(own_columns_.size());
  std::vector<std::string_view> row;
  std::uint64_t rows = 0;
  std::uint64_t taken = 0;
  file_.scan(own_columns_, TableFile::Pass::kUnchecked, [&](Values values, Place place) {
    if (rows == rows_) throw file_.changed(place);
    const bool was_skipped = rows < skipped_.size() && skipped_[rows];
    ++rows;
    if (was_skipped || numbers.empty() || numbers.front() != taken++) return;
    numbers = numbers.subspan(1);
    row.assign(values.begin(), values.end());
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!is_valid_text(row[i])) row[i] = mended[i] = printable(row[i]);
    }
    on_row(row);
  });
  if (rows != rows_) throw file_.changed({});
}

}  // namespace hccc::cli
