#include "cover/proof/program_solver.hpp"

#include <bit>

#include "cover/proof/branch_and_cut.hpp"
#include "cover/proof/fractional_packing.hpp"
#include "cover/simplex/simplex.hpp"

namespace hccc {
namespace {

constexpr int kPiecePasses = 100;

double packing_bound(const Piece& piece, Rounding rounding, Budget& budget) {
  FractionalPacking packing(piece.program, piece.program.cost(piece.chosen));
  packing.improve(kPiecePasses, budget);
  return rounding.tighten(packing.bound(budget));
}

}  // namespace

VertexId ProgramSolver::recognise(const CoverProgram& program, Budget& budget) {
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

ProgramResult ProgramSolver::solve(const CoverProgram& program, Vector<std::uint8_t> chosen,
                                   Budget& budget) {
  Reduced reduced = reduce(program, std::move(chosen), budget);
  ProgramResult result{0, std::move(reduced.taken)};
  long double total = 0;
  for (const Column column : result.chosen) total = rounding_.add(total, program.costs()[column]);

  // Every piece gets a rough bound before any may use up the budget.
  Vector<VertexId> kinds;
  for (const Piece& piece : reduced.pieces) {
    kinds.push_back(recognise(piece.program, budget));
    double& bound = bounds_[kinds.back()];
    if (bound == 0) bound = std::max(0.0, packing_bound(piece, rounding_, budget));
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

}  // namespace hccc
