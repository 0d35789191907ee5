#include <map>

#include "base/override.hpp"
#include "postgres/live/kept_query.hpp"
#include "postgres/server/spi.hpp"

extern "C" {
#include <jit/jit.h>
#include <optimizer/cost.h>
#include <optimizer/plancat.h>
#include <utils/resowner.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

constexpr std::size_t kMostKeptPlans = 128;

// Planning can run functions, and so come back here.
bool is_planning = false;
get_relation_info_hook_type outer_relation_hook = nullptr;

// On a table of a few rows all indexes cost the same, also one that does not help.
void enlarge_table(PlannerInfo* root, Oid relation, bool is_parent, RelOptInfo* table) {
  constexpr double kRows = 100'000;
  constexpr BlockNumber kPages = 1000;
  if (outer_relation_hook != nullptr) outer_relation_hook(root, relation, is_parent, table);
  if (is_parent || table->tuples >= kRows) return;
  table->tuples = kRows;
  table->pages = std::max(table->pages, kPages);
  for (int i = 0; i < list_length(table->indexlist); ++i) {
    auto* index = static_cast<IndexOptInfo*>(list_nth(table->indexlist, i));
    index->tuples = kRows;
    index->pages = std::max(index->pages, kPages / 2);
  }
}

CachedPlanSource* kept_statement(const std::string& sql, std::span<const Oid> types) {
  static std::map<std::pair<std::string, std::vector<Oid>>, SPIPlanPtr> kept;
  std::pair key(sql, std::vector<Oid>(types.begin(), types.end()));
  auto found = kept.find(key);
  if (found == kept.end()) {
    // A plan that is running outlives its statement.
    while (!is_planning && kept.size() >= kMostKeptPlans) {
      SPIPlanPtr old = kept.extract(kept.begin()).mapped();
      server([&] { SPI_freeplan(old); });
    }
    SPIPlanPtr statement = nullptr;
    with_spi([&] {
      server([&] {
        statement = SPI_prepare(sql.c_str(), static_cast<int>(types.size()), key.second.data());
        if (statement == nullptr || SPI_keepplan(statement) != 0)
          elog(ERROR, "SPI_prepare failed: %s", SPI_result_code_string(SPI_result));
      });
    });
    found = kept.emplace(std::move(key), statement).first;
  }
  return static_cast<CachedPlanSource*>(linitial(SPI_plan_get_plan_sources(found->second)));
}

CachedPlan* generic_plan(CachedPlanSource* statement, Planning planning) {
  const Override nested(is_planning, true);
  const Override no_jit(jit_enabled, false);
  const auto plan = [&] {
    return GetCachedPlan(statement, nullptr, CurrentResourceOwner, nullptr);
  };
  if (planning == Planning::kAsUsual) return server(plan);
  const Override index_scans(enable_indexscan, true);
  const Override no_scans(enable_seqscan, false);
  const Override no_bitmaps(enable_bitmapscan, false);
  const Override no_memos(enable_memoize, false);
  const Override outer_hook(outer_relation_hook, get_relation_info_hook != enlarge_table
                                                     ? get_relation_info_hook
                                                     : outer_relation_hook);
  const Override hook(get_relation_info_hook, &enlarge_table);
  return server(plan);
}

}  // namespace

KeptQuery::KeptQuery(const std::string& sql, std::span<const Oid> parameter_types,
                     Planning planning) {
  const ReadOnlyScope read_only;
  plan_ = generic_plan(kept_statement(sql, parameter_types), planning);
  server([&] {
    sql_ = pstrdup(sql.c_str());
    parameters_ = makeParamList(static_cast<int>(parameter_types.size()));
    for (std::size_t i = 0; i < parameter_types.size(); ++i) {
      parameters_->params[i] = {0, true, PARAM_FLAG_CONST, parameter_types[i]};
    }
  });
}

const PlannedStmt& KeptQuery::plan() const {
  return *static_cast<PlannedStmt*>(linitial(plan_->stmt_list));
}

void KeptQuery::set(std::size_t parameter, Datum value) {
  parameters_->params[parameter].value = value;
  parameters_->params[parameter].isnull = false;
}

void KeptQuery::run() {
  const ReadOnlyScope read_only;
  server([&] {
    if (running_ != nullptr) return ExecutorRewind(running_);
    row_memory_ = AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
    running_ = CreateQueryDesc(const_cast<PlannedStmt*>(&plan()), sql_, GetActiveSnapshot(),
                               InvalidSnapshot, None_Receiver, parameters_, nullptr, 0);
    ExecutorStart(running_, EXEC_FLAG_SKIP_TRIGGERS);
  });
}

bool KeptQuery::fetch(std::uint64_t most, const std::function<void(RowView)>& on_row) {
  const ReadOnlyScope read_only;
  return server([&] {
    MemoryContext outer = CurrentMemoryContext;
    for (; most > 0; --most) {
      MemoryContextSwitchTo(running_->estate->es_query_cxt);
      ResetPerTupleExprContext(running_->estate);
      TupleTableSlot* slot = ExecProcNode(running_->planstate);
      if (TupIsNull(slot)) break;
      slot_getallattrs(slot);
      MemoryContextSwitchTo(row_memory_);
      on_row({slot->tts_values, slot->tts_isnull});
      if (!row_memory_->isReset) MemoryContextReset(row_memory_);
    }
    MemoryContextSwitchTo(outer);
    return most == 0;
  });
}

void KeptQuery::close() {
  server([&] {
    if (running_ != nullptr) {
      ExecutorFinish(running_);
      ExecutorEnd(running_);
      FreeQueryDesc(running_);
    }
    ReleaseCachedPlan(plan_, CurrentResourceOwner);
  });
}

}  // namespace hccc::pg
