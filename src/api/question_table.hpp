// The questions that a host can ask, and one table of what each needs.
#pragma once

#include <string_view>
#include <vector>

namespace hccc {

// Each is a bit, so that the table of options can name a set of them by their sum.
enum Question : unsigned {
  kCover = 1U << 0,
  kSummary = 1U << 1,
  kExplain = 1U << 2,
  kCycles = 1U << 3,
  kVerify = 1U << 4,
  kEdgeCover = 1U << 5,
  kRefresh = 1U << 6,
  kRows = 1U << 7,
  kVertices = 1U << 8,
  kProfile = 1U << 9,
  kCloses = 1U << 10,
  kLeads = 1U << 11,
  kOrder = 1U << 12,
  // The command reads rows once for these, and then asks them several of the above.
  kRingEdges = 1U << 13,
  kReport = 1U << 14,
  kReportWithProfile = 1U << 15,
};

enum class Trait {
  kCoversVertices,
  // By default it then breaks cycles of any length.
  kCutsEdges,
  kSummarises,
  // By `rank_by`, which decides whether it needs rows.
  kRanksCover,
  // All that are on rings, with their sums and tolerances.
  kRanksVertices,
  kListsCycles,
  kShowsHops,
  kComparesWithChance,
  // The answer speaks of single rows, or of their sums.
  kAsksForRows,
  kSumsAmounts,
  // The answer says which of the host's rows are on rings.
  kNamesRows,
  // It searches the ledger, and needs no graph of distinct edges.
  kSearchesRows,
  // It needs rows that are on no ring, so the ledger cannot be sliced.
  kNeedsEveryRow,
  // The answer changes if all edges are turned round.
  kNeedsDirection,
  // A shard may leave out the rows that are on no ring.
  kReducesOnShards,
  // Its SQL function takes no query.
  kNeedsTable,
};

struct QuestionFacts {
  Question question;
  // Empty unless one SQL function answers it.
  std::string_view function;
  std::vector<Trait> traits;
};

const QuestionFacts& facts_of(Question question);
bool has_trait(Question question, Trait trait);

}  // namespace hccc
