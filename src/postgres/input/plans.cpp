#include "postgres/input/plans.hpp"

#include "postgres/server/spi.hpp"

extern "C" {
#include <optimizer/optimizer.h>
#include <utils/plancache.h>
}

namespace hccc::pg {

void inspect_plan(const Statement& statement,
                  const std::function<void(List* queries, const PlannedStmt& planned)>& look) {
  const ReadOnlyScope read_only;
  with_spi([&] {
    SPIPlanPtr plan = prepare(statement);
    server([&] {
      CachedPlan* planned = SPI_plan_get_cached_plan(plan);
      look(static_cast<CachedPlanSource*>(linitial(SPI_plan_get_plan_sources(plan)))->query_list,
           *static_cast<PlannedStmt*>(linitial(planned->stmt_list)));
      ReleaseCachedPlan(planned, nullptr);
    });
  });
}

bool is_scan_of_tables(const Plan* plan) {
  check_stack_depth();
  switch (nodeTag(plan)) {
    case T_SeqScan:
    case T_IndexScan:
    case T_IndexOnlyScan:
    case T_BitmapHeapScan:
      return true;
    case T_Gather:
    case T_Result:
      return plan->lefttree != nullptr && is_scan_of_tables(plan->lefttree);
    case T_SubqueryScan:
      return is_scan_of_tables(reinterpret_cast<const SubqueryScan*>(plan)->subplan);
    case T_Append: {
      const List* parts = reinterpret_cast<const Append*>(plan)->appendplans;
      for (int i = 0; i < list_length(parts); ++i) {
        if (!is_scan_of_tables(static_cast<const Plan*>(list_nth(parts, i)))) return false;
      }
      return true;
    }
    default:
      return false;
  }
}

bool has_steady_expressions(List* queries, const PlannedStmt& planned) {
  return planned.subplans == NIL && !contain_volatile_functions(reinterpret_cast<Node*>(queries));
}

}  // namespace hccc::pg
