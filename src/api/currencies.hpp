// The units of a ledger's amounts. With rates, it converts them. Without, it numbers them.
#pragma once

#include <map>

#include "api/analysis.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

class Currencies {
 public:
  Currencies(const Analysis& analysis, Context& context);

  // For a row with an amount. Names count as one whatever their letter case and padding, and NULL
  // as the empty name. Converts the amount, or else sets its currency. Returns that either way.
  CurrencyId take(std::string_view name, RowValues& values);

  // These follow the last row.
  // Throws if there are rates, but none for some currency.
  void check_rates() const;
  // Whether there are no rates, and several currencies.
  bool are_several() const { return rates_.empty() && keys_.size() > 1; }
  // The same within some group of `per`.
  bool are_mixed() const { return are_mixed_; }
  // That of all amounts: the only one, or the one whose rate is 1. Empty if there is none.
  std::string common_name() const {
    return rates_.empty() && keys_.size() == 1 ? std::string(spellings_[spelling_[0]]) : base_;
  }
  // By number.
  StringList names() const;
  // For a question that would compare or sum them, as in "a tolerance would compare".
  Error refusal(const std::string& deed) const;
  // For one that keeps them apart.
  Notice notice() const;

 private:
  CurrencyId number_of(std::string_view name);
  // The first few by name, of those that are `wanted`.
  std::vector<std::string> sample(const std::function<bool(CurrencyId)>& wanted) const;

  Context* context_;
  std::string column_;
  bool is_confidential_;
  // By name in lower case.
  std::map<std::string, Decimal> rates_;
  std::string base_;
  StringIds spellings_;
  std::optional<std::string> last_name_;
  CurrencyId last_currency_ = 0;
  Vector<CurrencyId> currency_of_spelling_;
  // The rest is by currency. Its name is the first of its spellings in byte order.
  StringIds keys_;
  Vector<VertexId> spelling_;
  Vector<const Decimal*> rate_;
  // By group: a currency plus one, or 0.
  Vector<CurrencyId> currency_of_group_;
  bool are_mixed_ = false;
};

}  // namespace hccc
