#include "columns/currency_column.hpp"

#include <algorithm>

namespace hccc {
namespace {

constexpr std::string_view kCurrencyWords =
    "currency currencycode ccy cur curr crncy währung waehrung waers devise moneda moeda divisa";
constexpr std::string_view kAssetWords = "token tokensymbol asset coin denom";
constexpr std::string_view kUnitWords =
    "usd eur gbp chf jpy cny cad aud nzd inr sek nok dkk pln czk brl mxn zar sgd hkd krw aed euro "
    "euros dollar dollars eth btc sats $ € £ base home converted reporting functional lcy";
// The number as it was paid, beside one that has been converted.
constexpr std::string_view kAsPaidWords =
    "raw original orig local foreign native instructed fx fcy";
constexpr std::string_view kMoneyWords =
    "amount amt betrag value price total sum fee fees tax balance cost";

bool are_neighbours(std::size_t a, std::size_t b) {
  return a + 1 == b || b + 1 == a;
}

// Tokens are told apart by a symbol or an address. A price is never in the token that it buys, and
// a lone "token" far from the amount may be that of a card.
bool names_an_asset(const SpareColumns& columns, std::size_t column, std::size_t amount) {
  const ColumnWords& words = columns.words();
  if (!words.has_any(column, kAssetWords) || words.has_any(amount, "price cost") ||
      columns.values().kind_of(column) != ValueKind::kOther) {
    return false;
  }
  if (words.has_only(column, kAssetWords) && !words.has_any(column, "tokensymbol"))
    return are_neighbours(column, amount) || !words.has_any(column, "token");
  return words.has_only(column, "token tokensymbol asset coin symbol ticker code address contract");
}

bool belongs_to_another(const SpareColumns& columns, std::size_t column, std::size_t amount) {
  const ColumnWords& words = columns.words();
  if (words.share_a_word(column, amount)) return false;
  if (words.has_any(column, kAsPaidWords) || words.has_any(column, "fee fees tax base home"))
    return true;
  const auto is_its_number = [&](std::size_t other) {
    if (other == amount || !columns.is_number(other)) return false;
    if (words.has_any(other, kMoneyWords) && words.share_a_word(other, column) &&
        !words.has_any(other, kCurrencyWords)) {
      return true;
    }
    return are_neighbours(other, column) && !are_neighbours(amount, column) &&
           words.has_any(other, kAsPaidWords) && !words.has_any(other, "rate id time date");
  };
  return !columns.all(is_its_number).empty();
}

}  // namespace

std::optional<std::size_t> likely_currency(const SpareColumns& columns, std::size_t amount) {
  const ColumnWords& words = columns.words();
  if (words.has_any(amount, kUnitWords)) return std::nullopt;
  const auto names_a_currency = [&](std::size_t column) {
    return words.has_any(column, kCurrencyWords) &&
           !words.has_any(column, "rate amount amt value balance date pair is has count") &&
           (!columns.is_number(column) || columns.facts().has_id_type(column));
  };
  const std::vector<std::size_t> found = columns.all([&](std::size_t column) {
    return column != amount &&
           (names_a_currency(column) || names_an_asset(columns, column, amount)) &&
           !belongs_to_another(columns, column, amount);
  });
  if (found.empty()) return std::nullopt;
  return std::ranges::max(found, {}, [&](std::size_t column) {
    return (names_a_currency(column) ? 16 : 0) + (words.share_a_word(column, amount) ? 8 : 0) +
           (column == amount + 1 ? 4 : 0) + (words.has_only(column, kCurrencyWords) ? 2 : 0) +
           (column + 1 == amount ? 1 : 0);
  });
}

}  // namespace hccc
