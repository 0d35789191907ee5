#include "api/analysis.hpp"

#include "api/lead_question.hpp"
#include "api/rule_options.hpp"
#include "api/solver_settings.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"
#include "cover/edges/edge_cover.hpp"
#include "cover/solve.hpp"

namespace hccc {
namespace {

// As many as an index can have.
constexpr std::size_t kMostPerColumns = 32;

void check_combinations(const Analysis& analysis) {
  const Options& options = analysis.options;
  // Leads find their own columns first.
  if (analysis.question != kLeads) options.check_needs();
  if (options.flag("any_order") && options.flag("strict_order")) {
    throw Error(sqlstate::kInvalidParameter,
                term::option("any_order") + " contradicts " + term::option("strict_order"),
                "Leave one of them out.");
  }
  if (options.list("per").size() > kMostPerColumns) {
    throw Error(sqlstate::kProgramLimit,
                fmt::format("{} names more than {} columns", term::option("per"), kMostPerColumns),
                "Join some of them into one column in a view or query.");
  }
  if (analysis.question == kSummary && options.has("weight") && !analysis.covers_edges()) {
    throw Error(sqlstate::kInvalidParameter,
                term::option("weight") + " applies to edge covers only",
                term::either("Set \"cover\" to \"edges\"", "Pass --cover edges") +
                    ", or give vertices their costs.");
  }
  if (analysis.covers_edges() && analysis.has_costs) {
    throw Error(sqlstate::kInvalidParameter, "costs apply to vertex covers only",
                "Name a column with " + term::the_option("weight") + ".");
  }
  if (options.has("rates") && options.is_off("currency")) {
    throw Error(sqlstate::kInvalidParameter,
                term::option("rates") + " contradicts " + term::off("currency"),
                "Leave one of them out.");
  }
  if (analysis.question == kCloses && options.has("direction"))
    throw live_check_of_statement(options.text("direction").value());
  if (analysis.question == kCloses && options.list("amount").size() > 1) {
    throw Error(sqlstate::kNotSupported, "a live check takes one column for the amount",
                "Add the two up in a generated column.");
  }
  if (analysis.question == kProfile && !options.has("time") && !options.has("amount")) {
    throw Error(sqlstate::kInvalidParameter,
                "a profile needs " + term::option("amount") + " or " + term::option("time"),
                "Name the columns whose values are to be tested against chance.");
  }
}

}  // namespace

Error live_check_of_statement(const std::string& direction) {
  return {sqlstate::kNotSupported,
          "a live check cannot read a statement, whose direction may be in column " +
              in_quotes(direction),
          "Keep the transfers in a table with a sender and a receiver. If every row goes from its "
          "source to its target, use " +
              term::off("direction") + "."};
}

void Analysis::use_lengths_of_a_gate(bool has_k, bool has_min_length) {
  if (options.has("time") || options.has("tolerance") || options.has("tracked")) return;
  if (!has_k) k.reset();
  if (!has_min_length) min_length = 1;
}

SolverSettings solver_settings_of(const Analysis& analysis) {
  const Options& options = analysis.options;
  SolverSettings settings;
  settings.rule = make_cycle_rule(analysis.k, analysis.min_length);
  settings.algorithm = analysis.covers_edges() ? parse_edge_algorithm(analysis.algorithm)
                                               : parse_vertex_algorithm(analysis.algorithm);
  if (options.text("order") == "id") settings.order = VertexOrder::kId;
  if (const auto effort = options.number("effort")) settings.effort = static_cast<int>(*effort);
  if (const auto limit = options.number("time_limit")) {
    settings.deadline = deadline_after(analysis.start, *limit);
  }
  settings.wants_bound = analysis.summarises();
  if (analysis.covers_edges()) {
    check_edge_cover_supported(settings, options.has("weight"));
  } else {
    check_supported(settings, analysis.has_costs, has_row_rule(options));
  }
  return settings;
}

RankBy rank_by_of(const Analysis& analysis) {
  const bool has_amount = analysis.options.has("amount");
  const char* usual = analysis.question != kVertices ? "cycles" : (has_amount ? "amount" : "rows");
  const std::string name = analysis.options.text("rank_by").value_or(usual);
  if (name == "cycles") return RankBy::kCycles;
  if (name == "rows") return RankBy::kRows;
  if (name == "score") {
    throw Error(sqlstate::kInvalidParameter, "ranking by score applies to hccc_leads only",
                "Rank by cycles, rows, amount or tolerance.");
  }
  if (!has_amount) {
    throw Error(sqlstate::kInvalidParameter,
                "ranking by " + name + " needs " + term::option("amount"),
                "Set " + term::quoted("amount") +
                    " to the column that holds each row's amount, or rank by rows.");
  }
  return name == "amount" ? RankBy::kAmount : RankBy::kTolerance;
}

void check_analysis(const Analysis& analysis) {
  solver_settings_of(analysis);
  check_combinations(analysis);
  if (analysis.question == kLeads) return check_lead_analysis(analysis);
  rank_by_of(analysis);
}

}  // namespace hccc
