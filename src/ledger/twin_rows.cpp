#include "ledger/twin_rows.hpp"

#include <cmath>

#include "base/sorting.hpp"

namespace hccc {
namespace {

// In days. Nearer twins are paired first, so that a payment that recurs finds its own.
constexpr double kBookingLags[] = {0, 0.5, 1.5, 5};
// How far rates, which are rough, may put the two amounts of one transfer apart.
constexpr double kExchangeSlack = 0.05;
constexpr std::size_t kMostExchangeTries = 64;

// Unknown values are equal, and come last.
double rough_value(const NumberColumn& column, RowNumber row) {
  if (!column.is_known(row)) return HUGE_VAL;
  const Decimal value = column[row];
  if (!value.is_short()) return std::strtod(value.text().c_str(), nullptr);
  const auto digits = static_cast<double>(value.coefficient());
  const double scale = std::pow(10.0, std::abs(value.exponent()));
  if (value.exponent() < 0) return digits / scale;
  return digits == 0 ? 0 : digits * scale;
}

struct Twin {
  RowNumber row;
  // Whether it is the one that comes second: the receiver's row, or the one with a minus.
  bool is_second;
  CurrencyId currency;
  // Without its sign. NaN if it is not known.
  Decimal amount;
  double time;
  bool is_paired = false;
};

// Finds the rows with the same ends and group, where some are second and some are not.
class TwinSearch {
 public:
  TwinSearch(const Ledger& ledger, TimeInDays in_days, Context& context)
      : ledger_(&ledger),
        in_days_(std::move(in_days)),
        context_(&context),
        meter_(context),
        is_dropped_(ledger.size()) {}

  // Passes on the rows of each such link, by currency, amount and time.
  template <class IsSecond, class CurrencyOf, class OnLink>
  void for_each_link(IsSecond is_second, CurrencyOf currency_of, OnLink on_link) {
    const Ledger& ledger = *ledger_;
    const auto ends = [&](RowNumber row) {
      return std::uint64_t{ledger.edge(row).source} << 32 | ledger.edge(row).target;
    };
    const auto group = [&](RowNumber row) { return ledger.group(row); };
    Vector<RowNumber> rows = numbers_below(ledger.size(), *context_);
    if (ledger.has_groups()) sort_by_key(rows, group, *context_);
    sort_by_key(rows, ends, *context_);
    Vector<Twin> link;
    for (std::size_t start = 0, end = 0; start < rows.size(); start = end) {
      std::size_t seconds = 0;
      for (; end < rows.size() && ends(rows[end]) == ends(rows[start]) &&
             group(rows[end]) == group(rows[start]);
           ++end) {
        seconds += is_second(rows[end]) ? 1 : 0;
        meter_.add(8);
      }
      if (seconds == 0 || seconds == end - start) continue;
      link.clear();
      for (const RowNumber row : std::span(rows).subspan(start, end - start)) {
        link.push_back({row, is_second(row), currency_of(row), size_of(row), time_of(row)});
        meter_.add(16);
      }
      std::ranges::sort(link, [&](const Twin& a, const Twin& b) {
        const int by_money = compare_money(a, b);
        return by_money != 0 ? by_money < 0 : is_earlier(a, b);
      });
      on_link(std::span(link));
    }
  }

  template <class OnRun>
  void for_each_amount(std::span<Twin> link, OnRun on_run) {
    for (std::size_t start = 0, end = 0; start < link.size(); start = end) {
      while (end < link.size() && compare_money(link[start], link[end]) == 0) ++end;
      if (end - start > 1) on_run(link.subspan(start, end - start));
    }
  }

  // Of two rows at one time, the second comes first.
  bool is_earlier(const Twin& a, const Twin& b) {
    meter_.add(4);
    if (a.time != b.time) return a.time < b.time;
    if (a.is_second != b.is_second) return a.is_second;
    const int by_amount = compare(a.amount, b.amount);
    return by_amount != 0 ? by_amount < 0 : ledger_->shown_before(a.row, b.row);
  }

