#include "api/question_table.hpp"

#include <algorithm>

namespace hccc {

const QuestionFacts& facts_of(Question question) {
  using enum Trait;
  // clang-format off
  static const QuestionFacts kQuestions[] = {
      {kCover, "hccc_cover", {kCoversVertices, kReducesOnShards}},
      {kSummary, "hccc_summary", {kCoversVertices, kSummarises}},
      {kExplain, "hccc_explain", {kCoversVertices, kRanksCover, kShowsHops, kReducesOnShards}},
      {kCycles, "hccc_cycles", {kListsCycles, kShowsHops, kReducesOnShards}},
      {kVerify, "hccc_verify", {kReducesOnShards}},
      {kEdgeCover, "hccc_edge_cover", {kCutsEdges, kReducesOnShards}},
      {kRefresh, "", {kCoversVertices, kSummarises, kRanksCover}},
      {kRows, "hccc_rows", {kAsksForRows, kNamesRows, kSearchesRows, kReducesOnShards, kNeedsTable}},
      {kVertices, "hccc_vertices", {kCoversVertices, kRanksVertices, kAsksForRows, kSumsAmounts,
                                    kNamesRows, kNeedsDirection, kReducesOnShards}},
      {kProfile, "hccc_profile", {kComparesWithChance, kAsksForRows, kSumsAmounts, kSearchesRows,
                                  kNeedsEveryRow, kNeedsDirection}},
      {kCloses, "hccc_closes", {kShowsHops, kAsksForRows, kSearchesRows, kNeedsEveryRow, kNeedsTable}},
      {kLeads, "hccc_leads", {kShowsHops, kAsksForRows, kSumsAmounts, kSearchesRows, kNeedsEveryRow,
                              kNeedsDirection}},
      {kOrder, "hccc_order", {kCutsEdges, kNeedsDirection}},
      {kRingEdges, "", {kListsCycles, kShowsHops, kAsksForRows, kNamesRows, kSearchesRows}},
      {kReport, "", {kRanksVertices, kShowsHops, kAsksForRows, kSumsAmounts, kNamesRows,
                     kNeedsDirection}},
      {kReportWithProfile, "", {kRanksVertices, kShowsHops, kAsksForRows, kSumsAmounts, kNamesRows,
                                kNeedsDirection, kComparesWithChance, kNeedsEveryRow}},
  };
  // clang-format on
  return *std::ranges::find(kQuestions, question, &QuestionFacts::question);
}

bool has_trait(Question question, Trait trait) {
  return std::ranges::count(facts_of(question).traits, trait) > 0;
}

}  // namespace hccc
