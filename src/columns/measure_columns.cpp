#include "columns/measure_columns.hpp"

#include <algorithm>

#include "columns/column_words.hpp"

namespace hccc {
namespace {

// Words for when a row happened, and for what it was.
constexpr std::string_view kTimeWords =
    "time timestamp ts date datetime datum epoch unixtime step day at";
constexpr std::string_view kEventWords =
    "sent transaction trans tx txn tran booked booking posted posting executed execution paid "
    "payment transfer transferred trade traded event occurred block";
// When the row was stored, which is better than no time.
constexpr std::string_view kStorageWords =
    "updated modified changed loaded load imported ingested inserted synced etl";
// Times of something else, and numbers that are no time.
constexpr std::string_view kOtherTimeWords =
    "birth birthday born dob opened opening closed joined registered signup expiry expires "
    "expiration due deleted cancelled canceled valid until last since zone duration elapsed week "
    "month hour id count amount amt price value balance rate";

constexpr std::string_view kAmountWords = "amount amt betrag montant importe monto valor";
constexpr std::string_view kValueWords =
    "value sum total price volume vol notional turnover proceeds wei";
// Beside what a whole trade is worth, a price is that of one unit.
constexpr std::string_view kWholeTradeWords = "volume vol notional turnover proceeds";
constexpr std::string_view kUnitPriceWords = "unit per each avg average";
// An amount in one currency compares better than one as it was paid.
constexpr std::string_view kOneCurrencyWords = "usd eur gbp chf base converted reporting";
constexpr std::string_view kQuantityWords = "quantity qty shares units";
constexpr std::string_view kOtherNumberWords =
    "fee fees gas tax vat commission discount balance oldbalance newbalance limit rate ratio score "
    "rating risk percent pct probability lat lon lng latitude longitude id count date time "
    "timestamp ts step 24h supply";

// Both say how well a column suits, of which 0 is not at all.
int fit_as_time(const ColumnWords& words, std::size_t column, ValueKind kind) {
  const auto has = [&](std::string_view list) { return words.has_any(column, list); };
  // A value date is the day from which a payment counts.
  const bool is_value_date = has("value") && has("date");
  if (kind == ValueKind::kOther || (has(kOtherTimeWords) && !is_value_date)) return 0;
  if (kind == ValueKind::kNumber && !has(kTimeWords)) {
    return has("block") && words.has_only(column, "block number height") ? 1 : 0;
  }
  if (has(kStorageWords)) return 2;
  const bool is_of_event = has(kEventWords) || words.has_only(column, kTimeWords);
  const int by_kind = kind == ValueKind::kTimestamp ? 2 : (kind == ValueKind::kDate ? 1 : 0);
  return (is_of_event ? 6 : 3) + by_kind;
}

bool names_a_whole_trade(const ColumnWords& words, std::size_t column) {
  if (words.has_any(column, kOtherNumberWords)) return false;
  return words.has_any(column, kWholeTradeWords) ||
         (words.has_any(column, "value total sum") &&
          words.has_only(column, "value total sum price trade order net gross in usd eur gbp chf"));
}

int fit_as_amount(const ColumnWords& words, std::size_t column, bool has_fractions,
                  bool has_whole_trade) {
  const auto has = [&](std::string_view list) { return words.has_any(column, list); };
  // As in "Total (incl. VAT)" or "Amount (net of fees)".
  const bool says_what_counts =
      has("incl including excl excluding after before less") || (has("net") && has("of"));
  const bool is_qualified =
      says_what_counts && (has(kAmountWords) || has(kValueWords)) && !has("balance");
  if (has(kOtherNumberWords) && !is_qualified) return 0;
  if (has("price") && !has("total") && !has(kAmountWords) &&
      (has_whole_trade || has(kUnitPriceWords))) {
    return 3;
  }
  if (has(kOneCurrencyWords)) return has(kAmountWords) ? 7 : (has(kValueWords) ? 6 : 3);
  if (has(kAmountWords)) return 5;
  if (has(kValueWords)) return 4;
  if (has(kQuantityWords)) return 2;
  return has_fractions ? 1 : 0;
}

std::vector<std::size_t> by_falling_fit(std::size_t count,
                                        const std::function<int(std::size_t)>& fit_of) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < count; ++column) {
    if (fit_of(column) > 0) columns.push_back(column);
  }
  std::ranges::stable_sort(columns, std::greater(), fit_of);
  return columns;
}

}  // namespace

std::vector<std::size_t> likely_times(const ColumnFacts& facts, const KindOfColumn& kind_of) {
  const ColumnWords words(facts.names);
  return by_falling_fit(facts.names.size(), [&](std::size_t column) {
    return fit_as_time(words, column, kind_of(column));
  });
}

std::vector<std::size_t> likely_amounts(const ColumnFacts& facts, const KindOfColumn& kind_of) {
  const ColumnWords words(facts.names);
  bool has_whole_trade = false;
  for (std::size_t column = 0; column < facts.names.size() && !has_whole_trade; ++column)
    has_whole_trade = kind_of(column) == ValueKind::kNumber && names_a_whole_trade(words, column);
  return by_falling_fit(facts.names.size(), [&](std::size_t column) {
    if (kind_of(column) != ValueKind::kNumber) return 0;
    // A number can be an id unless it has a fraction.
    return fit_as_amount(words, column, !facts.has_id_type(column), has_whole_trade);
  });
}

void pass_over_empty(const ColumnFacts& facts, std::vector<std::size_t>& likeliest_first) {
  if (likeliest_first.size() < 2 || !facts.has_values) return;
  const auto first = std::ranges::find_if(likeliest_first, facts.has_values);
  if (first != likeliest_first.end()) likeliest_first.erase(likeliest_first.begin(), first);
}

}  // namespace hccc
