// Turns each row with an array at one end into a row for each element.
#pragma once

#include "postgres/ids/id_column.hpp"
#include "postgres/input/row_source.hpp"
#include "postgres/server/scratch_memory.hpp"

namespace hccc::pg {

// Of an array's elements, without their domain. Any other type stays as it is.
ColumnType element_type(const ColumnType& type);

class ListRows {
 public:
  // `end` is 0 for the source and 1 for the target. The rows have `width` columns.
  ListRows(std::size_t end, std::size_t width, const ColumnType& id_type, Context& context);

  // A NULL array, and a NULL element, give a row with that end NULL. An empty array gives none.
  void spread(const Datum* values, const bool* nulls, const RowSource::OnRow& on_row);
  // For a row that spread() is passing on: true the first time that it is asked about an array.
  bool claim_row() { return !std::exchange(is_claimed_, true); }

  // Follows the last row. Adds the other ends of the empty arrays, and says if there were any.
  bool add_lone_ids(IdColumn& ids);

 private:
  std::size_t end_;
  Context* context_;
  std::vector<Datum> values_;
  std::unique_ptr<bool[]> nulls_;
  ArrayMetaState element_{};
  ScratchMemory scratch_;
  bool is_claimed_ = false;
  // They wait here, since a worker may be interning the ids of the edges.
  std::unique_ptr<IdColumn> lone_ids_;
  Vector<VertexId> unused_ends_;
};

}  // namespace hccc::pg
