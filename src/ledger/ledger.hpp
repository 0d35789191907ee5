// The input row by row, for calls in which repeated edges matter: each row's ends, time, amount
// and key.
#pragma once

#include "ledger/number_column.hpp"
#include "ledger/time_rule.hpp"

namespace hccc {

// Unset is NULL, or a column that is not named.
struct RowValues {
  std::optional<Decimal> time;
  std::optional<Decimal> amount;
  std::optional<std::string_view> key;
};

// Whether the caller will show which rows a cycle is made of.
enum class Hops { kHidden, kShown };

// A column that is only shown decides nothing: it is not kept unless hops are shown, and a NULL in
// it skips no row. So every function sees the same cycles.
class Ledger {
 public:
  Ledger(const RowOptions& options, ColumnKinds kinds, const IntervalParser& parse_interval,
         Hops hops);

  const TimeRule& rule() const { return rule_; }
  bool shows_hops() const { return hops_ == Hops::kShown; }
  // Which columns to read. If there is none, Input needs no ledger.
  bool has_times() const { return rule_.ordered; }
  bool has_amounts() const { return has_amounts_; }
  bool has_keys() const { return has_keys_; }
  bool keys_are_numbers() const { return keys_are_numbers_; }

  // False if the row must be skipped, because the rule needs a value that is NULL or NaN.
  bool add_values(const RowValues& values);
  bool skipped_a_nan() const { return skipped_a_nan_; }
  // The ends of the rows that add_values took, in the same order, as for EdgeCollector::add. May
  // run on a worker thread beside add_values.
  void add_ends(std::span<const VertexId> ends);

  RowNumber size() const { return static_cast<RowNumber>(end_count_ / 2); }
  Edge edge(RowNumber row) const {
    return {ends_[std::size_t{row} * 2], ends_[std::size_t{row} * 2 + 1]};
  }
  const NumberColumn& times() const { return times_; }
  const NumberColumn& amounts() const { return amounts_; }
  // The key points into the ledger.
  RowValues values(RowNumber row) const;
  // Of two rows that the rule cannot tell apart, whether `a` is the one to show. If neither is,
  // they look the same.
  bool shown_before(RowNumber a, RowNumber b) const;

 private:
  TimeRule rule_;
  Hops hops_;
  bool has_amounts_;
  bool has_keys_;
  bool keys_are_numbers_;
  bool skipped_a_nan_ = false;
  RowNumber value_count_ = 0;
  NumberColumn times_;
  NumberColumn amounts_;
  StringList keys_;
  Vector<bool> key_is_null_;
  alignas(64) Buffer<VertexId> ends_;
  std::size_t end_count_ = 0;
};

// Sends the one notice about skipped rows, if there are any. `ledger` may be null.
void report_skipped_rows(std::uint64_t count, const Ledger* ledger, const Context& context);

}  // namespace hccc
