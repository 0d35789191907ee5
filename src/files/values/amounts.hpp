// Numbers with a unit, such as "EUR 100.00" or "0.5 ETH". Only a column that must hold numbers is
// read so, since "12 Main" looks alike.
#pragma once

#include "files/table_file.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {

// As read_number, with a unit before or after the number.
std::optional<NumberStyle> read_amount(std::string_view text, char decimal, std::string& plain);

// Makes sure that the amounts of a column can be compared.
class UnitWatch {
 public:
  // `plain` is the amount without its unit.
  void add(const NumberStyle& style, std::string_view plain, Place place) {
    if (!style.currency.empty() || !style.unit.empty()) return add_unit(style, place);
    if (!bare_ && plain.find_first_not_of("0.") != std::string_view::npos) bare_ = place;
  }

  // Throws if there are several units. Returns the one, unless it is only a currency sign.
  std::string finish(const TableFile& file, const std::string& column) const;

 private:
  void add_unit(const NumberStyle& style, Place place);

  struct Unit {
    std::string_view currency;
    std::string word;
    Place first;
  };
  std::vector<Unit> units_;
  // The first amount that has none, and is not zero.
  Place bare_;
};

}  // namespace files
}  // namespace hccc
