// The lines that a page keeps of its own leads and of earlier marks. The page's script matches them
// with rings, in identity.js.
#pragma once

#include "cli/page/page_texts.hpp"

namespace hccc::cli {

// One row of a ring, and what was said of that ring. An empty text is no value.
struct MarkLine {
  enum Cell { kItem, kStatus, kNote, kMarkedAt, kLap, kSource, kTarget, kTime, kAmount, kCurrency };
  std::array<std::string, kCurrency + 1> cells;
};

// The rows of the page's leads, for the next report to compare with.
std::vector<MarkLine> seen_lines(const CaseFile& file, const PageTexts& texts);

// Reads the file of --marks: an earlier page, or the CSV that one has saved.
class EarlierMarks {
 public:
  EarlierMarks(const std::string& path, const FileOptions& of_edges, Context& context);

  // A ring with no mark keeps only its rows between accounts that the new page has anyway.
  std::vector<MarkLine> lines(const CaseFile& file, const PageTexts& texts) const;

 private:
  // Null for a page, whose lines are read at once.
  std::unique_ptr<TableFile> table_;
  std::vector<MarkLine> lines_of_page_;
};

}  // namespace hccc::cli
