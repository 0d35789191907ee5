// Loading the library: its magic block and its settings.
#include "postgres/server/settings.hpp"

#include <climits>

#include "postgres/server/server.hpp"

extern "C" {
#include <utils/guc.h>
}

namespace {
hccc::pg::Settings values;
}

const hccc::pg::Settings& hccc::pg::settings() {
  return values;
}

#pragma GCC visibility push(default)
extern "C" {

PG_MODULE_MAGIC;

void _PG_init() {
  DefineCustomIntVariable("hccc.max_memory", "Sets the most memory that one hccc call may use.",
                          nullptr, &values.max_memory_kb, 4 * 1024 * 1024, 64, INT_MAX, PGC_SUSET,
                          GUC_UNIT_KB, nullptr, nullptr, nullptr);
  DefineCustomIntVariable("hccc.max_threads", "Sets the most threads that one hccc call may use.",
                          nullptr, &values.max_threads, 2, 1, 64, PGC_SUSET, 0, nullptr, nullptr,
                          nullptr);
  DefineCustomIntVariable("hccc.inject_fault",
                          "For tests: fails each call's n-th large allocation or thread start.",
                          nullptr, &values.inject_fault, 0, 0, INT_MAX, PGC_SUSET,
                          GUC_NO_SHOW_ALL | GUC_NOT_IN_SAMPLE, nullptr, nullptr, nullptr);
  MarkGUCPrefixReserved("hccc");
}
}
#pragma GCC visibility pop
