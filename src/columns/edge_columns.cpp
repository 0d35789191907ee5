#include "columns/edge_columns.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include "base/error.hpp"
#include "base/names.hpp"
#include "columns/column_words.hpp"
#include "columns/debit_credit.hpp"

namespace hccc {
namespace {

// A hint compares every two of this many columns, and a notice names this many other pairs.
constexpr std::size_t kMostComparedColumns = 48;
constexpr std::size_t kMostNamedPairs = 3;

// Such a column may also hold ids, unless it has fractions.
constexpr std::string_view kMaybeAmountWords = "value volume";

using ColumnPairs = std::vector<EdgeColumns>;

std::vector<std::string_view> views(std::span<const std::string> columns) {
  return {columns.begin(), columns.end()};
}

IdColumns as_ids(EdgeColumns pair) {
  return {{pair.source}, {pair.target}};
}

IdColumns joint_ids(EdgeColumns a, EdgeColumns b) {
  if (b.source < a.source) std::swap(a, b);
  return {{a.source, b.source}, {a.target, b.target}};
}

EdgeColumns reversed(EdgeColumns pair) {
  return {pair.target, pair.source};
}

bool same_columns(EdgeColumns a, EdgeColumns b) {
  return std::minmax(a.source, a.target) == std::minmax(b.source, b.target);
}

bool are_disjoint(EdgeColumns a, EdgeColumns b) {
  return a.source != b.source && a.source != b.target && a.target != b.source &&
         a.target != b.target;
}

// Looks for the ends that the user has not named.
class ColumnSearch {
 public:
  explicit ColumnSearch(const ColumnFacts& facts, std::optional<std::size_t> source = {},
                        std::optional<std::size_t> target = {})
      : facts_(&facts),
        words_(facts.names),
        further_(words_.further_pairs()),
        books_(facts, words_, further_),
        source_(source),
        target_(target) {
    std::ranges::copy_if(words_.usual_pairs(), std::back_inserter(usual_),
                         [&](EdgeColumns pair) { return fits(pair); });
    named_ = usual_;
    for (EdgeColumns pair : further_) {
      // One end that the user names settles which way the money goes.
      if (!fits(pair) && books_.are_accounts(pair)) pair = reversed(pair);
      if (fits(pair) && !is_usual(pair)) named_.push_back(pair);
    }
    std::erase_if(named_, [&](EdgeColumns pair) { return has_amounts(pair); });
    std::ranges::copy_if(named_, std::back_inserter(parties_), [&](EdgeColumns pair) {
      return words_.names_an_end(pair.source) && could_be_ids(pair);
    });
    std::erase_if(named_, [&](EdgeColumns pair) { return describes_a_party(pair.source); });
  }
  ColumnSearch(const ColumnSearch&) = delete;
  ColumnSearch& operator=(const ColumnSearch&) = delete;

  IdColumns choose() const {
    if (facts_->names.size() == 2 && usual_.empty() && !has_amounts({0, 1})) {
      return as_ids(source_ == 1U || target_ == 0U ? EdgeColumns{1, 0} : EdgeColumns{0, 1});
    }
    const ColumnPairs pairs = contenders();
    if (pairs.size() > 1) {
      throw Error(sqlstate::kAmbiguousColumn,
                  "more than one pair of columns could hold the source and the target",
                  naming_hint(), column_listing(facts_->names));
    }
    if (pairs.size() == 1) {
      if (!lacks_direction(pairs.front())) return with_notices(pairs.front());
      throw Error(sqlstate::kAmbiguousColumn,
                  "cannot tell which way the money goes between " + both(pairs.front()),
                  "Name the source and the target, as in " + offer(pairs.front()) + ".",
                  "A payment file debits the payer, and a general ledger debits the account that "
                  "receives.");
    }
    if (const std::optional<IdColumns> ids = last_resort()) return *ids;
    if (books_.has_journal_lines()) throw journal_refusal(facts_->names);
    throw Error(sqlstate::kUndefinedColumn,
                "cannot tell which columns hold the source and the target", naming_hint(),
                column_listing(facts_->names));
  }

