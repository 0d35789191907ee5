// The row that a live check asks about, and the scope that it sets for the others.
#pragma once

#include "postgres/finders/row_shape.hpp"

namespace hccc::pg {

// What the other rows of its rings must have, in the stored types of the columns.
struct Scope {
  // One for each column of `per`, or none.
  std::vector<Datum> per;
  // The first and the last time. They may lie a little too far out.
  std::optional<std::array<Datum, 2>> times;
};

// The stored row for a jsonb object, converted as an INSERT would. Unset if it does not meet the
// source's restriction.
std::optional<RowView> read_new_row(Datum json, const RowShape& shape);

// Unset if the row lacks a value that it needs to be on a ring.
std::optional<Scope> scope_of(RowView stored, const RowShape& shape, const RowRule& rule);

}  // namespace hccc::pg
