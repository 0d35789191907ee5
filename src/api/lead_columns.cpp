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
  std::string used;
  std::string missing;
  std::string hint;
  const auto add_hint = [&](const std::string& text) {
    hint.append(hint.empty() ? "" : " ").append(text);
  };
  const auto detect = [&](const std::string& role, std::vector<std::size_t> columns) {
    const std::vector<bool> is_taken = spoken_for(facts.names, ids, options);
    std::erase_if(columns,
                  [&](std::size_t column) { return is_taken[column] || !options.is_open(role); });
    pass_over_empty(facts, columns);
    if (!columns.empty()) options.set(role, {facts.names[columns[0]]});
    if (columns.size() > 1) {
      add_hint("If " + in_quotes(facts.names[columns[1]]) + " or another column holds the " + role +
               ", name it in " + term::option(role) + ".");
    }
    if (const std::optional<std::string> name = options.text(role)) {
      used.append(used.empty() ? "" : " and ").append(role + " " + in_quotes(*name));
      if (role == "amount" && options.list(role).size() > 1)
        used.append(" or ").append(in_quotes(options.list(role)[1]));
    } else {
      missing.append(missing.empty() ? "no " : " and no ").append(role);
      add_hint("If a column holds the " + role + ", name it in " + term::option(role) + ".");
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
  const std::string message = missing.empty() ? "scoring rings by " + used
                              : used.empty()
                                  ? "found " + missing + ", so using the graph alone"
                                  : "found " + missing + ", so scoring rings by " + used + " alone";
  return {notice_kind::kScoredColumns, message, hint};
}

}  // namespace hccc