  // The likeliest pair other than `taken`.
  std::optional<EdgeColumns> proposal(std::optional<EdgeColumns> taken) const {
    const ColumnPairs pairs = other_named_pairs(taken);
    if (!pairs.empty()) return pairs.front();
    for (const IdColumns& ids : self_references()) {
      const EdgeColumns pair{ids.source[0], ids.target[0]};
      if (ids.source.size() == 1 && !(taken && same_columns(pair, *taken))) return pair;
    }
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < facts_->names.size(); ++i) {
      if (i == source_ || i == target_ ||
          (columns.size() < kMostComparedColumns && is_worth_a_guess(i)))
        columns.push_back(i);
    }
    const std::vector<ForeignKey> keys = foreign_keys();
    std::optional<EdgeColumns> best;
    double best_score = 0;
    for (const std::size_t source : columns) {
      for (const std::size_t target : columns) {
        const EdgeColumns pair{source, target};
        if (source == target || (source > target && !source_ && !target_)) continue;
        if (!fits(pair) || (taken && same_columns(pair, *taken)) || joins_two_tables(pair, keys))
          continue;
        const double score = overlap(pair) * likeness(pair);
        if (score <= best_score) continue;
        best = pair;
        best_score = score;
      }
    }
    return best;
  }

  bool points_to_needs(const IdColumns& ids) const {
    return words_.precedence(ids.target[0]) > words_.precedence(ids.source[0]);
  }

  std::string example(const IdColumns& ids) const {
    const auto names = [&](const std::vector<std::size_t>& columns) {
      ColumnNames list;
      for (const std::size_t column : columns) list.push_back(facts_->names[column]);
      return list;
    };
    return facts_->example(names(ids.source), names(ids.target));
  }

  // What a hint says for the pair, with `more` as a further part of the ids.
  std::string offer(EdgeColumns pair, std::optional<EdgeColumns> more = {}) const {
    const IdColumns ids = more ? joint_ids(pair, *more) : as_ids(pair);
    if (!lacks_direction(pair)) return example(ids);
    return example(ids) + " for a payment file, or " + example({ids.target, ids.source}) +
           " for a general ledger";
  }

 private:
  bool fits(EdgeColumns pair) const {
    return source_.value_or(pair.source) == pair.source &&
           target_.value_or(pair.target) == pair.target;
  }
  bool is_usual(EdgeColumns pair) const {
    return std::ranges::any_of(usual_, [&](EdgeColumns one) { return same_columns(pair, one); });
  }
  bool lacks_direction(EdgeColumns pair) const {
    return facts_->direction_matters && !source_ && !target_ && books_.are_accounts(pair);
  }
  bool has_id_type(std::size_t column) const {
    return !facts_->could_be_id || facts_->could_be_id(column);
  }
  bool holds_amounts(std::size_t column) const {
    return words_.names_an_amount(column) || books_.holds_amounts(column) ||
           (words_.has_any(column, kMaybeAmountWords) && !has_id_type(column));
  }
  bool has_amounts(EdgeColumns pair) const {
    return holds_amounts(pair.source) || holds_amounts(pair.target);
  }
  // As from_label does beside from.
  bool describes_a_party(std::size_t column) const {
    return words_.names_an_attribute(column) &&
           std::ranges::any_of(parties_, [&](EdgeColumns party) {
             return words_.share_a_word(column, party.source) ||
                    words_.share_a_word(column, party.target);
           });
  }
  bool could_be_id(std::size_t column) const {
    return !words_.names_a_measure(column) && !holds_amounts(column) && has_id_type(column);
  }
  bool is_worth_a_guess(std::size_t column) const {
    return could_be_id(column) && !words_.names_a_flag(column) && !describes_a_party(column) &&
           !words_.has_any(column, kMaybeAmountWords);
  }
  bool could_be_ids(EdgeColumns pair) const {
    return could_be_id(pair.source) && could_be_id(pair.target);
  }
  double overlap(EdgeColumns pair) const {
    return facts_->overlap ? facts_->overlap(pair.source, pair.target) : 1;
  }
  double likeness(EdgeColumns pair) const {
    const auto weight = [&](std::size_t column) {
      return words_.names_the_row(column) || words_.names_a_scope(column) ? 0.25
             : words_.names_a_party(column)                               ? 2
                                                                          : 1;
    };
    if (words_.are_twins(pair.source, pair.target) && !words_.names_a_scope(pair.source)) return 8;
    const auto refers_to = [&](std::size_t column, std::size_t id) {
      return words_.names_another_row(column) && words_.names_the_row(id);
    };
    if (refers_to(pair.target, pair.source) || refers_to(pair.source, pair.target)) return 3;
    // So a manager's id is no department's.
    if (words_.names_another_row(pair.source) != words_.names_another_row(pair.target))
      return 0.125;
    return weight(pair.source) * weight(pair.target) *
           (words_.share_a_word(pair.source, pair.target) ? 2 : 1);
  }
  std::string both(EdgeColumns pair) const {
    return in_quotes(facts_->names[pair.source]) + " and " + in_quotes(facts_->names[pair.target]);
  }

