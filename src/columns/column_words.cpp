#include "columns/column_words.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_set>

#include "base/names.hpp"

namespace hccc {
namespace {

using Words = std::vector<std::string>;
using WordPair = std::pair<std::string_view, std::string_view>;

constexpr WordPair kUsualPairs[] = {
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

// Any word of the first list goes with any of the second.
constexpr WordPair kFurtherPairs[] = {
    {"seller vendor supplier", "buyer purchaser customer"},
    {"exporter", "importer"},
    {"shipper consignor", "consignee"},
    {"maker", "taker"},
    {"transferor", "transferee"},
    {"assignor", "assignee"},
    {"grantor", "grantee"},
    {"donor", "recipient donee"},
    {"payer payor sender remitter originator", "payee receiver recipient beneficiary"},
    {"sending paying ordering originating", "receiving beneficiary"},
    {kDebitWords, kCreditWords},
    {"lender guarantor", "borrower"},
    {"guarantor", "guaranteed"},
    {"lessor", "lessee"},
    {"owner", "owned company subsidiary"},
    {"parent holding", "subsidiary"},
    {"shareholder", "company"},
    {"investor", "investee"},
    {"acquirer", "acquired acquiree"},
    {"dependent dependant package module task job", "dependency dependson requires prerequisite"},
    {"predecessor", "successor"},
    {"upstream", "downstream"},
    {"assembly", "component"},
    {"referencing", "referenced"},
    {"referrer", "referee referred"},
    {"citing", "cited"},
    {"blocked waiting", "blocking"},
    {"employee", "manager reportsto"},
    {"follower", "followed"},
    {"rater", "ratee"},
};

// Words that go with from and to without naming an edge, as in valid_from and valid_to.
constexpr std::string_view kPeriodWords = "valid effective date time period active";

// Words that say how a thing is known, and not what it is.
constexpr std::string_view kIdWords = "id no nr num number code key name";

std::string_view take_word(std::string_view& list) {
  const std::string_view word = list.substr(0, list.find(' '));
  list.remove_prefix(std::min(word.size() + 1, list.size()));
  return word;
}

// "fromAccount_ID" gives from, account, id. "SOURCEID" gives source, id, and "USDValue" usd, value.
Words split_words(std::string_view name) {
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_separator = [](char c) {
    return std::string_view("_ -.()[]").find(c) != std::string_view::npos;
  };
  const auto starts_a_word = [&](std::size_t i) {
    const bool ends_initials = is_upper(name[i - 1]) && i + 2 < name.size() &&
                               is_lower(name[i + 1]) && is_lower(name[i + 2]);
    return is_upper(name[i]) && (is_lower(name[i - 1]) || ends_initials);
  };
  Words words;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= name.size(); ++i) {
    const bool gap = i == name.size() || is_separator(name[i]);
    if (!gap && !(i > start && starts_a_word(i))) continue;
    if (i > start) words.push_back(lower_case(name.substr(start, i - start)));
    start = gap ? i + 1 : i;
  }
  // Unquoted CamelCase names lose their humps in SQL, so part a usual word from a usual ending.
  if (words.size() == 1) {
    for (const std::string_view ending :
         {"accountid", "nodeid", "userid", "account", "address", "node", "user", "id", "amount"}) {
      const std::string word = words[0];
      if (word.size() > ending.size() && word.ends_with(ending) && word != "valid") {
        return {word.substr(0, word.size() - ending.size()), std::string(ending)};
      }
    }
  }
  return words;
}

// Spares most words a search through the lists, which a live check would pay for each row.
bool is_in_some_pair(std::string_view word) {
  static const std::unordered_set<std::string_view> all = [] {
    std::unordered_set<std::string_view> words;
    for (const std::span<const WordPair> pairs :
         {std::span<const WordPair>(kUsualPairs), {kFurtherPairs}}) {
      for (const auto& [firsts, seconds] : pairs) {
        for (std::string_view list : {firsts, seconds}) {
          while (!list.empty()) words.insert(take_word(list));
        }
      }
    }
    return words;
  }();
  return all.contains(word);
}

bool names_a_period(const Words& words) {
  return std::ranges::any_of(words,
                             [](const std::string& word) { return is_listed(word, kPeriodWords); });
}

std::vector<EdgeColumns> pairs_among(std::span<const Words> columns,
                                     std::span<const WordPair> known) {
  // Columns that are equal once one word is blanked, each with that word.
  std::map<Words, std::vector<std::pair<std::size_t, std::string_view>>> by_rest;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const Words& words = columns[column];
    if (names_a_period(words)) continue;
    for (std::size_t at = 0; at < words.size(); ++at) {
      if (!is_in_some_pair(words[at])) continue;
      Words rest = words;
      rest[at].clear();
      by_rest[rest].emplace_back(column, words[at]);
    }
  }
  std::vector<EdgeColumns> pairs;
  for (const auto& [rest, group] : by_rest) {
    for (const auto& [firsts, seconds] : known) {
      for (const auto& [source, first] : group) {
        if (!is_listed(first, firsts)) continue;
        for (const auto& [target, second] : group) {
          if (is_listed(second, seconds)) pairs.push_back({source, target});
        }
      }
    }
  }
  std::ranges::stable_sort(pairs, {}, &EdgeColumns::source);
  return pairs;
}

// Unset unless `word` is among them.
std::optional<Words> without_word(Words words, std::string_view word) {
  return std::erase(words, word) > 0 ? std::optional(std::move(words)) : std::nullopt;
}

bool has_all_words(const Words& words, const Words& wanted) {
  return std::ranges::all_of(
      wanted, [&](const std::string& word) { return std::ranges::count(words, word) > 0; });
}

// What follows Neptune's ~from or Neo4j's :START_ID, as "(person)" does to name a kind of ids.
// `hccc load` has made start_id of the latter. Unset for other names.
std::optional<std::string> after_export_mark(std::string_view name, std::string_view neptune,
                                             std::string_view neo4j) {
  const std::string lower = lower_case(name);
  if (lower == neptune) return "";
  const std::size_t at = lower.rfind(neo4j);
  if (at == std::string::npos || (at > 0 && lower[at - 1] != ':' && lower[at - 1] != '_'))
    return std::nullopt;
  const std::string rest = lower.substr(at + neo4j.size());
  return rest.empty() || rest[0] == '(' || rest[0] == '_' ? std::optional(rest) : std::nullopt;
}

std::string stem(const Words& words) {
  std::string text = joined(words, "");
  return text.erase(text.find_last_not_of("0123456789") + 1);
}

}  // namespace

