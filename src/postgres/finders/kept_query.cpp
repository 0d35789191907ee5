#include <map>
#include <tuple>

#include "base/override.hpp"
#include "postgres/finders/kept_query.hpp"
#include "postgres/server/spi.hpp"

extern "C" {
#include <jit/jit.h>
#include <optimizer/cost.h>
#include <optimizer/plancat.h>
#include <optimizer/planner.h>
#include <parser/analyze.h>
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

struct KeptStatement {
  SPIPlanPtr plan;
  // The server parses the statement again after a change, and then needs its terms.
  List* terms;
};

CachedPlanSource* source_of(SPIPlanPtr plan) {
  return static_cast<CachedPlanSource*>(linitial(SPI_plan_get_plan_sources(plan)));
}

KeptStatement keep_statement(const Statement& statement) {
  MemoryContext memory = server([] {
    return AllocSetContextCreate(CurrentMemoryContext, "hccc terms", ALLOCSET_SMALL_SIZES);
  });
  KeptStatement kept{};
  server([&] {
    MemoryContext outer = MemoryContextSwitchTo(memory);
    kept.terms = static_cast<List*>(copyObjectImpl(statement.terms));
    MemoryContextSwitchTo(outer);
  });
  with_spi([&] {
    kept.plan = prepare({statement.sql, kept.terms});
    server([&] {
      SPI_keepplan(kept.plan);
      MemoryContextSetParent(memory, source_of(kept.plan)->context);
    });
  });
  return kept;
}

CachedPlanSource* kept_statement(const Statement& statement) {
  // An extension that is loaded later gets to see the statement too.
  using Key = std::tuple<std::string, Oid, void*, void*>;
  static std::multimap<Key, KeptStatement> kept;
  Key key(statement.sql, GetUserId(), reinterpret_cast<void*>(post_parse_analyze_hook),
          reinterpret_cast<void*>(planner_hook));
  for (auto [at, end] = kept.equal_range(key); at != end; ++at) {
    const KeptStatement& found = at->second;
    if (server([&] { return equal(found.terms, statement.terms); })) return source_of(found.plan);
  }
  // A plan that is running outlives its statement.
  while (!is_planning && kept.size() >= kMostKeptPlans) {
    SPIPlanPtr old = kept.extract(kept.begin()).mapped().plan;
    server([&] { SPI_freeplan(old); });
  }
  return source_of(kept.emplace(std::move(key), keep_statement(statement))->second.plan);
}

// Without `values`, the plan serves any.
CachedPlan* plan_for(CachedPlanSource* statement, ParamListInfo values, Planning planning) {
  const Override nested(is_planning, true);
  const Override no_jit(jit_enabled, false);
  const Override mode(plan_cache_mode,
                      values != nullptr ? int{PLAN_CACHE_MODE_FORCE_CUSTOM_PLAN} : plan_cache_mode);
  const auto plan = [&] { return GetCachedPlan(statement, values, CurrentResourceOwner, nullptr); };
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

KeptQuery::KeptQuery(const Statement& statement, const QueryParameters& parameters,
                     Planning planning) {
  server([&] {
    sql_ = pstrdup(statement.sql.c_str());
    parameters_ = makeParamList(static_cast<int>(parameters.types.size()));
    for (std::size_t i = 0; i < parameters.types.size(); ++i) {
      const Oid type = parameters.types[i];
      parameters_->params[i] =
          i < parameters.values.size()
              ? ParamExternData{parameters.values[i], false, PARAM_FLAG_CONST, type}
              : ParamExternData{0, true, 0, type};
    }
  });
  const ReadOnlyScope read_only;
  plan_ = plan_for(kept_statement(statement), parameters.are_planned_for ? parameters_ : nullptr,
                   planning);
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

void KeptQuery::read_all(const std::function<void(RowView)>& on_row) {
  run();
  try {
    fetch(UINT64_MAX, on_row);
  } catch (const Error&) {
    close();
    throw;
  }
  close();
}

}  // namespace hccc::pg
