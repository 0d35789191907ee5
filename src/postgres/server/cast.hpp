// SQL's explicit cast between two types, prepared once and applied to many values.
#pragma once

#include <string>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

std::string type_name(Oid type);

class Cast {
 public:
  // `hint` goes with a missing cast, and with a value that does not convert.
  Cast(Oid from, Oid to, std::string hint);

  // The result is in the current memory context.
  Datum operator()(Datum value) const;

 private:
  std::string hint_;
  ExprState* expression_ = nullptr;
  ExprContext* context_ = nullptr;
};

// The value as cast to text.
class TextCast {
 public:
  explicit TextCast(Oid from) : cast_(from, TEXTOID, "") {}
  const char* operator()(Datum value) const;

 private:
  Cast cast_;
};

}  // namespace hccc::pg
