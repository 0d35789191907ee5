// The rows that count in a live check: those that meet the restriction, within the scope that its
// new row sets.
#pragma once

#include "postgres/finders/row_shape.hpp"

namespace hccc::pg {

// Tests rows against a restriction, with no query around them. In the current memory context.
class RowTest {
 public:
  // Admits every row.
  RowTest() = default;
  // For rows of this type, whose columns it finds by name.
  RowTest(const Restriction& restriction, TupleDesc type);

  // Call it through server().
  bool admits(TupleTableSlot* row) const;
  bool admits(RowView row) const;
  // The conditions in the form that the planner gives them, and an index's predicate has.
  List* clauses() const { return clauses_; }

 private:
  TupleDesc type_ = nullptr;
  List* clauses_ = NIL;
  ExprState* test_ = nullptr;
  ExprContext* context_ = nullptr;
};

// A column as those clauses refer to it. Call it through server().
Node* column_of_row(TupleDesc type, AttrNumber number);

// What the other rows of the new row's rings must have, in the stored types of the columns.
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
