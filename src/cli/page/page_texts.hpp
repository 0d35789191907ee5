// How a report spells the times and the columns of its rows, in its data and in its marks alike.
#pragma once

#include <array>

#include "cli/page/case_file.hpp"
#include "files/values/time_columns.hpp"

namespace hccc::cli {

class PageTexts {
 public:
  PageTexts(const CommandLine& args, const CaseFile& file);

  // The unit of times that are numbers, if all of them are dates in it.
  std::optional<TimeUnit> unit() const { return unit_; }
  std::string time(const Decimal& time) const;
  // Its own, where a flag gave a position.
  std::string column_name(const std::string& given) const;
  std::string heading_of(const char* option) const;
  // Of the source, the target, the time, the amount and the currency.
  std::array<std::string, 5> headings() const;

 private:
  const CaseFile& file_;
  std::optional<TimeUnit> unit_;
};

}  // namespace hccc::cli
