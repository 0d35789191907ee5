#include "api/lead_columns.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

// Columns that have another role, or a name that does not tell them apart.
std::vector<bool> spoken_for(std::span<const std::string> names, const IdColumns& ids,
                             const Options& options) {
  std::vector<bool> is_taken(names.size());
  for (const std::size_t column : ids.source) is_taken[column] = true;
  for (const std::size_t column : ids.target) is_taken[column] = true;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (std::ranges::count(names, names[column]) > 1) is_taken[column] = true;
    for (const char* option : {"time", "amount", "currency", "direction"}) {
      for (const std::string& name : options.list(option)) {
        if (lower_case(name) == lower_case(names[column])) is_taken[column] = true;
      }
    }
  }
  return is_taken;
}

}  // namespace

Notice detect_lead_columns(const ColumnFacts& facts, const IdColumns& ids,
                           const KindOfColumn& kind_of, Options& options) {
  std::vector<std::string> used;
  std::vector<std::string> missing;
  std::vector<std::string> hints;
  const auto detect = [&](const std::string& role, std::vector<std::size_t> columns) {
    const std::vector<bool> is_taken = spoken_for(facts.names, ids, options);
    std::erase_if(columns,
                  [&](std::size_t column) { return is_taken[column] || !options.is_open(role); });
    pass_over_empty(facts, columns);
    if (!columns.empty()) options.set(role, {facts.names[columns[0]]});
    if (columns.size() > 1) {
      hints.push_back(fmt::format("If {} or another column holds the {}, name it in {}.",
                                  in_quotes(facts.names[columns[1]]), role, term::option(role)));
    }
    if (options.has(role)) {
      used.push_back(role + " " + in_quotes(options.list(role)[0]));
      if (role == "amount" && options.list(role).size() > 1)
        used.back() += " or " + in_quotes(options.list(role)[1]);
    } else {
      missing.push_back("no " + role);
      hints.push_back(
          fmt::format("If a column holds the {}, name it in {}.", role, term::option(role)));
    }
  };
  detect("time", likely_times(facts, kind_of));
  detect("amount", likely_amounts(facts, kind_of));

  options.check_needs();
  if (options.text("rank_by") == "amount" && !options.has("amount")) {
    throw Error(sqlstate::kInvalidParameter, "ranking by amount needs " + term::option("amount"),
                "Set " + term::quoted("amount") +
                    " to the column that holds each row's amount, or rank by score.");
  }
  std::string message =
      used.empty() ? "using the graph" : "scoring rings by " + joined(used, " and ");
  if (!missing.empty())
    message = fmt::format("found {}, so {} alone", joined(missing, " and "), message);
  return {notice_kind::kScoredColumns, message, joined(hints, " ")};
}

}  // namespace hccc
