// Results in one form, whether the server or this program computed them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "api/questions.hpp"
#include "api/rule_options.hpp"
#include "base/names.hpp"
#include "files/table/table_file.hpp"

namespace hccc::cli {

// It leads to the next hop's source. Unset is NULL, or a column that is not named.
struct HopText {
  std::string source;
  std::optional<std::string> key;
  // With a time zone, in UTC.
  std::optional<std::string> time;
  std::optional<std::string> amount;

  // Those that are set, with commas between them.
  std::string values_text() const {
    std::vector<std::string_view> values;
    for (const auto* value : {&key, &time, &amount}) {
      if (*value) values.emplace_back(**value);
    }
    return joined(values);
  }
};

// A vertex of the cover and its witness. A listed cycle has only the hops.
struct Finding {
  std::uint64_t rank = 0;
  std::string vertex = {};
  std::uint64_t cycles = 0;
  bool cycles_exact = true;
  std::vector<HopText> hops;
};

// A row of a lead.
struct LapHop {
  HopText hop;
  std::string target;
  std::uint64_t lap = 1;
  std::optional<std::string> currency = {};

  HopText with_unit() const {
    HopText shown = hop;
    if (shown.amount && currency) *shown.amount += " " + *currency;
    return shown;
  }
};

inline std::vector<LapHop> as_lap(const std::vector<HopText>& ring) {
  std::vector<LapHop> lap;
  lap.reserve(ring.size());
  for (std::size_t i = 0; i < ring.size(); ++i)
    lap.push_back({ring[i], ring[(i + 1) % ring.size()].source});
  return lap;
}

// The row of hccc_leads.
struct RankedLead {
  std::uint64_t rank = 0;
  double score = 0;
  double by_chance = 0;
  // The first `length` make its best ring. Where hops are not shown, these have only their ends,
  // and there are no others.
  std::size_t length = 0;
  std::vector<LapHop> hops;
  std::optional<std::string> amount;
  std::string reason;
};

// The row of hccc_summary.
struct Summary : CoverSummary {
  std::uint64_t peak_bytes = 0;
};

// What a report shows. Only the page and the commands know its parts.
struct CaseFile;

// Only those that the command needs are set.
struct Receiver {
  // For `rows`, ahead of the first: all names, where the ids stand, and the kind of each column
  // whose values are spelt as in SQL.
  std::function<void(const ColumnNames&, const IdColumns&, std::span<const ValueKind>)> columns;
  // A row of an answer that holds no ring. Values are spelt as SQL casts them to text.
  std::function<void(Values)> row;
  // A ring row that is to be drawn.
  std::function<void(const HopText&, const std::string& target)> edge;
  std::function<void(const Summary&)> summary;
  std::function<void(const Finding&)> finding;
  std::function<void(const RankedLead&)> lead;
  std::function<void(const CaseFile&)> case_file;
};

}  // namespace hccc::cli
