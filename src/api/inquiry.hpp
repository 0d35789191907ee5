// A question with its arguments, as a host has gathered them.
#pragma once

#include "api/options.hpp"
#include "base/context.hpp"

namespace hccc {

struct Inquiry {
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
  // The time limit counts from here.
  Clock::time_point start = Clock::now();

  void count_every_cycle() {
    k.reset();
    min_length = 1;
  }
  bool covers_edges() const {
    return question == kEdgeCover || question == kOrder ||
           (question == kSummary && options.text("cover") == "edges");
  }
  bool summarises() const { return wants_summary || (question & (kSummary | kRefresh)) != 0; }
  bool shows_hops() const {
    return (question & (kExplain | kCycles | kCloses | kLeads)) != 0 && options.flag("hops");
  }
};

// Makes every check that needs no table or file. Hosts call it before they read any row.
void check_inquiry(const Inquiry& inquiry);

}  // namespace hccc
