#include "api/edge_columns.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "base/error.hpp"
#include "base/names.hpp"

namespace hccc {
namespace {

constexpr std::pair<std::string_view, std::string_view> kUsualPairs[] = {
    {"source", "target"},
    {"source", "destination"},
    {"source", "dest"},
    {"source", "dst"},
    {"source", "sink"},
    {"src", "dst"},
    {"src", "dest"},
    {"src", "tgt"},
    {"src", "trg"},
    {"src", "target"},
    {"from", "to"},
    {"sender", "receiver"},
    {"sender", "recipient"},
    {"sender", "beneficiary"},
    {"payer", "payee"},
    {"origin", "destination"},
    {"origin", "dest"},
    {"orig", "dest"},
    {"originator", "beneficiary"},
    {"orig", "bene"},
    {"debtor", "creditor"},
    {"remitter", "beneficiary"},
    {"caller", "callee"},
    {"parent", "child"},
    {"waiter", "holder"},
    {"follower", "followee"},
};

// Words that go with from and to without naming an edge, as in valid_from and valid_to.
constexpr std::string_view kPeriodWords[] = {"valid", "effective", "date",
                                             "time",  "period",    "active"};

using Words = std::vector<std::string>;

// "fromAccount_ID" gives from, account, id. "SOURCEID" gives source, id.
Words split_words(std::string_view name) {
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_separator = [](char c) {
    return std::string_view("_ -.").find(c) != std::string_view::npos;
  };
  Words words;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= name.size(); ++i) {
    const bool gap = i == name.size() || is_separator(name[i]);
    if (!gap && !(i > start && is_upper(name[i]) && is_lower(name[i - 1]))) continue;
    if (i > start) words.push_back(lower_case(name.substr(start, i - start)));
    start = gap ? i + 1 : i;
  }
  // Unquoted CamelCase names lose their humps in SQL, so part a usual word from a usual ending.
  if (words.size() == 1) {
    for (const std::string_view ending :
         {"accountid", "nodeid", "userid", "account", "address", "node", "user", "id"}) {
      const std::string word = words[0];
      if (word.size() > ending.size() && word.ends_with(ending) && word != "valid") {
        return {word.substr(0, word.size() - ending.size()), std::string(ending)};
      }
    }
  }
  return words;
}

bool names_a_period(const Words& words) {
  return std::ranges::find_first_of(words, kPeriodWords) != words.end();
}

// The pairs of columns whose names differ in just one word, where those words are a usual pair.
std::vector<EdgeColumns> candidate_pairs(std::span<const std::string> columns) {
  std::multimap<Words, std::size_t> by_words;
  for (std::size_t i = 0; i < columns.size(); ++i) by_words.emplace(split_words(columns[i]), i);
  std::vector<EdgeColumns> pairs;
  for (const auto& [words, source] : by_words) {
    if (names_a_period(words)) continue;
    for (std::size_t at = 0; at < words.size(); ++at) {
      for (const auto& [first, second] : kUsualPairs) {
        if (words[at] != first) continue;
        Words partner = words;
        partner[at] = second;
        const auto [begin, end] = by_words.equal_range(partner);
        for (auto match = begin; match != end; ++match) pairs.push_back({source, match->second});
      }
    }
  }
  std::ranges::stable_sort(pairs, {}, &EdgeColumns::source);
  return pairs;
}

std::vector<std::string_view> views(std::span<const std::string> columns) {
  return {columns.begin(), columns.end()};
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
                suggestion(name, views(columns)));
  }
  if (matches.size() > 1) {
    throw Error(sqlstate::kAmbiguousColumn, "more than one column is called " + in_quotes(name),
                "Give the columns different names.");
  }
  return matches.front();
}

EdgeColumns choose_edge_columns(std::span<const std::string> columns,
                                const std::optional<std::string>& source,
                                const std::optional<std::string>& target,
                                const ExampleCall& example) {
  const std::string listing = "The columns are: " + joined(views(columns)) + ".";
  if (columns.size() < 2) {
    throw Error(sqlstate::kUndefinedColumn, "edges need a source and a target column",
                "Pass a table or query with at least two columns.", columns.empty() ? "" : listing);
  }
  const std::size_t unnamed = columns.size();
  const EdgeColumns named{source ? find_column(columns, *source) : unnamed,
                          target ? find_column(columns, *target) : unnamed};
  if (source && target) {
    if (named.source != named.target) return named;
    throw Error(sqlstate::kInvalidParameter, "source and target name the same column",
                "Name two different columns.", listing);
  }

  std::vector<EdgeColumns> pairs = candidate_pairs(columns);
  std::erase_if(pairs, [&](const EdgeColumns& pair) {
    return (source && pair.source != named.source) || (target && pair.target != named.target);
  });
  if (pairs.size() == 1) return pairs.front();
  EdgeColumns plain = named;
  if (!source) plain.source = plain.target == 0 ? 1 : 0;
  if (!target) plain.target = plain.source == 0 ? 1 : 0;
  if (columns.size() == 2) return plain;

  const EdgeColumns shown = pairs.empty() ? plain : pairs.front();
  throw Error(pairs.empty() ? sqlstate::kUndefinedColumn : sqlstate::kAmbiguousColumn,
              pairs.empty() ? "cannot tell which columns hold the source and the target"
                            : "more than one pair of columns could hold the source and the target",
              "Name them, as in " + example(columns[shown.source], columns[shown.target]) + ".",
              listing);
}

}  // namespace hccc
