// Every function and algorithm as a statement, and the graphs that the fault tests give them.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include "server_support/database.hpp"

namespace hccc::test {

// `arguments` start with `edges`, a source with the columns src, dst and at. Each statement returns
// one value that is the same on every run. `options` are JSON members, each with a comma in front.
inline std::vector<std::string> every_call(const std::string& arguments,
                                           const std::string& options = "") {
  std::vector<std::string> calls;
  const auto add = [&](const std::string& call, const std::string& own = "",
                       const std::string& value = "r::text") {
    calls.push_back("SELECT md5(string_agg(" + value + ", ' ')) FROM " + call + arguments +
                    R"(, options => '{"order": "degree")" + own + options + "}') r");
  };
  for (const std::string name :
       {"auto", "tdb", "tdb+", "tdb++", "bur", "bur+", "darc-dv", "exact"}) {
    add("hccc_cover(algorithm => '" + name + "', ");
  }
  add("hccc_edge_cover(algorithm => 'auto', ");
  add("hccc_edge_cover(algorithm => 'darc', ");
  add("hccc_summary(", "", "(cover_size, lower_bound)::text");
  add("hccc_verify('{1, 2}'::text[], ");
  add("hccc_explain(");
  add("hccc_cycles(");
  add("hccc_explain(", R"(, "time": "at", "window": 5, "amount": "at", "tolerance": 1)");
  add("hccc_cycles(", R"(, "time": "at", "per": ["at", "at"], "where": {"at": {"!=": null}})");
  // Each step of the ladder of tolerances repeats the same allocations, so these take one at most.
  add("hccc_vertices(", R"(, "amount": "at", "tolerance": 0, "per": "at", "rank_by": "cycles")");
  add("hccc_profile(", R"(, "time": "at", "window": 5, "any_order": true)");
  // Leads keep to a budget, which only a high effort makes last.
  add("hccc_leads(",
      arguments.find("torus") != std::string::npos ? R"(, "effort": 100)" : R"(, "effort": 0)");
  // An order has no k.
  const std::size_t k = std::min(arguments.find(", k => "), arguments.size());
  calls.push_back("SELECT md5(string_agg(r::text, ' ')) FROM hccc_order(" + arguments.substr(0, k) +
                  R"(, options => '{"effort": )" +
                  (arguments.find("torus") != std::string::npos ? "100" : "1") + options + "}') r");
  // hccc_rows names its source by a row type.
  const std::size_t name = arguments.find('\'') + 1;
  const std::size_t end = arguments.find('\'', name);
  calls.push_back("SELECT md5(string_agg(r::text, ' ')) FROM hccc_rows(NULL::" +
                  arguments.substr(name, end - name) + arguments.substr(end + 1) +
                  R"(, options => '{"time": "at")" + options + "}') r");
  // Tracking runs the step that hccc_refresh runs.
  add("hccc_track('run ' || pg_backend_pid(), replace => true, ", "", "cover_size::text");
  return calls;
}

// `rings`: 21,000 edges in separate knots of seven vertices, which every algorithm solves at once.
inline constexpr const char* kRings = R"(
  CREATE TABLE rings AS
  SELECT n / 14 * 7 + n % 7 AS src, n / 14 * 7 + (n + 1 + n / 7 % 2 * 2) % 7 AS dst, 1 AS at
  FROM generate_series(0, 20999) n)";

// `torus`: a grid that wraps around, with scattered ids. Its shortest cycles have 520 hops, so with
// k = 519 every algorithm searches for minutes. It is large enough for threads.
inline constexpr const char* kTorus = R"(
  CREATE TABLE torus AS
  SELECT hashint8extended(x * 520 + y, 0) AS src,
         hashint8extended((x + d) % 520 * 520 + (y + 1 - d) % 520, 0) AS dst, 1 AS at
  FROM generate_series(0, 519) x, generate_series(0, 519) y, generate_series(0, 1) d)";

// The kernel lists a joined thread for a moment longer, so a count above 1 is taken again.
inline std::ptrdiff_t thread_count(int pid) {
  for (int retries = 200;; --retries) {
    const std::filesystem::directory_iterator tasks("/proc/" + std::to_string(pid) + "/task");
    const std::ptrdiff_t count = std::distance(begin(tasks), end(tasks));
    if (count == 1 || retries == 0) return count;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

}  // namespace hccc::test
