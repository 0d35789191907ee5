// Reads tables through their access methods, with no query in between. It checks no rights, and
// knows nothing of row security.
#pragma once

#include "postgres/guard/index_choice.hpp"
#include "postgres/live/row_finder.hpp"

namespace hccc::pg {

enum class Sight {
  // The rows of the snapshot.
  kVisible,
  // The same, without the predicate locks of a serializable transaction.
  kSettled,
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

// Whether HeapFinder can read the table. Call it through server().
bool stores_columns(Relation table, const RowShape& shape);

// The table's number for each place of a stored row.
std::vector<AttrNumber> attributes_of(Relation table, const RowShape& shape);

class HeapFinder final : public RowFinder {
 public:
  // The tables are locked, and together make one graph.
  HeapFinder(const RowShape& shape, const Scope& scope, std::span<const Oid> tables,
             Snapshot snapshot, Sight sight);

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
    TupleTableSlot* slot;
    // What the access methods are to return.
    Snapshot versions;
    std::array<IndexChoice, 2> indexes;
    std::array<IndexScanDesc, 2> scans;
    ::Buffer visibility_page;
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
  bool offer_next(Table& table, Side side, const OnRow& on_row);
  void offer_slot(const Table& table, const OnRow& on_row);
  bool offer_row(const OnRow& on_row);

  const RowShape* shape_;
  Scope scope_;
  Snapshot snapshot_;
  Sight sight_;
  FmgrInfo* per_equals_ = nullptr;
  FmgrInfo* time_order_ = nullptr;
  std::vector<Table> tables_;
  std::array<Cursor, 2> cursors_;
  RowBuffer row_;
  MemoryContext row_memory_;
  TupleTableSlot* offered_ = nullptr;
  bool gave_pending_row_ = false;
};

}  // namespace hccc::pg
