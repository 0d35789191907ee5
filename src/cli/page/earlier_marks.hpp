// Reads the file of --marks: an earlier page, or the CSV that one has saved. The page's script
// matches its lines with rings, in identity.js.
#pragma once

#include <array>
#include <functional>
#include <memory>

#include "files/table/table_file.hpp"

namespace hccc::cli {

// One row of a ring, and what was said of that ring. An empty text is no value.
struct MarkLine {
  enum Cell { kItem, kStatus, kNote, kMarkedAt, kLap, kSource, kTarget, kTime, kAmount, kCurrency };
  std::array<std::string, kCurrency + 1> cells;
};

class EarlierMarks {
 public:
  EarlierMarks(const std::string& path, const FileOptions& of_edges, Context& context);

  // `names` are the page's headings of the last five cells. A ring with no mark keeps only its rows
  // between accounts that the new page has anyway.
  std::vector<MarkLine> lines(const std::array<std::string, 5>& names,
                              const std::function<bool(const std::string& id)>& is_on_page) const;

 private:
  // Null for a page, whose lines are read at once.
  std::unique_ptr<TableFile> table_;
  std::vector<MarkLine> lines_of_page_;
};

}  // namespace hccc::cli
