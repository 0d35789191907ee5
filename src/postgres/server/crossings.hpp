// The two crossings between the server and C++. A server error is a longjmp, which skips
// destructors, and a C++ exception must never reach C. Each is turned into the other here.
#pragma once

#include <initializer_list>
#include <type_traits>

#include "base/error.hpp"

#include "postgres/server/server.hpp"

namespace hccc::pg {

// A server error on its way out. The error itself stays on the server's error stack, whole, until
// from_server() raises it again. So nothing may swallow this, and no destructor may call the
// server.
struct ServerError {};

// For errcode(): an Error's code or a notice's kind.
inline int packed_sqlstate(const char* code) {
  return MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4]);
}

using Thunk = void (*)(void*);
void call_server(Thunk thunk, void* argument, const char* hint);
void call_from_server(Thunk thunk, void* argument);

// Runs `body`, which calls the server and so must own nothing that has a destructor. `hint` is
// added to errors about bad data or bad SQL that have none.
template <class Body>
auto server(Body body, const char* hint = nullptr) {
  using Result = decltype(body());
  if constexpr (std::is_void_v<Result>) {
    call_server([](void* self) { (*static_cast<Body*>(self))(); }, &body, hint);
  } else {
    static_assert(std::is_trivially_destructible_v<Result>);
    Result result{};
    server([&] { result = body(); }, hint);
    return result;
  }
}

// Call it where a ServerError is caught. If the error's code or its class, such as
// ERRCODE_DATA_EXCEPTION, is among `codes`, `replacement` is thrown in its place. The call fails
// either way, so the server's own clean-up still runs.
[[noreturn]] void rethrow_replacing(std::initializer_list<int> codes, const Error& replacement);

// Not every pending interrupt is a cancel, so the server decides. A cancel comes back as an
// exception, and a terminate exits from inside this call.
inline void service_interrupts() {
  if (INTERRUPTS_PENDING_CONDITION()) server([] { CHECK_FOR_INTERRUPTS(); });
}

// Runs `body` for a caller written in C.
template <class Body>
void from_server(Body body) {
  call_from_server([](void* self) { (*static_cast<Body*>(self))(); }, &body);
}

}  // namespace hccc::pg

// Defines an SQL-callable function. The block that follows is C++, sees `fcinfo`, returns a Datum
// and may throw.
#define HCCC_FUNCTION(name)                                         \
  static Datum name##_body(FunctionCallInfo fcinfo);                \
  _Pragma("GCC visibility push(default)") extern "C" {              \
    PG_FUNCTION_INFO_V1(name);                                      \
    Datum name(PG_FUNCTION_ARGS) {                                  \
      Datum result = 0;                                             \
      hccc::pg::from_server([&] { result = name##_body(fcinfo); }); \
      return result;                                                \
    }                                                               \
  }                                                                 \
  _Pragma("GCC visibility pop") static Datum name##_body(FunctionCallInfo fcinfo)
