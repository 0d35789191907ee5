// The one exception type for errors that a user should read.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace hccc {

namespace sqlstate {
inline constexpr const char* kNotSupported = "0A000";
inline constexpr const char* kOutOfRange = "22003";
inline constexpr const char* kNullNotAllowed = "22004";
inline constexpr const char* kInvalidParameter = "22023";
inline constexpr const char* kReadOnly = "25006";
inline constexpr const char* kSyntaxError = "42601";
inline constexpr const char* kAmbiguousColumn = "42702";
inline constexpr const char* kUndefinedColumn = "42703";
inline constexpr const char* kTypeMismatch = "42804";
inline constexpr const char* kWrongObjectType = "42809";
inline constexpr const char* kCannotCoerce = "42846";
inline constexpr const char* kUndefinedFunction = "42883";
inline constexpr const char* kUndefinedTable = "42P01";
inline constexpr const char* kInsufficientResources = "53000";
inline constexpr const char* kOutOfMemory = "53200";
inline constexpr const char* kProgramLimit = "54000";
inline constexpr const char* kCanceled = "57014";
inline constexpr const char* kInternal = "XX000";
}  // namespace sqlstate

// The message is short and lower case. The hint and the detail are whole sentences.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message, std::string hint, std::string detail = {})
      : std::runtime_error(message),
        code_(code),
        hint_(std::move(hint)),
        detail_(std::move(detail)) {}

  const char* code() const { return code_; }
  const std::string& hint() const { return hint_; }
  const std::string& detail() const { return detail_; }

 private:
  const char* code_;
  std::string hint_;
  std::string detail_;
};

// Has the code of memory that the system refused, but a call that holds less can still succeed.
class OverMemoryCap : public Error {
 public:
  OverMemoryCap(const std::string& message, std::string hint)
      : Error(sqlstate::kOutOfMemory, message, std::move(hint)) {}
};

}  // namespace hccc
