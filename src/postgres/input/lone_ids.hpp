// The ids of rows that name a vertex and no edge.
#pragma once

#include "postgres/ids/id_column.hpp"

namespace hccc::pg {

// They wait here, since a worker may be interning the ids of the edges.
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

}  // namespace hccc::pg
