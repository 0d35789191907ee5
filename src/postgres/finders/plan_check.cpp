#include "postgres/finders/plan_check.hpp"

#include "postgres/server/statement.hpp"

extern "C" {
#include <nodes/nodeFuncs.h>
}

namespace hccc::pg {
namespace {

// Where a condition of an index scan looks.
struct IndexUse {
  // The parameters that the joins above the scan set.
  const Bitmapset* joined;
  int column = 0;
  bool is_joined = false;
};

bool note_index_use(Node* node, void* self) {
  auto* use = static_cast<IndexUse*>(self);
  if (node == nullptr) return false;
  if (IsA(node, Var)) use->column = reinterpret_cast<Var*>(node)->varattno;
  if (const auto* parameter = reinterpret_cast<Param*>(node);
      IsA(node, Param) && parameter->paramkind == PARAM_EXEC &&
      bms_is_member(parameter->paramid, use->joined)) {
    use->is_joined = true;
  }
  return expression_tree_walker(node, tree_callback(note_index_use), self);
}

// Whether the index's leading columns have one condition each, up to one that a join decides.
bool leads_to_join(const List* conditions, const Bitmapset* joined) {
  for (int i = 0; i < list_length(conditions); ++i) {
    IndexUse use{joined};
    note_index_use(static_cast<Node*>(list_nth(conditions, i)), &use);
    if (use.column != i + 1) return false;
    if (use.is_joined) return true;
  }
  return false;
}

Bitmapset* with_own_parameters(const Plan* plan, const Bitmapset* joined) {
  Bitmapset* all = bms_copy(joined);
  const List* own = IsA(plan, NestLoop) ? reinterpret_cast<const NestLoop*>(plan)->nestParams : NIL;
  for (int i = 0; i < list_length(own); ++i) {
    all = bms_add_member(all, static_cast<NestLoopParam*>(list_nth(own, i))->paramno);
  }
  return all;
}

bool looks_up(const Plan* plan, const Bitmapset* joined) {
  if (plan == nullptr) return true;
  check_stack_depth();
  const auto all_look_up = [joined](const List* parts) {
    for (int i = 0; i < list_length(parts); ++i) {
      if (!looks_up(static_cast<Plan*>(list_nth(parts, i)), joined)) return false;
    }
    return true;
  };
  switch (nodeTag(plan)) {
    case T_IndexScan:
      return leads_to_join(reinterpret_cast<const IndexScan*>(plan)->indexqual, joined);
    case T_IndexOnlyScan:
      return leads_to_join(reinterpret_cast<const IndexOnlyScan*>(plan)->indexqual, joined);
    case T_SubqueryScan:
      return looks_up(reinterpret_cast<const SubqueryScan*>(plan)->subplan, joined);
    case T_Append:
      return all_look_up(reinterpret_cast<const Append*>(plan)->appendplans);
    case T_CustomScan: {
      // One without plans below it reads in a way of its own.
      const List* parts = reinterpret_cast<const CustomScan*>(plan)->custom_plans;
      return parts != NIL && all_look_up(parts);
    }
    case T_ProjectSet:
      return false;
    default:
      // A Result is the only other leaf that reads nothing.
      return (plan->lefttree != nullptr || IsA(plan, Result)) && looks_up(plan->lefttree, joined) &&
             looks_up(plan->righttree, with_own_parameters(plan, joined));
  }
}

}  // namespace

bool looks_up_by_index(const PlannedStmt& statement) {
  const Plan* join = statement.planTree;
  while (IsA(join, Result) && join->lefttree != nullptr) join = join->lefttree;
  // The planner has seen that there are no rows.
  if (IsA(join, Result)) return true;
  return IsA(join, NestLoop) &&
         server([&] { return looks_up(join->righttree, with_own_parameters(join, nullptr)); });
}

}  // namespace hccc::pg
