#include <algorithm>
#include <cstring>

#include "postgres/input/row_stream.hpp"
#include "postgres/input/shard_plan.hpp"

extern "C" {
#include <commands/defrem.h>
#include <commands/extension.h>
#include <foreign/foreign.h>
#include <nodes/makefuncs.h>
#include <nodes/nodeFuncs.h>
#include <optimizer/cost.h>
#include <parser/parsetree.h>
}

namespace hccc::pg {
namespace {

// What postgres_fdw keeps in the plan of a table's scan, in every version from 9.6 on.
enum ScanField : int { kRemoteSql, kRetrievedAttributes, kFetchSize, kScanFields };

// Its default makes a round trip for each hundred rows.
constexpr int kDefaultFetchSize = 100;
constexpr int kGoodFetchSize = 10'000;

// The functions in this namespace call the server.

template <class T>
T* copy_of(const T* node) {
  return static_cast<T*>(copyObjectImpl(node));
}

Expr* target_at(const Plan* plan, int position) {
  return static_cast<TargetEntry*>(list_nth(plan->targetlist, position))->expr;
}

// Null if the target is computed.
const Var* column_at(const Plan* plan, int position) {
  const Expr* target = target_at(plan, position);
  return IsA(target, Var) ? reinterpret_cast<const Var*>(target) : nullptr;
}

List* with_target(List* targets, void* expression) {
  const auto number = static_cast<AttrNumber>(list_length(targets) + 1);
  return lappend(targets, makeTargetEntry(static_cast<Expr*>(expression), number, nullptr, false));
}

List* with_part_number(List* targets, std::size_t part) {
  return with_target(targets, value_term(INT4OID, Int32GetDatum(static_cast<int32>(part))));
}

List* retrieved_attributes(const Plan* scan) {
  return static_cast<List*>(
      list_nth(reinterpret_cast<const ForeignScan*>(scan)->fdw_private, kRetrievedAttributes));
}

const char* option_or(const List* options, const char* name, const char* fallback) {
  for (int i = 0; i < list_length(options); ++i) {
    auto* option = static_cast<DefElem*>(list_nth(options, i));
    if (std::strcmp(option->defname, name) == 0) return defGetString(option);
  }
  return fallback;
}

// A wrapper can have any name, so its handler tells.
bool is_scan_of_shard(const ForeignScan& scan) {
  const Oid handler = GetForeignDataWrapper(GetForeignServer(scan.fs_server)->fdwid)->fdwhandler;
  char* library = nullptr;
  char* symbol = nullptr;
  fmgr_symbol(handler, &library, &symbol);
  return symbol != nullptr && std::strcmp(symbol, "postgres_fdw_handler") == 0 &&
         scan.scan.scanrelid > 0 && scan.fdw_scan_tlist == NIL && scan.fdw_exprs == NIL &&
         scan.scan.plan.lefttree == nullptr && list_length(scan.fdw_private) == kScanFields;
}

// Such a plan may leave out a shard only when it runs.
bool prunes_late(const Append& append) {
#if PG_VERSION_NUM >= 180000
  return append.part_prune_index >= 0;
#else
  return append.part_prune_info != nullptr;
#endif
}

Plan* appended(std::span<Plan* const> parts) {
  Append* append = makeNode(Append);
  for (Plan* part : parts) {
    append->appendplans = lappend(append->appendplans, part);
    if (part->async_capable) ++append->nasyncplans;
  }
  const List* targets = parts.front()->targetlist;
  for (int i = 0; i < list_length(targets); ++i) {
    auto* target = static_cast<TargetEntry*>(list_nth(targets, i));
    append->plan.targetlist =
        with_target(append->plan.targetlist, makeVarFromTargetEntry(OUTER_VAR, target));
  }
  append->first_partial_plan = list_length(append->appendplans);
#if PG_VERSION_NUM >= 180000
  append->part_prune_index = -1;
#endif
  return &append->plan;
}

}  // namespace

std::optional<ShardPlan> ShardPlan::of(const Statement& statement, std::size_t watched) {
  if (server([] { return get_extension_oid("postgres_fdw", true); }) == InvalidOid)
    return std::nullopt;
  ShardPlan plan;
  plan.sql_ = statement.sql;
  MemoryContext memory = CurrentMemoryContext;
  inspect_plan(statement, [&](List* queries, const PlannedStmt& planned) {
    if (is_scan_of_tables(planned.planTree) || !has_steady_expressions(queries, planned)) return;
    MemoryContext inner = MemoryContextSwitchTo(memory);
    plan.planned_ = copy_of(&planned);
    MemoryContextSwitchTo(inner);
  });
  if (plan.planned_ == nullptr) return std::nullopt;

  Plan* top = plan.planned_->planTree;
  if (IsA(top, Result) && top->lefttree != nullptr && top->qual == NIL &&
      reinterpret_cast<Result*>(top)->resconstantqual == nullptr) {
    plan.projection_ = top;
  }
  const int width = list_length(top->targetlist);
  for (int position = width - static_cast<int>(watched); position < width; ++position) {
    const Var* column = column_at(top, position);
    if (plan.projection_ != nullptr && column == nullptr) return std::nullopt;
    plan.positions_.push_back(plan.projection_ != nullptr ? column->varattno - 1 : position);
  }
  if (!plan.find_parts(plan.projection_ != nullptr ? top->lefttree : top) || plan.shards_.empty())
    return std::nullopt;
  return plan;
}

bool ShardPlan::find_parts(Plan* plan) {
  server([] { check_stack_depth(); });
  if (IsA(plan, Append)) {
    const auto* append = reinterpret_cast<Append*>(plan);
    for (int i = 0; i < list_length(append->appendplans); ++i) {
      if (!find_parts(static_cast<Plan*>(list_nth(append->appendplans, i)))) return false;
    }
    return !prunes_late(*append);
  }
  parts_.push_back(plan);
  if (IsA(plan, ForeignScan)) return add_shard(parts_.size() - 1);
  return server([&] { return is_scan_of_tables(plan); });
}

bool ShardPlan::add_shard(std::size_t part) {
  const Plan* plan = parts_[part];
  const auto* scan = reinterpret_cast<const ForeignScan*>(plan);
  if (!server([&] { return is_scan_of_shard(*scan); })) return false;
  const Oid table = rt_fetch(scan->scan.scanrelid, planned_->rtable)->relid;
  const List* attributes = retrieved_attributes(plan);
  Shard shard{.part = part,
              .name = server([&] { return get_rel_name(table); }),
              .relation = server([&] {
                const List* options = GetForeignTable(table)->options;
                return quote_qualified_identifier(
                    option_or(options, "schema_name", get_namespace_name(get_rel_namespace(table))),
                    option_or(options, "table_name", get_rel_name(table)));
              }),
              .select = strVal(list_nth(scan->fdw_private, kRemoteSql)),
              .width = static_cast<std::size_t>(list_length(attributes)),
              .is_filtered_here = plan->qual != NIL,
              .columns = {}};
  // The plan shows in no other way that the shard picks some of its rows, perhaps others each time.
  if (shard.select.find(" LIMIT ") != std::string::npos ||
      shard.select.find(" OFFSET ") != std::string::npos) {
    return false;
  }
  for (const int position : positions_) {
    const Var* column = column_at(plan, position);
    if (column == nullptr || column->varattno <= 0) return false;
    const AttrNumber attribute = column->varattno;
    int place = 0;
    while (place < list_length(attributes) && list_nth_int(attributes, place) != attribute) ++place;
    if (place == list_length(attributes)) return false;
    ColumnType type{column->vartype, column->vartypmod, column->varcollid};
    const char* name = server([&] {
      type.type = getBaseTypeAndTypmod(type.type, &type.modifier);
      return option_or(GetForeignColumnOptions(table, attribute), "column_name",
                       get_attname(table, attribute, false));
    });
    shard.columns.push_back({name, static_cast<std::size_t>(place) + 1, type, attribute});
  }
  shards_.push_back(std::move(shard));
  return true;
}

ForeignScan* ShardPlan::sending(const Shard& shard, const std::string& sql,
                                List* attributes) const {
  return server([&] {
    ForeignScan* scan = copy_of(reinterpret_cast<ForeignScan*>(parts_[shard.part]));
    const int size = intVal(list_nth(scan->fdw_private, kFetchSize));
    scan->fdw_private = lappend(lappend(lappend(NIL, makeString(pstrdup(sql.c_str()))), attributes),
                                makeInteger(size == kDefaultFetchSize ? kGoodFetchSize : size));
    scan->scan.plan.async_capable = enable_async_append;
    return scan;
  });
}

void ShardPlan::run(std::span<Plan* const> parts, const Plan* top,
                    const RowSource::OnRow& on_row) const {
  if (parts.empty()) return;
  PlannedStmt planned = *planned_;
  // Statistics would count each run as one of the statement.
  planned.queryId = 0;
  server([&] {
    planned.planTree = appended(parts);
    if (top == nullptr) return;
    Plan* projection = copy_of(top);
    projection->lefttree = std::exchange(planned.planTree, projection);
  });
  stream_plan(&planned, sql_, on_row);
}

std::vector<std::string> ShardPlan::ask(const ShardSql& sql) const {
  std::vector<Plan*> scans;
  for (const Shard& shard : shards_) {
    const std::string question = sql(shard);
    if (question.empty()) continue;
    ForeignScan* scan = sending(shard, question, server([] { return lappend_int(NIL, 1); }));
    // As for an aggregate that a shard computes, the row has a shape of its own.
    server([&] {
      scan->scan.scanrelid = 0;
      scan->scan.plan.qual = scan->fdw_recheck_quals = NIL;
      scan->fsSystemCol = false;
      scan->fdw_scan_tlist = with_target(NIL, makeNullConst(TEXTOID, -1, InvalidOid));
      scan->scan.plan.targetlist = with_part_number(
          with_target(NIL, makeVar(INDEX_VAR, 1, TEXTOID, -1, InvalidOid, 0)), shard.part);
    });
    scans.push_back(&scan->scan.plan);
  }
  std::vector<std::string> answers(parts_.size());
  run(scans, nullptr, [&](const Datum* values, const bool* nulls) {
    if (nulls[0]) return;
    answers[DatumGetInt32(values[1])] = server([&] { return TextDatumGetCString(values[0]); });
  });
  return answers;
}

void ShardPlan::survey(std::span<const std::size_t> columns, const ShardSql& sql,
                       const OnPartRow& on_row) const {
  std::vector<Plan*> scans = parts_;
  for (const Shard& shard : shards_) {
    List* attributes = NIL;
    for (const std::size_t column : columns) {
      attributes = server([&] { return lappend_int(attributes, shard.columns[column].attribute); });
    }
    scans[shard.part] = &sending(shard, sql(shard), attributes)->scan.plan;
  }
  for (std::size_t part = 0; part < scans.size(); ++part) {
    server([&] {
      List* targets = NIL;
      for (const std::size_t column : columns) {
        targets = with_target(targets, target_at(scans[part], positions_[column]));
      }
      scans[part] = copy_of(scans[part]);
      scans[part]->targetlist = with_part_number(targets, part);
    });
  }
  run(scans, nullptr, [&](const Datum* values, const bool* nulls) {
    on_row(DatumGetInt32(values[columns.size()]), values, nulls);
  });
}

void ShardPlan::scan(const ShardSql& sql, const RowSource::OnRow& on_row) const {
  std::vector<Plan*> scans = parts_;
  for (const Shard& shard : shards_) {
    scans[shard.part] =
        &sending(shard, sql(shard), retrieved_attributes(parts_[shard.part]))->scan.plan;
  }
  run(scans, projection_, on_row);
}

}  // namespace hccc::pg
