// Every SQL example in the README and the docs runs, and prints what the page shows.
//
// A page's ```sql blocks run in order, in one psql session on the demo's table. A ```text block
// right after one is its output. A fence with a title is left to the test of that topic. A ```text
// block anywhere else would be compared with nothing, so it fails the test.
#include <filesystem>
#include <fstream>
#include <sstream>

#include "server_support/cluster.hpp"
#include "server_support/database.hpp"
#include "server_support/pages.hpp"

namespace hccc::test {
namespace {

std::string without_trailing_space(const std::string& text) {
  std::istringstream lines(text);
  std::string result;
  for (std::string line; std::getline(lines, line);) {
    line.erase(line.find_last_not_of(' ') + 1);
    if (!line.empty()) result += line + "\n";
  }
  return result;
}

// Counted apart from examples_in, so that the test notices an output which that function skips.
int sql_outputs_shown_in(const std::filesystem::path& page) {
  std::ifstream file(page);
  int shown = 0;
  for (std::string line; std::getline(file, line);) {
    if (contains(line, "```text")) ++shown;
    // test/cli/dependencies_test.py compares the output of each of these.
    if (page == "docs/edges.md" && line == "```sh recipe") --shown;
  }
  return shown;
}

TEST(Docs, EveryExampleRunsAndShowsItsRealOutput) {
  constexpr const char* kDivider = "-- next example --";
  std::vector<std::filesystem::path> pages = {"README.md"};
  for (const auto& entry : std::filesystem::directory_iterator("docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  ASSERT_GT(sql_outputs_shown_in("README.md"), 0);
  for (const auto& page : pages) {
    SCOPED_TRACE(page);
    const std::vector<Example> examples = examples_in(page);
    const std::string address = create_database();
    run_program({"psql", "-Xq", "-d", address, "-c", "SET client_min_messages = warning", "-f",
                 "scripts/demo_data.sql"});
    const std::string script = std::string(std::getenv("PGHOST")) + "/examples.sql";
    {
      std::ofstream file(script);
      for (const Example& example : examples)
        file << example.sql << "\\echo '" << kDivider << "'\n";
    }
    const std::string printed =
        run_program({"psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", address, "-f", script});
    std::size_t start = 0;
    int compared = 0;
    for (const Example& example : examples) {
      const std::size_t end = printed.find(kDivider, start);
      ASSERT_NE(end, std::string::npos) << "psql did not get past " << example.sql;
      if (!example.output.empty()) {
        EXPECT_EQ(without_trailing_space(printed.substr(start, end - start)),
                  without_trailing_space(example.output))
            << example.sql;
        ++compared;
      }
      start = end + std::string_view(kDivider).size();
    }
    EXPECT_EQ(compared, sql_outputs_shown_in(page))
        << "each output must directly follow an SQL block without a title";
  }
}

}  // namespace
}  // namespace hccc::test
