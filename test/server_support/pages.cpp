#include "server_support/pages.hpp"

#include <fstream>
#include <stdexcept>

namespace hccc::test {

std::vector<Example> examples_in(const std::filesystem::path& page, const std::string& title) {
  const std::string fence = title.empty() ? "```sql" : "```sql title=\"" + title + '"';
  std::ifstream file(page);
  std::vector<Example> examples;
  bool follows_sql = false;
  for (std::string line; std::getline(file, line);) {
    if (line.empty()) continue;
    std::string block;
    if (line.starts_with("```")) {
      for (std::string inner; std::getline(file, inner) && inner != "```";) block += inner + "\n";
    }
    if (line == fence) examples.push_back({block, ""});
    if (line == "```text" && follows_sql) examples.back().output = block;
    follows_sql = line == fence;
  }
  return examples;
}

std::string recipe_in(const std::filesystem::path& page, const std::string& title) {
  const std::vector<Example> examples = examples_in(page, title);
  if (examples.size() != 1) throw std::runtime_error(page.string() + " needs one block " + title);
  return examples.front().sql;
}

}  // namespace hccc::test
