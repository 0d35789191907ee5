// The input row by row, for calls in which repeated edges matter: each row's ends, time, amount,
// currency, group and key.
#pragma once

#include <memory>

#include "ledger/number_column.hpp"
#include "ledger/row_rule.hpp"

namespace hccc {

using CurrencyId = std::uint32_t;

// Unset is NULL, or a column that is not named.
struct RowValues {
  std::optional<Decimal> time;
  std::optional<Decimal> amount;
  std::optional<std::string_view> key;
  // The row's `per` value, numbered like an id.
  std::optional<VertexId> group = {};
  std::optional<double> weight = {};
  // The amount's unit, among those that the ledger is given by name_currencies().
  CurrencyId currency = 0;
};

// What is kept besides the columns that the rule needs. Those decide nothing, and a NULL in them
// skips no row, so every function sees the same rings.
struct LedgerExtras {
  // Whether the caller will show which rows a ring is made of.
  bool shows_hops = false;
  bool times = false;
  bool amounts = false;
  bool keys = false;
  bool keys_are_numbers = false;
};

// The first and the last of some finite times.
struct Period {
  Decimal first = Decimal::infinity(false);
  Decimal last = Decimal::infinity(true);

  bool empty() const { return !first.is_finite(); }
  // Ignores an infinity.
  void include(const Decimal& time);
};

class Ledger {
 public:
  Ledger(RowRule rule, LedgerExtras extras) : rule_(std::move(rule)), extras_(extras) {}

  const RowRule& rule() const { return rule_; }
  bool shows_hops() const { return extras_.shows_hops; }
  bool has_times() const { return extras_.times || rule_.timed; }
  bool has_amounts() const { return extras_.amounts || rule_.tolerance; }
  // Whether the amounts are in several units. Only those of one can be compared or summed.
  bool has_currencies() const { return currency_names_ != nullptr; }
  bool has_groups() const { return rule_.grouped; }
  bool has_keys() const { return extras_.keys; }
  bool keys_are_numbers() const { return extras_.keys_are_numbers; }

  // False if the row must be skipped, because the rule needs a value that is NULL or NaN.
  bool add_values(const RowValues& values);
  bool skipped_a_nan() const { return skipped_a_nan_; }
  // The ends of the rows that add_values took, in the same order, as for EdgeCollector::add. May
  // run on a worker thread beside add_values.
  void add_ends(std::span<const VertexId> ends);
  // Adds a row that another ledger took. Only such rows may come before it.
  void append(Edge edge, const RowValues& values, std::uint64_t origin);
  void append(const Ledger& from, RowNumber row) {
    append(from.edge(row), from.values(row), from.origin(row));
  }
  // Drops the other rows, and frees their memory. Values that wait for their ends stay.
  void keep_only(std::span<const RowNumber> rows, Context& context);
  Ledger without_rows() const;
  // Saves 8 bytes a row. origin() is the row's own number afterwards.
  void forget_origins();
  // Numbers the groups in the order of their values, so that nothing depends on the row order.
  void order_groups(const IdSpace& groups, Context& context);
  // Follows the last row, and does the same for the currencies. `names` is by their present
  // numbers. A single name changes nothing.
  void name_currencies(const StringList& names, Context& context);

  RowNumber size() const { return static_cast<RowNumber>(end_count_ / 2); }
  Edge edge(RowNumber row) const {
    return {ends_[std::size_t{row} * 2], ends_[std::size_t{row} * 2 + 1]};
  }
  // The row's number among all that add_values took, whatever was dropped since.
  std::uint64_t origin(RowNumber row) const {
    return row < moved_count_ ? origins_[row] : first_unmoved_ + (row - moved_count_);
  }
  Period period(Context& context) const;
  // Without the room to grow.
  std::size_t bytes() const;
  const NumberColumn& times() const { return times_; }
  const NumberColumn& amounts() const { return amounts_; }
  VertexId group(RowNumber row) const { return has_groups() ? groups_[row] : 0; }
  // From 0, in the order of the names. 0 for a row without an amount.
  CurrencyId currency(RowNumber row) const { return currencies_.empty() ? 0 : currencies_[row]; }
  CurrencyId currency_count() const {
    return has_currencies() ? static_cast<CurrencyId>(currency_names_->size()) : 1;
  }
  // Empty for the rows that state none, and unless has_currencies().
  std::string_view currency_name(CurrencyId currency) const {
    return has_currencies() ? (*currency_names_)[currency] : std::string_view();
  }
  // The key points into the ledger.
  RowValues values(RowNumber row) const;
  // Of two rows that the rule cannot tell apart, whether `a` is the one to show. If neither is,
  // they look the same.
  bool shown_before(RowNumber a, RowNumber b) const;

 private:
  void store(const RowValues& values);

  RowRule rule_;
  LedgerExtras extras_;
  bool skipped_a_nan_ = false;
  RowNumber value_count_ = 0;
  NumberColumn times_;
  NumberColumn amounts_;
  // Empty while all are 0.
  Buffer<CurrencyId> currencies_;
  std::shared_ptr<const StringList> currency_names_;
  Buffer<VertexId> groups_;
  StringList keys_;
  Vector<bool> key_is_null_;
  // The rows that came through append() have their origins here. The later ones count on.
  Buffer<std::uint64_t> origins_;
  RowNumber moved_count_ = 0;
  std::uint64_t first_unmoved_ = 0;
  alignas(64) Buffer<VertexId> ends_;
  std::size_t end_count_ = 0;
};

}  // namespace hccc
