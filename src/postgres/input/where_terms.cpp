#include "postgres/input/where_terms.hpp"

#include "base/names.hpp"
#include "columns/edge_columns.hpp"
#include "postgres/server/cast.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <access/relation.h>
#include <access/stratnum.h>
#include <nodes/makefuncs.h>
#include <nodes/nodeFuncs.h>
#include <utils/rel.h>
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

Oid compared_type(const Condition& condition, Oid stored) {
  const std::int64_t most =
      stored == INT2OID ? INT16_MAX : (stored == INT4OID ? INT32_MAX : INT64_MAX);
  const bool is_integer = stored == INT2OID || stored == INT4OID || stored == INT8OID;
  return is_integer && condition.exceeds_integers(most) ? NUMERICOID : stored;
}

// Equality for a list. Invalid if the type has no such operator.
Oid operator_for(const Condition& condition, Oid type) {
  const TypeCacheEntry* entry =
      lookup_type_cache(type, TYPECACHE_EQ_OPR | TYPECACHE_LT_OPR | TYPECACHE_BTREE_OPFAMILY);
  if (!condition.is_limit()) return entry->eq_opr;
  if (entry->lt_opr == InvalidOid) return InvalidOid;
  constexpr int16 kStrategies[] = {BTLessStrategyNumber, BTLessEqualStrategyNumber,
                                   BTGreaterEqualStrategyNumber, BTGreaterStrategyNumber};
  const int limit = static_cast<int>(condition.comparison) - static_cast<int>(Comparison::kBelow);
  return get_opfamily_member(entry->btree_opf, entry->btree_opintype, entry->btree_opintype,
                             kStrategies[limit]);
}

// Only where the server enforces it for every row that a SELECT returns.
bool is_never_null(Oid relation, const char* column) {
  if (relation == InvalidOid) return false;
  Relation table = relation_open(relation, NoLock);
  const int place = get_attnum(relation, column) - 1;
  const bool is_enforced =
      table->rd_rel->relkind == RELKIND_PARTITIONED_TABLE ||
      (table->rd_rel->relkind == RELKIND_RELATION && !table->rd_rel->relhassubclass);
#if PG_VERSION_NUM >= 180000
  const bool is_declared =
      TupleDescCompactAttr(table->rd_att, place)->attnullability == ATTNULLABLE_VALID;
#else
  const bool is_declared = TupleDescAttr(table->rd_att, place)->attnotnull;
#endif
  relation_close(table, NoLock);
  return is_enforced && is_declared;
}

Node* joined_terms(BoolExprType kind, List* terms) {
  if (terms == NIL) return makeBoolConst(kind == AND_EXPR, false);
  if (kind != NOT_EXPR && list_length(terms) == 1) return static_cast<Node*>(linitial(terms));
  return reinterpret_cast<Node*>(makeBoolExpr(kind, terms, -1));
}

// One condition whose values have been read. Its functions call the server.
struct TypedCondition {
  const Condition* condition;
  Oid relation;
  const char* identifier;
  Oid stored;
  Oid comparison;
  Oid operand;
  std::span<Datum> values;

  Node* compared_with(Datum value) const {
    return operator_term(comparison, column_term(identifier, operand), value_term(operand, value));
  }
  Node* null_test(NullTestType test) const {
    return null_term(column_term(identifier, stored), test);
  }

  // There are no arrays of arrays.
  Node* matches_a_value() const {
    const Oid array_type = values.size() > 1 ? get_array_type(operand) : InvalidOid;
    if (array_type == InvalidOid) {
      List* terms = NIL;
      for (const Datum value : values) terms = lappend(terms, compared_with(value));
      return joined_terms(OR_EXPR, terms);
    }
    const Datum array = array_datum(values, operand);
    ScalarArrayOpExpr* term = makeNode(ScalarArrayOpExpr);
    term->opno = comparison;
    term->opfuncid = get_opcode(comparison);
    term->useOr = true;
    term->args =
        lappend(list_make1(column_term(identifier, operand)), value_term(array_type, array));
    term->location = -1;
    return reinterpret_cast<Node*>(term);
  }

  Node* term() const {
    const bool is_negated = condition->comparison == Comparison::kNoneOf;
    if (is_negated && values.empty() && condition->lists_null) return null_test(IS_NOT_NULL);
    Node* term = matches_a_value();
    if (is_negated) term = joined_terms(NOT_EXPR, list_make1(term));
    if (!condition->keeps_null()) return term;
    if (!is_negated || !is_never_null(relation, identifier)) {
      term = joined_terms(OR_EXPR, lappend(list_make1(term), null_test(IS_NULL)));
    }
    if (!is_negated || values.size() != 1) return term;
    // The same again as IS DISTINCT FROM, since the planner derives neither form from the other.
    Node* distinct = compared_with(values[0]);
    NodeSetTag(distinct, T_DistinctExpr);
    return joined_terms(AND_EXPR, lappend(list_make1(term), distinct));
  }
};

Node* condition_term(const RowSource& source, std::size_t column, const Condition& condition) {
  const Oid stored = source.type(column).type;
  const Oid type = compared_type(condition, stored);
  const Oid comparison = server([&] { return operator_for(condition, type); });
  const std::string described =
      "column " + in_quotes(source.names()[column]) + " of type " + type_name(stored);
  if (comparison == InvalidOid && !condition.values.empty()) {
    throw Error(sqlstate::kUndefinedFunction,
                "option \"where\" cannot compare " + described + " by " +
                    std::string(sign_of(condition.comparison)),
                "Cast the column, or state the condition, in a view or query.");
  }
  const std::string hint = "Give option \"where\" values that suit " + described + ".";
  std::vector<Datum> values(condition.values.size());
  return server(
      [&] {
        Oid input = InvalidOid;
        Oid parameter = InvalidOid;
        getTypeInputInfo(type, &input, &parameter);
        for (std::size_t i = 0; i < values.size(); ++i) {
          CHECK_FOR_INTERRUPTS();
          values[i] =
              OidInputFunctionCall(input, pstrdup(condition.values[i].c_str()), parameter, -1);
        }
        const Oid operand = values.empty() ? type : operand_type(comparison, type);
        return TypedCondition{&condition, source.relation(), source.identifier(column).c_str(),
                              stored,     comparison,        operand,
                              values}
            .term();
      },
      hint.c_str());
}

}  // namespace

Restriction where_terms(const RowSource& source, std::span<const Condition> conditions) {
  Restriction restriction;
  for (const Condition& condition : conditions) {
    const std::size_t column = find_column(source.names(), condition.column);
    Node* term = condition_term(source, column, condition);
    restriction.conditions = server([&] { return lappend(restriction.conditions, term); });
    restriction.columns.push_back(source.identifier(column));
  }
  return restriction;
}

}  // namespace hccc::pg
