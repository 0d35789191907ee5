#include "columns/candidate_pairs.hpp"

#include <tuple>

namespace hccc {
namespace {

bool are_disjoint(EdgeColumns a, EdgeColumns b) {
  return a.source != b.source && a.source != b.target && a.target != b.source &&
         a.target != b.target;
}

}  // namespace

IdColumns joint_ids(EdgeColumns a, EdgeColumns b) {
  if (b.source < a.source) std::swap(a, b);
  return {{a.source, b.source}, {a.target, b.target}};
}

CandidatePairs::CandidatePairs(const ColumnFacts& host_facts, std::optional<std::size_t> source,
                               std::optional<std::size_t> target)
    : facts(host_facts),
      words(facts.names),
      further(words.further_pairs()),
      books(facts, words, further),
      given_source(source),
      given_target(target) {
  std::ranges::copy_if(words.usual_pairs(), std::back_inserter(usual),
                       [&](EdgeColumns pair) { return fits(pair); });
  named = usual;
  for (EdgeColumns pair : further) {
    // One end that the user names settles which way the money goes.
    if (!fits(pair) && books.are_accounts(pair)) pair = {pair.target, pair.source};
    if (fits(pair) && !is_usual(pair)) named.push_back(pair);
  }
  std::erase_if(named, [&](EdgeColumns pair) {
    return holds_amounts(pair.source) || holds_amounts(pair.target);
  });
  std::ranges::copy_if(named, std::back_inserter(parties), [&](EdgeColumns pair) {
    return words.names_an_end(pair.source) && could_be_ids(pair);
  });
  std::erase_if(named, [&](EdgeColumns pair) { return describes_a_party(pair.source); });
}

bool CandidatePairs::fits(EdgeColumns pair) const {
  return given_source.value_or(pair.source) == pair.source &&
         given_target.value_or(pair.target) == pair.target;
}

bool CandidatePairs::is_usual(EdgeColumns pair) const {
  return std::ranges::any_of(usual, [&](EdgeColumns one) { return same_columns(pair, one); });
}

bool CandidatePairs::lacks_direction(EdgeColumns pair) const {
  return facts.direction_matters && !has_given_end() && books.are_accounts(pair);
}

bool CandidatePairs::holds_amounts(std::size_t column) const {
  return words.names_an_amount(column) || books.holds_amounts(column) ||
         (words.has_any(column, kMaybeAmountWords) && !facts.has_id_type(column));
}

bool CandidatePairs::describes_a_party(std::size_t column) const {
  return words.names_an_attribute(column) && std::ranges::any_of(parties, [&](EdgeColumns party) {
           return words.share_a_word(column, party.source) ||
                  words.share_a_word(column, party.target);
         });
}

bool CandidatePairs::could_be_id(std::size_t column) const {
  return !words.names_a_measure(column) && !holds_amounts(column) && facts.has_id_type(column);
}

bool CandidatePairs::could_be_ids(EdgeColumns pair) const {
  return could_be_id(pair.source) && could_be_id(pair.target);
}

double CandidatePairs::overlap(EdgeColumns pair) const {
  return facts.overlap ? facts.overlap(pair.source, pair.target) : 1;
}

std::vector<ForeignKey> CandidatePairs::foreign_keys() const {
  return facts.foreign_keys ? facts.foreign_keys() : std::vector<ForeignKey>();
}

bool CandidatePairs::joins_two_tables(EdgeColumns pair, std::span<const ForeignKey> keys) const {
  const auto refers_elsewhere = [&](std::size_t column) {
    return std::ranges::any_of(keys, [&](const ForeignKey& key) {
      return key.own_columns.empty() && std::ranges::count(key.columns, column) > 0;
    });
  };
  const bool source_does = refers_elsewhere(pair.source);
  if (source_does == refers_elsewhere(pair.target)) return false;
  return source_does ? words.names_the_row(pair.target)
                     : words.names_the_row(pair.source) || words.names_another_row(pair.target);
}

std::vector<IdColumns> CandidatePairs::self_references() const {
  const std::vector<ForeignKey> keys = foreign_keys();
  std::vector<IdColumns> found;
  for (const ForeignKey& key : keys) {
    const std::vector<std::size_t>& columns = key.columns;
    const std::vector<std::size_t>& own = key.own_columns;
    const auto is_same = [&](const IdColumns& ids) { return ids.target == columns; };
    if (own.empty() || own == columns || std::ranges::any_of(found, is_same)) continue;
    if (own.size() == 1 ? fits({own[0], columns[0]}) : !has_given_end())
      found.push_back({own, columns});
  }
  // The catalog lists keys in no fixed order.
  std::ranges::sort(found, {}, &IdColumns::target);
  if (!found.empty()) return found;
  for (const EdgeColumns pair : words.parent_pairs()) {
    if (fits(pair) && could_be_ids(pair) && !joins_two_tables(pair, keys))
      found.push_back(as_ids(pair));
  }
  return found;
}

ColumnPairs CandidatePairs::other_named_pairs(std::optional<EdgeColumns> taken) const {
  ColumnPairs suggested = named;
  for (const ColumnPairs& more : {words.export_pairs(), words.loose_pairs()}) {
    for (const EdgeColumns pair : more) {
      const auto is_apart = [&](EdgeColumns other) { return are_disjoint(pair, other); };
      if (fits(pair) && could_be_ids(pair) && !describes_a_party(pair.source) &&
          !describes_a_party(pair.target) && std::ranges::all_of(suggested, is_apart))
        suggested.push_back(pair);
    }
  }
  ColumnPairs pairs;
  for (const EdgeColumns pair : suggested) {
    if (pairs.size() == kMostComparedColumns) break;
    if (taken && same_columns(pair, *taken)) continue;
    if (could_be_ids(pair) && overlap(pair) != 0) pairs.push_back(pair);
  }
  std::ranges::stable_sort(pairs, {}, [&](EdgeColumns pair) {
    return std::tuple(words.names_an_attribute(pair.source), words.names_a_scope(pair.source),
                      words.has_any(pair.source, "name"));
  });
  return pairs;
}

std::optional<EdgeColumns> CandidatePairs::qualifiers(EdgeColumns pick) const {
  for (const EdgeColumns pair : named) {
    if (are_disjoint(pair, pick) &&
        words.names_a_scope(pair.source) != words.names_a_scope(pick.source) &&
        !words.names_an_attribute(pair.source) && could_be_ids(pair)) {
      return pair;
    }
  }
  const std::size_t count = facts.names.size();
  const auto is_part = [&](std::size_t column) {
    return (words.names_a_party(column) || words.names_a_scope(column)) &&
           !words.names_an_attribute(column) && !words.name_one_thing(column, pick.source);
  };
  for (const EdgeColumns beside : {EdgeColumns{pick.source + 1, pick.target + 1},
                                   EdgeColumns{pick.source - 1, pick.target - 1}}) {
    if (beside.source >= count || beside.target >= count || !are_disjoint(beside, pick)) continue;
    const bool alike = words.are_twins(beside.source, beside.target) ||
                       (is_part(beside.source) && is_part(beside.target));
    if (alike && could_be_ids(beside)) return beside;
  }
  for (std::size_t first = 0; first < count; ++first) {
    for (std::size_t second = first + 1; second < count && is_part(first); ++second) {
      const EdgeColumns twins{first, second};
      if (are_disjoint(twins, pick) && words.are_twins(first, second) && could_be_ids(twins))
        return twins;
    }
  }
  return std::nullopt;
}

}  // namespace hccc
