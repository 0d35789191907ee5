// Tests rows against a restriction, with no query around them.
#pragma once

#include "postgres/finders/row_shape.hpp"

namespace hccc::pg {

// In the current memory context.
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

}  // namespace hccc::pg
