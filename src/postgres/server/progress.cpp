#include <array>
#include <cstring>
#include <numeric>

#include "postgres/server/progress.hpp"

extern "C" {
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

// The last of a backend's counters. Backends with another release of the library may read them.
struct ProgressCounters {
  int64 mark;
  TimestampTz started_at;
  std::uint64_t done;
  std::uint64_t total;
  char phase[48];
};
constexpr int64 kProgressMark = 0x6863'6363'7072'6f31;
constexpr int kCounterCount = sizeof(ProgressCounters) / sizeof(int64);
constexpr int kFirstCounter = PGSTAT_NUM_PROGRESS_PARAM - kCounterCount;

// A call can run inside a command that has counters. COPY uses only the first seven.
bool has_free_counters(const PgBackendStatus& backend) {
  return backend.st_progress_command == PROGRESS_COMMAND_INVALID ||
         backend.st_progress_command == PROGRESS_COMMAND_COPY;
}

// Only stores to shared memory, so it needs no server().
void write_counters(const ProgressCounters& counters) {
  if (MyBEEntry == nullptr || !has_free_counters(*MyBEEntry)) return;
  std::array<int, kCounterCount> places{};
  std::iota(places.begin(), places.end(), kFirstCounter);
  std::array<int64, kCounterCount> values{};
  std::memcpy(values.data(), &counters, sizeof counters);
  pgstat_progress_update_multi_param(kCounterCount, places.data(), values.data());
}

}  // namespace

ProgressEntry::~ProgressEntry() {
  if (started_at_ != 0) write_counters({});
}

void ProgressEntry::show(const char* phase, std::uint64_t done, std::uint64_t total) {
  if (started_at_ == 0) started_at_ = GetCurrentTimestamp();
  ProgressCounters counters{kProgressMark, started_at_, done, total, {}};
  strlcpy(counters.phase, phase, sizeof counters.phase);
  write_counters(counters);
}

std::optional<Progress> progress_of(const PgBackendStatus& backend) {
  ProgressCounters counters{};
  std::memcpy(&counters, backend.st_progress_param + kFirstCounter, sizeof counters);
  // A terminated backend leaves its counters to the next one in its place.
  if (!has_free_counters(backend) || counters.mark != kProgressMark ||
      counters.started_at < backend.st_proc_start_timestamp) {
    return std::nullopt;
  }
  return Progress{counters.started_at,
                  std::string(counters.phase, strnlen(counters.phase, sizeof counters.phase)),
                  counters.done, counters.total};
}

}  // namespace hccc::pg
