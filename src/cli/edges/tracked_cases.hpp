// The cases of tracked leads, as a report shows them in place of leads.
#pragma once

#include "api/questions.hpp"

namespace hccc::cli {

struct StoredCase {
  std::string id;
  std::string state;
  // Of the latest verdict. The time is in ISO 8601.
  std::optional<std::string> note;
  std::optional<std::string> decided_by;
  std::optional<std::string> decided_at;
  // Of its amount. Empty where all are in one unit.
  std::string currency;
  // The rows that the ledger no longer has as they were found.
  std::uint64_t changed_rows = 0;
  // Its laps have no amounts, and its ring is still empty.
  Lead lead;
};

struct TrackedCases {
  std::string name;
  std::string last_run;
  // Also those that the page has no room for.
  std::uint64_t count = 0;
  std::uint64_t open_count = 0;
  // The open ones first and the cleared ones last, and then by falling score.
  Vector<StoredCase> cases;
};

}  // namespace hccc::cli
