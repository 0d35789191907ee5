// The types of columns, and the one in which two id columns are compared.
#pragma once

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

struct ColumnType {
  Oid type;  // never a domain
  int32 modifier;
  Oid collation;
};

// The type that a row carries, which for a row of no declared type only its values know.
ColumnType row_type(Datum row);

// An id that a user gave as text. Integers of every width are read as bigint, so that one which is
// too large for its column is an id that no edge has, and not an error.
Datum id_from_text(const char* text, Oid type, int32 modifier);

// The type and collation in which SQL's `=` compares the two columns. Throws if there is none.
ColumnType common_id_type(const ColumnType& source, const ColumnType& target);

// Throws unless the two row types have fields of the same types.
void require_same_fields(const ColumnType& a, const ColumnType& b);

}  // namespace hccc::pg
