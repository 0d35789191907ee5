#include "columns/statement_values.hpp"

#include <algorithm>

#include "columns/value_facts.hpp"

namespace hccc {

std::optional<Way> way_of_flag(std::string_view value) {
  if (value.ends_with('.')) value.remove_suffix(1);
  if (is_one_of(value,
                "d dr db dbt dbit debit debet debited débit out outgoing outflow outbound outward "
                "o sent send paid withdrawal w s soll af -")) {
    return Way::kOut;
  }
  if (is_one_of(value,
                "c cr cdt crdt credit kredit credited crédit in incoming inflow inbound inward i "
                "received receive deposit h haben bij +")) {
    return Way::kIn;
  }
  return std::nullopt;
}

std::optional<Way> way_of_sign(std::string_view number) {
  const std::size_t digit = number.find_first_of("123456789");
  if (digit == std::string_view::npos) return std::nullopt;
  const std::string_view before = number.substr(0, digit);
  const bool is_negative = before.find_first_of("-(") != std::string_view::npos ||
                           before.find("\u2212") != std::string_view::npos ||
                           without_padding(number).ends_with('-');
  return is_negative ? Way::kOut : Way::kIn;
}

std::optional<bool> truth_of(std::string_view value) {
  if (is_one_of(value, "0 0.0 false f no n")) return false;
  return is_one_of(value, "1 1.0 true t yes y x") ? std::optional(true) : std::nullopt;
}

std::optional<MarkedAmount> read_marked_amount(std::string_view value) {
  const std::size_t last = value.find_last_of("0123456789");
  if (last == std::string_view::npos) return std::nullopt;
  std::string_view mark = without_padding(value.substr(last + 1));
  if (mark.starts_with('(') && mark.ends_with(')')) mark = mark.substr(1, mark.size() - 2);
  if (mark.ends_with('.')) mark.remove_suffix(1);
  if (!is_one_of(mark, "dr db d cr c")) return std::nullopt;
  std::string_view number = without_padding(value.substr(0, last + 1));
  for (const std::string_view sign : {"$", "€", "£", "₹"}) {
    if (number.starts_with(sign)) number.remove_prefix(sign.size());
  }
  if (number.find_first_not_of("0123456789.,' ") != std::string_view::npos) return std::nullopt;
  // The last separator is the decimal mark, unless it is one of several, or a comma before a group.
  std::size_t point = number.find_last_of(".,");
  if (point != std::string_view::npos &&
      (number.find(number[point]) < point ||
       (number[point] == ',' && number.size() == point + 4 && number.find('.') > point))) {
    point = std::string_view::npos;
  }
  MarkedAmount amount{"", way_of_flag(mark).value()};
  for (std::size_t i = 0; i < number.size(); ++i) {
    if (i == point) amount.size += '.';
    if (number[i] >= '0' && number[i] <= '9') amount.size += number[i];
  }
  return amount;
}

}  // namespace hccc
