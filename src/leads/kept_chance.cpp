#include "leads/kept_chance.hpp"

#include <cmath>

#include "base/sorting.hpp"

namespace hccc {
namespace {

// A smaller ledger is quickly shuffled, and a few rows can change what chance makes of it.
constexpr std::uint64_t kFewestRowsToKeep = 100'000;
constexpr std::size_t kFewestKeptScores = 64;
constexpr std::size_t kMostKeptScores = 4096;
// The sample is worn out once one row in this many is new or gone.
constexpr std::uint64_t kRowsForChange = 4;
// Real accounts make some more weak leads than shuffled ones do.
constexpr double kWeakByChance = 8;
constexpr std::ptrdiff_t kMostWeakLeads = 32;

}  // namespace

KeptChance::KeptChance(ChanceSample all, std::uint64_t ledger_rows, Context& context)
    : sample(std::move(all)), rows(ledger_rows) {
  interruptible_sort(sample.scores, context, std::greater());
  const std::size_t kept = ledger_rows < kFewestRowsToKeep ? 0 : kMostKeptScores;
  sample.scores.resize(std::min(sample.scores.size(), kept));
}

bool KeptChance::wears_out(std::uint64_t new_rows, std::uint64_t ledger_rows) {
  later_rows += new_rows;
  const std::uint64_t gone = rows - std::min(rows, ledger_rows);
  // So many new rows get their own shuffles anyway.
  if (ledger_rows < kFewestRowsToKeep || new_rows * kRowsForChange > ledger_rows) return false;
  return std::max(later_rows, gone) * kRowsForChange > ledger_rows || rows < kFewestRowsToKeep;
}

std::optional<ChanceLeads> KeptChance::for_night(std::uint64_t new_rows, std::uint64_t ledger_rows,
                                                 Context& context) const {
  if (ledger_rows < kFewestRowsToKeep || sample.scores.size() < kFewestKeptScores ||
      new_rows * kRowsForChange > ledger_rows) {
    return std::nullopt;
  }
  const double share = static_cast<double>(new_rows) / static_cast<double>(ledger_rows);
  const double met = 1 - std::pow(1 - share, sample.sightings);
  // With more, even the last score would pass for rare.
  const double most = static_cast<double>(sample.scores.size()) / (2 * kWeakByChance);
  const double shuffles = std::min(static_cast<double>(sample.shuffles) / met, most);
  return ChanceLeads(sample.scores, static_cast<std::uint64_t>(shuffles), context);
}

void leave_weakest_to_chance(std::span<Lead> leads, const ChanceLeads& chance) {
  const auto first =
      std::ranges::lower_bound(leads, chance.as_high(-HUGE_VAL), {}, &Lead::by_chance);
  for (Lead& lead : std::span(first, leads.end()))
    lead.by_chance = std::max(lead.by_chance, static_cast<double>(leads.size()));
}

bool belies_kept_chance(std::span<const Lead> leads) {
  const auto up_to = [&](double by_chance) {
    return std::ranges::upper_bound(leads, by_chance, {}, &Lead::by_chance);
  };
  return up_to(kWeakByChance) - up_to(0) > kMostWeakLeads;
}

}  // namespace hccc
