// The rows that a live check has fetched. Few of them matter in the end, so their values stay as
// the server gave them until the engine is asked.
#pragma once

#include "postgres/finders/row_shape.hpp"

namespace hccc::pg {

class RowPool {
 public:
  RowPool(const EdgeTable& table, const RowShape& shape, Context& context);

  // False if the row lacks an end, and is left out.
  bool add(const RowView& stored);
  // Gives the rows that were added their numbers and ends. The rest of this class needs that.
  void settle();
  // Keeps the first rows only. Vertices stay.
  void truncate(RowNumber count);
  // Drops the vertices too, and frees all memory.
  void clear();
  // Of ids as text. Leaves out those that no row can have.
  Vector<VertexId> vertices_of(const StringList& ids);

  const RowShape& shape() const { return *shape_; }
  const IdColumn& ids() const { return *ids_; }
  // Whether rows have more than their ends.
  bool has_values() const { return !storage_.empty(); }
  VertexId vertex_count() const { return ids_->space().size(); }
  RowNumber size() const { return static_cast<RowNumber>(ends_.size() / 2); }
  Edge edge(RowNumber row) const {
    return {ends_[2 * std::size_t{row}], ends_[2 * std::size_t{row} + 1]};
  }

  // That of the first of these rows that has one, or invalid.
  TransactionId pending_writer(std::span<const RowNumber> rows) const;

  // The engine's input. Removes from `rows` those that the rule skips, so that the ledger's i-th
  // row is rows[i].
  Input input(Vector<RowNumber>& rows, const Analysis& analysis, Context& context) const;
  // For EdgeTable::read.
  RowScan scan(std::span<const RowNumber> rows) const;

 private:
  struct Storage {
    int16 length;
    bool by_value;
  };
  Datum keep(Datum value, Storage storage);
  void copy_values(RowNumber row, Datum* values, bool* nulls) const;

  const RowShape* shape_;
  Context* context_;
  ColumnType id_type_;
  // Holds what the ids and the values take from the server.
  MemoryContext store_;
  std::unique_ptr<IdColumn> ids_;
  Vector<VertexId> ends_;
  Vector<VertexId> new_ends_;
  // With the rows that are not settled.
  RowNumber added_ = 0;
  // Ascending.
  Vector<std::pair<RowNumber, TransactionId>> pending_writers_;
  // Of the values that follow the ends in an edge row.
  std::vector<Storage> storage_;
  Vector<Datum> values_;
  Vector<bool> nulls_;
  MemoryCharge charge_;
  std::size_t stored_bytes_ = 0;
};

// The rows with which a pool is likely to stay well under the memory cap.
inline std::uint64_t pool_capacity() {
  return memory_available() / 256;
}

// Runs `body`, and returns false if that goes over the memory cap. pool_capacity() cannot foresee
// long ids, so whatever only saves time runs through this. The error stands if `has_other_way` is
// given, and then says no.
bool fits_in_memory(const std::function<void()>& body,
                    const std::function<bool()>& has_other_way = {});

}  // namespace hccc::pg
