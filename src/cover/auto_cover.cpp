#include "cover/auto_cover.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "base/terms.hpp"
#include "cover/cover_edits.hpp"
#include "cover/first_pass.hpp"
#include "cover/proof/prover.hpp"
#include "cover/search/local_search.hpp"
#include "cover/search/quick_bound.hpp"

namespace hccc {
namespace {

// One unit of effort, in work.
constexpr std::uint64_t kWorkPerEdge = 28;
constexpr std::uint64_t kLeastWork = 100'000;
// Up to this many edges, a short attempt at a proof is too cheap to leave out.
constexpr EdgeIndex kFewEdges = 1000;
constexpr std::uint64_t kShortProofWork = 2'000'000;
// What a bound that is asked for gets: so much for each unit of effort, and so much in any case.
constexpr std::uint64_t kBoundUnits = 3;
constexpr std::uint64_t kLeastBoundWork = 30'000'000;
constexpr double kBoundShareOfTime = 0.3;
// The search has stalled after this many rounds without a gain.
constexpr int kIdleRounds = 3;
// As a share of the cover's cost.
constexpr double kNarrowGap = 0.004;
// The default effort does not search for a gain that is proven to be below this share.
constexpr double kNegligibleGain = 0.001;
constexpr std::uint64_t kProgressSteps = 1000;

// The steps of a call after its first pass. Their order and sizes do not depend on the effort,
// which only says where to stop. So more effort never gives a worse cover.
class Campaign {
 public:
  Campaign(Problem& problem, const SolverSettings& settings, Context& context)
      : problem_(problem),
        settings_(settings),
        context_(context),
        unit_(kWorkPerEdge * problem.finder->graph().edge_count() + kLeastWork),
        is_small_(problem.finder->graph().edge_count() <= kFewEdges),
        is_exact_(settings.algorithm == Algorithm::kExact),
        effort_(is_exact_ || (settings.deadline && !settings.effort)
                    ? kNoWorkLimit
                    : static_cast<std::uint64_t>(settings.effort.value_or(1))) {}

  // Rounds grow with the effort used so far, since a slow cooling beats many fast ones. Whenever
  // that effort has doubled, the prover gets a turn: it may end the search, or solve parts of it.
  void search(Deadline deadline) {
    if (effort_ == 0) return;
    context_.begin_phase(is_exact_ ? "searching for the optimum" : "improving the cover",
                         effort_ == kNoWorkLimit && !deadline ? 0 : kProgressSteps);
    Budget glance(unit_ / 2, deadline, context_);
    const std::optional<double> gain = most_to_gain(problem_, kNegligibleGain, glance);
    if (gain && (*gain == 0 || effort_ == 1)) return;
    const Vector<VertexId> start = problem_.finder->cover();
    std::uint64_t used = 0;
    std::uint64_t next_proof = 1;
    for (std::uint64_t round = 0; !start.empty() && !has_passed(deadline); ++round) {
      const std::uint64_t length = std::max<std::uint64_t>(1, used / 4);
      if (length > effort_ - used) break;
      if (used >= next_proof) {
        next_proof = 2 * used;
        if (take_proof_turn(used, deadline)) break;
      }
      const bool gained = run_search_round(problem_, round, length * unit_, deadline, context_);
      idle_rounds_ = gained ? 0 : idle_rounds_ + 1;
      used += length;
      if (round == 0 && is_small_ && try_proof(kShortProofWork, deadline)) break;
      if (prover_ && !renew_prover(deadline) && prover_->proves(problem_.finder->cover())) break;
      report_progress(used, deadline);
    }
    // Among equals the first cover is the one to keep: it prefers hubs.
    if (problem_.cost(problem_.finder->cover()) >= problem_.cost(start))
      set_cover(*problem_.finder, start);
  }

  // The prover may come across a better cover, which is dropped unless `may_improve`.
  void bound(Solution& solution, bool may_improve) {
    const Clock::time_point start = Clock::now();
    context_.begin_phase("proving a bound", 0);
    const std::uint64_t work = effort_ == kNoWorkLimit ? kNoWorkLimit
                               : effort_ > 0 ? kLeastBoundWork + effort_ * kBoundUnits * unit_
                               : is_small_   ? kShortProofWork
                                             : 0;
    try_proof(work, settings_.deadline);
    if (may_improve) solution.cover = problem_.finder->cover();
    set_cover(*problem_.finder, solution.cover);

    const double cost = stated_cost(problem_, solution.cover, context_);
    solution.optimal = prover_->proves(solution.cover);
    solution.lower_bound =
        solution.optimal && prover_->is_exact() ? cost : std::min(cost, prover_->bound());
    solution.bound_ms = milliseconds_since(start);
  }

