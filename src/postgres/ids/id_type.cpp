#include "postgres/ids/id_type.hpp"

#include "postgres/server/cast.hpp"

extern "C" {
#include <catalog/pg_collation.h>
#include <catalog/pg_operator.h>
#include <nodes/makefuncs.h>
#include <parser/parse_coerce.h>
#include <parser/parse_oper.h>
#include <utils/syscache.h>
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

bool have_same_fields(const ColumnType& a, const ColumnType& b) {
  TupleDesc first = lookup_rowtype_tupdesc_noerror(a.type, a.modifier, true);
  TupleDesc second = lookup_rowtype_tupdesc_noerror(b.type, b.modifier, true);
  const auto field_types = [](TupleDesc row) {
    List* types = NIL;
    for (int i = 0; i < row->natts; ++i) {
      if (!TupleDescAttr(row, i)->attisdropped)
        types = lappend_oid(types, TupleDescAttr(row, i)->atttypid);
    }
    return types;
  };
  // Rows of no declared type are checked as they arrive.
  const bool same =
      first == nullptr || second == nullptr || equal(field_types(first), field_types(second));
  if (first != nullptr) ReleaseTupleDesc(first);
  if (second != nullptr) ReleaseTupleDesc(second);
  return same;
}

// InvalidOid if there is no `=` for the two.
Oid comparison_type(const ColumnType& a, const ColumnType& b) {
  if (a.type == b.type) return a.type;
  if (type_is_rowtype(a.type) && type_is_rowtype(b.type)) {
    return have_same_fields(a, b) ? RECORDOID : InvalidOid;
  }
  Operator found = oper(nullptr, list_make1(makeString(pstrdup("="))), a.type, b.type, true, -1);
  if (found == nullptr) return InvalidOid;
  const auto* form = reinterpret_cast<Form_pg_operator>(GETSTRUCT(found));
  const Oid left = form->oprleft;
  const Oid right = form->oprright;
  ReleaseSysCache(found);
  if (IsPolymorphicType(left) || IsPolymorphicType(right)) return InvalidOid;
  // An operator across types, such as integer = bigint, compares in the wider one.
  if (right == TEXTOID || !can_coerce_type(1, &right, &left, COERCION_IMPLICIT)) {
    return can_coerce_type(1, &left, &right, COERCION_IMPLICIT) ? right : InvalidOid;
  }
  return left;
}

Oid comparison_collation(Oid a, Oid b) {
  if (a == InvalidOid || a == DEFAULT_COLLATION_OID) return b != InvalidOid ? b : a;
  if (b == InvalidOid || b == DEFAULT_COLLATION_OID || a == b) return a;
  if (server(
          [&] { return get_collation_isdeterministic(a) && get_collation_isdeterministic(b); })) {
    return a;
  }
  throw Error("42P22", "the source and target columns have collations that disagree on equality",
              "Give both the same collation with COLLATE in the query argument.");
}

}  // namespace

ColumnType row_type(Datum row) {
  const auto* header = reinterpret_cast<HeapTupleHeader>(DatumGetPointer(row));
  return {HeapTupleHeaderGetTypeId(header), HeapTupleHeaderGetTypMod(header), InvalidOid};
}

Datum id_from_text(const char* text, Oid type, int32 modifier) {
  const bool is_integer = type == INT2OID || type == INT4OID || type == INT8OID;
  return server(
      [&] {
        Oid function = InvalidOid;
        Oid parameter = InvalidOid;
        getTypeInputInfo(is_integer ? INT8OID : type, &function, &parameter);
        return OidInputFunctionCall(function, const_cast<char*>(text), parameter, modifier);
      },
      is_integer ? "The ids of these edges are integers."
                 : "Give ids in the type of the source and target columns.");
}

void require_same_fields(const ColumnType& a, const ColumnType& b) {
  if (server([&] { return have_same_fields(a, b); })) return;
  throw Error(sqlstate::kTypeMismatch, "cannot compare ids that are rows with different fields",
              "Cast the fields so that source and target have the same types.");
}

ColumnType common_id_type(const ColumnType& source, const ColumnType& target) {
  const Oid type = server([&] { return comparison_type(source, target); });
  const bool comparable = type != InvalidOid && server([&] {
                            const TypeCacheEntry* entry =
                                lookup_type_cache(type, TYPECACHE_HASH_PROC | TYPECACHE_CMP_PROC);
                            return entry->hash_proc != InvalidOid || entry->cmp_proc != InvalidOid;
                          });
  if (!comparable) {
    const bool differ = source.type != target.type;
    throw Error(
        differ ? sqlstate::kTypeMismatch : sqlstate::kUndefinedFunction,
        "cannot compare ids of type " + type_name(source.type) +
            (differ ? " with ids of type " + type_name(target.type) : ""),
        "Cast both columns to one type that has equality, such as text, in the query argument.");
  }
  Oid collation = server([&] { return get_typcollation(type); });
  if (collation != InvalidOid) {
    const Oid chosen = comparison_collation(source.collation, target.collation);
    if (chosen != InvalidOid) collation = chosen;
  }
  return {type, -1, collation};
}

}  // namespace hccc::pg
