#include "api/detection.hpp"

#include <algorithm>

#include "api/row_needs.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"
#include "columns/currency_column.hpp"
#include "columns/debit_credit.hpp"
#include "columns/statement_columns.hpp"
#include "columns/status_columns.hpp"

namespace hccc {
namespace {

std::string if_all_outgoing() {
  return "If every row goes from its source to its target, use " + term::off("direction") + ".";
}

ColumnFacts with_value_test(ColumnFacts facts, const ValueFacts& values) {
  if (!values.any_row) return facts;
  facts.has_values = [&values](std::size_t column) {
    return (values.is_closed && values.is_closed(column)) ||
           values.any_row({column}, [](Texts row) {
             return row[0].find_first_not_of("0., $") != std::string_view::npos;
           });
  };
  return facts;
}

// So that equal columns have equal names.
void spell_exactly(const SpareColumns& columns, const char* option, Options& options) {
  if (!options.has(option)) return;
  std::vector<std::string> names = options.list(option);
  for (std::string& name : names) name = columns.name(columns.values().find(name));
  options.set(option, std::move(names));
}

std::optional<std::size_t> column_of(const SpareColumns& columns, const char* option,
                                     const Options& options) {
  const std::optional<std::string> name = options.text(option);
  return name ? std::optional(columns.values().find(*name)) : std::nullopt;
}

std::optional<std::size_t> likeliest_amount(const SpareColumns& columns) {
  std::vector<std::size_t> found = likely_amounts(columns.facts(), columns.values().kind_of);
  std::erase_if(found, [&](std::size_t column) {
    return !columns.is_spare(column) || way_of_truth(columns.words(), column);
  });
  pass_over_empty(columns.facts(), found);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

// Finds what gives the direction of the rows between two ends.
class StatementSearch {
 public:
  StatementSearch(const SpareColumns& columns, Analysis& analysis)
      : columns_(&columns),
        options_(&analysis.options),
        is_live_(analysis.question == kCloses),
        amount_(column_of(columns, "amount", analysis.options)) {}

  // Where the direction is named, but perhaps not the amount.
  void complete() {
    const std::size_t direction = column_of(*columns_, "direction", *options_).value();
    const std::optional<EdgeColumns> both = out_and_in_amounts(*columns_);
    if (options_->list("amount").size() > 1) return;
    if (both && (direction == both->source || direction == both->target)) return take(*both);
    if (!amount_ && has_marked_amounts(*columns_, direction)) amount_ = direction;
    if (!amount_) amount_ = likeliest_amount(*columns_);
    if (!amount_ && columns_->is_number(direction) && !way_of_truth(columns_->words(), direction))
      amount_ = direction;
    take(direction);
  }

  // Dr and Cr in the amounts, which turn a row round whatever its ends are called.
  bool find_marks() {
    for (const std::size_t column : amount_ ? std::vector{*amount_} : amounts_as_text(*columns_)) {
      if (!has_marked_amounts(*columns_, column)) continue;
      amount_ = column;
      take(column);
      return true;
    }
    return false;
  }

  // For an own account and a counterparty. `is_statement` says that no other reading is on offer.
  bool find(bool is_statement) {
    if (const std::optional<EdgeColumns> both = out_and_in_amounts(*columns_)) {
      if (amount_ && amount_ != both->source && amount_ != both->target)
        return find_one(is_statement) || refuse_third_amount(*both);
      take(*both);
      return true;
    }
    return find_one(is_statement);
  }

  // Whether a name says that the rows have a direction.
  bool is_announced() const {
    return out_and_in_amounts(*columns_) || !possible_directions(*columns_, std::nullopt).empty();
  }

  std::optional<Error> refusal;

 private:
  bool find_one(bool is_statement) {
    if (!amount_) amount_ = likeliest_amount(*columns_);
    std::optional<std::size_t> signed_amount = amount_;
    if (const auto texts = amounts_as_text(*columns_); !amount_ && !texts.empty())
      signed_amount = texts.front();
    const std::vector<std::size_t> possible = possible_directions(*columns_, signed_amount);
    if (is_live_) {
      if (!possible.empty()) take(possible.front());
      return !possible.empty();
    }
    const auto closed =
        std::ranges::find_if(possible, [&](std::size_t i) { return columns_->is_closed(i); });
    const bool reads_sign = signed_amount && !columns_->is_closed(*signed_amount);
    const std::optional<std::size_t> direction =
        find_direction(*columns_, reads_sign ? signed_amount : std::nullopt, is_statement);
    if (!direction && closed != possible.end()) {
      throw Error("42501",
                  "permission denied for column " + in_quotes(columns_->name(*closed)) +
                      ", which may say which way the money went",
                  "Ask for the right to read it. " + if_all_outgoing());
    }
    for (const std::size_t column : possible) {
      if (!direction && column != signed_amount && columns_->facts().has_values(column))
        refuse_unknown_flags(column);
    }
    if (direction && direction == signed_amount) amount_ = direction;
    if (direction) take(*direction);
    return direction.has_value();
  }

  [[noreturn]] void refuse_unknown_flags(std::size_t column) const {
    throw Error(sqlstate::kUndefinedColumn,
                "cannot tell which way the money went by the values in column " +
                    in_quotes(columns_->name(column)),
                "Spell them as D and C, or as out and in. " + if_all_outgoing());
  }

  [[noreturn]] bool refuse_third_amount(EdgeColumns both) const {
    throw Error(sqlstate::kInvalidParameter,
                "columns " + in_quotes(columns_->name(both.source)) + " and " +
                    in_quotes(columns_->name(both.target)) +
                    " say which way the money went, but the amount is another",
                "Name those two in " + term::option("amount") + ". " + if_all_outgoing());
  }

  void take(EdgeColumns both) {
    take(both.source);
    if (!is_live_)
      options_->set("amount", {columns_->name(both.source), columns_->name(both.target)});
  }

  void take(std::size_t direction) {
    if (is_live_) {
      refusal = live_check_of_statement(columns_->name(direction));
      return;
    }
    options_->set("direction", {columns_->name(direction)});
    if (amount_ && (amount_ == direction || !columns_->is_closed(*amount_)))
      options_->set("amount", {columns_->name(*amount_)});
  }

  const SpareColumns* columns_;
  Options* options_;
  bool is_live_;
  std::optional<std::size_t> amount_;
};

// The ends that the user has named, and the other parties of a statement, if those go together.
std::optional<IdColumns> statement_ends(const SpareColumns& columns, const ColumnNames& source,
                                        const ColumnNames& target) {
  if (source.size() + target.size() > 1) return std::nullopt;
  const std::optional<EdgeColumns> parties = likely_parties(columns);
  if (!parties || is_declared_journal(columns.facts())) return std::nullopt;
  IdColumns ids{{source.empty() ? parties->source : columns.values().find(source[0])},
                {target.empty() ? parties->target : columns.values().find(target[0])}};
  return are_parties(columns.words(), ids.source, ids.target) ? std::optional(ids) : std::nullopt;
}

IdColumns ends_without_direction(const ColumnFacts& facts, const ColumnNames& source,
                                 const ColumnNames& target, const IdColumns& parties) {
  try {
    return choose_id_columns(facts, source, target);
  } catch (const Error& error) {
    const std::string& own = facts.names[parties.source[0]];
    const std::string& other = facts.names[parties.target[0]];
    throw Error(
        error.code(),
        fmt::format(R"(cannot tell which way the money went between "{}" and "{}")", own, other),
        fmt::format("Name the column that says so in {}. Only if every row is outgoing, name the "
                    "ends, as in {}.",
                    term::option("direction"), facts.example({own}, {other})),
        column_listing(facts.names));
  }
}

Error swapped_parties(const ColumnFacts& facts, const IdColumns& ids) {
  const auto names = [&](const std::vector<std::size_t>& columns) {
    ColumnNames list;
    for (const std::size_t column : columns) list.push_back(facts.names[column]);
    return list;
  };
  return {sqlstate::kInvalidParameter, "the source of a statement must be its own account",
          "Use " + facts.example(names(ids.target), names(ids.source)) + ". " + if_all_outgoing()};
}

// Value_IN and Value_OUT, of which a row with a sender and a receiver fills one.
void detect_added_amounts(const SpareColumns& columns, Options& options) {
  const std::optional<EdgeColumns> both = out_and_in_amounts(columns);
  const auto suits = [&](std::size_t column) {
    return (columns.is_number(column) || columns.starts_empty(column)) &&
           !columns.is_closed(column);
  };
  if (!both || !suits(both->source) || !suits(both->target)) return;
  const std::optional<std::size_t> best = likeliest_amount(columns);
  if ((!best || best == both->source || best == both->target) && exclude_each_other(columns, *both))
    options.set("amount", {columns.name(both->source), columns.name(both->target)});
}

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

Notice closed_column(const std::string& name, const char* loss) {
  return {notice_kind::kOtherColumns,
          "passed over column " + in_quotes(name) + ", which you may not read", loss};
}

void detect_currency(const SpareColumns& columns, Analysis& analysis,
                     std::vector<Notice>& notices) {
  Options& options = analysis.options;
  const std::optional<std::size_t> weight = column_of(columns, "weight", options);
  if (analysis.covers_edges() && weight && !options.has("amount") && !options.is_off("currency") &&
      (options.has("rates") || options.has("currency") ||
       (columns.words().has_any(*weight, "amount amt") && likely_currency(columns, *weight)))) {
    options.set("amount", options.list("weight"));
  }
  const std::optional<std::size_t> amount = column_of(columns, "amount", options);
  if (!amount || !options.is_open("currency") || !needs_currencies(analysis)) return;
  const std::optional<std::size_t> currency = likely_currency(columns, *amount);
  if (currency && (options.has("rates") || !columns.is_closed(*currency)))
    return options.set("currency", {columns.name(*currency)});
  if (currency) {
    notices.push_back(
        closed_column(columns.name(*currency), "All amounts are taken to be in one currency."));
  } else if (options.has("rates")) {
    throw Error(
        sqlstate::kInvalidParameter,
        term::option("rates") + " needs the currency of " + in_quotes(columns.name(*amount)),
        "Name its column in " + term::option("currency") +
            ". If the amounts are in one unit already, leave " + term::quoted("rates") + " out.");
  }
}

void detect_non_payments(const SpareColumns& columns, const IdColumns& ids, Analysis& analysis,
                         std::vector<Notice>& notices) {
  Options& options = analysis.options;
  std::vector<std::size_t> tested;
  for (const Condition& condition : options.conditions())
    tested.push_back(columns.values().find(condition.column));
  const auto is_tested = [&](std::size_t column) { return std::ranges::count(tested, column) > 0; };
  analysis.reading.needs_addresses =
      std::ranges::none_of(ids.source, is_tested) && std::ranges::none_of(ids.target, is_tested);
  analysis.reading.needs_money =
      options.has("amount") &&
      std::ranges::none_of(options.list("amount"), is_tested, std::cref(columns.values().find));
  if (!options.is_open("status")) return;
  std::vector<std::string> names;
  for (const std::size_t column : likely_statuses(columns)) {
    if (is_tested(column)) continue;
    if (columns.is_closed(column)) {
      notices.push_back(closed_column(columns.name(column), "Failed rows count as payments."));
    } else {
      names.push_back(columns.name(column));
    }
  }
  if (!names.empty()) options.set("status", std::move(names));
}

}  // namespace

DetectedEnds detect_ends(const ColumnFacts& host_facts, const ValueFacts& values,
                         const ColumnNames& source, const ColumnNames& target, Analysis& analysis) {
  Options& options = analysis.options;
  ColumnFacts facts = with_value_test(host_facts, values);
  facts.direction_matters =
      options.has("time") || options.has("tolerance") || analysis.has(Trait::kNeedsDirection);
  SpareColumns columns(facts, values);
  for (const char* option : {"amount", "direction"}) spell_exactly(columns, option, options);
  const std::optional<IdColumns> parties = statement_ends(columns, source, target);
  const IdColumns ids = parties ? *parties : choose_id_columns(facts, source, target);
  columns.take(ids);
  StatementSearch search(columns, analysis);
  if (options.has("direction")) search.complete();
  if (!options.is_open("direction")) return {ids};

  const ColumnWords& words = columns.words();
  const bool are_swapped = are_parties(words, ids.target, ids.source);
  if (options.list("amount").size() > 1) {
    if (are_sender_and_receiver(words, ids)) return {ids};
    options.set("direction", {*options.text("amount")});
  } else if (!search.find_marks()) {
    if (!are_swapped && !are_parties(words, ids.source, ids.target) &&
        !(starts_at_an_account(words, ids) && search.is_announced())) {
      return {ids};
    }
    if (!search.find(parties.has_value())) {
      options.turn_off("direction");
      return {parties ? ends_without_direction(facts, source, target, *parties) : ids};
    }
  }
  const auto is_on_direction = [&](const Condition& condition) {
    return values.find(condition.column) == column_of(columns, "direction", options);
  };
  analysis.reading.has_guessed_sign = options.has("direction") &&
                                      options.list("direction") == options.list("amount") &&
                                      std::ranges::none_of(options.conditions(), is_on_direction);
  if (are_swapped && !search.refusal) throw swapped_parties(facts, ids);
  return {ids, search.refusal};
}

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

std::vector<Notice> detect_values(const ColumnFacts& host_facts, const ValueFacts& values,
                                  const IdColumns& ids, bool detects_measures, Analysis& analysis) {
  Options& options = analysis.options;
  std::vector<Notice> notices;
  if (!detects_measures && !options.has("amount") && !options.has("weight") &&
      !options.has("direction")) {
    return notices;
  }
  const ColumnFacts facts = with_value_test(host_facts, values);
  SpareColumns columns(facts, values);
  columns.take(ids);
  for (const char* option : {"amount", "weight", "currency", "status"})
    spell_exactly(columns, option, options);
  if (const std::optional<std::size_t> direction = column_of(columns, "direction", options)) {
    analysis.reading.direction_is_number = columns.is_number(*direction);
    analysis.reading.amounts_have_marks = options.list("amount") == options.list("direction") &&
                                          has_marked_amounts(columns, *direction);
  }
  if (detects_measures) {
    if (options.is_open("amount")) detect_added_amounts(columns, options);
    // A report does without the columns that are closed.
    const auto kind_of = [&](std::size_t column) {
      return analysis.question != kLeads && columns.is_closed(column) ? ValueKind::kOther
                                                                      : values.kind_of(column);
    };
    notices.push_back(detect_lead_columns(facts, ids, kind_of, options));
  }
  detect_currency(columns, analysis, notices);
  const bool is_ledger =
      analysis.question == kLeads || options.has("time") || options.has("amount");
  if (analysis.keeps_payments_only() && is_ledger)
    detect_non_payments(columns, ids, analysis, notices);
  return notices;
}

}  // namespace hccc
