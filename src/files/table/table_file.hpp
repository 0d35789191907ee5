// One or more files as one table: named columns, and rows of the same width. A row that does not
// fit is an error, and every line that is passed over is either empty, a comment at the top, or in
// a notice. No pass holds more than a few rows.
#pragma once

#include <functional>
#include <set>
#include <span>

#include "base/context.hpp"
#include "columns/edge_columns.hpp"
#include "files/records/header_match.hpp"
#include "files/records/table_part.hpp"
#include "files/table/lists.hpp"

namespace hccc {
inline namespace files {

// A missing value has a null data(), and so differs from empty text.
using Values = std::span<const std::string_view>;

inline bool is_missing(std::string_view value) {
  return value.data() == nullptr;
}

inline std::optional<std::string> text_of(std::string_view value) {
  return is_missing(value) ? std::nullopt : std::optional<std::string>(value);
}

// Where a row starts. Without a line, it stands for the whole table.
struct FileLine {
  std::size_t part = 0;
  std::uint64_t line = 0;

  explicit operator bool() const { return line > 0; }
};

class TableFile {
 public:
  // Each path is a file, a folder, or - for standard input.
  TableFile(std::span<const std::string> paths, FileOptions options, Context& context);
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;

  // Of all the files, distinct and not empty. Columns without a name are column1, column2 and so
  // on.
  const std::vector<std::string>& names() const { return names_; }
  bool has_header() const { return !parts_[0].layout.header.empty(); }
  // Whether some file is DOT, or a JSON map.
  bool has_graph() const {
    return std::ranges::any_of(parts_, [](const TablePart& part) { return part.layout.is_graph; });
  }
  std::span<const TablePart> parts() const { return parts_; }
  const FileOptions& options() const { return options_; }

  // By name, in any letter case and with spaces for underscores, or by position from 1.
  std::size_t column(const std::string& name) const;
  // From now on every header must have this column, and its values have a limit on their length.
  // Other columns may be absent from a file, whose rows then lack their values.
  void require(std::size_t column) { required_[column] = true; }
  // Names the columns that make a line a row. One that has values in all of them is never taken
  // for a total. A checked pass gives each id in them in its one spelling.
  void identify_rows_by(std::vector<std::size_t> columns) { id_columns_ = std::move(columns); }
  // A value that the user gives, as a checked pass would spell it in this column.
  std::string respelt(std::size_t column, std::string_view value) const;

  // For a column of times or amounts that nobody asked for. From now on a typed pass takes a word
  // such as n/a in it for a missing value, where it would stop.
  void excuse_placeholders(std::size_t column) { excused_.insert(column); }
  bool excuses_placeholders(std::size_t column) const { return excused_.contains(column); }

  // Whether some row has a JSON array in the column.
  bool has_arrays(std::size_t column) const;
  // From now on, a checked pass over this column reads each of its cells as a list of ids.
  void read_as_lists(std::size_t column, ListForm form) {
    lists_ = {column, form};
    require(column);
  }
  bool reads_as_lists(std::size_t column) const { return lists_ && lists_->first == column; }
  // Those of the row that is being passed on. A missing list has one id, which is missing.
  Values list() const { return list_; }

  // Passes on the values of `columns`, which are valid UTF-8. Nothing can be read after the last.
  // An unchecked pass is a last one that leaves stray bytes to the caller, and gives no notice.
  enum class Pass { kEarlier, kLast, kUnchecked };
  using OnRow = std::function<void(Values values, FileLine place)>;
  void scan(std::span<const std::size_t> columns, Pass pass, const OnRow& on_row);
  // Passes on all values of the first rows, unchecked. A fault ends it quietly, for scan to report.
  // Returns whether those were all the rows.
  bool peek(std::uint64_t most_rows, const OnRow& on_row);

  // Says each thing once, however many passes find it.
  void notice(FileLine place, Notice notice) const;
  Error fault(FileLine place, const std::string& message, const std::string& hint) const;
  Error changed(FileLine place) const;
  // "line 7", with the file's name if there are several.
  std::string line_name(FileLine place) const;

 private:
  class Scan;

  bool holds_ids(std::size_t column) const { return std::ranges::count(id_columns_, column) > 0; }
  FileLine header_place(std::size_t part) const;
  void learn_columns(std::size_t part);
  void check_text(std::string_view text, FileLine place) const;
  std::string name_of(FileLine place) const;
  void say_once(const Notice& notice) const;

  FileOptions options_;
  Context* context_;
  mutable std::set<std::string> said_;
  std::vector<TablePart> parts_;
  HeaderMatch headers_;
  std::vector<std::string> names_;
  std::vector<bool> required_;
  std::vector<std::size_t> id_columns_;
  std::set<std::size_t> excused_;
  std::optional<std::pair<std::size_t, ListForm>> lists_;
  std::vector<std::string_view> list_;
};

}  // namespace files
}  // namespace hccc
