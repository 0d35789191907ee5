#include "cover/proof/prover.hpp"

#include <bit>

#include "base/sorting.hpp"
#include "cover/cover_edits.hpp"
#include "cover/proof/branch_and_cut.hpp"
#include "cover/proof/fractional_packing.hpp"
#include "cover/proof/missed_rows.hpp"
#include "cover/search/crossover.hpp"
#include "cover/simplex/simplex.hpp"

namespace hccc {
namespace {

constexpr int kPassesPerRound = 20;
constexpr int kPiecePasses = 100;
// The relaxation has stalled when this many rounds in a row close less than this share of the gap.
constexpr int kStallRounds = 5;
constexpr double kLeastProgress = 0.005;
// With costs the relaxation can creep towards the cover for ever, one order of magnitude after the
// other. So the gap counts as wider by this share of the cover's cost.
constexpr double kGapWithCosts = 0.1;
constexpr std::uint64_t kLeastIntegerWork = 5'000'000;
constexpr std::uint64_t kPackingWorkPerEdge = 100;
constexpr std::uint64_t kLeastPackingWork = 50'000'000;
constexpr int kCyclesPerMiss = 4;
// What the arrays over all vertices take, the sweep for missed cycles above all.
constexpr std::size_t kProofBytesPerVertex = 96;

// The quick lower bound. Cycles that share no vertex each need a cover vertex of their own. With
// costs, each cycle is paid for out of what is left of its vertices' costs, and a vertex takes part
// until nothing is left. Takes about two searches for each cover vertex.
//
// In the scale's units. Needs a valid cover blocked in the finder, and leaves another valid one.
double pack_disjoint_cycles(Problem& problem, const CostScale& scale, Budget& budget) {
  CycleFinder& finder = *problem.finder;
  const Rounding rounding = scale.rounding();
  FinderBill bill(finder, budget);
  // Without costs one cycle uses a vertex up, and nothing needs to be stored.
  Buffer<double> paid(problem.costs.empty() ? 0 : finder.vertex_count());
  const auto left = [&](VertexId v) { return scale.units(v) - (paid.empty() ? 0 : paid[v]); };
  // Subtraction may round up, so inexact costs keep a margin on both sides.
  const double margin = rounding.whole ? 0 : 0x1p-51;

  long double bound = 0;
  Cycle cycle;
  // Whether `v` was used up.
  const auto pack_through = [&](VertexId v) {
    while (!budget.spent() && finder.find(v, &cycle)) {
      double price = HUGE_VAL;
      for (const VertexId u : cycle) price = std::min(price, std::max(0.0, left(u)));
      bound = rounding.add(bound, price * (1 - margin));
      bool used_up = false;
      for (const VertexId u : cycle) {
        if (left(u) > price) {
          paid[u] = (paid[u] + price) * (1 + margin);
        } else if (u == v) {
          used_up = true;
        } else {
          finder.block(u);
        }
      }
      bill.settle();
      if (used_up) return true;
    }
    return false;
  };

  // A cycle with two cover vertices uses up two for one, so such cycles come last.
  Vector<VertexId> unused = finder.cover();
  std::erase_if(unused, pack_through);
  for (const VertexId v : unused) {
    if (!pack_through(v) && !budget.spent()) finder.release(v);
  }
  return rounding.tighten(bound);
}

struct ProgramResult {
  double bound = 0;
  // A solution that costs no more than the given one.
  Vector<Column> chosen;
  // A piece became cheaper, if only by too little to show in the total.
  bool gained = false;
};

// Solves a growing cover program again and again: reduces it, and solves each piece by itself.
class ProgramSolver {
 public:
  ProgramSolver(Rounding rounding, Context& context) : rounding_(rounding), seen_(context) {}

