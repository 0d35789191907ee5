#include "postgres/finders/row_test.hpp"

extern "C" {
#include <executor/spi.h>
#include <nodes/makefuncs.h>
#include <optimizer/optimizer.h>
#include <parser/parse_collate.h>
}

namespace hccc::pg {

Node* column_of_row(TupleDesc type, AttrNumber number) {
  const FormData_pg_attribute* column = TupleDescAttr(type, number - 1);
  return reinterpret_cast<Node*>(
      makeVar(1, number, column->atttypid, column->atttypmod, column->attcollation, 0));
}

RowTest::RowTest(const Restriction& restriction, TupleDesc type) : type_(type) {
  if (restriction.conditions == NIL) return;
  server([&] {
    auto* all = reinterpret_cast<Node*>(make_ands_explicit(restriction.conditions));
    all = with_columns_resolved(all, [type](ColumnRef* column) {
      const char* name = strVal(llast(column->fields));
      const int number = SPI_fnumber(type, name);
      if (number <= 0) elog(ERROR, "could not find column \"%s\"", name);
      return column_of_row(type, static_cast<AttrNumber>(number));
    });
    assign_expr_collations(nullptr, all);
    clauses_ = make_ands_implicit(
        canonicalize_qual(expression_planner(reinterpret_cast<Expr*>(all)), false));
    test_ = ExecInitQual(clauses_, nullptr);
    context_ = CreateStandaloneExprContext();
  });
}

bool RowTest::admits(TupleTableSlot* row) const {
  if (test_ == nullptr) return true;
  context_->ecxt_scantuple = row;
  return ExecQualAndReset(test_, context_);
}

bool RowTest::admits(RowView row) const {
  return test_ == nullptr || server([&] {
           TupleTableSlot* slot = MakeSingleTupleTableSlot(type_, &TTSOpsVirtual);
           std::copy_n(row.values, type_->natts, slot->tts_values);
           std::copy_n(row.nulls, type_->natts, slot->tts_isnull);
           const bool is_admitted = admits(ExecStoreVirtualTuple(slot));
           ExecDropSingleTupleTableSlot(slot);
           return is_admitted;
         });
}

}  // namespace hccc::pg
