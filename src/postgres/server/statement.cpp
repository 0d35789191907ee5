#include <utility>

#include "postgres/server/statement.hpp"

extern "C" {
#include <nodes/makefuncs.h>
#include <nodes/nodeFuncs.h>
#include <parser/parse_coerce.h>
#include <parser/parse_expr.h>
}

namespace hccc::pg {
namespace {

using NodeChange = std::function<Node*(Node*)>;

// The server's frames lie between this and its caller, so the changes throw nothing.
Node* replace_nodes(Node* node, void* change) {
  if (node == nullptr) return nullptr;
  if (Node* other = (*static_cast<const NodeChange*>(change))(node)) return other;
  return expression_tree_mutator(node, tree_callback(replace_nodes), change);
}

// Null makes the parser say that there is no such parameter.
Node* resolve_placeholder(ParseState* parser, ParamRef* placeholder) {
  const auto* terms = static_cast<const List*>(parser->p_ref_hook_state);
  if (placeholder->number < 1 || placeholder->number > list_length(terms)) return nullptr;
  return with_columns_resolved(
      static_cast<Node*>(list_nth(terms, placeholder->number - 1)), [parser](ColumnRef* column) {
        return transformExpr(parser, reinterpret_cast<Node*>(column), parser->p_expr_kind);
      });
}

}  // namespace

std::string Statement::add_term(Node* term) {
  terms = server([&] { return lappend(terms, term); });
  return "$" + std::to_string(list_length(terms));
}

std::string Statement::add_value(Oid type, Datum value) {
  return add_term(server([&] { return value_term(type, value); }));
}

void Statement::add_condition(Node* term, bool may_use_index) {
  const std::string placeholder = add_term(term);
  sql += std::exchange(has_conditions, true) ? " AND " : " WHERE ";
  sql += may_use_index ? placeholder : "CASE WHEN " + placeholder + " THEN true END";
}

void use_terms(ParseState* parser, void* terms) {
  parser->p_paramref_hook = resolve_placeholder;
  parser->p_ref_hook_state = terms;
}

Node* column_term(const char* column, Oid type, const char* table) {
  ColumnRef* reference = makeNode(ColumnRef);
  if (table != nullptr) reference->fields = list_make1(makeString(pstrdup(table)));
  reference->fields = lappend(reference->fields, makeString(pstrdup(column)));
  reference->location = -1;
  TypeCast* cast = makeNode(TypeCast);
  cast->arg = reinterpret_cast<Node*>(reference);
  cast->typeName = makeTypeNameFromOid(type, -1);
  return reinterpret_cast<Node*>(cast);
}

Node* value_term(Oid type, Datum value) {
  int16 length = 0;
  bool by_value = false;
  get_typlenbyval(type, &length, &by_value);
  return reinterpret_cast<Node*>(
      makeConst(type, -1, get_typcollation(type), length, value, false, by_value));
}

Node* parameter_term(std::size_t parameter, Oid type) {
  Param* node = makeNode(Param);
  node->paramkind = PARAM_EXTERN;
  node->paramid = static_cast<int>(parameter + 1);
  node->paramtype = type;
  node->paramtypmod = -1;
  node->paramcollid = get_typcollation(type);
  node->location = -1;
  return reinterpret_cast<Node*>(node);
}

Node* operator_term(Oid comparison, Node* left, Node* right) {
  Expr* term = make_opclause(comparison, BOOLOID, false, reinterpret_cast<Expr*>(left),
                             reinterpret_cast<Expr*>(right), InvalidOid, InvalidOid);
  set_opfuncid(reinterpret_cast<OpExpr*>(term));
  return reinterpret_cast<Node*>(term);
}

Node* null_term(Node* value, NullTestType test) {
  NullTest* node = makeNode(NullTest);
  node->arg = reinterpret_cast<Expr*>(value);
  node->nulltesttype = test;
  node->location = -1;
  return reinterpret_cast<Node*>(node);
}

Oid operand_type(Oid comparison, Oid type) {
  Oid left = InvalidOid;
  Oid right = InvalidOid;
  op_input_types(comparison, &left, &right);
  return IsPolymorphicType(left) || left == RECORDOID ? type : left;
}

Node* with_nodes_replaced(Node* expression, const NodeChange& change) {
  return replace_nodes(expression, const_cast<NodeChange*>(&change));
}

Node* with_columns_resolved(Node* term, const std::function<Node*(ColumnRef*)>& resolve) {
  return with_nodes_replaced(term, [&resolve](Node* node) -> Node* {
    if (!IsA(node, TypeCast)) return nullptr;
    const auto* cast = reinterpret_cast<TypeCast*>(node);
    Node* column = resolve(static_cast<ColumnRef*>(copyObjectImpl(cast->arg)));
    Node* value = coerce_to_target_type(nullptr, column, exprType(column), cast->typeName->typeOid,
                                        -1, COERCION_EXPLICIT, COERCE_IMPLICIT_CAST, -1);
    if (value == nullptr) {
      ereport(ERROR, errcode(ERRCODE_CANNOT_COERCE),
              errmsg_internal("cannot cast type %s to %s", format_type_be(exprType(column)),
                              format_type_be(cast->typeName->typeOid)));
    }
    return value;
  });
}

}  // namespace hccc::pg
