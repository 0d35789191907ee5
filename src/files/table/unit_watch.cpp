#include "files/table/unit_watch.hpp"

#include <algorithm>

#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMostNamedUnits = 10;

}  // namespace

void UnitWatch::add_unit(const NumberStyle& style, Place place) {
  const auto is_same = [&](const Unit& unit) {
    return unit.currency == style.currency && unit.word == style.unit;
  };
  if (units_.size() > kMostNamedUnits || std::ranges::any_of(units_, is_same)) return;
  units_.push_back({style.currency, std::string(style.unit), place});
}

std::string UnitWatch::finish(const TableFile& file, const std::string& column) const {
  if (units_.empty()) return "";
  const Unit& first = units_[0];
  if (units_.size() == 1 && first.word.empty()) return "";
  if (units_.size() == 1 && !bare_) {
    file.notice({}, {notice_kind::kFormOfFile,
                     "read the numbers in column " + column + " without their unit", "",
                     shown(first.word)});
    return first.word;
  }
  std::string list;
  for (std::size_t i = 0; i < std::min(units_.size(), kMostNamedUnits); ++i) {
    list.append(i > 0 ? ", " : "").append(shown(std::string(units_[i].currency) + units_[i].word));
  }
  if (units_.size() > kMostNamedUnits) list += " and others";
  if (units_.size() == 1) list += " and none";
  throw file.fault(
      units_.size() > 1 ? units_[1].first : bare_,
      "the numbers in column " + column + " have several units: " + list,
      "Convert them to one, or move the unit to a column of its own and pass that to --per.");
}

}  // namespace files
}  // namespace hccc
