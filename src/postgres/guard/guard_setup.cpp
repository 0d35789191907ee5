#include "postgres/guard/guard_setup.hpp"

#include "base/names.hpp"
#include "postgres/guard/guard_rights.hpp"
#include "postgres/guard/row_versions.hpp"
#include "postgres/live/tracked_vertices.hpp"

extern "C" {
#include <access/relation.h>
#include <nodes/makefuncs.h>
#include <nodes/nodeFuncs.h>
#include <optimizer/optimizer.h>
#include <parser/parse_coerce.h>
#include <utils/guc.h>
#include <utils/rel.h>
}

namespace hccc::pg {
namespace {

// Only a superuser can put an operator into an index's family.
bool is_ordering_or_equality(Oid comparison) {
#if PG_VERSION_NUM >= 180000
  return get_op_index_interpretation(comparison) != NIL;
#else
  return get_op_btree_interpretation(comparison) != NIL;
#endif
}

bool does_more_than_compare(Node* node, void* type) {
  if (node == nullptr || !contain_var_clause(node)) return false;
  switch (nodeTag(node)) {
    case T_Var: {
      const auto* column = reinterpret_cast<Var*>(node);
      return column->varno != PRS2_NEW_VARNO ||
             !is_stored(static_cast<TupleDesc>(type), column->varattno);
    }
    case T_OpExpr:
    case T_DistinctExpr:
      if (!is_ordering_or_equality(reinterpret_cast<OpExpr*>(node)->opno)) return true;
      break;
    case T_ScalarArrayOpExpr:
      if (!is_ordering_or_equality(reinterpret_cast<ScalarArrayOpExpr*>(node)->opno)) return true;
      break;
    case T_List:
    case T_BoolExpr:
    case T_NullTest:
    case T_BooleanTest:
    case T_RelabelType:
    case T_CollateExpr:
      break;
    default:
      return true;
  }
  return expression_tree_walker(node, tree_callback(does_more_than_compare), type);
}

WhenClause when_clause_of(const StoredTrigger& guard) {
  WhenClause when;
  if (*guard.when == '\0') return when;
  Relation table = server([&] { return relation_open(guard.table, AccessShareLock); });
  TupleDesc type = table->rd_att;
  const std::function<Node*(Node*)> by_name = [&](Node* node) -> Node* {
    if (!IsA(node, Var)) return nullptr;
    const FormData_pg_attribute* column =
        TupleDescAttr(type, reinterpret_cast<Var*>(node)->varattno - 1);
    return column_term(NameStr(column->attname), column->atttypid);
  };
  Bitmapset* columns = nullptr;
  server([&] {
    const List* parts = make_ands_implicit(static_cast<Expr*>(stringToNode(guard.when)));
    for (int i = 0; i < list_length(parts); ++i) {
      auto* part = static_cast<Node*>(list_nth(parts, i));
      if (!contain_var_clause(part) || contain_mutable_functions(part) ||
          does_more_than_compare(part, type)) {
        when.is_whole = false;
        continue;
      }
      pull_varattnos(part, PRS2_NEW_VARNO, &columns);
      when.restriction.conditions =
          lappend(when.restriction.conditions, with_nodes_replaced(part, by_name));
    }
  });
  for (int bit = -1; (bit = bms_next_member(columns, bit)) >= 0;) {
    const int number = bit + FirstLowInvalidHeapAttributeNumber;
    when.restriction.columns.emplace_back(NameStr(TupleDescAttr(type, number - 1)->attname));
  }
  server([&] { relation_close(table, NoLock); });
  return when;
}

using Setting = std::pair<const char*, const char*>;

// After an error the server's own clean-up restores them.
void with_settings(std::span<const Setting> settings, const std::function<void()>& body) {
  const int level = NewGUCNestLevel();
  server([&] {
    for (const Setting& setting : settings) {
      if (strcmp(GetConfigOption(setting.first, false, false), setting.second) == 0) continue;
      set_config_option(setting.first, setting.second, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                        true, 0, false);
    }
  });
  body();
  server([&] { AtEOXact_GUC(false, level); });
}

// The clock would let rows become edges, with no write that the guard could check.
void refuse_moving_times(const RowSource& source, const Condition& condition) {
  const Oid type = source.type(find_column(source.names(), condition.column)).type;
  if (server([&] { return TypeCategory(type); }) != TYPCATEGORY_DATETIME) return;
  for (const std::string& value : condition.values) {
    for (const char* word : {"now", "today", "tomorrow", "yesterday"}) {
      if (lower_case(value).find(word) == std::string::npos) continue;
      throw Error(sqlstate::kInvalidParameter,
                  "a guard cannot compare column " + in_quotes(condition.column) + " with " +
                      in_quotes(value),
                  "Give a fixed time, or test a column that a write sets when a row ends.");
    }
  }
}

std::unique_ptr<EdgeTable> open_guarded_table(Oid table, const GuardArgument& argument,
                                              bool advises, SqlCall& call) {
  call.given_options = argument.json;
  call.analysis = argument.analysis;
  // Whether two arrays are ids is asked once, when the guard is created.
  call.analysis.options.set("array_ids", {"true"});
  std::vector<Setting> settings = {{"search_path", "pg_catalog, pg_temp"}};
  if (!advises) settings.emplace_back("client_min_messages", "warning");
  if (call.analysis.options.has("where")) {
    settings.insert(settings.end(), {{"DateStyle", "ISO, MDY"},
                                     {"timezone_abbreviations", "Default"},
                                     {"lc_monetary", "C"},
                                     {"array_nulls", "on"}});
  }
  std::unique_ptr<EdgeTable> edges;
  with_settings(settings,
                [&] { edges = std::make_unique<EdgeTable>(call, RowSource::of_relation(table)); });
  for (const Condition& condition : call.analysis.options.conditions()) {
    refuse_moving_times(edges->source(), condition);
  }
  return edges;
}

}  // namespace

void with_guard_settings(const std::function<void()>& body) {
  constexpr Setting kSettings[] = {{"TimeZone", "UTC"}, {"IntervalStyle", "postgres"}};
  with_settings(kSettings, body);
}

GuardSetup::GuardSetup(FunctionCallInfo fcinfo, const StoredTrigger& trigger, bool advises)
    : guard(trigger),
      call(fcinfo, kCloses),
      argument(guard),
      when(when_clause_of(guard)),
      table(open_guarded_table(guard.table, argument, advises, call)),
      shape(*table, call.analysis.options) {
  table->restrict_to(when.restriction);
}

// As the table's owner, since a writer's own cover would hide one of the same name.
StringList GuardSetup::ignored_ids(bool is_new) const {
  return tracked_vertices(call.analysis.options,
                          {guard.function, owner_of(guard.table), guard.table, !is_new});
}

ColumnNames GuardSetup::end_columns(Side side) const {
  ColumnNames names;
  for (const KeyColumn& part : shape.id(side)) names.push_back(shape.name(part.place));
  return names;
}

void with_setup(FunctionCallInfo fcinfo, const StoredTrigger& guard, bool advises,
                const std::function<void(GuardSetup&)>& use) {
  with_guard_settings([&] {
    GuardSetup setup(fcinfo, guard, advises);
    use(setup);
  });
}

}  // namespace hccc::pg
