#include "cli/sources/file_edges.hpp"

#include <filesystem>

#include "cli/sources/file_lists.hpp"
#include "cli/sources/id_reader.hpp"
#include "cli/sources/row_plan.hpp"
#include "columns/list_columns.hpp"
#include "files/text.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

ValueKind kind_in_file(ValueType type) {
  if (type == ValueType::kInteger || type == ValueType::kNumber) return ValueKind::kNumber;
  if (type == ValueType::kDate) return ValueKind::kDate;
  return is_moment(type) ? ValueKind::kTimestamp : ValueKind::kOther;
}

Decimal window_seconds(const std::string& window) {
  if (const std::optional<std::int64_t> micros = read_duration(window)) return Decimal(*micros, -6);
  throw Error(sqlstate::kInvalidParameter, "--window cannot be " + shown(window),
              "Give a duration such as '7 days', 36h or 01:30:00.");
}

GraphShape shape_of(const RowPlan& plan) {
  const auto kind = [&](std::size_t i) { return kind_in_file(plan.columns[i].format.type); };
  GraphShape shape;
  shape.kinds = {kind(plan.time), kind(plan.amount), kind(plan.key), kind(plan.weight)};
  shape.times_have_zones = plan.columns[plan.time].format.type == ValueType::kTimestampTz;
  shape.parse_interval = window_seconds;
  shape.per.resize(plan.per_count);
  return shape;
}

// Gives a refused value its place in the file.
template <class Step>
auto at_place(const TableFile& file, FileLine place, Step step) {
  try {
    return step();
  } catch (const Error& error) {
    const std::string_view code = error.code();
    if (code == kBadFile || !code.starts_with("22")) throw;
    throw file.fault(place, error.what(), error.hint());
  }
}

void read_cost_file(const CommandLine& args, const IdReader& ids, LocalGraph& graph,
                    Context& context) {
  FileOptions options = args.file_options.for_another_file();
  options.named_columns = {"vertex", "cost"};
  TableFile file({&*args.costs, 1}, options, context);
  const auto [vertex, cost] = choose_cost_columns(file.names());
  std::vector<TypedColumn> columns = {{vertex}, {cost, Role::kNumber}};
  infer_formats(file, std::span(columns).subspan(1));
  scan_typed(file, columns, TableFile::Pass::kLast, [&](Values row, FileLine place) {
    const std::string id = ids.respelt(row[0]);
    at_place(file, place, [&] { graph.add_cost(is_missing(row[0]) ? row[0] : id, row[1]); });
  });
}

// Only once they are open are the files of a folder known.
void refuse_to_overwrite_part(const TableFile& file, const std::string& output) {
  for (const TablePart& part : file.parts()) {
    const std::string& path = part.bytes.origin().name();
    std::error_code absent;
    if (!std::filesystem::equivalent(path, output, absent)) continue;
    throw Error(sqlstate::kInvalidParameter, "the output would overwrite " + path,
                "Give -o a path outside the folder.");
  }
}

// Finds rows that the graph took by reading the file a second time.
class SecondReading {
 public:
  SecondReading(std::shared_ptr<TableFile> file, std::vector<TypedColumn> columns)
      : file_(std::move(file)), columns_(std::move(columns)) {}

  // For each row of the first reading.
  void count_row(bool taken) {
    ++row_count_;
    if (taken) return;
    skipped_.resize(row_count_);
    skipped_.back() = true;
  }

