// A call's phase, where other backends can see it.
//
// It lies in the counters that the server keeps for each backend's pg_stat_progress_* row, so it
// needs no shared memory of its own. No command is started, and so none of those views shows it.
#pragma once

#include <optional>
#include <string>

#include "postgres/server/crossings.hpp"

extern "C" {
#include <utils/backend_status.h>
}

namespace hccc::pg {

struct Progress {
  TimestampTz started_at;
  std::string phase;
  std::uint64_t done;
  // 0 if it is unknown.
  std::uint64_t total;
};

// Shows nothing until show(), and nothing after its own end. Neither can raise an error.
class ProgressEntry {
 public:
  ProgressEntry() = default;
  ProgressEntry(const ProgressEntry&) = delete;
  ProgressEntry& operator=(const ProgressEntry&) = delete;
  ~ProgressEntry();

  void show(const char* phase, std::uint64_t done, std::uint64_t total);

 private:
  TimestampTz started_at_ = 0;
};

// Unset if the backend is in no call that shows its progress.
std::optional<Progress> progress_of(const PgBackendStatus& backend);

}  // namespace hccc::pg
