// The report: one HTML page that loads nothing from anywhere. The results are JSON inside it, and
// its script only ever puts them into text nodes.
#pragma once

#include "cli/job.hpp"
#include "cli/output.hpp"
#include "cli/results.hpp"

namespace hccc::cli {

// page/report.html with its style and script, which the build puts here.
extern const char* const kReportPage;

class Report {
 public:
  Report(const Job& job, Output& output);

  Receiver receiver();
  // Returns a line that says what the page holds.
  std::string finish();

 private:
  const Job* job_;
  Output* output_;
  Summary summary_;
  std::uint64_t accounts_ = 0;
};

}  // namespace hccc::cli
