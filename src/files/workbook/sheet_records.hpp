// The rows of one sheet of a workbook, with each cell as text. A row's line is its number.
#pragma once

#include "base/string_list.hpp"
#include "files/workbook/merged_cells.hpp"

namespace hccc {
inline namespace files {

// What the cells of all sheets refer to.
struct CellMeanings {
  StringList strings;
  // By style. Dates and times are numbers, and only their format says so.
  std::vector<bool> shows_moment;
  bool counts_from_1904 = false;
  // For writing numbers as the file's text cells have them.
  char decimal = '.';
};

// Joins the runs of one string, from the tags inside it.
class RichText {
 public:
  void start(std::string_view tag);
  void end(std::string_view tag, std::string_view text);
  std::string take();

 private:
  std::string text_;
  bool in_pronunciation_ = false;
};

// `rows` names the sheet in errors, and counts the text that its cells stand for.
std::unique_ptr<Records> sheet_records(const ByteSource& xml, const ByteSource& rows,
                                       std::shared_ptr<const CellMeanings> meanings,
                                       MergedCells merged);

}  // namespace files
}  // namespace hccc
