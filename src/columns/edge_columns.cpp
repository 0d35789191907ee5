#include "columns/edge_columns.hpp"

#include "base/names.hpp"
#include "columns/column_hints.hpp"

namespace hccc {
namespace {

// Whether the pair only spells out the ids of another, and is no likelier to close a ring.
bool spells_out(const CandidatePairs& found, EdgeColumns names, EdgeColumns ids) {
  return found.words.has_any(names.source, "name") && !found.words.has_any(ids.source, "name") &&
         found.words.names_an_end(ids.source) && !found.words.names_a_scope(ids.source) &&
         !found.words.names_a_scope(names.source) && found.is_usual(names) == found.is_usual(ids) &&
         found.words.share_a_word(names.source, ids.source) &&
         (found.overlap(ids) > 0 || found.overlap(names) <= 0);
}

// The named pairs that no other outranks.
ColumnPairs contenders(const CandidatePairs& found) {
  ColumnPairs pairs = found.named;
  std::erase_if(pairs, [&](EdgeColumns pair) {
    return !found.parties.empty() &&
           (found.words.names_an_attribute(pair.source) ||
            !(found.facts.has_id_type(pair.source) || found.facts.has_id_type(pair.target)));
  });
  if (found.usual.size() == 1 && !pairs.empty() && found.is_usual(pairs.front()))
    return {pairs.front()};
  std::erase_if(pairs, [&](EdgeColumns pair) { return !found.could_be_ids(pair); });
  if (pairs.size() < 2 || pairs.size() > kMostComparedColumns) return pairs;

  ColumnPairs filled = pairs;
  std::erase_if(filled, [&](EdgeColumns pair) {
    return found.facts.has_values &&
           !(found.facts.has_values(pair.source) && found.facts.has_values(pair.target));
  });
  if (filled.empty()) return pairs;
  pairs = filled;
  std::erase_if(pairs, [&](EdgeColumns pair) {
    return std::ranges::any_of(filled,
                               [&](EdgeColumns ids) { return spells_out(found, pair, ids); });
  });
  const bool has_one_usual =
      found.is_usual(pairs[0]) && (pairs.size() == 1 || !found.is_usual(pairs[1]));
  if (has_one_usual && found.words.names_an_end(pairs[0].source)) pairs.resize(1);
  return pairs;
}

IdColumns ids_of_pick(const CandidatePairs& found, EdgeColumns pick) {
  const std::optional<EdgeColumns> more = found.qualifiers(pick);
  // As in From Bank, Account, To Bank, Account. The banks alone would make rings of strangers.
  if (more && !found.has_given_end() && found.words.names_a_scope(pick.source) &&
      found.words.names_a_party(more->source) &&
      found.words.are_twins(more->source, more->target)) {
    return joint_ids(pick, *more);
  }
  return {{pick.source}, {pick.target}, other_choices(found, pick, more)};
}

// For names that hold no usual or further pair.
IdColumns last_resort(const CandidatePairs& found) {
  ColumnPairs pairs = found.words.export_pairs();
  std::erase_if(pairs,
                [&](EdgeColumns pair) { return !found.fits(pair) || !found.could_be_ids(pair); });
  if (pairs.size() == 1) return ids_of_pick(found, pairs.front());
  // A ledger may refer to itself too, as a refund does to its payment.
  const std::vector<IdColumns> references = found.self_references();
  if (references.size() != 1 || !found.other_named_pairs(std::nullopt).empty())
    throw no_pair(found);
  const IdColumns& ids = references.front();
  return {ids.source, ids.target, {took_self_reference(found, ids)}};
}

IdColumns choose_among(const CandidatePairs& found) {
  if (found.facts.names.size() == 2 && found.usual.empty() && !found.holds_amounts(0) &&
      !found.holds_amounts(1)) {
    const bool is_reversed = found.given_source == 1U || found.given_target == 0U;
    return as_ids(is_reversed ? EdgeColumns{1, 0} : EdgeColumns{0, 1});
  }
  const ColumnPairs pairs = contenders(found);
  if (pairs.empty()) return last_resort(found);
  if (pairs.size() > 1) throw several_pairs(found);
  if (found.lacks_direction(pairs.front())) throw unknown_way(found, pairs.front());
  return ids_of_pick(found, pairs.front());
}

void check_named_ids(std::span<const std::string> columns, const IdColumns& ids) {
  if (ids.source.size() != ids.target.size()) {
    throw Error(sqlstate::kInvalidParameter, "source and target name different numbers of columns",
                "Name as many columns for the target as for the source, in the same order.",
                column_listing(columns));
  }
  // One column may serve both ends, as a currency does in (currency, payer) and (currency, payee).
  if (ids.source == ids.target) {
    throw Error(sqlstate::kInvalidParameter, "source and target name the same column",
                "Name two different columns.", column_listing(columns));
  }
  for (const std::vector<std::size_t>& end : {ids.source, ids.target}) {
    for (const std::size_t column : end) {
      if (std::ranges::count(end, column) == 1) continue;
      throw Error(sqlstate::kInvalidParameter,
                  "an id names column " + in_quotes(columns[column]) + " twice",
                  "Name each of its columns once.", column_listing(columns));
    }
  }
}

}  // namespace

std::size_t find_column(std::span<const std::string> columns, std::string_view name) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  const std::string lower = lower_case(name);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i] == name) exact.push_back(i);
    if (lower_case(columns[i]) == lower) loose.push_back(i);
  }
  const std::vector<std::size_t>& matches = exact.empty() ? loose : exact;
  if (matches.empty()) {
    throw Error(sqlstate::kUndefinedColumn, "column " + in_quotes(name) + " does not exist",
                suggestion(name, std::vector<std::string_view>(columns.begin(), columns.end())));
  }
  if (matches.size() > 1) {
    throw Error(sqlstate::kAmbiguousColumn, "more than one column is called " + in_quotes(name),
                "Give the columns different names.");
  }
  return matches.front();
}

IdColumns choose_id_columns(const ColumnFacts& facts, const ColumnNames& source,
                            const ColumnNames& target) {
  if (facts.names.size() < 2) {
    throw Error(sqlstate::kUndefinedColumn, "edges need a source and a target column",
                "Pass a table or query with at least two columns.", column_listing(facts.names));
  }
  IdColumns ids;
  for (const std::string& name : source) ids.source.push_back(find_column(facts.names, name));
  for (const std::string& name : target) ids.target.push_back(find_column(facts.names, name));
  if (source.size() + target.size() > 1) {
    check_named_ids(facts.names, ids);
    return ids;
  }
  const auto only = [](const std::vector<std::size_t>& columns) {
    return columns.empty() ? std::nullopt : std::optional(columns.front());
  };
  const CandidatePairs found(facts, only(ids.source), only(ids.target));
  ids = choose_among(found);
  ids.target_is_prerequisite = !found.has_given_end() && found.words.precedence(ids.target[0]) >
                                                             found.words.precedence(ids.source[0]);
  return ids;
}

}  // namespace hccc
