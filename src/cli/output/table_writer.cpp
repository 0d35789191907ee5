#include "cli/output/table_writer.hpp"

#include "cli/base/spelling.hpp"
#include "cli/output/spreadsheet.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

using Kind = OutputColumn::Kind;

constexpr std::size_t kRowsForWidths = 10'000;
constexpr std::size_t kWidestColumn = 66;

std::size_t cell_width(const std::optional<std::string>& text) {
  return text ? display_width(*text) : 0;
}

}  // namespace

void TableWriter::begin(std::vector<OutputColumn> columns) {
  columns_ = std::move(columns);
  // The output holds it back, so a command that fails early prints nothing.
  if (format_ == Format::kCsv) write_csv(header(), true);
  if (format_ == Format::kXlsx) workbook_ = std::make_unique<XlsxWriter>(columns_);
}

OutputRow TableWriter::header() const {
  OutputRow names;
  for (const OutputColumn& column : columns_) {
    names.emplace_back(format_ == Format::kTable ? printable(column.name) : column.name);
  }
  return names;
}

void TableWriter::write(OutputRow row) {
  if (format_ == Format::kCsv) {
    write_csv(row, false);
  } else if (format_ == Format::kJson) {
    write_json(row);
  } else if (workbook_) {
    workbook_->write(row);
  } else {
    for (std::optional<std::string>& cell : row) {
      if (cell) cell = printable(*cell);
    }
    held_.push_back(std::move(row));
    if (held_.size() == kRowsForWidths) release_held_rows();
  }
  ++row_count_;
}

void TableWriter::write_csv(const OutputRow& row, bool is_header) {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (i > 0) line += ',';
    if (!row[i]) continue;
    const std::string& cell = *row[i];
    const Kind kind = is_header ? Kind::kText : columns_[i].kind;
    const bool guarded = !raw_ && kind != Kind::kAmount && kind != Kind::kPlain && is_formula(cell);
    // Some spreadsheets split at semicolons or tabs too. To COPY, the last of these ends the data.
    const bool quoted = cell.empty() || cell.find_first_of("\",;\t\r\n") != std::string::npos ||
                        trimmed(cell).size() < cell.size() || cell == "NULL" || cell == "NA" ||
                        cell == "\\N" || cell == "\\.";
    line.append(quoted ? "\"" : "").append(guarded ? "'" : "");
    for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
    line.append(quoted ? "\"" : "");
  }
  output_->write(line += '\n');
}

void TableWriter::write_json(const OutputRow& row) {
  std::string line = row_count_ == 0 ? "[\n  {" : ",\n  {";
  for (std::size_t i = 0; i < row.size(); ++i) {
    line.append(i > 0 ? ", " : "").append(json_string(columns_[i].name)).append(": ");
    const bool is_bare = !row[i] || columns_[i].kind == Kind::kPlain;
    line.append(is_bare ? row[i].value_or("null") : json_string(*row[i]));
  }
  output_->write(line += '}');
}

void TableWriter::write_aligned(const OutputRow& row) {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::size_t gap = widths_[i] - std::min(widths_[i], cell_width(row[i]));
    const bool to_the_right = columns_[i].kind == Kind::kPlain || columns_[i].kind == Kind::kAmount;
    line.append(i > 0 ? "  " : "").append(to_the_right ? gap : 0, ' ').append(row[i].value_or(""));
    if (!to_the_right && i + 1 < row.size()) line.append(gap, ' ');
  }
  output_->write(line += '\n');
}

void TableWriter::release_held_rows() {
  if (widths_.empty()) {
    const OutputRow names = header();
    OutputRow rule;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      std::size_t width = cell_width(names[i]);
      for (const OutputRow& row : held_) width = std::max(width, cell_width(row[i]));
      widths_.push_back(std::min(width, kWidestColumn));
      rule.emplace_back(std::string(widths_.back(), '-'));
    }
    write_aligned(names);
    write_aligned(rule);
  }
  for (const OutputRow& row : held_) write_aligned(row);
  held_.clear();
}

void TableWriter::finish() {
  if (workbook_) workbook_->finish(*output_);
  if (format_ == Format::kJson) output_->write(row_count_ == 0 ? "[]\n" : "\n]\n");
  if (format_ == Format::kTable) release_held_rows();
}

}  // namespace hccc::cli
