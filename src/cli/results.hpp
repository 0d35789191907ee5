// Results in one form, whether the server or this program computed them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace hccc::cli {

// It leads to the next hop's source. Unset is NULL, or a column that is not named.
struct Hop {
  std::string source;
  std::optional<std::string> key;
  // With a time zone, in UTC.
  std::optional<std::string> time;
  std::optional<std::string> amount;
};

// A vertex of the cover and its witness. A listed cycle has only the hops.
struct Finding {
  std::uint64_t rank = 0;
  std::string vertex;
  std::uint64_t cycles = 0;
  bool cycles_exact = true;
  std::vector<Hop> hops;
};

// The row of hccc_summary.
struct Summary {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  std::uint64_t rows_skipped = 0;
  std::uint64_t cover_size = 0;
  double cover_cost = 0;
  double lower_bound = 0;
  bool optimal = false;
  double load_ms = 0;
  double solve_ms = 0;
  double bound_ms = 0;
  std::uint64_t peak_bytes = 0;
};

// Only those that the command needs are set.
struct Receiver {
  std::function<void(std::string_view)> vertex;
  std::function<void(const Summary&)> summary;
  std::function<void(const Finding&)> finding;
};

}  // namespace hccc::cli
