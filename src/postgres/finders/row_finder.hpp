// Fetches the rows within a scope: those at given ids through an index, or all of them.
#pragma once

#include <memory>

#include "postgres/finders/row_scope.hpp"

namespace hccc::pg {

// Work is counted in rows of a plain scan.
inline constexpr std::uint64_t kLookUpWork = 12;
inline constexpr std::uint64_t kFetchWork = 2;

// After a server error its own clean-up closes what is open. If OnRow throws, the finder can go on
// from begin(), or be closed.
class RowFinder {
 public:
  // Takes a stored row. What it allocates from the server lasts for that row only.
  using OnRow = std::function<void(RowView)>;
  static constexpr int kRowsAtOnce = 256;

  virtual ~RowFinder() = default;

  virtual bool has_index(Side side) = 0;
  bool has_any_index() { return has_index(kAhead) || has_index(kBack); }
  // The most ids that begin() takes.
  virtual std::size_t ids_at_once() const { return 1024; }
  // `parts` holds each id's parts in turn, and must last until fetch() has returned false.
  virtual void begin(Side side, std::span<const Datum> parts) = 0;
  // Goes on for kRowsAtOnce rows, and returns false if it came to the end instead. The two sides
  // may take turns.
  virtual bool fetch(Side side, const OnRow& on_row) = 0;
  virtual void fetch_all(const OnRow& on_row) = 0;
  // Of the whole table.
  virtual std::uint64_t estimate_rows() = 0;
  virtual void close() = 0;

  // Of begin() and fetch() so far.
  std::uint64_t work() const { return work_; }

 protected:
  std::uint64_t work_ = 0;
};

// Finds rows with queries, as the caller and in the caller's snapshot. So rights, row security and
// the hooks of other extensions apply as in any SQL.
std::unique_ptr<RowFinder> make_query_finder(const RowShape& shape, const Scope& scope);

// The planner's guess, which follows the table's present size.
std::uint64_t estimate_stored_rows(Relation table);

// Tells the caller that the whole table is read, and which indexes to create.
void advise_indexes(const RowShape& shape, const Context& context);

}  // namespace hccc::pg