  // Whether the pair only spells out the ids of another, and is no likelier to close a ring.
  bool spells_out(EdgeColumns names, EdgeColumns ids) const {
    return words_.has_any(names.source, "name") && !words_.has_any(ids.source, "name") &&
           words_.names_an_end(ids.source) && !words_.names_a_scope(ids.source) &&
           !words_.names_a_scope(names.source) && is_usual(names) == is_usual(ids) &&
           words_.share_a_word(names.source, ids.source) &&
           (overlap(ids) > 0 || overlap(names) <= 0);
  }

  // The named pairs that no other outranks.
  ColumnPairs contenders() const {
    ColumnPairs pairs = named_;
    std::erase_if(pairs, [&](EdgeColumns pair) {
      return !parties_.empty() && (words_.names_an_attribute(pair.source) ||
                                   !(has_id_type(pair.source) || has_id_type(pair.target)));
    });
    if (usual_.size() == 1 && !pairs.empty() && is_usual(pairs.front())) return {pairs.front()};
    std::erase_if(pairs, [&](EdgeColumns pair) { return !could_be_ids(pair); });
    if (pairs.size() < 2 || pairs.size() > kMostComparedColumns) return pairs;

    ColumnPairs filled = pairs;
    std::erase_if(filled, [&](EdgeColumns pair) {
      return facts_->has_values &&
             !(facts_->has_values(pair.source) && facts_->has_values(pair.target));
    });
    if (filled.empty()) return pairs;
    pairs = filled;
    std::erase_if(pairs, [&](EdgeColumns pair) {
      return std::ranges::any_of(filled, [&](EdgeColumns ids) { return spells_out(pair, ids); });
    });
    const bool has_one_usual = is_usual(pairs[0]) && (pairs.size() == 1 || !is_usual(pairs[1]));
    if (has_one_usual && words_.names_an_end(pairs[0].source)) pairs.resize(1);
    return pairs;
  }

  std::vector<ForeignKey> foreign_keys() const {
    return facts_->foreign_keys ? facts_->foreign_keys() : std::vector<ForeignKey>();
  }
  // Whether one is the row's own id, and the other is declared to refer to another table.
  bool joins_two_tables(EdgeColumns pair, std::span<const ForeignKey> keys) const {
    const auto refers_elsewhere = [&](std::size_t column) {
      return std::ranges::any_of(keys, [&](const ForeignKey& key) {
        return key.own_columns.empty() && std::ranges::count(key.columns, column) > 0;
      });
    };
    const bool source_does = refers_elsewhere(pair.source);
    if (source_does == refers_elsewhere(pair.target)) return false;
    return source_does ? words_.names_the_row(pair.target)
                       : words_.names_the_row(pair.source) || words_.names_another_row(pair.target);
  }

