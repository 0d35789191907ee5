// Decides which case a lead belongs to, and what it adds to it.
//
// A lead belongs to the case with which it shares the most rows, or else to the oldest that has its
// cycle of accounts. Without either it opens a case, if it is beyond chance. A case only grows.
//
// A search from new rows also finds variants of a known ring, in which one row stands in for
// another. The first rows of a lap that is still under way make such a ring with the last of the
// lap before. So rows between known accounts join a stored lap only if they complete or raise it,
// and new accounts join a case only with a lead that is beyond chance.
#pragma once

#include "evidence/results.hpp"
#include "leads/case_book.hpp"

namespace hccc {

struct CaseRule {
  // A lead is beyond chance if its `by_chance` is at most this share of its rank.
  double chance_share = 0.05;
  // Whether a search from all rows divides that by its excess of weak leads.
  bool allows_for_excess = true;
  // By vertex, or empty. A lead with only such accounts opens no case, and takes no rank.
  std::span<const std::uint8_t> is_trusted = {};
  // If not, nor does one that belongs to a known case. A search from new rows is then no more
  // lenient on a night when many old schemes go on.
  bool ranks_known_leads = true;
};

// A row to add to a case.
struct Filing {
  const Lead* lead;
  CaseId case_id;
  // 0 if the case has all rows of the lap already, but corrections have raised its amount.
  std::uint32_t hop;
  std::uint32_t lap;
  RowNumber row;
  std::optional<Decimal> lap_amount;
};

// Real accounts make more weak leads than shuffled ones do, as when friends split bills. By how
// many times, going by the leads that follow the last that is beyond chance. 1 unless that is
// clear.
double excess_of_weak_leads(std::span<const Lead> leads, std::size_t end_of_strong);

// The place after the last of `leads` that is beyond chance. They are by falling score.
std::size_t end_of_leads_beyond_chance(std::span<const Lead> leads, const Ledger& ledger,
                                       const CaseRule& rule, Context& context);

// Takes them in that order, once the book has traced the ledger. New cases get the next numbers.
void file_leads(std::span<const Lead> leads, const Ledger& ledger, const CaseBook& book,
                const CaseRule& rule, Context& context,
                const std::function<void(const Filing&)>& receive);

}  // namespace hccc
