#include "columns/edge_columns.hpp"

#include <algorithm>
#include <optional>

#include "base/error.hpp"
#include "base/names.hpp"
#include "columns/column_words.hpp"

namespace hccc {
namespace {

// A hint compares every two of this many columns, and a notice names this many other pairs.
constexpr std::size_t kMostComparedColumns = 48;
constexpr std::size_t kMostNamedPairs = 3;

using ColumnPairs = std::vector<EdgeColumns>;

std::vector<std::string_view> views(std::span<const std::string> columns) {
  return {columns.begin(), columns.end()};
}

IdColumns as_ids(EdgeColumns pair) {
  return {{pair.source}, {pair.target}};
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
      : facts_(&facts), words_(facts.names), source_(source), target_(target) {
    for (const EdgeColumns pair : words_.usual_pairs()) {
      if (fits(pair)) named_.push_back(pair);
    }
    usual_count_ = named_.size();
    for (const EdgeColumns pair : words_.further_pairs()) {
      const auto is_same = [&](EdgeColumns other) { return same_columns(pair, other); };
      if (fits(pair) && std::none_of(named_.begin(), named_.begin() + usual_count_, is_same)) {
        named_.push_back(pair);
      }
    }
  }

  IdColumns choose() const {
    if (usual_count_ == 1) return with_notices(named_.front());
    if (facts_->names.size() == 2) {
      return as_ids(source_ == 1U || target_ == 0U ? EdgeColumns{1, 0} : EdgeColumns{0, 1});
    }
    ColumnPairs pairs = named_;
    std::erase_if(pairs, [&](EdgeColumns pair) { return !could_be_ids(pair); });
    if (pairs.size() == 1) return with_notices(pairs.front());
    if (const std::optional<IdColumns> ids = pairs.empty() ? last_resort() : std::nullopt)
      return *ids;
    throw Error(pairs.empty() ? sqlstate::kUndefinedColumn : sqlstate::kAmbiguousColumn,
                pairs.empty()
                    ? "cannot tell which columns hold the source and the target"
                    : "more than one pair of columns could hold the source and the target",
                naming_hint(), column_listing(facts_->names));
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
          (columns.size() < kMostComparedColumns && could_be_id(i) && !words_.names_a_flag(i)))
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

 private:
  bool fits(EdgeColumns pair) const {
    return source_.value_or(pair.source) == pair.source &&
           target_.value_or(pair.target) == pair.target;
  }
  bool could_be_id(std::size_t column) const {
    return !words_.names_a_measure(column) && (!facts_->could_be_id || facts_->could_be_id(column));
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
        if (fits(pair) && could_be_ids(pair) && std::ranges::all_of(pairs, is_apart))
          pairs.push_back(pair);
      }
    }
    return pairs;
  }

  // Accounts come before the banks that hold them.
  ColumnPairs other_named_pairs(std::optional<EdgeColumns> taken) const {
    ColumnPairs pairs;
    for (const EdgeColumns pair : suggested_pairs()) {
      if (pairs.size() == kMostComparedColumns) break;
      if (taken && same_columns(pair, *taken)) continue;
      if (could_be_ids(pair) && overlap(pair) != 0) pairs.push_back(pair);
    }
    std::stable_partition(pairs.begin(), pairs.end(),
                          [&](EdgeColumns pair) { return !words_.names_a_scope(pair.source); });
    return pairs;
  }

  // Two more columns that may form the ids together with `pick`, as banks do with accounts.
  std::optional<EdgeColumns> qualifiers(EdgeColumns pick) const {
    for (const EdgeColumns pair : named_) {
      if (are_disjoint(pair, pick) &&
          words_.names_a_scope(pair.source) != words_.names_a_scope(pick.source) &&
          could_be_ids(pair)) {
        return pair;
      }
    }
    const std::size_t count = facts_->names.size();
    const auto is_part = [&](std::size_t column) {
      return words_.names_a_party(column) || words_.names_a_scope(column);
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

  std::string joint_example(EdgeColumns a, EdgeColumns b) const {
    if (b.source < a.source) std::swap(a, b);
    return example({{a.source, b.source}, {a.target, b.target}});
  }

  std::string naming_hint() const {
    const std::optional<EdgeColumns> pair = proposal(std::nullopt);
    if (!pair) {
      return "No two columns seem to hold the same ids. If two do, name them, as in " +
             facts_->example({"A"}, {"B"}) + ".";
    }
    const std::optional<EdgeColumns> more = qualifiers(*pair);
    return "Name them, as in " + example(as_ids(*pair)) + "." +
           (more ? " If the ids need " + both(*more) + " too, use " + joint_example(*pair, *more) +
                       "."
                 : "");
  }

  IdColumns with_notices(EdgeColumns pick) const {
    IdColumns ids = as_ids(pick);
    const std::string took = "took " + describe_id_columns(facts_->names, ids) + ", but ";
    const std::optional<EdgeColumns> more = qualifiers(pick);
    if (more) {
      ids.notices.push_back({notice_kind::kOtherColumns,
                             took + both(*more) + " may be part of the ids",
                             "If so, use " + joint_example(pick, *more) + "."});
    }
    for (const EdgeColumns pair : other_named_pairs(pick)) {
      if (ids.notices.size() == kMostNamedPairs || (more && same_columns(pair, *more))) continue;
      ids.notices.push_back({notice_kind::kOtherColumns, took + both(pair) + " could be meant",
                             "If so, use " + example(as_ids(pair)) + "."});
    }
    return ids;
  }

  const ColumnFacts* facts_;
  ColumnWords words_;
  std::optional<std::size_t> source_;
  std::optional<std::size_t> target_;
  // The pairs that the names suggest, with the usual ones first.
  ColumnPairs named_;
  std::size_t usual_count_ = 0;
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
          other ? "If other columns hold the ids, name them, as in " +
                      search.example(as_ids(*other)) + "."
                : "Check that these columns hold the ids, and that both spell them alike."};
}

}  // namespace hccc
