// Reads tables through their access methods, with no query in between. It checks no rights, and
// knows nothing of row security.
#pragma once

#include "postgres/finders/row_finder.hpp"
#include "postgres/guard/index_choice.hpp"
#include "postgres/guard/outcome.hpp"

namespace hccc::pg {

enum class Sight {
  // The rows of the snapshot, without the predicate locks of a serializable transaction.
  kSnapshot,
  // Also those that others were writing when the snapshot was taken, or have written since.
  kWithPending,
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
// For a table whose pending rows the guard cannot see.
[[noreturn]] void refuse_table(Relation table);

class HeapFinder final : public RowFinder {
 public:
  // The tables are locked, and together make one graph. With an `outcome`, it gives only the rows
  // that this admits.
  HeapFinder(const RowShape& shape, const Scope& scope, std::span<const Oid> tables,
             Snapshot snapshot, Sight sight, Outcome* outcome = nullptr);

  bool has_index(Side side) override;
  void begin(Side side, std::span<const Datum> parts) override;
  bool fetch(Side side, const OnRow& on_row) override;
  void fetch_all(const OnRow& on_row) override;
  std::uint64_t estimate_rows() override;
  void close() override;

  // Whether it has given a row that the snapshot lacks.
  bool gave_pending_row() const { return gave_pending_row_; }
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
  void offer_slot(const Table& table, const OnRow& on_row);
  template <class Body>
  auto reading(Body body);

  const RowShape* shape_;
  Scope scope_;
  Snapshot snapshot_;
  Sight sight_;
  Outcome* outcome_;
  std::vector<FmgrInfo*> per_equals_;
  FmgrInfo* time_order_ = nullptr;
  std::vector<Table> tables_;
  std::array<Cursor, 2> cursors_;
  RowBuffer row_;
  MemoryContext row_memory_;
  TupleTableSlot* offered_ = nullptr;
  bool is_at_pending_version_ = false;
  bool gave_pending_row_ = false;
};

}  // namespace hccc::pg
