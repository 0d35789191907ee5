// The columns that a live check reads, and the way from their stored values to the row that the
// engine takes.
#pragma once

#include <array>

#include "postgres/input/edge_table.hpp"

namespace hccc::pg {

// As SQL spells it.
std::string table_name(Oid table);
// For a message, without its schema.
std::string quoted_name(Oid table);
// That of the type's own order.
Oid btree_family(Oid type);

// A search runs ahead along the edges, and so looks rows up by their source, or back by their
// target.
enum Side : int { kAhead = 0, kBack = 1 };

// Values that someone else owns. Loops over rows pass it by reference, since a copy of one that was
// just filled stalls the processor.
struct RowView {
  const Datum* values;
  const bool* nulls;
  // For a guard: the other transaction that has written the row, if that may yet be rolled back.
  TransactionId pending_writer = InvalidTransactionId;
};

// In the current memory context.
struct RowBuffer {
  explicit RowBuffer(std::size_t width);
  RowView view() const { return {values, nulls}; }

  Datum* values;
  bool* nulls;
};

// A column by which rows are looked up.
struct KeyColumn {
  std::size_t place;  // in a stored row
  ColumnType stored;
  ColumnType compared;
  Oid equals;  // the operator for two values of the compared type
};

// The operator of an index's family that takes a `column_type` on the left, and says what the key's
// own equality does. Invalid if there is none.
Oid equality_in_family(const KeyColumn& key, Oid column_type, Oid family, int strategy);

// A stored row has each column that is in use once, in its own type. An edge row is the
// selection() of the EdgeTable.
class RowShape {
 public:
  RowShape(const EdgeTable& table, const Options& options);

  const RowSource& source() const { return table_->source(); }
  // The source's columns, by place.
  const std::vector<std::size_t>& columns() const { return columns_; }
  const std::string& name(std::size_t place) const { return source().names()[columns_[place]]; }
  // Whether the column can change the answer, and is not merely shown.
  bool decides(std::size_t place) const { return decides_[place]; }

  // The parts of the id by which a side looks rows up.
  const std::vector<KeyColumn>& id(Side side) const { return ids_[side]; }
  const std::vector<KeyColumn>& per() const { return per_; }
  // Set only if there is a window.
  const std::optional<KeyColumn>& time() const { return time_; }

  // Lasts until the next call, or the end of the current memory context.
  RowView edge_row(const RowView& stored) const;
  // Appends the id's parts.
  void split(Datum id, Vector<Datum>& parts) const;
  // Unset for an integer that the columns cannot hold.
  std::optional<Datum> parse_id(const char* text) const;

 private:
  struct Output {
    std::size_t place;
    Cast cast;
  };
  std::size_t place_of(std::size_t column);
  KeyColumn key_column(std::size_t column, const ColumnType& compared);
  Datum join(Side side, const RowView& stored) const;

  const EdgeTable* table_;
  std::vector<std::size_t> columns_;
  std::vector<bool> decides_;
  std::array<std::vector<KeyColumn>, 2> ids_;
  std::array<std::vector<Cast>, 2> id_casts_;
  std::vector<KeyColumn> per_;
  std::optional<KeyColumn> time_;
  std::vector<Output> outputs_;
  // Of an id that has several parts.
  TupleDesc id_row_ = nullptr;
  RowBuffer parts_;
  RowBuffer edge_row_;
};

// A registered row type with fields of these types. `name(i)` is called for each.
TupleDesc make_row_type(std::span<const ColumnType> types,
                        const std::function<std::string(std::size_t)>& name);

}  // namespace hccc::pg
