// hccc_store.estimate: tells the planner what a call costs and how many rows it returns. It scales
// the function's own COST and ROWS to the size of the table, where the call names one.
#include <algorithm>

#include "postgres/server/crossings.hpp"

extern "C" {
#include <catalog/pg_class.h>
#include <catalog/pg_proc.h>
#include <jit/jit.h>
#include <nodes/nodeFuncs.h>
#include <nodes/supportnodes.h>
#include <optimizer/optimizer.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

constexpr double kDeclaredRows = 100'000;
// A call on no rows at all costs about as much as these.
constexpr double kOverheadRows = 100;
// A function that declares fewer result rows has them on any table.
constexpr double kFewestScaledRows = 100;

// The table of edges is the first regclass argument, or the row type of the first argument.
Oid table_of_call(const Node* call) {
  if (call == nullptr || !IsA(call, FuncExpr)) return InvalidOid;
  const List* arguments = reinterpret_cast<const FuncExpr*>(call)->args;
  for (int i = 0; i < list_length(arguments); ++i) {
    const auto* argument = static_cast<const Node*>(list_nth(arguments, i));
    const Oid type = exprType(argument);
    if (i == 0 && type_is_rowtype(type)) return get_typ_typrelid(type);
    if (type != REGCLASSOID) continue;
    if (!IsA(argument, Const)) break;
    const auto* constant = reinterpret_cast<const Const*>(argument);
    return constant->constisnull ? InvalidOid : DatumGetObjectId(constant->constvalue);
  }
  return InvalidOid;
}

// 1 for a query, a view and a table that was never analysed.
double scale_of_call(const Node* call) {
  HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table_of_call(call)));
  if (tuple == nullptr) return 1;
  const double rows = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple))->reltuples;
  ReleaseSysCache(tuple);
  return rows > 0 ? (rows + kOverheadRows) / kDeclaredRows : 1;
}

struct Declared {
  double cost;
  double rows;
};

Declared declared_for(Oid function) {
  HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (tuple == nullptr) elog(ERROR, "cache lookup failed for function %u", function);
  const auto* entry = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
  const Declared declared{entry->procost * cpu_operator_cost, entry->prorows};
  ReleaseSysCache(tuple);
  return declared;
}

void estimate_cost(SupportRequestCost* request) {
  request->startup = 0;
  request->per_tuple = declared_for(request->funcid).cost * scale_of_call(request->node);
  // JIT cannot speed up the call, so a few calls must not make the query around them compile.
  if (jit_enabled && jit_above_cost > 0)
    request->per_tuple = std::min(request->per_tuple, jit_above_cost / 4);
}

void estimate_result_rows(SupportRequestRows* request) {
  request->rows = declared_for(request->funcid).rows;
  if (request->rows < kFewestScaledRows) return;
  request->rows = clamp_row_est(request->rows * scale_of_call(request->node));
}

}  // namespace

HCCC_FUNCTION(hccc_estimate) {
  return server([&] {
    auto* request = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
    if (IsA(request, SupportRequestCost)) {
      estimate_cost(reinterpret_cast<SupportRequestCost*>(request));
    } else if (IsA(request, SupportRequestRows)) {
      estimate_result_rows(reinterpret_cast<SupportRequestRows*>(request));
    } else {
      request = nullptr;
    }
    return PointerGetDatum(request);
  });
}

}  // namespace hccc::pg
