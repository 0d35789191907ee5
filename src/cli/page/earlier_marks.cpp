#include "cli/page/earlier_marks.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "base/names.hpp"
#include "cli/base/console.hpp"
#include "files/records/record_reader.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

constexpr const char* kGiveMarks =
    "Give --marks a page of hccc 1.3 or later, or the file that \"Save marks as CSV\" writes.";
// item, status, note and reason.
constexpr std::ptrdiff_t kMarkColumns = 4;

template <class Cells>
bool has_mark(const Cells& cells) {
  return cells[MarkLine::kStatus] != "open" || !cells[MarkLine::kNote].empty() ||
         !cells[MarkLine::kMarkedAt].empty();
}

// Without the rings that have no mark on any line, apart from the lines that `keeps` accepts.
template <class Lines, class CellsOf, class Keeps>
void drop_unmarked(Lines& lines, CellsOf cells_of, Keeps keeps) {
  std::set<std::string> marked;
  for (const auto& line : lines) {
    if (has_mark(cells_of(line))) marked.insert(cells_of(line)[MarkLine::kItem]);
  }
  std::erase_if(lines, [&](const auto& line) {
    return !marked.contains(cells_of(line)[MarkLine::kItem]) && !keeps(line);
  });
}

// Its own leads, and every mark that it has.
TextRows rows_of_page(const TextSource& source) {
  const auto start_of = [](const std::string& id) {
    return "<script id=\"" + id + R"(" type="application/json">)";
  };
  std::string page;
  TextStream stream(source);
  for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) {
    page.append(piece);
    if (piece.find(start_of("data")) != std::string_view::npos) break;
  }
  const auto block = [&](const std::string& id) {
    const std::size_t tag = page.find(start_of(id));
    if (tag == std::string::npos)
      throw source.bytes.fault(0, "this is no report that holds its marks by ring", kGiveMarks);
    const std::size_t start = tag + start_of(id).size();
    try {
      const auto json = nlohmann::json::parse(page.substr(start, page.find('<', start) - start));
      TextRows rows = json.is_null() ? TextRows() : json.get<TextRows>();
      for (std::vector<std::string>& row : rows) row.resize(MarkLine().cells.size());
      return rows;
    } catch (const nlohmann::json::exception&) {
      throw source.bytes.fault(0, "the marks in this report are damaged", kGiveMarks);
    }
  };
  TextRows rows = block("earlier");
  drop_unmarked(rows, std::identity(), [](const auto& /*row*/) { return false; });
  for (const char* id : {"marks", "seen"}) std::ranges::move(block(id), std::back_inserter(rows));
  return rows;
}

// The header comes first.
TextRows rows_of_csv(const TextSource& source, char delimiter) {
  RecordReader records(source, true);
  records.split_at(delimiter, false);
  TextRows rows;
  while (records.next()) {
    if (std::ranges::all_of(records.fields(), &Field::is_blank)) continue;
    std::vector<std::string>& row = rows.emplace_back();
    for (const Field& field : records.fields())
      row.emplace_back(field.text.substr(field.text.starts_with('\'') ? 1 : 0));
    if (rows.size() == 1) continue;
    if (row.size() != rows[0].size() || row.size() < kMarkColumns)
      throw source.bytes.fault(records.line(), "this is no row of marks", kGiveMarks);
    std::string& status = row[MarkLine::kStatus];
    status = status.empty() ? "open" : lower_case(status);
    if (status != "open" && status != "cleared" && status != "escalated") {
      throw source.bytes.fault(records.line(), "the status " + shown(status) + " is unknown",
                               "Change it to open, cleared or escalated.");
    }
  }
  return rows;
}

}  // namespace

EarlierMarks::EarlierMarks(const std::string& path) {
  const TextSource source{ByteSource(path), std::nullopt, show_notice};
  name_ = source.bytes.name();
  std::string start = first_text(source);
  std::erase(start, '"');
  constexpr std::string_view kFirst = "item";
  if (!start.starts_with(kFirst) || start.find_first_of(",;\t") != kFirst.size()) {
    rows_ = rows_of_page(source);
    return;
  }
  rows_ = rows_of_csv(source, start[kFirst.size()]);
  header_ = std::move(rows_[0]);
  rows_.erase(rows_.begin());
}

std::vector<MarkLine> EarlierMarks::lines(
    const std::array<std::string, 5>& names,
    const std::function<bool(const std::string& id)>& is_on_page) const {
  const auto place_of = [&](const std::string& name) -> std::size_t {
    const auto own = header_.begin() + std::min(kMarkColumns, std::ssize(header_));
    return name.empty() ? header_.size() : std::find(own, header_.end(), name) - header_.begin();
  };
  std::vector<std::size_t> places = {0, 1, 2, place_of("marked_at"), place_of("lap")};
  std::ranges::transform(names, std::back_inserter(places), place_of);
  for (const std::size_t end : {0, 1}) {
    if (header_.empty() || place_of(names[end]) < header_.size()) continue;
    throw Error(kBadFile, name_ + ": the marks have no column " + shown(names[end]),
                "Rename the columns of the ids to this ledger's, or give --marks the page itself.");
  }
  std::vector<MarkLine> lines(rows_.size());
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::size_t cell = 0; cell < places.size(); ++cell) {
      const std::size_t place = header_.empty() ? cell : places[cell];
      if (place < rows_[i].size()) lines[i].cells[cell] = rows_[i][place];
    }
  }
  drop_unmarked(lines, std::mem_fn(&MarkLine::cells), [&](const MarkLine& line) {
    return is_on_page(line.cells[MarkLine::kSource]) && is_on_page(line.cells[MarkLine::kTarget]);
  });
  return lines;
}

}  // namespace hccc::cli
