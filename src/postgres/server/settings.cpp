// Loading the library: its magic block and its settings.
#include "postgres/server/settings.hpp"

#include <algorithm>
#include <climits>

#include "base/machine_memory.hpp"
#include "base/memory.hpp"
#include "base/terms.hpp"
#include "postgres/server/crossings.hpp"

extern "C" {
#include <utils/guc.h>
}

namespace {

hccc::pg::Settings values;

// What the machine has besides shared_buffers, but at least a quarter of it.
std::size_t spare_memory() {
  const std::size_t machine = hccc::machine_memory();
  return machine - std::min(static_cast<std::size_t>(NBuffers) * BLCKSZ, machine / 4 * 3);
}

int in_kilobytes(std::size_t bytes) {
  return static_cast<int>(std::clamp<std::size_t>(bytes >> 20, 1, INT_MAX >> 10) << 10);
}

}  // namespace

const hccc::pg::Settings& hccc::pg::settings() {
  return values;
}

#pragma GCC visibility push(default)
extern "C" {

PG_MODULE_MAGIC;

void _PG_init() {
  std::size_t spare = 0;
  hccc::pg::from_server([&] { spare = spare_memory(); });
  DefineCustomIntVariable("hccc.max_memory", "Sets the most memory that one hccc call may use.",
                          nullptr, &values.max_memory_kb, in_kilobytes(spare / 4), 64, INT_MAX,
                          PGC_SUSET, GUC_UNIT_KB, nullptr, nullptr, nullptr);
  DefineCustomIntVariable(
      "hccc.max_total_memory",
      "Sets the most memory that all hccc calls of the server may use together.", nullptr,
      &values.max_total_memory_kb, in_kilobytes(spare / 2), hccc::kShareBytes >> 10, INT_MAX,
      PGC_SUSET, GUC_UNIT_KB, nullptr, nullptr, nullptr);
  DefineCustomIntVariable("hccc.max_threads", "Sets the most threads that one hccc call may use.",
                          nullptr, &values.max_threads, 2, 1, 64, PGC_SUSET, 0, nullptr, nullptr,
                          nullptr);
  DefineCustomIntVariable("hccc.inject_fault",
                          "For tests: fails each call's n-th large allocation or thread start.",
                          nullptr, &values.inject_fault, 0, 0, INT_MAX, PGC_SUSET,
                          GUC_NO_SHOW_ALL | GUC_NOT_IN_SAMPLE, nullptr, nullptr, nullptr);
  DefineCustomBoolVariable("hccc.flag_terms",
                           "For the hccc command: makes messages name its flags.", nullptr,
                           &hccc::term::reader_has_flags, false, PGC_USERSET,
                           GUC_NO_SHOW_ALL | GUC_NOT_IN_SAMPLE, nullptr, nullptr, nullptr);
  MarkGUCPrefixReserved("hccc");
}
}
#pragma GCC visibility pop