  // A RowPicker. Throws if the file no longer has as many rows.
  void pick(std::span<const std::uint64_t> numbers, const std::function<void(Values)>& on_row) {
    std::vector<std::string> mended(columns_.size());
    std::vector<std::string_view> row;
    std::uint64_t rows = 0;
    std::uint64_t taken = 0;
    scan_typed(*file_, columns_, TableFile::Pass::kUnchecked, [&](Values values, FileLine place) {
      if (rows == row_count_) throw file_->changed(place);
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
    if (rows != row_count_) throw file_->changed({});
  }

 private:
  std::shared_ptr<TableFile> file_;
  std::vector<TypedColumn> columns_;
  std::uint64_t row_count_ = 0;
  // Up to the last row that was skipped or failed --where.
  Vector<bool> skipped_;
};

class FileReader {
 public:
  FileReader(const CommandLine& args, const std::shared_ptr<TableFile>& file, Context& context)
      : args_(args),
        context_(context),
        file_(*file),
        analysis_(args.analysis),
        finder_(file_),
        ends_(finder_.choose_ids(analysis_)),
        list_(choose_list_end(file_, ends_)),
        ids_(file_, ends_.source.size()) {
    result_.names = file_.names();
    result_.ids = ends_;
    if (args.baseline) {
      result_.baseline =
          std::make_shared<Baseline>(read_baseline(*args.baseline, {file_.names(), ends_, list_}));
    }
    finder_.choose_values(ends_, args.detects_measures, analysis_);
    for (const char* role : {"time", "amount"}) {
      if (!args.detects_measures || args.options().has(role)) continue;
      for (const std::string& name : analysis_.options.list(role))
        file_.excuse_placeholders(file_.column(name));
    }
    plan_ = plan_rows(file_, finder_, ends_, analysis_);
    if (args.wants_own_rows()) {
      second_reading_ = std::make_shared<SecondReading>(
          file, args.format == Format::kXlsx ? typed_columns() : shown_columns());
      if (list_) listed_rows_ = std::make_shared<ListedRows>();
    }
    if (analysis_.question == kCloses)
      new_row_ = planned_values(plan_, args.new_row, file_, analysis_.options);
    check_uses_of_list();
    first_mark_ = plan_.columns.size();
    if (args.command == Command::kCheck) watch_directions();
    make_graph();
  }

  LocalEdges read() {
    const auto pass = second_reading_ ? TableFile::Pass::kEarlier : TableFile::Pass::kLast;
    scan_columns(file_, plan_.columns, pass, [&](Values row, FileLine place) {
      const bool taken =
          at_place(file_, place, [&] { return add_row(row, place, list_.has_value()); });
      if (second_reading_) second_reading_->count_row(taken);
    });
    report_unused_rows();
    if (analysis_.question == kCloses) add_new_row();
    *integer_parts_ = ids_.integer_parts();
    report_odd_ids();
    add_lookups();
    if (second_reading_) result_.own_rows = std::bind_front(&SecondReading::pick, second_reading_);
    if (listed_rows_)
      result_.own_rows =
          std::bind_front(&ListedRows::pick, listed_rows_, args_.shown.empty(), result_.own_rows);
    return std::move(result_);
  }

 private:
  LocalGraph& graph() const { return *result_.graph; }
  // A graph file has a list end too, but no cell with several ids.
  bool has_list_cells() const { return list_ && list_->form; }

  // Those of --show, or else all, as text.
  std::vector<TypedColumn> shown_columns() const {
    std::vector<TypedColumn> columns;
    for (const std::string& name : args_.shown) columns.push_back({file_.column(name)});
    for (std::size_t i = 0; args_.shown.empty() && i < file_.names().size(); ++i)
      columns.push_back({i});
    return columns;
  }

  // All, in the types that `hccc load` would give them.
  std::vector<TypedColumn> typed_columns() {
    std::vector<TypedColumn> columns = all_columns(file_, analysis_);
    for (std::size_t i = 0; i < plan_.where; ++i) {
      if (i < plan_.per + plan_.per_count || i == plan_.key)
        columns[plan_.columns[i].position] = {plan_.columns[i].position, Role::kId};
    }
    infer_formats(file_, columns);
    for (const TypedColumn& column : columns)
      result_.kinds.push_back(kind_in_file(column.format.type));
    return columns;
  }

  void check_uses_of_list() const {
    if (!list_ && !analysis_.options.flag("array_ids")) {
      refuse_two_lists(file_.names(), ends_, [&](std::size_t i) { return file_.has_arrays(i); });
    }
    if (!has_list_cells()) return;
    const std::size_t column = plan_.columns[list_->end].position;
    const std::string name = shown(file_.names()[column]);
    if (std::ranges::count(plan_.columns, column, &TypedColumn::position) > 1) {
      throw Error(sqlstate::kInvalidParameter,
                  "column " + name + " holds lists, and so can serve no other flag",
                  "Give each element a row of its own, or use `hccc load` and --query.");
    }
    if (new_row_.empty() || new_row_[list_->end].empty()) return;
    const std::string& cell = new_row_[list_->end];
    ListForm form = *list_->form;
    form.has_brackets = is_in_brackets(cell);
    ListReader reader;
    const Values ids = reader.read(cell, form);
    if (ids.size() == 1 && ids[0] == cell) return;
    throw Error(sqlstate::kNotSupported, "--row has a list in column " + name,
                "A check takes one pair. Give one id of the list at a time.");
  }

  // The finder has seen only the first rows.
  void watch_directions() {
    for (std::size_t i = 0; i < file_.names().size(); ++i) {
      const std::string& name = file_.names()[i];
      if (says_undirected(name, "undirected") || says_undirected(name, "none"))
        plan_.columns.push_back({i});
    }
  }

  void make_graph() {
    GraphShape shape = shape_of(plan_);
    if (ends_.source.size() > 1) {
      shape.id_less = [integer_parts = integer_parts_](std::string_view a, std::string_view b) {
        return row_id_less(a, b, *integer_parts);
      };
    }
    result_.graph = std::make_unique<LocalGraph>(analysis_, shape, context_);
  }

  // Returns whether the row was taken.
  bool add_row(Values row, FileLine place, bool has_list) {
    if (!plan_.filter.admits(row.subspan(plan_.where), place)) return false;
    read_values(plan_, row, file_, place, values_, booked_);
    for (std::size_t i = first_mark_; i < row.size(); ++i) {
      if (says_undirected(file_.names()[plan_.columns[i].position], row[i]))
        file_.notice({}, undirected_edges());
    }
    if (!has_list) return add_edge(row, row, place);
    add_list(row, place);
    return true;
  }

  bool add_edge(Values ends, Values row, FileLine place) {
    const auto [source, target] = ids_.ends(ends, place);
    const bool taken =
        graph().add_row(source, target, values_, booked_, row.subspan(plan_.per, plan_.per_count));
    if (graph().intake().rows_skipped() > 0 && !first_skipped_) first_skipped_ = place;
    return taken;
  }

  void add_list(Values row, FileLine place) {
    const std::size_t list_end = list_->end;
    std::string_view ends[2] = {row[0], row[1]};
    has_filled_list_ = has_filled_list_ || !is_missing(ends[list_end]);
    if (file_.list().empty()) {
      ends[list_end] = {};
      const auto [source, target] = ids_.ends(ends, place);
      graph().add_vertex(list_end == 0 ? target : source);
      if (is_missing(ends[1 - list_end]) && !first_skipped_) first_skipped_ = place;
    }
    if (listed_rows_) listed_rows_->add_row();
    for (const std::string_view id : file_.list()) {
      ends[list_end] = id;
      if (add_edge(ends, row, place) && listed_rows_) listed_rows_->add_edge();
    }
  }

  void add_new_row() {
    std::vector<std::string_view> row(new_row_.begin(), new_row_.end());
    std::ranges::replace(row, "", std::string_view());
    result_.took_new_row = add_row(row, {}, false);
  }

  void report_unused_rows() {
    const Intake& intake = graph().intake();
    if (first_skipped_) {
      file_.notice(first_skipped_, {intake.skipped_kind(),
                                    "skipped a row that lacks a value in a column that is used (" +
                                        counted(intake.rows_skipped(), "row") + " in all)"});
    }
    // An empty cell is an empty list, but a whole column of them is more likely a failed export.
    if (file_.options().split && graph().size() > 0 && !has_filled_list_)
      return file_.notice({}, nothing_read());
    graph().settled_intake().report_lack_of_edges();
  }

  void report_odd_ids() {
    if (graph().settled_intake().ends_are_disjoint()) finder_.say_no_shared_value(ends_);
    ids_.finish(graph(), context_);
    const StringIds* texts = graph().text_ids();
    if (texts != nullptr && ends_.source.size() == 1 && !has_list_cells() && !file_.has_graph())
      look_for_lists(file_, *texts, finder_.has_spaces(ends_.source[0]));
  }

  // The ids that the baseline, the costs and --through name.
  void add_lookups() {
    for (std::size_t i = 0; result_.baseline && i < result_.baseline->ids.size(); ++i)
      graph().add_through(ids_.respelt(result_.baseline->ids[i]));
    if (args_.costs) read_cost_file(args_, ids_, graph(), context_);
    for (const std::string& id : args_.options().list("through"))
      graph().add_through(ids_.respelt(id));
  }

  const CommandLine& args_;
  Context& context_;
  TableFile& file_;
  // That of the command line, with the columns that were detected.
  Analysis analysis_;
  FileColumns finder_;
  IdColumns ends_;
  std::optional<ListEnd> list_;
  IdReader ids_;
  RowPlan plan_;
  // The plan's columns from this one on may say that a row has no direction.
  std::size_t first_mark_ = 0;
  // For `closes`, as planned_values gives it.
  std::vector<std::string> new_row_;
  // Known only after the last row, and so after the graph was made.
  std::shared_ptr<std::vector<bool>> integer_parts_ = std::make_shared<std::vector<bool>>();
  // Set if the command wants its own rows, and the second only if they hold lists.
  std::shared_ptr<SecondReading> second_reading_;
  std::shared_ptr<ListedRows> listed_rows_;
  RowValues values_;
  BookedValues booked_;
  FileLine first_skipped_;
  bool has_filled_list_ = false;
  LocalEdges result_;
};

}  // namespace

LocalEdges read_file_edges(const CommandLine& args, Context& context) {
  const auto file = std::make_shared<TableFile>(args.files, args.file_options, context);
  refuse_to_overwrite_part(*file, args.output);
  return FileReader(args, file, context).read();
}

}  // namespace hccc::cli
