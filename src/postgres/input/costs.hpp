// The `costs` argument: rows of (vertex, cost).
#pragma once

#include "postgres/ids/id_column.hpp"
#include "postgres/input/row_source.hpp"

namespace hccc::pg {

class CostTable {
 public:
  // Checks the columns, and reads no row.
  explicit CostTable(Oid relation);

  // By vertex. Rows for ids that no edge has are checked, and otherwise ignored.
  Vector<double> read(const IdColumn& ids, Context& context) const;

 private:
  RowSource source_;
  std::size_t vertex_column_ = 0;
  std::size_t cost_column_ = 1;
};

}  // namespace hccc::pg
