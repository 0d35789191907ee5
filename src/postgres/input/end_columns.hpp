// The columns that hold an edge's ends, and the type in which they are compared.
#pragma once

#include "columns/edge_columns.hpp"
#include "postgres/input/row_source.hpp"
#include "postgres/server/call.hpp"

namespace hccc::pg {

class EndColumns {
 public:
  // Sends the notices about other columns that could be meant. For ids of several columns, it adds
  // a column of rows to `rows` for each end. For a statement, it adds to the call's options.
  EndColumns(RowSource& rows, SqlCall& call);

  // The source's own columns.
  const IdColumns& parts() const { return parts_; }
  const ColumnType& type() const { return type_; }
  // The end that is an array of ids: 0 for the source, 1 for the target.
  std::optional<std::size_t> list_end() const { return list_end_; }
  Selection source() const { return source_; }
  Selection target() const { return target_; }

  // The call's options. It first adds the other columns that it detects, and sends their notices.
  const Options& complete_options(const RowSource& rows, SqlCall& call) const;
  // For a live check. Throws if the rows may be statements.
  void refuse_statement() const;
  // Says that no id was both a source and a target.
  void notify_disjoint(const RowSource& rows, const SqlCall& call) const;

 private:
  IdColumns parts_;
  std::optional<Error> refusal_;
  ColumnType type_{};
  std::optional<std::size_t> list_end_;
  Selection source_{};
  Selection target_{};
};

}  // namespace hccc::pg
