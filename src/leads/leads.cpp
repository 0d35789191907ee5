#include "leads/leads.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "base/sorting.hpp"
#include "leads/flow.hpp"
#include "leads/selection.hpp"

namespace hccc {
namespace {

// Even two show how fast the scores of chance thin out. More than these few say little more.
constexpr std::uint64_t kFewestShuffles = 2;
constexpr std::uint64_t kMostShuffles = 16;
constexpr std::uint64_t kWorkOfShuffledRow = 64;
constexpr std::size_t kBestOfChance = 64;
// Laps and branches can lift a weak ring to the top, so more rings are grown than leads are asked
// for. Up to this many leads, the list does not depend on their number.
constexpr std::uint64_t kUsualLeads = 1024;
constexpr std::uint64_t kRingsForLead = 2;
// A search is too narrow if it can drop a ring beyond chance with this many steps.
constexpr float kStepsOfShortRing = 4;

// One hop in this many is in the sample, and more if that would leave fewer than the least.
constexpr std::uint64_t kSampleEvery = 128;
constexpr std::uint64_t kLeastSample = 64;
// The sample can miss a few costly hops, so each gets at most this part of the budget. Among few
// hops, it gets some times the mean.
constexpr std::uint64_t kMostBudgetParts = 512;
constexpr std::uint64_t kTimesTheMean = 8;

// At kEvenLevel, a step may be as loose as one that chance would make once. Eight levels double
// that. From kCoarseLevel on each one does, so that the widest admits every path.
constexpr int kEvenLevel = 48;
constexpr int kCoarseLevel = 80;
constexpr int kWidestLevel = 127;
constexpr double kLevelsInDoubling = 8;

// In powers of two. A path's first steps may be worse than its ring's mean. It also pays for the
// rows on its first pair, of which it is forgiven the usual number.
constexpr float kSlack = 1;
// At kEvenLevel, and at most. The widest beam takes under 1 MB for each length.
constexpr double kEvenWidth = 16;
constexpr double kMostWidth = 1 << 14;
constexpr double kEvenReach = 24;
constexpr double kMostReach = 1 << 20;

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

// Breadths form a ladder, on which each level admits less tight paths and more of them. `budget` is
// the work for the searches from all hops.
Breadth breadth_at(int level, std::uint64_t budget, const HopGraph& graph) {
  const double per_step = (std::min(level, kCoarseLevel) - kEvenLevel) / kLevelsInDoubling +
                          std::max(level - kCoarseLevel, 0);
  // On low levels the bound does the cutting, and these two shrink slowly.
  const double scale = std::exp2(per_step < 0 ? per_step / 4 : per_step);
  const std::uint64_t parts =
      std::clamp<std::uint64_t>(graph.out.size() / kTimesTheMean, 1, kMostBudgetParts);
  return {.slack = kSlack + graph.table->usual_pair_rows,
          .per_step = static_cast<float>(per_step),
          .width = static_cast<std::uint32_t>(std::min(kEvenWidth * scale, kMostWidth)),
          .reach = static_cast<std::uint32_t>(std::min(kEvenReach * scale, kMostReach)),
          .work = budget / parts};
}

// The highest level up to `highest` that takes no more than `allowed_work`, or else the lowest. A
// bisection searches from a seeded sample of the hops, which stands for all. Work is counted and
// not timed, so the level is the same in every run.
int fit_level(const HopGraph& graph, LeadLengths lengths, std::uint64_t budget,
              std::uint64_t allowed_work, int highest, Context& context) {
  Meter meter(context);
  const HopTable& table = *graph.table;
  const std::uint64_t starts = graph.out.size();
  const std::uint64_t every = std::clamp<std::uint64_t>(starts / kLeastSample, 1, kSampleEvery);
  Vector<HopNumber> sample;
  for (HopNumber hop = 0; hop < table.size(); ++hop) {
    if (table.hops[hop].pair_rows > 0 && scramble(hop + 1) % every == 0) sample.push_back(hop);
    meter.add(1);
  }
  const auto fits = [&](int level) {
    const Breadth breadth = breadth_at(level, budget, graph);
    BeamSearch search(graph, lengths, breadth, context);
    return std::ranges::all_of(sample, [&](HopNumber hop) {
      const std::uint64_t before = search.work();
      search.best_through(hop, nullptr);
      // A narrower search is better than one that has to stop halfway.
      return search.work() - before < breadth.work && search.work() <= allowed_work / every;
    });
  };
  int low = 0;
  for (int high = highest, level = highest; low < high; level = (low + high + 1) / 2) {
    if (fits(level)) {
      low = level;
    } else {
      high = level - 1;
    }
  }
  return low;
}

// Searches one table, before and after each shuffle.
class LeadSearch {
 public:
  LeadSearch(const Ledger& ledger, const IdSpace& ids, const LeadSettings& settings,
             Context& context)
      : ledger_(&ledger),
        settings_(&settings),
        context_(&context),
        table_(make_hop_table(ledger, ids, context)),
        walks_(take_walks(table_, context)),
        budget_(search_budget(table_.size(), settings.effort)) {
    if (settings.start_rows) mark_starts(*settings.start_rows);
  }

