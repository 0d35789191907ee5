#include <cstring>
#include <exception>
#include <new>
#include <string_view>

#include "postgres/server/crossings.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <mb/pg_wchar.h>
}

namespace hccc::pg {
namespace {

// An exception's text, in storage that a longjmp may leave behind.
struct Report {
  int code;
  char message[2048];
  char hint[16384];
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
  report.code = packed_sqlstate(code);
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

// A restore and a materialized view's refresh run with a search_path that is not the author's.
bool may_lack_schema(int code) {
  const bool is_unknown_name = code == ERRCODE_UNDEFINED_TABLE ||
                               code == ERRCODE_UNDEFINED_OBJECT ||
                               code == ERRCODE_UNDEFINED_FUNCTION;
  const std::string_view path = namespace_search_path;
  return is_unknown_name && (InSecurityRestrictedOperation() || path.empty() || path == "\"\"" ||
                             path == "pg_catalog" || path == "pg_catalog, pg_temp");
}

// The server's own hint knows more than ours, and stays.
void add_hint(void* hint) {
  const int code = geterrcode();
  const int category = ERRCODE_TO_CATEGORY(code);
  if (category != ERRCODE_DATA_EXCEPTION && category != ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION &&
      (category != ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION ||
       code == ERRCODE_INSUFFICIENT_PRIVILEGE)) {
    return;
  }
  MemoryContext outer = MemoryContextSwitchTo(TopMemoryContext);
  ErrorData* error = CopyErrorData();
  MemoryContextSwitchTo(outer);
  if (may_lack_schema(code)) {
    errhint(
        "%s%sQualify each name with its schema, as in public.transfers. In a restore or a refresh, "
        "the search_path may not be yours.",
        error->hint != nullptr ? error->hint : "", error->hint != nullptr ? " " : "");
  } else if (error->hint == nullptr) {
    errhint("%s", static_cast<const char*>(hint));
  }
  FreeErrorData(error);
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

void rethrow_replacing(std::initializer_list<int> codes, const Error& replacement) {
  const int raised = geterrcode();
  for (const int code : codes) {
    if (code != raised && code != ERRCODE_TO_CATEGORY(raised)) continue;
    FlushErrorState();
    throw Error(replacement);
  }
  throw ServerError{};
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
