// A call's edges: which columns they are in, and reading them into the engine.
#pragma once

#include <memory>

#include "api/edge_columns.hpp"
#include "cover/problem.hpp"
#include "postgres/input/id_column.hpp"
#include "postgres/input/row_values.hpp"
#include "postgres/server/call.hpp"

namespace hccc::pg {

class EdgeTable {
 public:
  // Checks the source and its columns, and reads no row.
  explicit EdgeTable(Call& call, Hops hops = Hops::kHidden);

  // Reads all rows, and the costs if there are any. `look_up` runs while ids can still be found.
  Input load(const std::function<void()>& look_up = {});

  const IdColumn& ids() const { return *ids_; }
  const ValueColumns& values() const { return values_; }
  std::uint64_t rows_skipped() const { return rows_skipped_; }
  double load_ms() const { return load_ms_; }

 private:
  void read_rows(EdgeCollector& collector);

  Call* call_;
  RowSource source_;
  EdgeColumns columns_;
  ValueColumns values_;
  std::unique_ptr<IdColumn> ids_;
  std::uint64_t rows_skipped_ = 0;
  double load_ms_ = 0;
};

}  // namespace hccc::pg
