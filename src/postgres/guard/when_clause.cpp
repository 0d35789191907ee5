#include "postgres/guard/when_clause.hpp"

#include "postgres/guard/row_versions.hpp"

extern "C" {
#include <access/relation.h>
#include <nodes/makefuncs.h>
#include <nodes/nodeFuncs.h>
#include <optimizer/optimizer.h>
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

}  // namespace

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

}  // namespace hccc::pg
