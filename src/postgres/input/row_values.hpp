// The columns that options name, apart from the ends: from SQL values to the engine's.
#pragma once

#include <memory>

#include "api/intake.hpp"
#include "graph/tuple_ids.hpp"
#include "postgres/ids/id_column.hpp"
#include "postgres/input/row_source.hpp"

namespace hccc::pg {

ValueKind value_kind(Oid base_type);

class ValueColumns {
 public:
  // Finds the columns, and reads no row.
  ValueColumns(const RowSource& source, const Options& options, Context& context);

  ColumnKinds kinds() const;
  // Leaves out the columns that the intake does not need.
  void select_for(const Intake& intake);
  // Time, amounts, key, weight, the intake's texts and those of `per`, as far as they are needed.
  const std::vector<Selection>& selection() const { return selection_; }
  // Takes the selected columns of one row. The key lasts until the next call.
  RowValues convert(const Datum* values, const bool* nulls);
  // The rest of that row.
  BookedValues& booked() { return booked_; }
  // The values of `per`, or null.
  const IdSpace* groups() const { return groups_ ? &*groups_ : nullptr; }

  // The type in which times are read.
  Oid time_type() const { return time_.cast_to; }

 private:
  std::string_view key_text(Datum key);
  // Takes the columns of `per`. Unset if one is NULL.
  std::optional<VertexId> group_of(const Datum* values, const bool* nulls);

  const RowSource* source_;
  // `cast_to` is the type that each is read in, and invalid if it is not read.
  Selection time_;
  Selection amount_;
  Selection second_amount_;
  Selection key_;
  std::vector<Selection> per_;
  Selection weight_;
  std::vector<Selection> selection_;
  std::optional<TextCast> key_cast_;
  std::string key_text_;
  std::vector<std::string_view> texts_;
  BookedValues booked_;
  std::vector<std::unique_ptr<IdColumn>> per_values_;
  std::optional<TupleIds> groups_;
  std::vector<VertexId> group_parts_;
  Vector<VertexId> group_ends_;
};

}  // namespace hccc::pg
