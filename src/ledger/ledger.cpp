#include "ledger/ledger.hpp"

#include <array>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"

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

void Period::include(const Decimal& time) {
  if (!time.is_finite()) return;
  if (compare(time, first) < 0) first = time;
  if (compare(time, last) > 0) last = time;
}

bool Ledger::add_values(const RowValues& values) {
  const auto unknown = [&](const std::optional<Decimal>& value) {
    skipped_a_nan_ = skipped_a_nan_ || (value && value->is_nan());
    return !value || value->is_nan();
  };
  if ((rule_.timed && unknown(values.time)) || (rule_.tolerance && unknown(values.amount)) ||
      (rule_.grouped && !values.group)) {
    return false;
  }
  store(values);
  return true;
}

void Ledger::store(const RowValues& values) {
  if (value_count_++ == kMaxLedgerRows) {
    throw Error(sqlstate::kProgramLimit,
                fmt::format("more than {} rows would have to be kept", kMaxLedgerRows),
                "Select a shorter period with " + term::query() + ".");
  }
  if (has_times()) times_.push_back(values.time);
  if (has_amounts()) amounts_.push_back(values.amount);
  if (values.currency != 0 || !currencies_.empty()) {
    if (currencies_.empty()) currencies_ = Buffer<CurrencyId>(value_count_);
    grow_column(currencies_, value_count_);
    currencies_[value_count_ - 1] = values.currency;
  }
  if (has_groups()) {
    grow_column(groups_, value_count_);
    groups_[value_count_ - 1] = *values.group;
  }
  if (has_keys()) {
    keys_.push_back(values.key.value_or(""));
    key_is_null_.push_back(!values.key);
  }
}

void Ledger::add_ends(std::span<const VertexId> ends) {
  grow_column(ends_, end_count_ + ends.size());
  std::ranges::copy(ends, ends_.begin() + end_count_);
  end_count_ += ends.size();
}

void Ledger::append(Edge edge, const RowValues& values, std::uint64_t origin) {
  store(values);
  add_ends(std::array{edge.source, edge.target});
  grow_column(origins_, value_count_);
  origins_[moved_count_++] = origin;
}

void Ledger::keep_only(std::span<const RowNumber> rows, Context& context) {
  Meter meter(context);
  Ledger kept = without_rows();
  for (const RowNumber row : rows) {
    kept.append(*this, row);
    meter.add(16);
  }
  kept.first_unmoved_ = origin(size());
  for (RowNumber row = size(); row < value_count_; ++row) kept.store(values(row));
  *this = std::move(kept);
}

Ledger Ledger::without_rows() const {
  Ledger empty(rule_, extras_);
  empty.skipped_a_nan_ = skipped_a_nan_;
  empty.currency_names_ = currency_names_;
  return empty;
}

void Ledger::forget_origins() {
  origins_ = {};
  moved_count_ = 0;
  first_unmoved_ = 0;
}

Period Ledger::period(Context& context) const {
  Period period;
  Meter meter(context);
  for (RowNumber row = 0; has_times() && row < size(); ++row) {
    if (!times_.is_null(row)) period.include(times_[row]);
    meter.add(8);
  }
  return period;
}

std::size_t Ledger::bytes() const {
  const std::size_t fixed = sizeof(Edge) + (has_times() ? 10 : 0) + (has_amounts() ? 10 : 0) +
                            (has_groups() ? sizeof(VertexId) : 0) + (has_keys() ? 8 : 0) +
                            (currencies_.empty() ? 0 : sizeof(CurrencyId));
  return fixed * value_count_ + keys_.bytes() + sizeof(std::uint64_t) * moved_count_;
}

void Ledger::order_groups(const IdSpace& groups, Context& context) {
  const Buffer<VertexId> place = places_in_order(groups, context);
  Meter meter(context);
  for (RowNumber row = 0; row < value_count_; ++row) {
    groups_[row] = place[groups_[row]];
    meter.add(1);
  }
}

void Ledger::name_currencies(const StringList& names, Context& context) {
  if (names.size() < 2 || !has_amounts()) return;
  Vector<CurrencyId> order = numbers_below(static_cast<CurrencyId>(names.size()), context);
  interruptible_sort(order, context,
                     [&](CurrencyId a, CurrencyId b) { return names[a] < names[b]; });
  Meter meter(context);
  const auto sorted = std::make_shared<StringList>();
  Buffer<CurrencyId> place(order.size());
  for (const CurrencyId currency : order) {
    place[currency] = static_cast<CurrencyId>(sorted->size());
    sorted->push_back(names[currency]);
    meter.add(4);
  }
  if (currencies_.empty()) currencies_ = Buffer<CurrencyId>(value_count_);
  for (RowNumber row = 0; row < value_count_; ++row) {
    currencies_[row] = amounts_.is_null(row) ? 0 : place[currencies_[row]];
    meter.add(1);
  }
  currency_names_ = sorted;
}

RowValues Ledger::values(RowNumber row) const {
  RowValues values;
  if (has_times() && !times_.is_null(row)) values.time = times_[row];
  if (has_amounts() && !amounts_.is_null(row)) values.amount = amounts_[row];
  if (has_keys() && !key_is_null_[row]) values.key = keys_[row];
  if (has_groups()) values.group = groups_[row];
  values.currency = currency(row);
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
  if (first.currency != second.currency) return first.currency < second.currency;
  const int by_amount = display_order(first.amount, second.amount);
  return (by_amount != 0 ? by_amount : display_order(first.time, second.time)) < 0;
}

}  // namespace hccc
