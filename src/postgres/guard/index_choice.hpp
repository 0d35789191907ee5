// Which of a table's indexes finds the rows at an id, and with which conditions.
#pragma once

#include "postgres/finders/row_scope.hpp"

extern "C" {
#include <access/genam.h>
}

namespace hccc::pg {

struct IndexChoice {
  // Open, or null if no index serves.
  Relation index = nullptr;
  std::vector<ScanKeyData> keys;
  // By key: the part of the id that is its argument, or -1 if the scope has given it one.
  std::vector<int> parts;
};

// For each side, the B-tree or hash index whose leading columns narrow the rows most. `attributes`
// has the table's number for each place of a stored row. A partial index serves if it holds all
// rows that `test` admits.
std::array<IndexChoice, 2> choose_indexes(Relation table, std::span<const AttrNumber> attributes,
                                          const RowShape& shape, const Scope& scope,
                                          const RowTest& test);

// Whether two strings are equal in one of the collations exactly if they are in the other.
bool agree_on_equality(Oid a, Oid b);

}  // namespace hccc::pg
