// The examples in the README and the docs.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hccc::test {

struct Example {
  std::string sql;
  // The ```text block right after it, if there is one.
  std::string output;
};

// A page's ```sql blocks that have this title, in order.
std::vector<Example> examples_in(const std::filesystem::path& page, const std::string& title = "");

// The only block of that title. Throws if there is none, or more.
std::string recipe_in(const std::filesystem::path& page, const std::string& title);

}  // namespace hccc::test