  // The pairs by which rows refer to each other: those that are declared, or else by their names.
  std::vector<IdColumns> self_references() const {
    const std::vector<ForeignKey> keys = foreign_keys();
    std::vector<IdColumns> found;
    for (const ForeignKey& key : keys) {
      const std::vector<std::size_t>& columns = key.columns;
      const std::vector<std::size_t>& own = key.own_columns;
      const auto is_same = [&](const IdColumns& ids) { return ids.target == columns; };
      if (own.empty() || own == columns || std::ranges::any_of(found, is_same)) continue;
      if (own.size() == 1 ? fits({own[0], columns[0]}) : !source_ && !target_)
        found.push_back({own, columns});
    }
    // The catalog lists keys in no fixed order.
    std::ranges::sort(found, {}, &IdColumns::target);
    if (!found.empty()) return found;
    for (const EdgeColumns pair : words_.parent_pairs()) {
      if (fits(pair) && could_be_ids(pair) && !joins_two_tables(pair, keys))
        found.push_back(as_ids(pair));
    }
    return found;
  }

  // For names that hold no usual or further pair.
  std::optional<IdColumns> last_resort() const {
    ColumnPairs pairs = words_.export_pairs();
    std::erase_if(pairs, [&](EdgeColumns pair) { return !fits(pair) || !could_be_ids(pair); });
    if (pairs.size() == 1) return with_notices(pairs.front());
    // A ledger may refer to itself too, as a refund does to its payment.
    std::vector<IdColumns> found = self_references();
    if (found.size() != 1 || !other_named_pairs(std::nullopt).empty()) return std::nullopt;
    IdColumns& ids = found.front();
    ids.notices.push_back(
        {notice_kind::kOtherColumns,
         "took " + describe_id_columns(facts_->names, ids) + ", by which rows refer to each other",
         "If other columns hold the ids, name them. To confirm these, use " + example(ids) + "."});
    return ids;
  }

  // Those of named_, and then those that are too unsure for a pick.
  ColumnPairs suggested_pairs() const {
    ColumnPairs pairs = named_;
    for (const ColumnPairs& more : {words_.export_pairs(), words_.loose_pairs()}) {
      for (const EdgeColumns pair : more) {
        const auto is_apart = [&](EdgeColumns other) { return are_disjoint(pair, other); };
        if (fits(pair) && could_be_ids(pair) && !describes_a_party(pair.source) &&
            !describes_a_party(pair.target) && std::ranges::all_of(pairs, is_apart))
          pairs.push_back(pair);
      }
    }
    return pairs;
  }

  // Accounts come before their names and their banks, and those before their countries.
  ColumnPairs other_named_pairs(std::optional<EdgeColumns> taken) const {
    ColumnPairs pairs;
    for (const EdgeColumns pair : suggested_pairs()) {
      if (pairs.size() == kMostComparedColumns) break;
      if (taken && same_columns(pair, *taken)) continue;
      if (could_be_ids(pair) && overlap(pair) != 0) pairs.push_back(pair);
    }
    std::ranges::stable_sort(pairs, {}, [&](EdgeColumns pair) {
      return std::tuple(words_.names_an_attribute(pair.source), words_.names_a_scope(pair.source),
                        words_.has_any(pair.source, "name"));
    });
    return pairs;
  }

  // Two more columns that may form the ids together with `pick`, as banks do with accounts.
  std::optional<EdgeColumns> qualifiers(EdgeColumns pick) const {
    for (const EdgeColumns pair : named_) {
      if (are_disjoint(pair, pick) &&
          words_.names_a_scope(pair.source) != words_.names_a_scope(pick.source) &&
          !words_.names_an_attribute(pair.source) && could_be_ids(pair)) {
        return pair;
      }
    }
    const std::size_t count = facts_->names.size();
    const auto is_part = [&](std::size_t column) {
      return (words_.names_a_party(column) || words_.names_a_scope(column)) &&
             !words_.names_an_attribute(column) && !words_.name_one_thing(column, pick.source);
    };
    for (const EdgeColumns beside : {EdgeColumns{pick.source + 1, pick.target + 1},
                                     EdgeColumns{pick.source - 1, pick.target - 1}}) {
      if (beside.source >= count || beside.target >= count || !are_disjoint(beside, pick)) continue;
      const bool alike = words_.are_twins(beside.source, beside.target) ||
                         (is_part(beside.source) && is_part(beside.target));
      if (alike && could_be_ids(beside)) return beside;
    }
    for (std::size_t first = 0; first < count; ++first) {
      for (std::size_t second = first + 1; second < count && is_part(first); ++second) {
        const EdgeColumns twins{first, second};
        if (are_disjoint(twins, pick) && words_.are_twins(first, second) && could_be_ids(twins))
          return twins;
      }
    }
    return std::nullopt;
  }

