#include "cli/commands/load.hpp"

#include <set>

#include "base/names.hpp"
#include "cli/server/relation.hpp"
#include "cli/sources/file_columns.hpp"
#include "cli/sources/file_lists.hpp"
#include "cli/sources/id_reader.hpp"
#include "cli/sources/row_plan.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

constexpr std::size_t kMaxNameBytes = 63;
// Keeps the memory of a load bounded.
constexpr VertexId kMostComparedIds = 1 << 20;

// Quoted, and with its schema, so that --replace drops only what CREATE TABLE would collide with.
std::string qualified_table(Database& database, const std::string& name) {
  try {
    return database.value(
        "SELECT concat_ws('.', CASE cardinality(parts) WHEN 1 THEN quote_ident(current_schema()) "
        "END, (SELECT string_agg(quote_ident(part), '.') FROM unnest(parts) part)) "
        "FROM parse_ident(" +
        database.literal(name) + ") parts");
  } catch (const Error& error) {
    if (std::string_view(error.code()) != sqlstate::kInvalidParameter) throw;
    throw Error(error.code(), shown(name) + " is not a table name", kTableNameHint);
  }
}

// "Sent At" and "sentAt" give sent_at, which needs no quotes in SQL.
std::string snake_case(std::string_view name) {
  std::string snake;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const bool kept = is_letter(c) || is_digit(c) || is_beyond_ascii(c);
    const bool hump = i > 0 && c >= 'A' && c <= 'Z' && name[i - 1] >= 'a' && name[i - 1] <= 'z';
    if ((!kept || hump) && !snake.empty() && snake.back() != '_') snake += '_';
    if (kept) snake += c;
  }
  if (snake.ends_with('_')) snake.pop_back();
  return snake.empty() ? "column" : lower_case(snake);
}

std::vector<std::string> sql_names(std::vector<std::string> names) {
  // Every table has these already.
  std::set<std::string> taken = {"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"};
  for (std::string& name : names) {
    const std::string wanted = snake_case(name);
    for (int attempt = 1; attempt == 1 || !taken.insert(name).second; ++attempt) {
      const std::string suffix = attempt > 1 ? fmt::format("_{}", attempt) : "";
      name = wanted.substr(0, kMaxNameBytes - suffix.size());
      while (!is_valid_text(name)) name.pop_back();
      name += suffix;
    }
  }
  return names;
}

bool names_ids(const CommandLine& args) {
  return args.options().has("source") || args.options().has("target");
}

// A file of costs has two columns, of which only one holds ids.
std::optional<std::size_t> cost_column(const CommandLine& args, const TableFile& file) {
  if (file.names().size() != 2 || names_ids(args)) return std::nullopt;
  if (args.options().has("amount")) return file.column(*args.options().text("amount"));
  const auto found = std::ranges::find(file.names(), "cost", lower_case);
  return found != file.names().end() ? std::optional(found - file.names().begin()) : std::nullopt;
}

// Empty if they cannot be told.
IdColumns id_columns(const CommandLine& args, TableFile& file) {
  try {
    Analysis analysis = args.analysis;
    return FileColumns(file).choose_ids(analysis);
  } catch (const Error& error) {
    if (names_ids(args) || args.file_options.fold_case || args.file_options.split ||
        !std::string_view(error.code()).starts_with("42"))
      throw;
    file.notice(
        {}, {notice_kind::kOtherColumns, error.what(),
             "If the file holds edges, pass --source and --target, which keeps every id as it is "
             "spelt and gives both columns one type."});
    return {};
  }
}

struct LoadPlan {
  std::vector<TypedColumn> columns;
  std::vector<std::string> names;
  // The source's columns and then the target's.
  std::vector<std::size_t> ends;
  // The one of those that becomes an array.
  std::optional<std::size_t> list_end = {};
};

