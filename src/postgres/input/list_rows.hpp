// Turns each row with an array at one end into a row for each element.
#pragma once

#include "postgres/input/lone_ids.hpp"
#include "postgres/input/row_source.hpp"
#include "postgres/server/scratch_memory.hpp"

namespace hccc::pg {

// Of an array's elements, without their domain. Any other type stays as it is.
ColumnType element_type(const ColumnType& type);
inline bool is_array(const ColumnType& type) {
  return element_type(type).type != type.type;
}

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
