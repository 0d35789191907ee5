#include "cli/commands/load.hpp"

#include <set>

#include "base/names.hpp"
#include "cli/file/column_types.hpp"
#include "cli/file/id_watch.hpp"
#include "cli/file/text.hpp"
#include "cli/server/database.hpp"

namespace hccc::cli {
namespace {

constexpr std::size_t kMaxNameBytes = 63;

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
    throw Error(error.code(), shown(name) + " is not a table name",
                "Spell it as in SQL: transfers, bank.transfers or '\"My Table\"'.");
  }
}

// "Sent At" and "sentAt" give sent_at, which needs no quotes in SQL.
std::string snake_case(std::string_view name) {
  std::string snake;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const bool kept = is_letter(c) || is_digit(c) || (c & 0x80) != 0;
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
      const std::string suffix = attempt > 1 ? "_" + std::to_string(attempt) : "";
      name = wanted.substr(0, kMaxNameBytes - suffix.size());
      while (!is_valid_text(name)) name.pop_back();
      name += suffix;
    }
  }
  return names;
}

// A file of costs has two columns, of which only one holds ids.
std::optional<std::size_t> cost_column(const Job& job, const TableFile& file) {
  if (file.names().size() != 2 || job.options().text("source") || job.options().text("target"))
    return std::nullopt;
  if (job.options().text("amount")) return file.column(*job.options().text("amount"));
  const auto found = std::ranges::find(file.names(), "cost", lower_case);
  return found != file.names().end() ? std::optional(found - file.names().begin()) : std::nullopt;
}

std::optional<EdgeColumns> id_columns(const Job& job, const TableFile& file) {
  try {
    return file.edge_columns(job.options().text("source"), job.options().text("target"));
  } catch (const Error& error) {
    if (job.options().text("source") || job.options().text("target")) throw;
    file.notice(
        0, error.what(),
        "If the file holds edges, pass --source and --target, which keeps every id as it is "
        "spelt and gives both columns one type.");
    return std::nullopt;
  }
}

}  // namespace

std::string load_file(const Job& job, Context& context) {
  TableFile file(job.files[0], job.file_options, context);
  Database database(job.address);
  const std::string table = qualified_table(database, *job.table);
  const bool exists =
      !database.value("SELECT to_regclass(" + database.literal(table) + ")").empty();
  if (exists && !job.replace) {
    throw Error("42P07", "table " + table + " already exists",
                "Choose another name, or pass --replace to drop it.");
  }

  std::vector<std::string> names = file.names();
  std::vector<TypedColumn> columns;
  for (std::size_t i = 0; i < names.size(); ++i) columns.push_back({i});
  if (job.options().text("time"))
    columns[file.column(*job.options().text("time"))].role = Role::kTime;
  if (job.options().text("amount"))
    columns[file.column(*job.options().text("amount"))].role = Role::kNumber;
  const std::optional<std::size_t> cost = cost_column(job, file);
  if (cost) columns[*cost].role = Role::kNumber;
  if (cost) columns[1 - *cost].role = Role::kId;
  const std::optional<EdgeColumns> ends = cost ? std::nullopt : id_columns(job, file);
  if (ends) columns[ends->source].role = columns[ends->target].role = Role::kId;
  if (ends && !file.has_header()) {
    names[ends->source] = "source";
    names[ends->target] = "target";
  }
  names = sql_names(std::move(names));
  infer_formats(file, columns);

  std::string definition;
  std::string description;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string_view type = sql_type_name(columns[i].format.type);
    definition.append(i > 0 ? ", " : "").append(database.identifier(names[i]) + " ").append(type);
    description.append(i > 0 ? ", " : "").append(names[i] + " ").append(type);
  }
  database.begin();
  if (exists) database.run("DROP TABLE " + table);
  database.run("CREATE TABLE " + table + " (" + definition + ")");
  std::uint64_t rows = 0;
  IdWatch watch(file);
  // Frozen rows spare the first query from rewriting every page.
  database.copy_in("COPY " + table + " FROM STDIN (FREEZE)", [&](const Database::RowSink& send) {
    scan_typed(file, columns, [&](Values values, std::uint64_t line) {
      if (ends) watch.check(values[ends->source], line);
      if (ends) watch.check(values[ends->target], line);
      send(values);
      ++rows;
    });
  });
  watch.finish();
  database.commit();
  return "loaded " + counted(rows, "row") + " into " + table + " (" + description + ")";
}

}  // namespace hccc::cli
