// The table of options is consistent in itself, and the SQL reference agrees with it.
#include "api/options.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>

namespace hccc::test {
namespace {

// The cells of each row of the table under "## Options".
std::vector<std::vector<std::string>> documented_options() {
  std::ifstream page("docs/sql.md");
  std::vector<std::vector<std::string>> rows;
  bool is_inside = false;
  for (std::string line; std::getline(page, line);) {
    if (line.starts_with("#")) is_inside = line == "## Options";
    if (!is_inside || !line.starts_with("| `")) continue;
    std::vector<std::string>& cells = rows.emplace_back();
    for (std::size_t at = 1, end = 0; (end = line.find('|', at)) != std::string::npos;
         at = end + 1) {
      cells.push_back(line.substr(at + 1, std::max(end - at, std::size_t{2}) - 2));
    }
  }
  return rows;
}

std::string as_code(std::string_view text) {
  return text.empty() ? "" : std::string("`").append(text).append("`");
}

TEST(Options, AreThoseOfTheReferenceWithTheirDefaultsNeedsAndChoices) {
  const auto rows = documented_options();
  ASSERT_EQ(rows.size(), all_options().size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Option& option = all_options()[i];
    SCOPED_TRACE(option.name);
    ASSERT_EQ(rows[i].size(), 5U);
    EXPECT_EQ(rows[i][0], as_code(option.name));
    EXPECT_EQ(rows[i][2], as_code(option.fallback));
    EXPECT_EQ(rows[i][3], as_code(option.needs));
    for (const std::string_view choice : option.choices) {
      EXPECT_NE(rows[i][1].find(as_code(choice)), std::string::npos);
    }
  }
}

TEST(Options, TakeTheirOwnDefaultsAndInsistOnWhatTheyNeed) {
  for (const Option& option : all_options()) {
    SCOPED_TRACE(option.name);
    EXPECT_EQ(option.used_by & option.refused_by, 0U);
    Options options;
    if (!option.fallback.empty()) options.set(option, {std::string(option.fallback)});
    EXPECT_NO_THROW(options.check_needs());
    if (option.needs.empty()) continue;
    options.set(option, {option.type == OptionType::kFlag ? "true" : "1"});
    EXPECT_THROW(options.check_needs(), Error);
  }
}

}  // namespace
}  // namespace hccc::test
