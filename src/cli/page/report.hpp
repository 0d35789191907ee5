// The report: one HTML page that loads nothing from anywhere. The results are JSON inside it, and
// its script only ever puts them into text nodes.
#pragma once

#include "cli/output/output.hpp"
#include "cli/page/marks.hpp"

namespace hccc::cli {

// page/report.html with its style and script, which the build puts here.
extern const char* const kReportPage;

// Returns a line that says what the page holds.
std::string write_page(const CommandLine& args, const CaseFile& file,
                       const std::optional<EarlierMarks>& earlier, Output& output);

}  // namespace hccc::cli