  // `chosen` flags a solution. The bound meets its cost, unless the result is cheaper, the budget
  // ran out, or a piece is too large for the simplex method.
  ProgramResult solve(const CoverProgram& program, Vector<std::uint8_t> chosen, Budget& budget) {
    Reduced reduced = reduce(program, std::move(chosen), budget);
    ProgramResult result{0, std::move(reduced.taken)};
    long double total = 0;
    for (const Column column : result.chosen) total = rounding_.add(total, program.costs()[column]);

    // Every piece gets a rough bound before any may use up the budget.
    Vector<VertexId> kinds;
    for (const Piece& piece : reduced.pieces) {
      kinds.push_back(recognise(piece.program, budget));
      double& bound = bounds_[kinds.back()];
      if (bound != 0) continue;
      FractionalPacking packing(piece.program, piece.program.cost(piece.chosen));
      packing.improve(kPiecePasses, budget);
      bound = std::max(0.0, rounding_.tighten(packing.bound(budget)));
    }
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      Piece& piece = reduced.pieces[i];
      double& bound = bounds_[kinds[i]];
      if (!rounding_.meets_part(bound, piece.program.cost(piece.chosen)) && !budget.spent() &&
          Simplex::can_take(piece.program)) {
        // One hard piece must leave something for those after it.
        const double share = i + 1 == kinds.size() ? 1 : 0.3;
        const Vector<std::uint8_t> before = piece.chosen;
        Budget part = budget.part(share);
        bound = std::max(bound, branch_and_cut(piece, rounding_, part));
        budget.spend(part.used());
        result.gained |= piece.chosen != before;
      }
      total = rounding_.add(total, bound);
      for (Column column = 0; column < piece.origins.size(); ++column) {
        if (piece.chosen[column] != 0) result.chosen.push_back(piece.origins[column]);
      }
      piece = {};
    }
    result.bound = rounding_.tighten(total);
    return result;
  }

 private:
  // The index in `bounds_` of all pieces with these rows and costs.
  VertexId recognise(const CoverProgram& program, Budget& budget) {
    std::uint64_t fingerprint = program.column_count();
    const auto mix = [&](std::uint64_t word) { fingerprint = scramble(fingerprint + 1) + word; };
    for (const double cost : program.costs()) mix(std::bit_cast<std::uint64_t>(cost));
    for (std::size_t row = 0; row < program.row_count(); ++row) {
      mix(~std::uint64_t{program.demand(row)});
      for (const Column column : program.row(row)) mix(column);
      budget.spend(2 * program.row(row).size());
    }
    const VertexId index = seen_.intern(static_cast<std::int64_t>(fingerprint));
    bounds_.resize(seen_.size());
    return index;
  }

  Rounding rounding_;
  // Most pieces come again unchanged. These are their fingerprints and their bounds.
  IntegerIds seen_;
  Vector<double> bounds_;
};

}  // namespace

struct Prover::Relaxation {
  Relaxation(const Problem& problem, const CostScale& scale, double cost, Budget& budget)
      : cliques(problem, budget),
        pool(problem.finder->vertex_count(), scale, budget.context()),
        packing(pool.program(), cost),
        solver(scale.rounding(), budget.context()) {}

  CliqueRows cliques;
  CyclePool pool;
  FractionalPacking packing;
  ProgramSolver solver;
  long double milestone = 0;  // the relaxation's bound when it last made progress
  int idle_rounds = 0;
  double least_progress = kLeastProgress;
  std::uint64_t work = 0;
  // Rows that an integer round has seen stay for good, so that no solution can come twice.
  std::size_t pinned_rows = 0;
};

Prover::Prover(Problem& problem, Deadline deadline, Context& context)
    : problem_(&problem),
      best_(problem.finder->cover()),
      scale_(problem, problem.cost(best_), context) {
  // Even a call that is out of time should say something.
  constexpr std::uint64_t kOvertimeWork = 2'000'000;
  // Each search for a long cycle may walk the whole graph, so all of them could take quadratic
  // time.
  const std::uint64_t work =
      problem.finder->rule().hop_limit > kLongHopLimit
          ? kPackingWorkPerEdge * problem.finder->graph().edge_count() + kLeastPackingWork
          : kNoWorkLimit;
  Budget budget =
      has_passed(deadline) ? Budget(kOvertimeWork, {}, context) : Budget(work, deadline, context);
  bound_ = pack_disjoint_cycles(problem, scale_, budget);
  set_cover(*problem.finder, best_);
}

Prover::~Prover() = default;

bool Prover::advance(Budget& budget) {
  best_ = problem_->finder->cover();
  if (proves(best_) || budget.spent()) return true;
  if (!relaxation_) {
    if (memory_available() / kProofBytesPerVertex < problem_->finder->vertex_count()) return false;
    relaxation_ = std::make_unique<Relaxation>(*problem_, scale_, scale_.units(best_), budget);
  }
  Relaxation& state = *relaxation_;
  while (!proves(best_) && !budget.spent() && !state.pool.is_full()) {
    const std::uint64_t before = budget.used();
    if (state.idle_rounds < kStallRounds) {
      fractional_round(budget);
    } else {
      integer_round(budget);
    }
    state.work += budget.used() - before;
  }
  set_cover(*problem_->finder, best_);
  return !state.pool.is_full();
}

