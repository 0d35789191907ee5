// The pairs of columns that could hold an edge's ends. The choice among them, and the hints about
// that choice, both start from here.
#pragma once

#include <algorithm>
#include <optional>

#include "columns/debit_credit.hpp"

namespace hccc {

// A hint compares every two of this many columns.
inline constexpr std::size_t kMostComparedColumns = 48;
// Such a column may also hold ids, unless it has fractions.
inline constexpr std::string_view kMaybeAmountWords = "value volume";

using ColumnPairs = std::vector<EdgeColumns>;

inline IdColumns as_ids(EdgeColumns pair) {
  return {{pair.source}, {pair.target}};
}

inline bool same_columns(EdgeColumns a, EdgeColumns b) {
  return std::minmax(a.source, a.target) == std::minmax(b.source, b.target);
}

IdColumns joint_ids(EdgeColumns a, EdgeColumns b);

struct CandidatePairs {
  // With the end that the user has named, if any. `host_facts` must outlive it.
  explicit CandidatePairs(const ColumnFacts& host_facts, std::optional<std::size_t> source = {},
                          std::optional<std::size_t> target = {});
  CandidatePairs(const CandidatePairs&) = delete;
  CandidatePairs& operator=(const CandidatePairs&) = delete;

  bool has_given_end() const { return given_source || given_target; }
  bool fits(EdgeColumns pair) const;
  bool is_usual(EdgeColumns pair) const;
  bool lacks_direction(EdgeColumns pair) const;
  bool holds_amounts(std::size_t column) const;
  // As from_label does beside from.
  bool describes_a_party(std::size_t column) const;
  bool could_be_id(std::size_t column) const;
  bool could_be_ids(EdgeColumns pair) const;
  double overlap(EdgeColumns pair) const;
  std::vector<ForeignKey> foreign_keys() const;
  // Whether one is the row's own id, and the other is declared to refer to another table.
  bool joins_two_tables(EdgeColumns pair, std::span<const ForeignKey> keys) const;

  // The pairs by which rows refer to each other: those that are declared, or else by their names.
  std::vector<IdColumns> self_references() const;
  // Those of `named`, and those that are too unsure for a pick. Accounts come before their names
  // and their banks, and those before their countries.
  ColumnPairs other_named_pairs(std::optional<EdgeColumns> taken) const;
  // Two more columns that may form the ids together with `pick`, as banks do with accounts.
  std::optional<EdgeColumns> qualifiers(EdgeColumns pick) const;

  const ColumnFacts& facts;
  const ColumnWords words;
  const ColumnPairs further;
  const DebitCredit books;
  const std::optional<std::size_t> given_source;
  const std::optional<std::size_t> given_target;
  ColumnPairs usual;
  // The pairs that the names suggest, with the usual ones first. None holds amounts, or describes
  // one of `parties`.
  ColumnPairs named;
  // Those whose names leave no doubt that they hold parties.
  ColumnPairs parties;
};

}  // namespace hccc