ColumnWords::ColumnWords(std::span<const std::string> columns) : names_(columns) {
  for (const std::string& name : columns) words_.push_back(split_words(name));
}

std::vector<EdgeColumns> ColumnWords::usual_pairs() const {
  return pairs_among(words_, kUsualPairs);
}

std::vector<EdgeColumns> ColumnWords::further_pairs() const {
  std::vector<Words> columns = words_;
  for (Words& words : columns) {
    for (std::size_t at = 1; at < words.size(); ++at) {
      if (!is_listed(words[at - 1] + words[at], "dependson reportsto")) continue;
      words[at - 1] += words[at];
      words.erase(words.begin() + static_cast<std::ptrdiff_t>(at));
    }
  }
  return pairs_among(columns, kFurtherPairs);
}

std::vector<EdgeColumns> ColumnWords::loose_pairs() const {
  constexpr std::size_t kMostColumnsOfAWord = 16;
  std::map<std::string_view, std::vector<std::size_t>> by_word;
  for (std::size_t column = 0; column < words_.size(); ++column) {
    for (const std::string& word : words_[column]) {
      if (!is_in_some_pair(word) || names_a_period(words_[column])) continue;
      if (by_word[word].size() < kMostColumnsOfAWord) by_word[word].push_back(column);
    }
  }
  std::vector<EdgeColumns> pairs;
  for (const auto& [first, second] : kUsualPairs) {
    if (!by_word.contains(first) || !by_word.contains(second)) continue;
    for (const std::size_t source : by_word[first]) {
      for (const std::size_t target : by_word[second]) {
        const Words a = without_word(words_[source], first).value();
        const Words b = without_word(words_[target], second).value();
        if (source != target && a != b && (has_all_words(a, b) || has_all_words(b, a)))
          pairs.push_back({source, target});
      }
    }
  }
  return pairs;
}

std::vector<EdgeColumns> ColumnWords::export_pairs() const {
  std::vector<EdgeColumns> pairs;
  for (std::size_t source = 0; source < names_.size(); ++source) {
    const std::optional<std::string> kind = after_export_mark(names_[source], "~from", "start_id");
    for (std::size_t target = 0; kind && target < names_.size(); ++target) {
      if (target != source && after_export_mark(names_[target], "~to", "end_id") == kind)
        pairs.push_back({source, target});
    }
  }
  return pairs;
}

std::vector<EdgeColumns> ColumnWords::parent_pairs() const {
  std::vector<EdgeColumns> pairs;
  for (std::size_t target = 0; target < words_.size(); ++target) {
    std::optional<Words> own = without_word(words_[target], "parent");
    if (own && own->empty()) own = Words{"id"};
    if (!own || own->back() != "id") continue;
    for (std::size_t source = 0; source < words_.size(); ++source) {
      if (words_[source] == *own) pairs.push_back({source, target});
    }
  }
  return pairs;
}

bool ColumnWords::has_any(std::size_t column, std::string_view list) const {
  return std::ranges::any_of(words_[column],
                             [&](const std::string& word) { return is_listed(word, list); });
}

