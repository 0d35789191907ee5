// Reads the file of --marks: an earlier page, or the CSV that one has saved. The page's script
// matches its lines with rings, in identity.js.
#pragma once

#include <array>
#include <functional>

#include "columns/edge_columns.hpp"

namespace hccc::cli {

// One row of a ring, and what was said of that ring. An empty text is no value.
struct MarkLine {
  enum Cell { kItem, kStatus, kNote, kMarkedAt, kLap, kSource, kTarget, kTime, kAmount, kCurrency };
  std::array<std::string, kCurrency + 1> cells;
};

class EarlierMarks {
 public:
  explicit EarlierMarks(const std::string& path);

  // `names` are the page's headings of the last five cells. A ring with no mark keeps only its rows
  // between accounts that the new page has anyway.
  std::vector<MarkLine> lines(const std::array<std::string, 5>& names,
                              const std::function<bool(const std::string& id)>& is_on_page) const;

 private:
  std::string name_;
  // Empty for a page, whose rows are lines already.
  ColumnNames header_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace hccc::cli
