// A function's arguments by name, since each function takes a different subset of them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

class Arguments {
 public:
  explicit Arguments(FunctionCallInfo fcinfo);

  const std::string& function_name() const { return function_name_; }
  bool declares(std::string_view name) const;
  // Each of these is unset if the argument is NULL or the function does not have it.
  std::optional<Datum> datum(std::string_view name) const;
  std::optional<std::string> text(std::string_view name) const;
  std::optional<std::string> identifier(std::string_view name) const;
  std::optional<std::int64_t> integer(std::string_view name) const;
  std::optional<Oid> relation(std::string_view name) const;
  // The actual type of a polymorphic argument.
  Oid type(std::string_view name) const;
  // As SQL. Unset if the argument is required.
  std::optional<std::string> default_value(std::string_view name) const;

 private:
  int position(std::string_view name) const;

  FunctionCallInfo fcinfo_;
  std::string function_name_;
  std::vector<std::string> names_;
};

}  // namespace hccc::pg
