// Solves a growing cover program again and again: reduces it, and solves each piece by itself.
#pragma once

#include "cover/proof/cost_scale.hpp"
#include "cover/proof/reductions.hpp"
#include "graph/id_tables.hpp"

namespace hccc {

struct ProgramResult {
  double bound = 0;
  // A solution that costs no more than the given one.
  Vector<Column> chosen;
  // A piece became cheaper, if only by too little to show in the total.
  bool gained = false;
};

class ProgramSolver {
 public:
  ProgramSolver(Rounding rounding, Context& context) : rounding_(rounding), seen_(context) {}

  // `chosen` flags a solution. The bound meets its cost, unless the result is cheaper, the budget
  // ran out, or a piece is too large for the simplex method.
  ProgramResult solve(const CoverProgram& program, Vector<std::uint8_t> chosen, Budget& budget);

 private:
  // The index in `bounds_` of all pieces with these rows and costs.
  VertexId recognise(const CoverProgram& program, Budget& budget);

  Rounding rounding_;
  // Most pieces come again unchanged. These are their fingerprints and their bounds.
  IntegerIds seen_;
  Vector<double> bounds_;
};

}  // namespace hccc
