// Keeps exactly the ring rows of a stream of rows in about time order, wherever its rounds and
// slices are cut. README.md defines those terms, and says why.
#pragma once

#include "cycles/finder.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

class RingRowFilter {
 public:
  // `rule` has a window, and may be looser than the ledger's.
  RingRowFilter(Ledger& open, RowRule rule, CycleRule lengths, Context& context);

  enum class Round {
    // All rows to come are at least as late as the last one.
    kSorted,
    // They are expected to be no earlier than any of the last eighth.
    kRoughlySorted,
    kLast,
  };
  // False if the rows are too far out of order to go on. After an exception, the open ledger is as
  // it was.
  bool run(Round round, VertexId vertex_count);

  bool has_dropped_rows() const { return retired_rows_ > 0; }
  // The number and the times of the rows that have left the open ledger, kept or not.
  std::uint64_t retired_rows() const { return retired_rows_; }
  const Period& period() const { return period_; }
  const Ledger& kept() const { return kept_; }
  Ledger take_kept() { return std::exchange(kept_, kept_.without_rows()); }
  // The rows of the slice that was tried last.
  std::size_t slice_rows() const { return slice_rows_; }

 private:
  RowNumber earliest_from(RowNumber first);
  bool is_sorted();
  Vector<RowNumber> in_time_order(const std::optional<Decimal>& horizon);
  // How many of `by_time` are more than a window before `time`.
  std::size_t count_out_of_reach(std::span<const RowNumber> by_time, const Decimal& time) const;
  void mark_rings(std::span<const RowNumber> by_time, VertexId vertex_count);
  void retire(Vector<RowNumber> rows);

  Ledger* open_;
  RowRule rule_;
  CycleRule lengths_;
  Context* context_;
  Meter meter_;
  Ledger kept_;
  // By row of the open ledger. Between rounds, only for the rows that the last one left there.
  Vector<std::uint8_t> marks_;
  Decimal horizon_ = Decimal::infinity(true);
  Period period_;
  std::uint64_t retired_rows_ = 0;
  std::size_t slice_rows_ = 0;
};

// The ring rows among `rows`, ascending, where only the number of vertices is known.
Vector<RowNumber> ring_rows_among(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                                  CycleRule lengths, VertexId vertex_count, Context& context);

}  // namespace hccc
