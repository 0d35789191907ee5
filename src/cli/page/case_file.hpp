// What a report shows, gathered from one reading of the rows and one search for a cover.
#pragma once

#include "cli/local_edges.hpp"

namespace hccc::cli {

struct RowTotals {
  std::uint64_t rows = 0;
  // Of the finite amounts.
  std::optional<Decimal> amount;
  Period period;
};

struct RingGroup {
  std::uint64_t rings = 0;
  RowTotals totals;
};

struct CaseFile {
  const LocalEdges* edges = nullptr;
  std::shared_ptr<const Ledger> ledger;
  CoverSummary summary;
  // Every vertex on a ring, by rank, and each one's place there.
  Vector<RingVertex> accounts;
  Buffer<VertexId> place;
  // By rank.
  Vector<RingGroup> groups;
  // Over all groups. Counting stops at a limit, and then no group's count is whole.
  RingGroup all;
  bool rings_are_exact = true;
  // The ring rows that the page has room for: by time, and in no way by the order of reading.
  Vector<RowNumber> rows;
  std::vector<ProfileStep> profile;
};

// The set of questions for which the rows must be read.
Question case_file_questions(const Job& job);
CaseFile gather_case_file(const LocalEdges& edges, Context& context);

}  // namespace hccc::cli
