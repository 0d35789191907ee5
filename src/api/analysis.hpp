// A question with its arguments, as a host has gathered them.
#pragma once

#include "api/options.hpp"
#include "base/context.hpp"

namespace hccc {

struct Analysis {
  Question question = kCover;
  // Unset means no hop limit.
  std::optional<std::int64_t> k = 5;
  std::int64_t min_length = 3;
  std::string algorithm = "auto";
  bool has_costs = false;
  Options options;
  // Whether the summary that comes with another answer is to be complete.
  bool wants_summary = false;
  // Whether the time is kept for leads and to be shown, and is no rule for the other questions.
  bool time_only_informs = false;
  // Whether an order has the target of each edge before its source.
  bool targets_go_first = false;
  // What detection has learnt beside the options.
  struct Reading {
    // Whether the amounts are text with Dr or Cr.
    bool amounts_have_marks = false;
    bool direction_is_number = false;
    // Whether it has taken the amount for the direction, which nobody has confirmed.
    bool has_guessed_sign = false;
    // Whether a payment needs an amount that is not 0, and ends that are not the zero address.
    bool needs_money = false;
    bool needs_addresses = false;
    // Whether errors must quote no row, since the user may have no right to read it.
    bool is_confidential = false;
  };
  Reading reading;
  // The time limit counts from here.
  Clock::time_point start = Clock::now();

  bool has(Trait trait) const { return has_trait(question, trait); }
  // The min_length that holds unless one is given. It follows the question and k.
  std::int64_t usual_min_length() const {
    if (question == kLeads) return 2;
    return has(Trait::kCutsEdges) && !k ? 1 : 3;
  }
  // Sets the lengths that a guard or a check was not given, once its options are known. It forbids
  // every cycle, unless it looks for rings of payments.
  void use_lengths_of_a_gate(bool has_k, bool has_min_length);
  bool covers_edges() const {
    return has(Trait::kCutsEdges) || (question == kSummary && options.text("cover") == "edges");
  }
  // Whether the id in a row that lacks its other end is a vertex.
  bool lists_every_vertex() const { return question == kOrder; }
  // Leads and a report without a rule need no options, so they tell payments from other rows.
  bool keeps_payments_only() const { return question == kLeads || time_only_informs; }
  bool summarises() const { return wants_summary || has(Trait::kSummarises); }
  bool shows_hops() const { return has(Trait::kShowsHops) && options.flag("hops"); }
};

// A live check follows indexes from source to target, and so cannot turn rows round.
Error live_check_of_statement(const std::string& direction);

// Makes every check that needs no table or file. Hosts call it before they read any row.
void check_analysis(const Analysis& analysis);

}  // namespace hccc
