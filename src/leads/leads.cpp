#include "leads/leads.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "leads/breadth.hpp"
#include "leads/selection.hpp"

namespace hccc {
namespace {

// One shuffle would put the top ring of every second ledger beyond chance. More than these few say
// little more.
constexpr std::uint64_t kFewestShuffles = 2;
constexpr std::uint64_t kMostShuffles = 16;
constexpr std::uint64_t kWorkOfShuffledRow = 64;

// The work of one search, of which a core does about 100 million in a second. A small ledger gets
// more for each row, since nobody minds its wait.
std::uint64_t search_budget(std::uint64_t rows, int effort) {
  constexpr std::uint64_t kLeast = 1 << 24;
  constexpr std::uint64_t kForEachRow = 400;
  constexpr std::uint64_t kFirstRows = 1 << 17;
  constexpr std::uint64_t kMoreForFirstRows = 1000;
  const std::uint64_t usual =
      std::max(kLeast, kForEachRow * rows + kMoreForFirstRows * std::min(rows, kFirstRows));
  return effort == 0 ? usual / 4 : usual * effort;
}

// Searches one table, before and after each shuffle.
class LeadSearch {
 public:
  LeadSearch(const Ledger& ledger, const IdSpace& ids, const LeadRequest& request, Context& context)
      : ledger_(&ledger),
        context_(&context),
        lengths_(request.lengths),
        table_(make_hop_table(ledger, ids, context)),
        walks_(take_walks(table_, context)),
        budget_(search_budget(table_.size(), request.effort)) {}

  FoundLeads find(std::uint64_t max_leads) {
    context_->begin_phase("searching for leads", table_.size());
    Selection real = select(budget_, max_leads + 1, -HUGE_VAL);
    FoundLeads found{{}, real.was_cut, real.rings.size() > max_leads};
    if (found.has_more) real.rings.pop_back();
    if (real.rings.empty()) return found;
    Meter meter(*context_);
    found.leads.reserve(real.rings.size());
    for (const SelectedRing& ring : real.rings) {
      found.leads.push_back(lead_of(ring));
      meter.add(64);
    }
    count_by_chance(real, found);
    return found;
  }

 private:
  // Never searches wider than the time before.
  Selection select(std::uint64_t allowed_work, std::uint64_t count, double floor) {
    const RingScorer scorer(table_, walks_, *context_);
    const HopGraph graph = make_hop_graph(table_, scorer, *context_);
    level_ = fit_level(graph, lengths_, budget_, allowed_work, level_, *context_);
    const SelectionLimits limits{.lengths = lengths_,
                                 .breadth = breadth_at(level_, budget_, graph),
                                 .count = count,
                                 .floor = floor,
                                 .spare_work = budget_ / 8};
    return select_rings(graph, *ledger_, limits, *context_);
  }

  Lead lead_of(const SelectedRing& selected) const {
    Lead lead;
    // Adding 0 turns -0 into 0.
    lead.score = selected.bits * std::numbers::ln2 / std::numbers::ln10 + 0.0;
    for (const HopNumber hop : selected.hops) {
      lead.ring.rows.push_back(table_.hops[hop].row);
      lead.ring.vertices.push_back(ledger_->edge(table_.hops[hop].row).source);
    }
    return lead;
  }

  // The shuffles together get the work of the fewest searches, so a cheap ledger has more of them.
  void count_by_chance(const Selection& real, FoundLeads& found) {
    const std::uint64_t work = real.work + kWorkOfShuffledRow * table_.size();
    const std::uint64_t shuffles = std::clamp(std::bit_floor(kFewestShuffles * budget_ / work),
                                              kFewestShuffles, kMostShuffles);
    context_->begin_phase("searching shuffled rows", shuffles * table_.size());
    Meter meter(*context_);
    Random random(1);
    for (std::uint64_t round = 0; round < shuffles; ++round) {
      shuffle_values(table_, *ledger_, random, *context_);
      // A fair figure needs the same breadth, so it narrows only where that would cost far more.
      const Selection chance = select(2 * budget_, table_.size(), real.rings.back().bits);
      found.was_cut = found.was_cut || chance.was_cut;
      std::size_t as_high = 0;
      for (std::size_t i = 0; i < real.rings.size(); ++i) {
        while (as_high < chance.rings.size() && chance.rings[as_high].bits >= real.rings[i].bits) {
          ++as_high;
        }
        found.leads[i].by_chance += static_cast<double>(as_high) / static_cast<double>(shuffles);
        meter.add(1);
      }
    }
  }

  const Ledger* ledger_;
  Context* context_;
  LeadLengths lengths_;
  HopTable table_;
  Walks walks_;
  std::uint64_t budget_;
  int level_ = kWidestLevel;
};

}  // namespace

FoundLeads find_leads(const Ledger& ledger, const IdSpace& ids, const LeadRequest& request,
                      Context& context) {
  context.begin_phase("ranking times and amounts", 0);
  return LeadSearch(ledger, ids, request, context).find(request.max_leads);
}

}  // namespace hccc