bool ColumnWords::has_only(std::size_t column, std::string_view list) const {
  return std::ranges::all_of(words_[column],
                             [&](const std::string& word) { return is_listed(word, list); });
}

bool ColumnWords::names_a_measure(std::size_t column) const {
  return has_any(column,
                 "amount amt total sum price cost fee balance oldbalance newbalance quantity qty "
                 "weight rate rating score percent pct age date time timestamp ts at lat lon lng "
                 "latitude longitude");
}

bool ColumnWords::names_an_amount(std::size_t column) const {
  constexpr std::string_view kAmounts =
      "amount amt betrag total sum price cost fee balance oldbalance newbalance quantity qty usd "
      "eur gbp chf wei";
  constexpr std::string_view kHolders =
      "account acct iban wallet address center centre group list object element pool";
  const Words& words = words_[column];
  for (std::size_t at = words.size(); at-- > 0;) {
    if (is_listed(words[at], kIdWords)) return false;
    if (is_listed(words[at], kAmounts))
      return at + 1 == words.size() || !is_listed(words[at + 1], kHolders);
  }
  return false;
}

bool ColumnWords::names_an_attribute(std::size_t column) const {
  return names_a_flag(column) ||
         has_any(column,
                 "label labels tag tags nametag alias description desc note notes comment memo "
                 "category segment sector industry risk status country nationality jurisdiction "
                 "iso state province city town location street zip postcode postal port currency "
                 "ccy symbol decimals value volume");
}

bool ColumnWords::names_an_end(std::size_t column) const {
  if (names_an_attribute(column) || has_any(column, "type")) return false;
  const auto is_plain = [](const std::string& word) {
    return is_in_some_pair(word) || is_listed(word, kIdWords) ||
           is_listed(word, "tx txn hash ip email lei bank bic client entity firm");
  };
  return names_a_party(column) || std::ranges::all_of(words_[column], is_plain);
}

bool ColumnWords::names_a_scope(std::size_t column) const {
  return has_any(column,
                 "bank branch bic swift routing institution country region chain network schema "
                 "tenant currency type");
}

bool ColumnWords::names_a_party(std::size_t column) const {
  constexpr std::string_view kParties = "account acct iban wallet address party user node vertex";
  return has_any(column, kParties) || is_listed(stem(words_[column]), kParties);
}

bool ColumnWords::names_the_row(std::size_t column) const {
  return is_listed(stem(words_[column]), "id no nr key index row rowid rownumber line seq");
}

bool ColumnWords::names_a_flag(std::size_t column) const {
  return has_any(column, "is has flag flagged");
}

bool ColumnWords::names_another_row(std::size_t column) const {
  return has_any(column,
                 "parent manager mgr supervisor boss reports referrer referred predecessor "
                 "successor previous prev next");
}

int ColumnWords::precedence(std::size_t column) const {
  constexpr std::string_view kNeeded =
      "dependency dependencies depends dependson dep deps require requires required requirement "
      "requirements prerequisite prerequisites prereq prereqs needs needed import imports imported "
      "includes included uses used referenced blocking blocker blockers waits";
  constexpr std::string_view kNeeding =
      "dependent dependents dependant dependants referencing blocked waiting waiter assembly";
  if (has_any(column, kNeeded)) {
    return has_any(column, "by of") || (has_any(column, "for") && !has_any(column, "waits")) ? -1
                                                                                             : 1;
  }
  if (has_any(column, kNeeding)) return has_any(column, "by on for") ? 1 : -1;
  return 0;
}

bool ColumnWords::are_twins(std::size_t first, std::size_t second) const {
  const std::string name = stem(words_[first]);
  // "column" is what a column without a name is called.
  return !name.empty() && name != "column" && name == stem(words_[second]);
}

bool ColumnWords::name_one_thing(std::size_t first, std::size_t second) const {
  const auto thing = [](Words words) {
    std::erase_if(words, [](const std::string& word) { return is_listed(word, kIdWords); });
    return words;
  };
  return thing(words_[first]) == thing(words_[second]);
}

bool ColumnWords::share_a_word(std::size_t first, std::size_t second) const {
  return std::ranges::find_first_of(words_[first], words_[second]) != words_[first].end();
}

bool is_listed(std::string_view word, std::string_view list) {
  for (std::size_t at = 0; (at = list.find(word, at)) != std::string_view::npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

bool has_known_pair(std::span<const std::string> columns) {
  const ColumnWords words(columns);
  return !words.usual_pairs().empty() || !words.further_pairs().empty();
}

bool has_customary_pair(std::span<const std::string> columns) {
  const ColumnWords words(columns);
  return !words.export_pairs().empty() || !words.parent_pairs().empty();
}

}  // namespace hccc
