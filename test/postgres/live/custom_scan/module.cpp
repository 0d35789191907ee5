// A server module for the tests. Like TimescaleDB's ChunkAppend, it puts a CustomScan on top of
// each scan of a table, which passes the rows on.
#include "postgres/server/server.hpp"

extern "C" {
#include <nodes/extensible.h>
#include <nodes/makefuncs.h>
#include <optimizer/planner.h>
}

namespace {

PlanState* scan_below(CustomScanState* state) {
  return static_cast<PlanState*>(linitial(state->custom_ps));
}

Node* create_state(CustomScan* /*scan*/) {
  static CustomExecMethods methods{};
  methods.CustomName = "pass on";
  methods.BeginCustomScan = [](CustomScanState* state, EState* estate, int flags) {
    const List* below = reinterpret_cast<CustomScan*>(state->ss.ps.plan)->custom_plans;
    state->custom_ps =
        lappend(NIL, ExecInitNode(static_cast<Plan*>(linitial(below)), estate, flags));
  };
  methods.ExecCustomScan = [](CustomScanState* state) {
    TupleTableSlot* row = ExecProcNode(scan_below(state));
    return TupIsNull(row) ? nullptr : ExecCopySlot(state->ss.ss_ScanTupleSlot, row);
  };
  methods.ReScanCustomScan = [](CustomScanState* state) {
    UpdateChangedParamSet(scan_below(state), state->ss.ps.chgParam);
    ExecReScan(scan_below(state));
  };
  methods.EndCustomScan = [](CustomScanState* state) { ExecEndNode(scan_below(state)); };
  CustomScanState* state = makeNode(CustomScanState);
  state->methods = &methods;
  return reinterpret_cast<Node*>(state);
}

Plan* wrapped(Plan* plan) {
  static const CustomScanMethods kMethods{"pass on", create_state};
  if (plan == nullptr) return nullptr;
  if (!IsA(plan, IndexScan) && !IsA(plan, SeqScan) && !IsA(plan, Append)) {
    plan->lefttree = wrapped(plan->lefttree);
    plan->righttree = wrapped(plan->righttree);
    return plan;
  }
  CustomScan* scan = makeNode(CustomScan);
  scan->methods = &kMethods;
  scan->custom_plans = lappend(NIL, plan);
  scan->custom_scan_tlist = plan->targetlist;
  Plan& top = scan->scan.plan;
  top.extParam = plan->extParam;
  top.allParam = plan->allParam;
  for (int i = 0; i < list_length(plan->targetlist); ++i) {
    auto* column = static_cast<TargetEntry*>(list_nth(plan->targetlist, i));
    auto* value = reinterpret_cast<Expr*>(makeVarFromTargetEntry(INDEX_VAR, column));
    top.targetlist = lappend(
        top.targetlist, makeTargetEntry(value, column->resno, column->resname, column->resjunk));
  }
  return &top;
}

PlannedStmt* plan_wrapped(Query* query, const char* text, int options, ParamListInfo values) {
  PlannedStmt* statement = standard_planner(query, text, options, values);
  statement->planTree = wrapped(statement->planTree);
  return statement;
}

}  // namespace

extern "C" {

PG_MODULE_MAGIC;

void _PG_init() {
  planner_hook = plan_wrapped;
}
}