  // Pairs each second row with the earliest open first one that is near in time and `suits` it.
  // `twins` are in time order.
  template <class Suits>
  void pair_within(std::span<Twin> twins, double lag, Suits suits) {
    open_.clear();
    for (Twin& twin : twins) {
      if (!twin.is_second && !twin.is_paired) open_.push_back(&twin);
      meter_.add(1);
    }
    std::size_t start = 0;
    for (Twin& second : twins) {
      if (!second.is_second || second.is_paired) continue;
      while (start < open_.size() &&
             (open_[start]->is_paired || open_[start]->time < second.time - lag)) {
        ++start;
      }
      const std::size_t end = std::min(open_.size(), start + kMostExchangeTries);
      for (std::size_t i = start; i < end && open_[i]->time <= second.time + lag; ++i) {
        meter_.add(4);
        if (open_[i]->is_paired || !suits(*open_[i], second)) continue;
        open_[i]->is_paired = second.is_paired = true;
        drop(second);
        break;
      }
    }
  }

  void drop(const Twin& twin) { is_dropped_[twin.row] = true; }

  Vector<RowNumber> remaining_rows() {
    Vector<RowNumber> rows;
    for (RowNumber row = 0; row < ledger_->size(); ++row) {
      if (!is_dropped_[row]) rows.push_back(row);
      meter_.add(1);
    }
    return rows;
  }

 private:
  Decimal size_of(RowNumber row) const {
    if (ledger_->has_amounts() && !ledger_->amounts().is_null(row))
      return without_sign(ledger_->amounts()[row]);
    return unknown_;
  }

  double time_of(RowNumber row) const {
    const double time = ledger_->has_times() ? rough_value(ledger_->times(), row) : 0;
    return std::isfinite(time) ? in_days_(time) : time;
  }

  int compare_money(const Twin& a, const Twin& b) {
    meter_.add(4);
    if (a.currency != b.currency) return a.currency < b.currency ? -1 : 1;
    return compare(a.amount, b.amount);
  }

  const Ledger* ledger_;
  TimeInDays in_days_;
  Context* context_;
  Meter meter_;
  Decimal unknown_ = Decimal::parse("NaN").value();
  Vector<bool> is_dropped_;
  Vector<Twin*> open_;
};

}  // namespace

Vector<RowNumber> rows_without_repeats(const Ledger& ledger, std::span<const StatementLine> lines,
                                       const TimeInDays& in_days, Context& context) {
  TwinSearch search(ledger, in_days, context);
  const auto is_exchanged = [&](const Twin& sent, const Twin& received) {
    if (sent.currency == received.currency) return false;
    if (ledger.has_currencies()) return true;
    const double size = rough_value(ledger.amounts(), sent.row);
    return std::abs(rough_value(ledger.amounts(), received.row) - size) <= kExchangeSlack * size;
  };
  const auto pair = [&](std::span<Twin> twins, const auto& suits) {
    for (const double lag : kBookingLags) search.pair_within(twins, lag, suits);
  };
  search.for_each_link(
      [&](RowNumber row) -> bool { return lines[row].is_incoming; },
      [&](RowNumber row) -> CurrencyId { return lines[row].currency; },
      [&](std::span<Twin> link) {
        search.for_each_amount(link, [&](std::span<Twin> twins) {
          pair(twins, [](const Twin& /*sent*/, const Twin& /*received*/) { return true; });
        });
        if (link.front().currency == link.back().currency) return;
        std::ranges::sort(link,
                          [&](const Twin& a, const Twin& b) { return search.is_earlier(a, b); });
        pair(link, is_exchanged);
      });
  return search.remaining_rows();
}

std::optional<Vector<RowNumber>> rows_without_reversals(const Ledger& ledger, Context& context) {
  const NumberColumn& amounts = ledger.amounts();
  // Only the order of the times matters.
  TwinSearch search(ledger, std::identity(), context);
  Vector<const Twin*> paid;
  bool has_dropped = false;
  const auto take_back = [&](std::span<Twin> twins) {
    paid.clear();
    for (const Twin& twin : twins) {
      if (!std::isfinite(twin.time)) continue;
      if (!twin.is_second) {
        paid.push_back(&twin);
      } else if (!paid.empty()) {
        search.drop(twin);
        search.drop(*paid.back());
        paid.pop_back();
        has_dropped = true;
      }
    }
  };
  search.for_each_link(
      [&](RowNumber row) { return !amounts.is_null(row) && amounts[row].is_negative(); },
      [&](RowNumber row) { return ledger.currency(row); },
      [&](std::span<Twin> link) { search.for_each_amount(link, take_back); });
  return has_dropped ? std::optional(search.remaining_rows()) : std::nullopt;
}

}  // namespace hccc
