// What a report's data and its marks spell alike: times, columns, and when and how it was made.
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

// In UTC. SOURCE_DATE_EPOCH stands in for the clock, so that a page can be made again to the byte.
std::string time_of_making();
// The command line for a shell, without passwords.
std::string command_again(const CommandLine& args);
// The query, or a few words in its place if it seems to hold a password.
std::string query_to_show(const std::string& query);

}  // namespace hccc::cli
