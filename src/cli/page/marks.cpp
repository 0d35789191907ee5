#include "cli/page/marks.hpp"

#include <nlohmann/json.hpp>
#include <set>
#include <unordered_set>

#include "base/names.hpp"
#include "files/bytes/text_stream.hpp"
#include "files/table/column_types.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

constexpr const char* kGiveMarks =
    "Give --marks a page of hccc 1.3 or later, or the file that \"Save marks as CSV\" writes.";

// A ring with no mark on any of its lines keeps only those that `keeps` accepts.
void drop_unmarked(std::vector<MarkLine>& lines,
                   const std::function<bool(const MarkLine&)>& keeps) {
  std::set<std::string> marked;
  for (const auto& [cells] : lines) {
    if (cells[MarkLine::kStatus] != "open" || !cells[MarkLine::kNote].empty() ||
        !cells[MarkLine::kMarkedAt].empty())
      marked.insert(cells[MarkLine::kItem]);
  }
  std::erase_if(lines, [&](const MarkLine& line) {
    return !marked.contains(line.cells[MarkLine::kItem]) && !keeps(line);
  });
}

// Its own leads, and every mark that it has.
std::vector<MarkLine> lines_of_page(const TextSource& source) {
  const auto start_of = [](const std::string& id) {
    return "<script id=\"" + id + R"(" type="application/json">)";
  };
  std::string page;
  TextStream stream(source);
  for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) {
    page.append(piece);
    if (piece.find(start_of("data")) != std::string_view::npos) break;
  }
  std::vector<MarkLine> lines;
  const auto add_block = [&](const std::string& id) {
    const std::size_t tag = page.find(start_of(id));
    if (tag == std::string::npos || page.find(start_of("seen")) == std::string::npos)
      throw source.bytes.fault(0, "this is no report that holds its marks by ring", kGiveMarks);
    const std::size_t start = tag + start_of(id).size();
    try {
      for (const auto& line :
           nlohmann::json::parse(page.substr(start, page.find('<', start) - start)))
        line.get_to(lines.emplace_back().cells);
    } catch (const nlohmann::json::exception&) {
      throw source.bytes.fault(0, "the marks in this report are damaged", kGiveMarks);
    }
  };
  add_block("earlier");
  drop_unmarked(lines, [](const MarkLine& /*line*/) { return false; });
  add_block("marks");
  add_block("seen");
  return lines;
}

std::optional<std::size_t> column_called(const TableFile& table, const std::string& name) {
  const auto found = std::ranges::find(table.names(), loose_name(name), loose_name);
  return found == table.names().end() ? std::nullopt
                                      : std::optional<std::size_t>(found - table.names().begin());
}

void require_column(const TableFile& table, const std::string& name) {
  if (!column_called(table, name))
    throw table.fault(
        {}, "these are no marks of this ledger, since they lack the column " + shown(name),
        kGiveMarks);
}

// `names` has one for each cell.
std::vector<MarkLine> lines_of_table(TableFile& table, const ColumnNames& names) {
  for (const int end : {MarkLine::kSource, MarkLine::kTarget}) require_column(table, names[end]);
  std::vector<std::size_t> cells;
  std::vector<TypedColumn> columns;
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    const std::optional<std::size_t> position = column_called(table, names[cell]);
    if (!position) continue;
    cells.push_back(cell);
    columns.push_back({*position});
    // A spreadsheet may have spelt these in its own way.
    if (cell == MarkLine::kTime || cell == MarkLine::kAmount)
      infer_formats(table, {&columns.back(), 1});
  }
  std::vector<MarkLine> lines;
  scan_typed(table, columns, TableFile::Pass::kLast, [&](Values row, FileLine place) {
    MarkLine& line = lines.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i)
      line.cells[cells[i]] = row[i].substr(row[i].starts_with('\'') ? 1 : 0);
    std::string& status = line.cells[MarkLine::kStatus];
    status = status.empty() ? "open" : lower_case(status);
    if (status != "open" && status != "cleared" && status != "escalated") {
      throw table.fault(place, "the status " + shown(status) + " is unknown",
                        "Change it to open, cleared or escalated.");
    }
  });
  return lines;
}

}  // namespace

EarlierMarks::EarlierMarks(const std::string& path, const FileOptions& of_edges, Context& context) {
  if (path == "-")
    throw Error(sqlstate::kInvalidParameter, "--marks cannot be standard input", "Give it a path.");
  const TextSource source{ByteSource(path), "UTF-8", [](const auto&... /*notice*/) {}};
  if (lower_case(first_text(source)).starts_with("<!doctype html")) {
    lines_of_page_ = lines_of_page(source);
    return;
  }
  // The edges' layout says nothing about this file's.
  FileOptions options;
  options.decimal = of_edges.decimal;
  options.date_order = of_edges.date_order;
  table_ = std::make_unique<TableFile>(std::span(&path, 1), options, context);
  for (const char* name : {"item", "status"}) require_column(*table_, name);
}

std::vector<MarkLine> EarlierMarks::lines(const CaseFile& file, const PageTexts& texts) const {
  ColumnNames names = {"item", "status", "note", "marked_at", "lap"};
  std::ranges::copy(texts.headings(), std::back_inserter(names));
  std::vector<MarkLine> lines = table_ ? lines_of_table(*table_, names) : lines_of_page_;
  std::unordered_set<std::string> ids;
  for (const VertexId place : file.page_accounts)
    ids.insert(file.edges->graph->text(file.accounts[place].vertex));
  drop_unmarked(lines, [&](const MarkLine& line) {
    return ids.contains(line.cells[MarkLine::kSource]) &&
           ids.contains(line.cells[MarkLine::kTarget]);
  });
  return lines;
}

std::vector<MarkLine> seen_lines(const CaseFile& file, const PageTexts& texts) {
  const Ledger& ledger = *file.ledger;
  const LocalGraph& graph = *file.edges->graph;
  const std::string made = time_of_making();
  std::vector<MarkLine> lines;
  for (std::size_t i = 0; i < file.leads.size(); ++i) {
    const std::string item = fmt::format("Lead {} of {}", i + 1, made);
    for (std::size_t lap = 0; lap < file.leads[i].laps.size(); ++lap) {
      for (const RowNumber row : file.leads[i].laps[lap].rows) {
        const RowValues values = ledger.values(row);
        lines.push_back(
            {{item, "open", "", "", std::to_string(lap + 1), graph.text(ledger.edge(row).source),
              graph.text(ledger.edge(row).target), values.time ? texts.time(*values.time) : "",
              values.amount ? values.amount->text() : "",
              std::string(ledger.currency_name(values.currency))}});
      }
    }
  }
  return lines;
}

}  // namespace hccc::cli