  FoundLeads find() {
    context_->begin_phase("searching for leads", table_.size());
    Selection real = select(budget_);
    const Breadth breadth = breadth_;
    FoundLeads found;
    found.was_cut = real.was_cut;
    found.has_more = real.schemes.size() > settings_->max_leads;
    if (found.has_more) real.schemes.resize(settings_->max_leads);
    if (real.schemes.empty()) {
      found.may_lack_a_strong_lead = real.was_cut && !found.has_more;
      return found;
    }
    found.leads.reserve(real.schemes.size());
    for (const Scheme& scheme : real.schemes) found.leads.push_back(lead_of(scheme));

    if (settings_->chance == nullptr) found.chance = shuffled_leads(real.work, found.was_cut);
    const ChanceLeads chance =
        settings_->chance != nullptr
            ? *settings_->chance
            : ChanceLeads(found.chance.scores, found.chance.shuffles, *context_);
    Meter meter(*context_);
    for (std::size_t i = 0; i < found.leads.size(); ++i) {
      found.leads[i].by_chance = chance.as_high(real.schemes[i].bits);
      meter.add(64);
    }
    found.may_lack_a_strong_lead = shows_gaps(real, breadth, chance);
    return found;
  }

 private:
  // A shuffle is searched from the same hops.
  void mark_starts(std::span<const RowNumber> rows) {
    Meter meter(*context_);
    Buffer<std::uint8_t> is_given(ledger_->size());
    for (const RowNumber row : rows) {
      is_given[row] = 1;
      meter.add(1);
    }
    is_start_ = Buffer<std::uint8_t>(table_.size());
    for (HopNumber hop = 0; hop < table_.size(); ++hop) {
      is_start_[hop] = is_given[table_.hops[hop].row];
      meter.add(1);
    }
  }

  // Never searches wider than the time before.
  Selection select(std::uint64_t allowed_work) {
    const LeadLengths lengths = settings_->lengths;
    const RingScorer scorer(table_, walks_, *context_);
    const HopGraph graph = make_hop_graph(table_, scorer, *context_);
    level_ = settings_->level ? *settings_->level
                              : fit_level(graph, lengths, budget_, allowed_work, level_, *context_);
    breadth_ = breadth_at(level_, budget_, graph);
    const SelectionLimits limits{
        .lengths = lengths,
        .breadth = breadth_,
        .is_start = is_start_,
        .count = kRingsForLead * std::max(settings_->max_leads, kUsualLeads),
        .spare_work = budget_ / 8};
    return select_schemes(graph, *ledger_, limits, *context_);
  }

