#include <utility>

#include "postgres/server/cast.hpp"

extern "C" {
#include <nodes/makefuncs.h>
#include <optimizer/optimizer.h>
#include <parser/parse_coerce.h>
#include <parser/parse_collate.h>
}

namespace hccc::pg {

std::string type_name(Oid type) {
  return server([&] { return format_type_be(type); });
}

Cast::Cast(Oid from, Oid to, std::string hint) : hint_(std::move(hint)) {
  if (from == to) return;
  server(
      [&] {
        CaseTestExpr* input = makeNode(CaseTestExpr);
        input->typeId = from;
        input->typeMod = -1;
        input->collation = get_typcollation(from);
        // A row of no declared type casts to a table's type only through its text.
        const bool through_text = from == RECORDOID && type_is_rowtype(to);
        Node* node = reinterpret_cast<Node*>(input);
        const auto cast_node = [&](Oid source, Oid target) {
          node = coerce_to_target_type(nullptr, node, source, target, -1, COERCION_EXPLICIT,
                                       COERCE_EXPLICIT_CAST, -1);
        };
        if (through_text) cast_node(from, TEXTOID);
        cast_node(through_text ? TEXTOID : from, to);
        if (node == nullptr) return;
        assign_expr_collations(nullptr, node);
        expression_ = ExecInitExpr(expression_planner(reinterpret_cast<Expr*>(node)), nullptr);
        context_ = CreateStandaloneExprContext();
      },
      hint_.c_str());
  if (expression_ == nullptr) {
    throw Error(sqlstate::kCannotCoerce,
                "cannot cast ids of type " + type_name(from) + " to " + type_name(to), hint_);
  }
}

Datum Cast::operator()(Datum value) const {
  if (expression_ == nullptr) return value;
  context_->caseValue_datum = value;
  context_->caseValue_isNull = false;
  bool is_null = false;
  const Datum result = server([&] { return ExecEvalExpr(expression_, context_, &is_null); },
                              hint_.empty() ? nullptr : hint_.c_str());
  if (is_null) throw Error(sqlstate::kNullNotAllowed, "the cast of an id gave NULL", hint_);
  return result;
}

const char* TextCast::operator()(Datum value) const {
  const Datum converted = cast_(value);
  return server([&] { return TextDatumGetCString(converted); });
}

}  // namespace hccc::pg