void Prover::fractional_round(Budget& budget) {
  Relaxation& state = *relaxation_;
  state.cliques.add_missed(state.packing.values(), state.pool, random_, budget);
  add_missed_cycles(*problem_, best_, state.packing.values(), state.pool, random_, budget);
  state.packing.improve(kPassesPerRound, budget);
  const long double bound = state.packing.bound(budget);
  bound_ = std::max(bound_, scale_.rounding().tighten(bound));
  if (budget.spent()) return;
  ++state.idle_rounds;
  const double cost = scale_.units(best_);
  const long double gap = cost - bound + (problem_->costs.empty() ? 0 : kGapWithCosts * cost);
  if (bound - state.milestone > state.least_progress * gap) {
    state.milestone = bound;
    state.idle_rounds = 0;
  }
  drop_idle_rows(budget);
}

void Prover::drop_idle_rows(Budget& budget) {
  Relaxation& state = *relaxation_;
  const CoverProgram& program = state.pool.program();
  Vector<std::uint8_t> keep(program.row_count(), 1);
  std::size_t idle = 0;
  for (std::size_t row = state.pinned_rows; row < keep.size(); ++row) {
    budget.spend(program.row(row).size());
    if (state.packing.is_priced(row) || program.slack(row, state.packing.values()) < 0.1) continue;
    keep[row] = 0;
    ++idle;
  }
  if (idle < keep.size() / 2 + 2000) return;
  state.pool.keep_rows(keep, budget);
  state.packing.keep_rows(keep);
}

void Prover::integer_round(Budget& budget) {
  Relaxation& state = *relaxation_;
  state.pinned_rows = state.pool.program().row_count();
  // The pool may be far too hard, so each attempt is limited by what was spent before it.
  Budget attempt = budget.part(1, kLeastIntegerWork + 2 * state.work);
  const ProgramResult result =
      state.solver.solve(state.pool.program(), state.pool.flags(best_), attempt);
  budget.spend(attempt.used());
  bound_ = std::max(bound_, result.bound);
  // It is no progress if the relaxation creeps towards what is proven already.
  if (!problem_->costs.empty())
    state.milestone = std::max<long double>(state.milestone, result.bound);
  Vector<VertexId> proposal;
  for (const Column column : result.chosen) proposal.push_back(state.pool.vertex(column));
  if (result.gained || scale_.units(proposal) < scale_.units(best_)) {
    if (!budget.spent()) try_cover(std::move(proposal), budget);
  } else {
    state.idle_rounds = 0;
    state.least_progress = std::max(state.least_progress / 4, kLeastProgress / 64);
  }
}

// Turns the proposal into a cover by keeping those of the best cover's vertices that it cannot do
// without, and adds the cycles that show why.
void Prover::try_cover(Vector<VertexId> proposal, Budget& budget) {
  CycleFinder& finder = *problem_->finder;
  FinderBill bill(finder, budget);
  for (VertexId v = 0; v < problem_->costs.size(); ++v) {
    if (problem_->costs[v] == 0) proposal.push_back(v);
  }
  interruptible_sort(proposal, budget.context());
  set_cover(finder, best_);
  for (const VertexId v : proposal) {
    if (finder.is_free(v)) finder.block(v);
  }
  bool missed_any = false;
  Cycle cycle;
  for (const VertexId v : best_) {
    if (std::ranges::binary_search(proposal, v)) continue;
    int found = 0;
    for (; found < kCyclesPerMiss && finder.find(v, &cycle, {.random = &random_}); ++found) {
      if (!relaxation_->pool.is_full()) relaxation_->pool.add(cycle, 1);
    }
    if (found == 0) finder.release(v);
    missed_any |= found > 0;
    bill.settle();
  }
  prune_cover(*problem_, budget.context());
  bill.settle();
  if (missed_any) adopt_better_parts(*problem_, best_, budget);
  Vector<VertexId> cover = finder.cover();
  if (!missed_any || scale_.units(cover) < scale_.units(best_)) best_ = std::move(cover);
}

}  // namespace hccc
