// The values of the hccc.* settings.
#pragma once

namespace hccc::pg {

struct Settings {
  int max_memory_kb;
  int max_total_memory_kb;
  int max_threads;
  int inject_fault;
};

const Settings& settings();

}  // namespace hccc::pg
