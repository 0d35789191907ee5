// Reads tables through their access methods, with no query in between. It checks no rights, and
// knows nothing of row security.
#pragma once

#include "postgres/finders/row_finder.hpp"
#include "postgres/guard/index_choice.hpp"
#include "postgres/guard/row_versions.hpp"

namespace hccc::pg {

// Which versions of rows a finder gives. It takes no predicate locks.
struct Sight {
  Snapshot snapshot;
  // Whether to add those that others were writing when the snapshot was taken, or have written
  // since.
  bool has_pending = true;
  // If valid, pending rows count only if their writer's xid is older.
  TransactionId horizon = InvalidTransactionId;
  // If set, only the rows that it admits count.
  Outcome* outcome = nullptr;
};

// Where a row is stored.
struct RowPlace {
  Oid table;
  BlockNumber block;
  OffsetNumber offset;

  static RowPlace of(const TupleTableSlot* slot);
  friend auto operator<=>(const RowPlace&, const RowPlace&) = default;
};

// The table's number for each place of a stored row, and then for each column of the restriction.
// Throws unless it is a heap table that stores them all.
std::vector<AttrNumber> watched_columns(Relation table, const RowShape& shape);

class HeapFinder final : public RowFinder {
 public:
  // The tables are locked, and together make one graph.
  HeapFinder(const RowShape& shape, const Scope& scope, std::span<const Oid> tables, Sight sight);

  bool has_index(Side side) override;
  void begin(Side side, std::span<const Datum> parts) override;
  bool fetch(Side side, const OnRow& on_row) override;
  void fetch_all(const OnRow& on_row) override;
  std::uint64_t estimate_rows() override;
  void close() override;

  // Inside OnRow: the row's place, if this transaction wrote it.
  std::optional<RowPlace> own_place() const;

 private:
  struct Table {
    Relation relation;
    std::vector<AttrNumber> attributes;
    AttrNumber last_attribute;
    RowTest test;
    TupleTableSlot* slot;
    // What the access methods are to return.
    Snapshot versions;
    std::array<IndexChoice, 2> indexes;
    std::array<IndexScanDesc, 2> scans;
    TableScanDescData* whole_scan;
  };
  // Each table in turn is asked for each id.
  struct Cursor {
    std::span<const Datum> parts;
    std::size_t table = 0;
    std::size_t next_part = 0;
    bool is_scanning = false;
  };

  void look_up(Table& table, Side side, const Datum* id);
  bool is_in_scope() const;
  bool take_values(const Table& table, bool is_pending);
  bool counts_as_pending(TransactionId writer) const;
  void offer_slot(const Table& table, const OnRow& on_row);
  template <class Body>
  auto reading(Body body);

  const RowShape* shape_;
  Scope scope_;
  Sight sight_;
  std::vector<FmgrInfo*> per_equals_;
  FmgrInfo* time_order_ = nullptr;
  std::vector<Table> tables_;
  std::array<Cursor, 2> cursors_;
  RowBuffer row_;
  MemoryContext row_memory_;
  TupleTableSlot* offered_ = nullptr;
  bool is_at_pending_version_ = false;
};

}  // namespace hccc::pg
