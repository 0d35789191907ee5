#include "columns/column_hints.hpp"

#include "base/names.hpp"

namespace hccc {
namespace {

constexpr std::size_t kMostNamedPairs = 3;

bool is_worth_a_guess(const CandidatePairs& found, std::size_t column) {
  return found.could_be_id(column) && !found.words.names_a_flag(column) &&
         !found.describes_a_party(column) && !found.words.has_any(column, kMaybeAmountWords);
}

double likeness(const ColumnWords& words, EdgeColumns pair) {
  const auto weight = [&](std::size_t column) {
    return words.names_the_row(column) || words.names_a_scope(column) ? 0.25
           : words.names_a_party(column)                              ? 2
                                                                      : 1;
  };
  if (words.are_twins(pair.source, pair.target) && !words.names_a_scope(pair.source)) return 8;
  const auto refers_to = [&](std::size_t column, std::size_t id) {
    return words.names_another_row(column) && words.names_the_row(id);
  };
  if (refers_to(pair.target, pair.source) || refers_to(pair.source, pair.target)) return 3;
  // So a manager's id is no department's.
  if (words.names_another_row(pair.source) != words.names_another_row(pair.target)) return 0.125;
  return weight(pair.source) * weight(pair.target) *
         (words.share_a_word(pair.source, pair.target) ? 2 : 1);
}

// The likeliest pair other than `taken`.
std::optional<EdgeColumns> proposal(const CandidatePairs& found, std::optional<EdgeColumns> taken) {
  const ColumnPairs pairs = found.other_named_pairs(taken);
  if (!pairs.empty()) return pairs.front();
  for (const IdColumns& ids : found.self_references()) {
    const EdgeColumns pair{ids.source[0], ids.target[0]};
    if (ids.source.size() == 1 && !(taken && same_columns(pair, *taken))) return pair;
  }
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < found.facts.names.size(); ++i) {
    if (i == found.given_source || i == found.given_target ||
        (columns.size() < kMostComparedColumns && is_worth_a_guess(found, i)))
      columns.push_back(i);
  }
  const std::vector<ForeignKey> keys = found.foreign_keys();
  std::optional<EdgeColumns> best;
  double best_score = 0;
  for (const std::size_t source : columns) {
    for (const std::size_t target : columns) {
      const EdgeColumns pair{source, target};
      if (source == target || (source > target && !found.has_given_end())) continue;
      if (!found.fits(pair) || (taken && same_columns(pair, *taken)) ||
          found.joins_two_tables(pair, keys))
        continue;
      const double score = found.overlap(pair) * likeness(found.words, pair);
      if (score <= best_score) continue;
      best = pair;
      best_score = score;
    }
  }
  return best;
}

std::string example(const CandidatePairs& found, const IdColumns& ids) {
  const auto names = [&](const std::vector<std::size_t>& columns) {
    ColumnNames list;
    for (const std::size_t column : columns) list.push_back(found.facts.names[column]);
    return list;
  };
  return found.facts.example(names(ids.source), names(ids.target));
}

// What a hint says for the pair, with `more` as a further part of the ids.
std::string offer(const CandidatePairs& found, EdgeColumns pair,
                  std::optional<EdgeColumns> more = {}) {
  const IdColumns ids = more ? joint_ids(pair, *more) : as_ids(pair);
  if (!found.lacks_direction(pair)) return example(found, ids);
  return fmt::format("{} for a payment file, or {} for a general ledger", example(found, ids),
                     example(found, {ids.target, ids.source}));
}

std::string both(const CandidatePairs& found, EdgeColumns pair) {
  return in_quotes(found.facts.names[pair.source]) + " and " +
         in_quotes(found.facts.names[pair.target]);
}

std::string naming_hint(const CandidatePairs& found) {
  const std::optional<EdgeColumns> pair = proposal(found, std::nullopt);
  if (!pair) {
    return "No two columns seem to hold the same ids. If two do, name them, as in " +
           found.facts.example({"A"}, {"B"}) + ".";
  }
  const std::string hint = "Name them, as in " + offer(found, *pair) + ".";
  const std::optional<EdgeColumns> more = found.qualifiers(*pair);
  return more ? fmt::format("{} If the ids need {} too, use {}.", hint, both(found, *more),
                            offer(found, *pair, more))
              : hint;
}

}  // namespace

std::string column_listing(std::span<const std::string> columns) {
  return columns.empty() ? "" : "The columns are: " + joined(columns) + ".";
}

std::string describe_id_columns(std::span<const std::string> columns, const IdColumns& ids) {
  const auto list = [&](const std::vector<std::size_t>& end) {
    const std::string text =
        joined(end, ", ", [&](std::size_t i) { return in_quotes(columns[i]); });
    return end.size() > 1 ? "(" + text + ")" : text;
  };
  return "source " + list(ids.source) + " and target " + list(ids.target);
}

Error several_pairs(const CandidatePairs& found) {
  return {sqlstate::kAmbiguousColumn,
          "more than one pair of columns could hold the source and the target", naming_hint(found),
          column_listing(found.facts.names)};
}

Error unknown_way(const CandidatePairs& found, EdgeColumns pair) {
  return {
      sqlstate::kAmbiguousColumn,
      "cannot tell which way the money goes between " + both(found, pair),
      "Name the source and the target, as in " + offer(found, pair) + ".",
      "A payment file debits the payer, and a general ledger debits the account that receives."};
}

Error no_pair(const CandidatePairs& found) {
  if (found.books.has_journal_lines()) return journal_refusal(found.facts.names);
  return {sqlstate::kUndefinedColumn, "cannot tell which columns hold the source and the target",
          naming_hint(found), column_listing(found.facts.names)};
}

std::vector<Notice> other_choices(const CandidatePairs& found, EdgeColumns pick,
                                  std::optional<EdgeColumns> more) {
  std::vector<Notice> notices;
  const auto add = [&](EdgeColumns pair, const char* doubt, const std::string& choice) {
    notices.push_back(
        {notice_kind::kOtherColumns,
         fmt::format("took {}, but {} {}", describe_id_columns(found.facts.names, as_ids(pick)),
                     both(found, pair), doubt),
         "If so, use " + choice + "."});
  };
  if (more) add(*more, "may be part of the ids", offer(found, pick, more));
  for (const EdgeColumns pair : found.other_named_pairs(pick)) {
    if (notices.size() < kMostNamedPairs && !(more && same_columns(pair, *more)))
      add(pair, "could be meant", offer(found, pair));
  }
  return notices;
}

Notice took_self_reference(const CandidatePairs& found, const IdColumns& ids) {
  return {
      notice_kind::kOtherColumns,
      "took " + describe_id_columns(found.facts.names, ids) + ", by which rows refer to each other",
      "If other columns hold the ids, name them. To confirm these, use " + example(found, ids) +
          "."};
}

Notice no_shared_value(const ColumnFacts& facts, const IdColumns& ids) {
  const CandidatePairs found(facts);
  const std::optional<EdgeColumns> other =
      ids.source.size() > 1 ? std::nullopt
                            : proposal(found, EdgeColumns{ids.source[0], ids.target[0]});
  return {notice_kind::kNoSharedValue,
          describe_id_columns(facts.names, ids) + " share no value, so there can be no cycle",
          other ? "If other columns hold the ids, name them, as in " + offer(found, *other) + "."
                : "Check that these columns hold the ids, and that both spell them alike."};
}

}  // namespace hccc
