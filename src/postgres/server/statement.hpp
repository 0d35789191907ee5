// SQL text in which $1, $2 and so on stand for terms: expressions that are built here, node by
// node.
//
// A term refers to operators, types and collations by OID. So no search path can change its
// meaning, it needs no right on their schemas, and a user's value in it is never parsed as SQL. The
// statement as a whole still passes the parser, the rewriter and the planner, with their hooks.
#pragma once

#include <functional>
#include <string>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

struct Statement {
  std::string sql;
  List* terms = NIL;
  bool has_conditions = false;

  // Both return the placeholder.
  std::string add_term(Node* term);
  std::string add_value(Oid type, Datum value);
  // Starts or extends a WHERE clause at the end of the text.
  void add_condition(Node* term, bool may_use_index = true);
};

// For SQL that cannot have terms, since a user or another server is to run it.
inline std::string text_literal(const std::string& text) {
  return server([&] { return quote_literal_cstr(text.c_str()); });
}

// Call the rest through server(). The nodes are in the current memory context.

// The parser's setup hook. `terms` are those of the statement.
void use_terms(ParseState* parser, void* terms);

// The column's value, cast to `type`.
Node* column_term(const char* column, Oid type, const char* table = nullptr);
Node* value_term(Oid type, Datum value);
// The executor's parameter, from 0.
Node* parameter_term(std::size_t parameter, Oid type);
Node* operator_term(Oid comparison, Node* left, Node* right);
Node* null_term(Node* value, NullTestType test);
// The type in which an operator takes a value of `type` on its left.
Oid operand_type(Oid comparison, Oid type);

// A copy of the expression, in which `change` has replaced the nodes for which it gives another.
Node* with_nodes_replaced(Node* expression, const std::function<Node*(Node*)>& change);
// A copy of a term that can be evaluated. `resolve` gives the expression for a column.
Node* with_columns_resolved(Node* term, const std::function<Node*(ColumnRef*)>& resolve);

// The server's functions for trees take their callbacks without a prototype before version 16.
template <class Result>
auto tree_callback(Result (*callback)(Node*, void*)) {
#if PG_VERSION_NUM >= 160000
  return callback;
#else
  return reinterpret_cast<Result (*)()>(reinterpret_cast<void (*)()>(callback));
#endif
}

}  // namespace hccc::pg
