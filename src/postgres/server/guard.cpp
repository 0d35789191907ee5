#include <cstring>
#include <exception>
#include <new>

#include "postgres/server/guard.hpp"

extern "C" {
#include <mb/pg_wchar.h>
}

namespace hccc::pg {
namespace {

// An exception's text, in storage that a longjmp may leave behind.
struct Report {
  int code;
  char message[2048];
  char hint[2048];
  char detail[4096];
};

template <std::size_t kSize>
void copy_text(char (&to)[kSize], const char* from) {
  const int length = pg_mbcliplen(from, static_cast<int>(strnlen(from, kSize)), kSize - 1);
  std::memcpy(to, from, length);
  to[length] = '\0';
}

void fill(Report& report, const char* code, const char* message, const char* hint,
          const char* detail = "") {
  report.code = MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4]);
  copy_text(report.message, message);
  copy_text(report.hint, hint);
  copy_text(report.detail, detail);
}

// Call it in a catch block. False if the exception stands for a server error.
bool describe_exception(Report& report) {
  constexpr const char* kFaultHint = "This is a fault in hccc. Please report it.";
  try {
    throw;
  } catch (const ServerError&) {
    return false;
  } catch (const Error& error) {
    fill(report, error.code(), error.what(), error.hint().c_str(), error.detail().c_str());
  } catch (const std::bad_alloc&) {
    fill(report, sqlstate::kOutOfMemory, "out of memory", "Free memory on the machine.");
  } catch (const std::exception& error) {
    fill(report, sqlstate::kInternal, error.what(), kFaultHint);
  } catch (...) {
    fill(report, sqlstate::kInternal, "unknown exception", kFaultHint);
  }
  return true;
}

void add_hint(void* hint) {
  const int code = geterrcode();
  const int category = ERRCODE_TO_CATEGORY(code);
  if (category == ERRCODE_DATA_EXCEPTION || category == ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION ||
      (category == ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION &&
       code != ERRCODE_INSUFFICIENT_PRIVILEGE)) {
    errhint("%s", static_cast<const char*>(hint));
  }
}

}  // namespace

void call_server(Thunk thunk, void* argument, const char* hint) {
  // The two are never both pending: an exception ends the thunk before any longjmp can.
  std::exception_ptr thrown;
  volatile bool failed = false;
  ErrorContextCallback hinter{error_context_stack, add_hint, const_cast<char*>(hint)};
  PG_TRY();
  {
    if (hint != nullptr) error_context_stack = &hinter;
    try {
      thunk(argument);
    } catch (...) {
      thrown = std::current_exception();
    }
  }
  PG_CATCH();
  { failed = true; }
  PG_END_TRY();
  if (failed) throw ServerError{};
  if (thrown) std::rethrow_exception(thrown);
}

void call_from_server(Thunk thunk, void* argument) {
  static Report report;
  bool ours = false;
  try {
    thunk(argument);
    return;
  } catch (...) {
    ours = describe_exception(report);
  }
  if (!ours) PG_RE_THROW();
  ereport(ERROR, errcode(report.code), errmsg_internal("%s", report.message),
          report.detail[0] != '\0' ? errdetail_internal("%s", report.detail) : 0,
          report.hint[0] != '\0' ? errhint("%s", report.hint) : 0);
}

}  // namespace hccc::pg
