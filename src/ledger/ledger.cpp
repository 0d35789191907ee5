#include "ledger/ledger.hpp"

#include "base/error.hpp"

namespace hccc {
namespace {

// Rows are numbered and sorted like vertices.
constexpr RowNumber kMaxLedgerRows = kMaxVertices;

// By value, then by the number of places. NULL comes last.
int display_order(const std::optional<Decimal>& a, const std::optional<Decimal>& b) {
  if (!a || !b) return int{b.has_value()} - int{a.has_value()};
  const int by_value = compare(*a, *b);
  return by_value != 0 ? by_value : std::min(b->exponent(), 0) - std::min(a->exponent(), 0);
}

}  // namespace

Ledger::Ledger(const RowOptions& options, ColumnKinds kinds, const IntervalParser& parse_interval,
               Hops hops)
    : rule_(make_time_rule(options, kinds, parse_interval)),
      hops_(hops),
      has_amounts_(options.amount && (shows_hops() || rule_.tolerance)),
      has_keys_(options.key && shows_hops()),
      keys_are_numbers_(kinds.key == ValueKind::kNumber) {}

bool Ledger::add_values(const RowValues& values) {
  const auto unknown = [&](const std::optional<Decimal>& value) {
    skipped_a_nan_ = skipped_a_nan_ || (value && value->is_nan());
    return !value || value->is_nan();
  };
  if ((rule_.ordered && unknown(values.time)) || (rule_.tolerance && unknown(values.amount))) {
    return false;
  }
  if (value_count_++ == kMaxLedgerRows) {
    throw Error(sqlstate::kProgramLimit,
                "more than " + std::to_string(kMaxLedgerRows) + " rows have a time or a key",
                "Select a shorter period with the query argument.");
  }
  if (has_times()) times_.push_back(values.time);
  if (has_amounts_) amounts_.push_back(values.amount);
  if (has_keys_) {
    keys_.push_back(values.key.value_or(""));
    key_is_null_.push_back(!values.key);
  }
  return true;
}

void Ledger::add_ends(std::span<const VertexId> ends) {
  grow_column(ends_, end_count_ + ends.size());
  std::ranges::copy(ends, ends_.begin() + end_count_);
  end_count_ += ends.size();
}

RowValues Ledger::values(RowNumber row) const {
  RowValues values;
  if (has_times()) values.time = times_[row];
  if (has_amounts_ && !amounts_.is_null(row)) values.amount = amounts_[row];
  if (has_keys_ && !key_is_null_[row]) values.key = keys_[row];
  return values;
}

bool Ledger::shown_before(RowNumber a, RowNumber b) const {
  if (!shows_hops()) return false;
  const RowValues first = values(a);
  const RowValues second = values(b);
  if (first.key != second.key) {
    if (!first.key || !second.key) return first.key.has_value();
    const int by_number =
        keys_are_numbers_ ? display_order(Decimal::parse(*first.key), Decimal::parse(*second.key))
                          : 0;
    return by_number != 0 ? by_number < 0 : *first.key < *second.key;
  }
  const int by_amount = display_order(first.amount, second.amount);
  return (by_amount != 0 ? by_amount : display_order(first.time, second.time)) < 0;
}

void report_skipped_rows(std::uint64_t count, const Ledger* ledger, const Context& context) {
  if (count == 0) return;
  const bool nan = ledger != nullptr && ledger->skipped_a_nan();
  context.notice("skipped " + std::to_string(count) + (count == 1 ? " row" : " rows") +
                     (nan ? " with a NULL or NaN" : " with a NULL") + " in a column that is used",
                 "");
}

}  // namespace hccc