  std::string naming_hint() const {
    const std::optional<EdgeColumns> pair = proposal(std::nullopt);
    if (!pair) {
      return "No two columns seem to hold the same ids. If two do, name them, as in " +
             facts_->example({"A"}, {"B"}) + ".";
    }
    const std::optional<EdgeColumns> more = qualifiers(*pair);
    return "Name them, as in " + offer(*pair) + "." +
           (more ? " If the ids need " + both(*more) + " too, use " + offer(*pair, more) + "."
                 : "");
  }

  IdColumns with_notices(EdgeColumns pick) const {
    IdColumns ids = as_ids(pick);
    const std::string took = "took " + describe_id_columns(facts_->names, ids) + ", but ";
    const std::optional<EdgeColumns> more = qualifiers(pick);
    // As in From Bank, Account, To Bank, Account. The banks alone would make rings of strangers.
    if (more && !source_ && !target_ && words_.names_a_scope(pick.source) &&
        words_.names_a_party(more->source) && words_.are_twins(more->source, more->target)) {
      return joint_ids(pick, *more);
    }
    if (more) {
      ids.notices.push_back({notice_kind::kOtherColumns,
                             took + both(*more) + " may be part of the ids",
                             "If so, use " + offer(pick, more) + "."});
    }
    for (const EdgeColumns pair : other_named_pairs(pick)) {
      if (ids.notices.size() == kMostNamedPairs || (more && same_columns(pair, *more))) continue;
      ids.notices.push_back({notice_kind::kOtherColumns, took + both(pair) + " could be meant",
                             "If so, use " + offer(pair) + "."});
    }
    return ids;
  }

  const ColumnFacts* facts_;
  ColumnWords words_;
  ColumnPairs further_;
  DebitCredit books_;
  std::optional<std::size_t> source_;
  std::optional<std::size_t> target_;
  ColumnPairs usual_;
  // The pairs that the names suggest, with the usual ones first. None holds amounts, or describes
  // one of parties_.
  ColumnPairs named_;
  // Those whose names leave no doubt that they hold parties.
  ColumnPairs parties_;
};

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

std::string column_listing(std::span<const std::string> columns) {
  return columns.empty() ? "" : "The columns are: " + joined(views(columns)) + ".";
}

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
                suggestion(name, views(columns)));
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
  const ColumnSearch search(facts, only(ids.source), only(ids.target));
  ids = search.choose();
  ids.target_is_prerequisite = source.empty() && target.empty() && search.points_to_needs(ids);
  return ids;
}

std::string describe_id_columns(std::span<const std::string> columns, const IdColumns& ids) {
  const auto list = [&](const std::vector<std::size_t>& end) {
    std::string text;
    for (const std::size_t column : end) {
      text.append(text.empty() ? "" : ", ").append(in_quotes(columns[column]));
    }
    return end.size() > 1 ? "(" + text + ")" : text;
  };
  return "source " + list(ids.source) + " and target " + list(ids.target);
}

Notice no_shared_value(const ColumnFacts& facts, const IdColumns& ids) {
  const ColumnSearch search(facts);
  const std::optional<EdgeColumns> other =
      ids.source.size() > 1 ? std::nullopt
                            : search.proposal(EdgeColumns{ids.source[0], ids.target[0]});
  return {notice_kind::kNoSharedValue,
          describe_id_columns(facts.names, ids) + " share no value, so there can be no cycle",
          other ? "If other columns hold the ids, name them, as in " + search.offer(*other) + "."
                : "Check that these columns hold the ids, and that both spell them alike."};
}

}  // namespace hccc
