#include <cmath>
#include <limits>

#include "base/names.hpp"
#include "postgres/finders/row_scope.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <executor/spi.h>
#include <nodes/makefuncs.h>
#include <optimizer/optimizer.h>
#include <parser/parse_collate.h>
#include <utils/date.h>
#include <utils/fmgroids.h>
#include <utils/jsonb.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

constexpr const char* kNewRowHint =
    "Give new_row the table's column names and types, as to_jsonb(NEW) does.";

// The type has only the columns in use, so that no other can raise an error.
void populate(Jsonb* object, TupleDesc type, RowBuffer& row) {
  std::fill_n(row.nulls, type->natts, true);
  const Datum empty = HeapTupleGetDatum(heap_form_tuple(type, row.values, row.nulls));
  FmgrInfo function;
  fmgr_info(F_JSONB_POPULATE_RECORD, &function);
  function.fn_expr = reinterpret_cast<Node*>(makeFuncExpr(
      F_JSONB_POPULATE_RECORD, RECORDOID, list_make1(makeNullConst(RECORDOID, -1, InvalidOid)),
      InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
  HeapTupleData tuple{};
  tuple.t_data = DatumGetHeapTupleHeader(FunctionCall2(&function, empty, JsonbPGetDatum(object)));
  tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
  heap_deform_tuple(&tuple, type, row.values, row.nulls);
}

// Beyond the range of its type, a limit becomes the type's extreme.
template <class Integer>
std::array<Datum, 2> integer_limits(Datum time, const Decimal& steps) {
  using Limits = std::numeric_limits<Integer>;
  const auto at = static_cast<Integer>(time);
  // Reads up to the point, and gives its own maximum for what is too long.
  const std::uint64_t reach = std::strtoull(steps.text().c_str(), nullptr, 10);
  Integer first = 0;
  Integer last = 0;
  if (__builtin_sub_overflow(at, reach, &first)) first = Limits::min();
  if (__builtin_add_overflow(at, reach, &last)) last = Limits::max();
  return {static_cast<Datum>(first), static_cast<Datum>(last)};
}

// The engine compares the decimals that floats stand for, so the limits allow for their rounding.
template <class Float>
std::array<Float, 2> float_limits(Float time, const Decimal& window) {
  using Limits = std::numeric_limits<Float>;
  const long double length = std::strtold(window.text().c_str(), nullptr);
  const long double reach =
      length + (std::abs(time) + length) * 4 * Limits::epsilon() + Limits::min();
  const auto limit = [](long double value) {
    return static_cast<Float>(std::abs(value) > Limits::max() ? value * Limits::infinity() : value);
  };
  return {limit(time - reach), limit(time + reach)};
}

std::array<Datum, 2> time_limits(Datum time, Oid type, const Decimal& window) {
  const Decimal exact = to_decimal(time, type);
  if (!exact.is_finite()) return {time, time};
  switch (type) {
    case INT2OID:
      return integer_limits<int16>(time, window);
    case INT4OID:
      return integer_limits<int32>(time, window);
    case INT8OID:
      return integer_limits<int64>(time, window);
    case DATEOID:
      // A little more than the days in a second.
      return integer_limits<int32>(time, window * Decimal(115'740'741, -13));
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      return integer_limits<int64>(time, window * Decimal(USECS_PER_SEC));
    case FLOAT4OID: {
      const auto [first, last] = float_limits(DatumGetFloat4(time), window);
      return {Float4GetDatum(first), Float4GetDatum(last)};
    }
    case FLOAT8OID: {
      const auto [first, last] = float_limits(DatumGetFloat8(time), window);
      return {Float8GetDatum(first), Float8GetDatum(last)};
    }
    default:
      return {numeric_datum(exact + -window), numeric_datum(exact + window)};
  }
}

}  // namespace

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

std::optional<RowView> read_new_row(Datum json, const RowShape& shape) {
  Jsonb* object = server([&] { return DatumGetJsonbP(json); });
  if (!JB_ROOT_IS_OBJECT(object)) {
    throw Error(sqlstate::kInvalidParameter, "new_row must be a JSON object", kNewRowHint);
  }
  const RowSource& source = shape.source();
  const std::vector<std::string>& tested = source.restriction().columns;
  std::vector<std::size_t> columns = shape.columns();
  for (const std::string& name : tested) {
    const std::size_t column = find_column(source.names(), name);
    if (std::ranges::count(columns, column) == 0) columns.push_back(column);
  }
  std::vector<ColumnType> types;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    types.push_back(source.type(columns[place]));
    const std::string& name = source.names()[columns[place]];
    const bool is_given = server([&] {
      JsonbValue value;
      return getKeyJsonValueFromContainer(&object->root, name.data(), static_cast<int>(name.size()),
                                          &value) != nullptr;
    });
    if (!is_given && (std::ranges::count(tested, name) > 0 || shape.decides(place))) {
      throw Error(sqlstate::kInvalidParameter, "new_row lacks column " + in_quotes(name),
                  kNewRowHint);
    }
  }
  TupleDesc type =
      make_row_type(types, [&](std::size_t place) { return source.names()[columns[place]]; });
  RowBuffer row(types.size());
  server([&] { populate(object, type, row); }, kNewRowHint);
  if (!RowTest(source.restriction(), type).admits(row.view())) return std::nullopt;
  return row.view();
}

std::optional<Scope> scope_of(RowView stored, const RowShape& shape, const RowRule& rule) {
  for (std::size_t place = 0; place < shape.columns().size(); ++place) {
    if (shape.decides(place) && stored.nulls[place]) return std::nullopt;
  }
  Scope scope;
  for (const KeyColumn& per : shape.per()) scope.per.push_back(stored.values[per.place]);
  if (const auto& time = shape.time(); time && rule.window) {
    scope.times = time_limits(stored.values[time->place], time->stored.type, *rule.window);
  }
  return scope;
}

}  // namespace hccc::pg
