// Rows that are not one edge each: those with an array at one end, and those with only one end.
#pragma once

#include "postgres/ids/id_column.hpp"
#include "postgres/input/row_source.hpp"
#include "postgres/server/scratch_memory.hpp"

namespace hccc::pg {

// Of an array's elements, without their domain. Any other type stays as it is.
ColumnType element_type(const ColumnType& type);
inline bool is_array(const ColumnType& type) {
  return element_type(type).type != type.type;
}

// The ids of rows that name a vertex and no edge. They wait here, since a worker may be interning
// the ids of the edges.
class LoneIds {
 public:
  LoneIds(const ColumnType& type, Context& context)
      : context_(&context), ids_(make_id_column(type, context)) {}

  void add(Datum id) {
    ids_->stage(id, id);
    ids_->intern_staged(unused_ends_);
  }
  // Follows the last row. Says whether there were any.
  bool move_to(IdColumn& ids);

 private:
  Context* context_;
  std::unique_ptr<IdColumn> ids_;
  Vector<VertexId> unused_ends_;
};

// Turns each row with an array into a row for each element.
class ListRows {
 public:
  // `end` is 0 for the source and 1 for the target. The rows have `width` columns.
  ListRows(std::size_t end, std::size_t width, const ColumnType& id_type, LoneIds& lone_ids);

  // A NULL array, and a NULL element, give a row with that end NULL. An empty array gives none,
  // and its other end goes to the lone ids.
  void spread(const Datum* values, const bool* nulls, const RowSource::OnRow& on_row);
  // For a row that spread() is passing on: true the first time that it is asked about an array.
  bool claim_row() { return !std::exchange(is_claimed_, true); }

 private:
  std::size_t end_;
  LoneIds* lone_ids_;
  std::vector<Datum> values_;
  std::unique_ptr<bool[]> nulls_;
  ArrayMetaState element_{};
  ScratchMemory scratch_;
  bool is_claimed_ = false;
};

}  // namespace hccc::pg
