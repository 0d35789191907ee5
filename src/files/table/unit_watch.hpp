// Makes sure that the amounts of a column have one unit, so that they can be compared.
#pragma once

#include "files/table/table_file.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {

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