LoadPlan plan_load(const CommandLine& args, TableFile& file) {
  LoadPlan plan{all_columns(file, args.analysis), file.names(), {}};
  std::vector<TypedColumn>& columns = plan.columns;
  if (const std::optional<std::size_t> cost = cost_column(args, file)) {
    columns[*cost].role = Role::kNumber;
    columns[1 - *cost].role = Role::kId;
    file.identify_rows_by({1 - *cost});
  } else {
    const IdColumns ids = id_columns(args, file);
    const std::optional<ListEnd> list = choose_list_end(file, ids);
    if (list && list->form) plan.list_end = list->end;
    for (const auto& [name, end] : {std::pair("source", ids.source), {"target", ids.target}}) {
      for (std::size_t part = 0; part < end.size(); ++part) {
        columns[end[part]] = {end[part], Role::kId, {}, part};
        file.require(end[part]);
        plan.ends.push_back(end[part]);
        if (!file.has_header()) plan.names[end[part]] = name;
      }
    }
  }
  plan.names = sql_names(std::move(plan.names));
  infer_formats(file, columns);
  return plan;
}

// Returns their number.
std::uint64_t send_rows(TableFile& file, const LoadPlan& plan, const Database::RowSink& send,
                        Context& context) {
  const bool collects_ids = std::ranges::any_of(plan.ends, [&](std::size_t column) {
    return plan.columns[column].format.type == ValueType::kText;
  });
  IdReader reader(file, plan.ends.size() / 2);
  // Only to find two that are spelt nearly alike.
  StringIds ids(context);
  std::vector<std::string_view> ends(plan.ends.size());
  std::vector<std::string_view> row;
  std::uint64_t rows = 0;
  std::string array;
  const auto watch_ends = [&](FileLine place) {
    const auto [source, target] = reader.ends(ends, place);
    for (const std::string_view id : {source, target}) {
      if (collects_ids && !is_missing(id) && ids.size() < kMostComparedIds) ids.intern(id);
    }
  };
  scan_typed(file, plan.columns, TableFile::Pass::kLast, [&](Values values, FileLine place) {
    ++rows;
    for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = values[plan.ends[i]];
    if (!plan.list_end && !ends.empty()) watch_ends(place);
    if (!plan.list_end) return send(values);
    for (const std::string_view id : file.list()) {
      ends[*plan.list_end] = id;
      watch_ends(place);
    }
    row.assign(values.begin(), values.end());
    std::string_view& cell = row[plan.ends[*plan.list_end]];
    write_sql_array(file.list(), array);
    if (!is_missing(cell) || file.list().empty()) cell = array;
    send(row);
  });
  reader.finish(ids, context);
  if (plan.ends.size() == 2 && !plan.list_end && !file.has_graph()) look_for_lists(file, ids, true);
  return rows;
}

}  // namespace

std::string load_file(const CommandLine& args, Context& context) {
  TableFile file(args.files, args.file_options, context);
  Database database(args.address);
  const std::string table = qualified_table(database, *args.table);
  const bool exists =
      !database.value("SELECT to_regclass(" + database.literal(table) + ")").empty();
  if (exists && !args.replace) {
    throw Error("42P07", "table " + table + " already exists",
                "Choose another name, or pass --replace to drop it.");
  }

  const LoadPlan plan = plan_load(args, file);
  const std::vector<std::string>& names = plan.names;
  std::vector<std::string> definitions;
  std::vector<std::string> descriptions;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string type = std::string(sql_type_name(plan.columns[i].format.type)) +
                             (plan.list_end && plan.ends[*plan.list_end] == i ? "[]" : "");
    definitions.push_back(database.identifier(names[i]) + " " + type);
    descriptions.push_back(names[i] + " " + type);
  }
  database.begin();
  if (exists) database.run("DROP TABLE " + table);
  database.run("CREATE TABLE " + table + " (" + joined(definitions) + ")");
  std::uint64_t rows = 0;
  // Frozen rows spare the first query from rewriting every page.
  database.copy_in("COPY " + table + " FROM STDIN (FREEZE)", [&](const Database::RowSink& send) {
    rows = send_rows(file, plan, send, context);
  });
  database.commit();
  return fmt::format("loaded {} into {} ({})", counted(rows, "row"), table, joined(descriptions));
}

}  // namespace hccc::cli
