#include "api/currencies.hpp"

#include "base/names.hpp"
#include "base/terms.hpp"
#include "columns/value_facts.hpp"

namespace hccc {
namespace {

constexpr std::size_t kMostNamedCurrencies = 8;
constexpr std::size_t kLongestNamedCurrency = 70;

// Exact, and with no more zeros at its end than the amount or a sum of cents has.
Decimal converted(const Decimal& amount, const Decimal& rate) {
  if (!amount.is_finite()) return amount;
  Decimal product = amount * rate;
  if (!product.is_short()) return product;
  std::int64_t digits = product.coefficient();
  int exponent = product.exponent();
  for (; exponent < std::min(amount.exponent(), -2) && digits % 10 == 0; ++exponent) digits /= 10;
  return Decimal(digits, exponent);
}

std::string listing(const std::vector<std::string>& names, std::size_t count) {
  if (names.empty()) return fmt::format("{} that cannot be shown", count);
  const std::string text = joined(
      names, ", ", [](const std::string& name) { return name.empty() ? "none" : in_quotes(name); });
  return count > names.size() ? fmt::format("{} and {} more", text, count - names.size()) : text;
}

// It has no numbers, which someone might paste.
std::string rates_example(std::vector<std::string> names) {
  if (names.empty()) names = {"CURRENCY"};
  const auto flag = [](const std::string& name) {
    return "--rate " + term::shell_word(name + "=RATE", "_.=");
  };
  return term::either(fmt::format(R"("rates": {{{}: RATE}})", joined(names, ": RATE, ", in_quotes)),
                      joined(names, " ", flag) + ", or in a file of --rates");
}

}  // namespace

Currencies::Currencies(const Analysis& analysis, Context& context)
    : context_(&context),
      column_(in_quotes(analysis.options.text("currency").value())),
      is_confidential_(analysis.reading.is_confidential),
      spellings_(context),
      keys_(context) {
  for (const std::string& value : analysis.options.list("rates")) {
    const auto [name, rate] = split_rate(value);
    rates_.emplace(lower_case(name), Decimal::parse(rate).value());
    if (compare(rates_.at(lower_case(name)), Decimal(1)) == 0 && (base_.empty() || name < base_))
      base_ = name;
  }
}

CurrencyId Currencies::number_of(std::string_view name) {
  name = name.empty() ? "" : without_padding(name);
  const VertexId spelling = spellings_.intern(name);
  if (spelling < currency_of_spelling_.size()) return currency_of_spelling_[spelling];
  const std::string key = lower_case(name);
  const CurrencyId currency = keys_.intern(key);
  if (currency == spelling_.size()) {
    const auto rate = rates_.find(key);
    rate_.push_back(rate != rates_.end() ? &rate->second : nullptr);
    spelling_.push_back(spelling);
  } else if (name < spellings_[spelling_[currency]]) {
    spelling_[currency] = spelling;
  }
  return currency_of_spelling_.emplace_back(currency);
}

CurrencyId Currencies::take(std::string_view name, RowValues& values) {
  // Most rows have the currency of the one before.
  if (last_name_ != name) {
    last_currency_ = number_of(name);
    last_name_ = name;
  }
  const CurrencyId currency = last_currency_;
  if (!rates_.empty()) {
    if (rate_[currency] != nullptr)
      values.amount = converted(values.amount.value(), *rate_[currency]);
    return currency;
  }
  const VertexId group = values.group.value_or(0);
  if (group >= currency_of_group_.size()) currency_of_group_.resize(std::size_t{group} + 1);
  const CurrencyId before = std::exchange(currency_of_group_[group], currency + 1);
  are_mixed_ = are_mixed_ || (before != 0 && before != currency + 1);
  return values.currency = currency;
}

StringList Currencies::names() const {
  StringList names;
  Meter meter(*context_);
  for (const VertexId spelling : spelling_) {
    names.push_back(spellings_[spelling]);
    meter.add(4);
  }
  return names;
}

std::vector<std::string> Currencies::sample(const std::function<bool(CurrencyId)>& wanted) const {
  std::vector<std::string> names;
  Meter meter(*context_);
  for (CurrencyId currency = 0; currency < spelling_.size() && !is_confidential_; ++currency) {
    meter.add(8);
    const std::string_view name = spellings_[spelling_[currency]];
    if (!wanted(currency) || name.size() > kLongestNamedCurrency) continue;
    names.emplace(std::ranges::lower_bound(names, name), name);
    if (names.size() > kMostNamedCurrencies) names.pop_back();
  }
  return names;
}

void Currencies::check_rates() const {
  const auto lacking = static_cast<std::size_t>(std::ranges::count(rate_, nullptr));
  if (rates_.empty() || lacking == 0) return;
  const std::vector<std::string> names =
      sample([&](CurrencyId currency) { return rate_[currency] == nullptr; });
  throw Error(sqlstate::kInvalidParameter,
              term::option("rates") + " lacks a currency of column " + column_,
              "Add each, as in " + rates_example(names) + ". Or leave its rows out with " +
                  term::option("where") + ".",
              "There is no rate for: " + listing(names, lacking) + ".");
}

Error Currencies::refusal(const std::string& deed) const {
  const std::vector<std::string> names = sample([](CurrencyId /*currency*/) { return true; });
  return {sqlstate::kInvalidParameter, deed + " amounts in several currencies",
          "Give the value of each in a common unit, as in " + rates_example(names) +
              ". If the amounts are in one unit already, use " + term::off("currency") + ".",
          "Column " + column_ + " has: " + listing(names, keys_.size()) + "."};
}

Notice Currencies::notice() const {
  return {notice_kind::kCurrencies,
          fmt::format("column {} has {} currencies, so amounts are compared only within each",
                      column_, keys_.size()),
          "To follow money that changes its currency, give the value of each in " +
              term::option("rates") + ". If the amounts are in one unit already, use " +
              term::off("currency") + "."};
}

}  // namespace hccc