  // The further laps come in the order of their first rows' times.
  Lead lead_of(const Scheme& scheme) const {
    Meter meter(*context_);
    Lead lead;
    // Adding 0 turns -0 into 0.
    lead.score = scheme.bits * std::numbers::ln2 / std::numbers::ln10 + 0.0;
    for (const HopNumber hop : scheme.ring()) {
      lead.ring.rows.push_back(table_.hops[hop].row);
      lead.ring.vertices.push_back(ledger_->edge(table_.hops[hop].row).source);
    }
    auto order = numbers_below(static_cast<std::uint32_t>(scheme.laps.size()), *context_);
    const auto time_of = [&](std::uint32_t lap) -> std::uint64_t {
      return table_.hops[scheme.laps[lap].hops[0]].values.time.begin;
    };
    sort_by_key(std::span(order).subspan(1), time_of, *context_);
    for (const std::uint32_t number : order) {
      const GrownLap& grown = scheme.laps[number];
      Lap& lap = lead.laps.emplace_back();
      for (const HopNumber hop : grown.hops) lap.rows.push_back(table_.hops[hop].row);
      const VertexId origin = ledger_->edge(lap.rows[grown.origin]).source;
      lap.amount = amount_of_lap(*ledger_, lap.rows, origin, meter);
    }
    const Vector<CurrencySum> sums = sums_of_laps(*ledger_, lead.laps, meter);
    if (sums.size() == 1) lead.amount = sums[0].amount;
    return lead;
  }

  // The shuffles together get the work of the fewest searches, so a cheap ledger has more of them.
  // Whoever names the starts wants a cheap call, and gets the fewest.
  ChanceSample shuffled_leads(std::uint64_t real_work, bool& was_cut) {
    const std::uint64_t work = real_work + kWorkOfShuffledRow * table_.size();
    const std::uint64_t affordable = settings_->start_rows ? search_budget(0, 1) : budget_;
    const std::uint64_t shuffles = std::clamp(std::bit_floor(kFewestShuffles * affordable / work),
                                              kFewestShuffles, kMostShuffles);
    context_->begin_phase("searching shuffled rows", shuffles * table_.size());
    Meter meter(*context_);
    Random random(1);
    const int real_level = level_;
    Vector<double> scores;
    double best = 0;
    double sightings = 0;
    for (std::uint64_t round = 0; round < shuffles; ++round) {
      shuffle_values(table_, *ledger_, random, *context_);
      // A fair figure needs the same breadth, so it narrows only where that would cost far more.
      const Selection chance = select(2 * budget_);
      was_cut = was_cut || chance.was_cut;
      for (const Scheme& scheme : chance.schemes) {
        scores.push_back(scheme.bits);
        meter.add(1);
      }
      for (std::size_t i = 0; i < std::min(chance.schemes.size(), kBestOfChance); ++i, ++best)
        sightings += chance.schemes[i].sightings;
    }
    return {std::move(scores), shuffles, best > 0 ? sightings / best : 1, real_level};
  }

  // A ring can be found from each of its hops. If several strong ones were found from only one,
  // then others were found from none, and Chao's estimator says how many.
  bool shows_gaps(const Selection& real, const Breadth& breadth, const ChanceLeads& chance) const {
    Meter meter(*context_);
    std::uint64_t once = 0;
    std::uint64_t twice = 0;
    for (const Scheme& scheme : real.schemes) {
      meter.add(64);
      if (chance.as_high(scheme.bits) > 0) break;
      if (scheme.is_partial) return true;
      if (chance.as_high(scheme.ring_bits) > 0 || settings_->start_rows) continue;
      once += scheme.sightings == 1 ? 1 : 0;
      twice += scheme.sightings == 2 ? 1 : 0;
    }
    const double dropped_bits = -(breadth.slack + kStepsOfShortRing * breadth.per_step);
    return real.was_cut && (once * once >= 2 * (twice + 1) || chance.as_high(dropped_bits) == 0);
  }

  const Ledger* ledger_;
  const LeadSettings* settings_;
  Context* context_;
  HopTable table_;
  Walks walks_;
  std::uint64_t budget_;
  // By hop. Empty for all.
  Buffer<std::uint8_t> is_start_;
  int level_ = kWidestLevel;
  Breadth breadth_{};
};

}  // namespace

FoundLeads find_leads(const Ledger& ledger, const IdSpace& ids, const LeadSettings& settings,
                      Context& context) {
  context.begin_phase("ranking times and amounts", 0);
  return LeadSearch(ledger, ids, settings, context).find();
}

}  // namespace hccc
