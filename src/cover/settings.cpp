#include "cover/settings.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

// In the order of the enum.
constexpr std::array<std::string_view, 9> kAlgorithmNames = {
    "auto", "exact", "tdb", "tdb+", "tdb++", "bur", "bur+", "darc-dv", "darc"};

Algorithm parse_algorithm(std::string_view name, std::span<const std::string_view> allowed) {
  const std::string lower = lower_case(name);
  if (std::ranges::find(allowed, lower) == allowed.end()) {
    throw Error(sqlstate::kInvalidParameter, "unknown algorithm " + in_quotes(name),
                suggestion(lower, allowed));
  }
  return static_cast<Algorithm>(std::ranges::find(kAlgorithmNames, lower) -
                                kAlgorithmNames.begin());
}

}  // namespace

CycleRule make_cycle_rule(std::optional<std::int64_t> k, std::int64_t min_length) {
  if (min_length < 1 || min_length > 3) {
    throw Error(sqlstate::kInvalidParameter,
                term::bare("min_length") + " must be 1, 2 or 3, not " + std::to_string(min_length),
                "Use 1 to count self-loops, 2 to count two-way pairs, or 3 for neither.");
  }
  if (k && *k < min_length) {
    throw Error(sqlstate::kInvalidParameter,
                "k must be at least " + term::bare("min_length") + " (" +
                    std::to_string(min_length) + "), not " + std::to_string(*k),
                *k >= 1 ? "Raise k, or pass " + term::min_length(*k) + "."
                        : "Raise k, or pass " + term::either("k => NULL", "-k none") +
                              " for no hop limit.");
  }
  return {static_cast<std::uint32_t>(min_length),
          static_cast<std::uint32_t>(std::min<std::int64_t>(k.value_or(kNoHopLimit), kNoHopLimit))};
}

Algorithm parse_vertex_algorithm(std::string_view name) {
  if (lower_case(name) == kAlgorithmNames.back()) {
    throw Error(sqlstate::kInvalidParameter, "algorithm \"darc\" covers edges, not vertices",
                "Use \"darc-dv\", or call hccc_edge_cover.");
  }
  return parse_algorithm(name, std::span(kAlgorithmNames).first(kAlgorithmNames.size() - 1));
}

Algorithm parse_edge_algorithm(std::string_view name) {
  return parse_algorithm(
      name, std::array{kAlgorithmNames[0], kAlgorithmNames[1], kAlgorithmNames.back()});
}

std::string_view algorithm_name(Algorithm algorithm) {
  return kAlgorithmNames[static_cast<std::size_t>(algorithm)];
}

Clock::time_point deadline_after(Clock::time_point start, double seconds) {
  constexpr double kCentury = 3.2e9;  // longer would overflow the clock
  return start + std::chrono::duration_cast<Clock::duration>(
                     std::chrono::duration<double>(std::min(seconds, kCentury)));
}

}  // namespace hccc
