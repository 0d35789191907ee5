// Takes a host's rows, and keeps of them what the question needs.
#pragma once

#include "api/payment_reader.hpp"
#include "api/rule_options.hpp"
#include "slices/slicer.hpp"

namespace hccc {

// Whether the answer depends on ring rows alone, and those on a window.
bool can_be_sliced(const Analysis& analysis);

inline Notice nothing_read() {
  return {notice_kind::kNothingRead, "no row gives an edge"};
}

// What became of a row.
enum class Taken {
  kNo,
  kYes,
  // The host must pass its target as the source, and its source as the target.
  kTurned,
};

class Intake {
 public:
  // Checks the options against the columns' kinds.
  Intake(const Analysis& analysis, ColumnKinds kinds, const IntervalParser& parse_interval,
         Context& context);

  // Lets a ledger with a window grow beyond the memory cap. Comes before the first row.
  void allow_slices(const Analysis& analysis, SliceHost host);
  // Only a host that can read its rows again is told so. It may then end its scan, and must call
  // restart() and pass all rows again, by ascending time.
  bool wants_time_order() const { return slicer_ && slicer_->wants_time_order(); }
  void restart();

  // Says which values add_values needs, and holds them afterwards.
  const Ledger& ledger() const { return *ledger_; }
  bool has_weights() const { return has_weights_; }
  const PaymentColumns& payment_columns() const { return payment_columns_; }
  // If not, add_values need not be called.
  bool takes_values() const { return keeps_rows_ || reader_; }
  // If not, add_values needs no `booked`.
  bool reads_payments() const { return reader_.has_value(); }
  // The currency that all amounts are in, once the rows are read. Empty unless they name one.
  std::string common_currency() const { return reader_ ? reader_->common_currency() : ""; }

  // For a row that has both its ends. Throws for a bad weight or direction.
  Taken add_values(RowValues values, const BookedValues& booked = {});
  // For a row that lacks an end.
  void skip_row() { ++rows_skipped_; }
  // For a row with an empty list, whose id the host makes a vertex.
  void note_empty_list() { saw_empty_list_ = true; }
  std::uint64_t rows_skipped() const { return rows_skipped_; }
  // Of the notice about them. A row without an end, such as a tree's root, hides no edge.
  const char* skipped_kind() const {
    return skipped_an_edge_ ? notice_kind::kSkippedRows : notice_kind::kRowsWithoutEnd;
  }
  // Both follow finish(), need a ledger, and include the rows that it no longer holds.
  std::uint64_t rows_taken() const;
  Period period() const;
  // Sends the one notice about skipped rows, if there are any.
  void report_skipped_rows() const;
  // Follows the last add_ends. Sends a notice if `where` or empty lists have left no edge, or a
  // list of cycles has none to work on.
  void report_lack_of_edges() const;

  // The ends of the rows that were not skipped, in order: source, target, source and so on. May run
  // on a worker thread beside add_values.
  void add_ends(std::span<const VertexId> ends);
  // Call it every few thousand rows on the context's own thread, while add_ends is not running.
  void compact_if_due(VertexId vertex_count);
  // Follows the last row, and may make it want time order. Only a host that can read again need
  // call it.
  void settle(VertexId vertex_count);
  // Whether some id is both a source and a target.
  bool ends_overlap() const { return ends_overlap_; }
  // Whether there are rows, but no such id.
  bool ends_are_disjoint() const { return !roles_.empty() && !ends_overlap_; }

  // `groups` has numbered the rows' `per` values, if there are any.
  Input finish(const IdSpace& ids, const IdSpace* groups);

 private:
  template <class Body>
  auto growing(Body body);
  Taken skip_edge();
  void finish_payments(Input& input);

  Context* context_;
  Clock::time_point start_ = Clock::now();
  std::shared_ptr<Ledger> ledger_;
  bool has_conditions_;
  bool lists_cycles_;
  bool has_weights_;
  bool keeps_rows_;
  bool collects_edges_;
  // Unless the slicer knows better.
  Shortage shortage_;
  PaymentColumns payment_columns_;
  std::optional<PaymentReader> reader_;
  bool times_are_seconds_;
  std::unique_ptr<Slicer> slicer_;
  Vector<WeightedEdge> weights_;
  std::uint64_t rows_skipped_ = 0;
  bool skipped_an_edge_ = false;
  bool saw_empty_list_ = false;
  alignas(64) EdgeCollector collector_;
  // By vertex, until one has both: 1 for a source, 2 for a target.
  Vector<std::uint8_t> roles_;
  bool ends_overlap_ = false;
};

}  // namespace hccc
