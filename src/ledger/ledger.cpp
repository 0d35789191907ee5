#include "ledger/ledger.hpp"

#include "base/error.hpp"
#include "base/sorting.hpp"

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

bool Ledger::add_values(const RowValues& values) {
  const auto unknown = [&](const std::optional<Decimal>& value) {
    skipped_a_nan_ = skipped_a_nan_ || (value && value->is_nan());
    return !value || value->is_nan();
  };
  if ((rule_.timed && unknown(values.time)) || (rule_.tolerance && unknown(values.amount)) ||
      (rule_.grouped && !values.group)) {
    return false;
  }
  if (value_count_++ == kMaxLedgerRows) {
    throw Error(sqlstate::kProgramLimit,
                "more than " + std::to_string(kMaxLedgerRows) + " rows would have to be kept",
                "Select a shorter period with the query argument.");
  }
  if (has_times()) times_.push_back(values.time);
  if (has_amounts()) amounts_.push_back(values.amount);
  if (has_groups()) {
    grow_column(groups_, value_count_);
    groups_[value_count_ - 1] = *values.group;
  }
  if (has_keys()) {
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

void Ledger::order_groups(const IdSpace& groups, Context& context) {
  Vector<VertexId> sorted = numbers_below(groups.size(), context);
  groups.sort(sorted);
  Meter meter(context);
  Buffer<VertexId> place(sorted.size());
  for (VertexId i = 0; i < sorted.size(); ++i) {
    place[sorted[i]] = i;
    meter.add(1);
  }
  for (RowNumber row = 0; row < value_count_; ++row) {
    groups_[row] = place[groups_[row]];
    meter.add(1);
  }
}

RowValues Ledger::values(RowNumber row) const {
  RowValues values;
  if (has_times()) values.time = times_[row];
  if (has_amounts() && !amounts_.is_null(row)) values.amount = amounts_[row];
  if (has_keys() && !key_is_null_[row]) values.key = keys_[row];
  if (has_groups()) values.group = groups_[row];
  return values;
}

bool Ledger::shown_before(RowNumber a, RowNumber b) const {
  if (!shows_hops()) return false;
  const RowValues first = values(a);
  const RowValues second = values(b);
  if (first.key != second.key) {
    if (!first.key || !second.key) return first.key.has_value();
    const int by_number =
        keys_are_numbers() ? display_order(Decimal::parse(*first.key), Decimal::parse(*second.key))
                           : 0;
    return by_number != 0 ? by_number < 0 : *first.key < *second.key;
  }
  const int by_amount = display_order(first.amount, second.amount);
  return (by_amount != 0 ? by_amount : display_order(first.time, second.time)) < 0;
}

}  // namespace hccc