 private:
  bool take_proof_turn(std::uint64_t used, Deadline deadline) {
    const double cost = problem_.cost(problem_.finder->cover());
    // Only a call that has time to fill can afford more than a small share for the prover.
    const bool stalled = idle_rounds_ >= kIdleRounds && effort_ == kNoWorkLimit;
    const std::uint64_t share = is_exact_ ? 4 * used * unit_ : used * unit_ / (stalled ? 1 : 8);
    // A proof that is within reach is usually quick, so early turns are not left to starve.
    const std::uint64_t least = std::min<std::uint64_t>(used, 8) * std::min(unit_, kShortProofWork);
    if (try_proof(std::max(share, least), deadline)) return true;
    // Across a narrow gap the prover can reach a cover that no chain of swaps leads to.
    return stalled && prover_->bound() >= cost * (1 - kNarrowGap) &&
           try_proof(16 * share, share_of(deadline, 0.8));
  }

  // A cheaper cover can make exact arithmetic possible, and a proof is then owed in that.
  bool renew_prover(Deadline deadline) {
    if (prover_->is_exact()) return false;
    const CostScale scale(problem_, problem_.cost(problem_.finder->cover()), context_);
    if (scale.rounding().whole) prover_.emplace(problem_, deadline, context_);
    return scale.rounding().whole;
  }

  bool try_proof(std::uint64_t work, Deadline deadline) {
    if (!prover_) prover_.emplace(problem_, deadline, context_);
    Budget budget(work, deadline, context_);
    bool has_room = prover_->advance(budget);
    if (renew_prover(deadline)) has_room = prover_->advance(budget);
    const bool is_proven = prover_->proves(problem_.finder->cover());
    if (!has_room && is_exact_ && !deadline && !is_proven) {
      throw Error(sqlstate::kOutOfMemory, "algorithm \"exact\" has no room for more cycles",
                  "Raise " + term::max_memory() + ", or set a " + term::bare("time_limit") +
                      " to get the best cover so far.");
    }
    return is_proven;
  }

  void report_progress(std::uint64_t used, Deadline deadline) {
    double share = static_cast<double>(used) / static_cast<double>(effort_);
    if (deadline) {
      share = std::max(share,
                       std::chrono::duration<double>(Clock::now() - start_) / (*deadline - start_));
    }
    context_.set_progress(static_cast<std::uint64_t>(std::min(share, 1.0) * kProgressSteps));
  }

  Problem& problem_;
  const SolverSettings& settings_;
  Context& context_;
  std::uint64_t unit_;
  bool is_small_;
  bool is_exact_;
  std::uint64_t effort_;
  Clock::time_point start_ = Clock::now();
  int idle_rounds_ = 0;
  std::optional<Prover> prover_;
};

void notify_gap(double cost, double bound, Context& context) {
  context.notice(
      {notice_kind::kNotOptimal,
       fmt::format(
           "time_limit ended the search for the optimum: the cover costs {:.15g}, the lower "
           "bound is {:.15g}, and the gap is {:.3g}%",
           cost, bound, (cost - bound) / cost * 100),
       "The cover is valid and minimal. Raise " + term::bare("time_limit") +
           " to narrow the gap."});
}

}  // namespace

Solution auto_cover(Problem& problem, const SolverSettings& settings, Context& context) {
  run_first_pass(problem, context, settings.order);
  return improve_cover(problem, settings, context);
}

Solution improve_cover(Problem& problem, const SolverSettings& settings, Context& context) {
  const bool is_exact = settings.algorithm == Algorithm::kExact;
  Campaign campaign(problem, settings, context);
  campaign.search(settings.wants_bound && !is_exact
                      ? share_of(settings.deadline, 1 - kBoundShareOfTime)
                      : settings.deadline);
  Solution solution;
  solution.cover = problem.finder->cover();
  // Where work sets the limit, the cover must be the same with and without a bound.
  if (settings.wants_bound || is_exact)
    campaign.bound(solution, settings.deadline && !settings.effort);
  if (is_exact && !solution.optimal)
    notify_gap(problem.cost(solution.cover), solution.lower_bound, context);
  return solution;
}

void prove_bound(Problem& problem, const SolverSettings& settings, Solution& solution,
                 Context& context) {
  Campaign(problem, settings, context).bound(solution, false);
}

}  // namespace hccc
