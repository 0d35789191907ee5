// The linear relaxation of a cover program, solved by the dual simplex method.
//
// Rows and the columns' bounds are constraints alike. A basis holds one constraint for each column,
// at one of its ends, and so fixes all values; its multipliers add up to the costs. Each pivot
// brings in the steepest violated constraint (Forrest and Goldfarb), and may pass over bounds by
// moving them to their other end. Since each constraint has two ends, any basis can be a start.
//
// Cover programs are full of ties, on which the method would stall, so costs are raised a little at
// random. Prices are refined in extended precision, since costs may span many orders of magnitude.
// Nothing that it returns is trusted: values only guide a search, and prices go through `certify`.
//
// A general solver would bring what a backend cannot have: assertions that abort, memory outside
// the cap, steps that no cancel reaches, and a BLAS that may start threads when it loads.
#pragma once

#include "cover/proof/cover_program.hpp"
#include "cover/simplex/basis_factors.hpp"

namespace hccc {

class Simplex {
 public:
  // Whether it is small enough for the memory cap, and for a solution in reasonable time.
  static bool can_take(const CoverProgram& program);

  // The program must outlive this. Columns that cost more than `ceiling` must be fixed out.
  Simplex(const CoverProgram& program, double ceiling, Budget& budget);

  // Follows CoverProgram::keep_rows.
  void keep_rows(std::span<const std::uint8_t> flags);
  // Takes in the rows added since the last call, and starts from the last basis. Choosing every
  // column that is not fixed out must meet all demands. Stops early once the objective is above
  // `cutoff` or the budget is spent.
  void solve(std::span<const Fixing> fixings, double cutoff);
  // Raises the costs by less from now on. False if nothing is left to take back.
  bool sharpen();

  std::span<const double> values() const { return values_; }
  std::span<const long double> prices() const { return prices_; }
  // With the raised costs. What `certify` makes of the prices is lower by the harm of raising them.
  long double objective() const;

 private:
  // First come the columns' bounds, then the rows.
  using Constraint = std::uint32_t;
  struct Limits {
    double low = 0;
    double high = 1;
    // How far its multiplier may have the wrong sign.
    double tolerance = 0;
    bool in_basis = false;
    bool at_high = false;
  };
  // Where the multiplier at a position of the basis would change its sign.
  struct Breakpoint {
    double step;
    double rate;
    std::uint32_t position;
  };

  bool is_row(Constraint constraint) const { return constraint >= size_; }
  double end_of(Constraint constraint) const {
    return limits_[constraint].at_high ? limits_[constraint].high : limits_[constraint].low;
  }
  void load_new_rows();
  void raise_costs();
  void start_from_bounds();
  bool factorise();
  void compute_multipliers();
  void compute_levels();
  bool is_above(double cutoff) const;
  Constraint steepest_violation();
  // Leaves the leaving position last in `breakpoints_`, after those to pass over.
  bool find_breakpoints(double sign, double violation);
  void pass_over_breakpoints();
  void spread(std::span<const double> change);
  void update_weights(Constraint entering, std::uint32_t position);
  bool pivot(Constraint entering);
  void publish();

  const CoverProgram* program_;
  Budget* budget_;
  std::uint32_t size_;
  long double scale_;
  double most_raise_;
  double total_raise_ = 0;
  Vector<long double> costs_;  // scaled and raised

  // By constraint.
  SparseRows normals_;
  Vector<Limits> limits_;
  Vector<double> levels_;   // of the left-hand sides, so the first are the columns' values
  Vector<double> weights_;  // the squared length of its expansion in the basis's rows
  Vector<double> rates_;    // zero but for `touched_`
  Vector<Constraint> touched_;
  SparseRows by_column_;

  // By position in the basis.
  Vector<Constraint> basis_;
  Vector<long double> exact_multipliers_;  // as of the last compute_multipliers
  Vector<double> multipliers_;
  Vector<double> expansion_;  // of the entering constraint
  BasisFactors factors_;
  bool has_factors_ = false;

  Vector<Breakpoint> breakpoints_;
  Vector<double> target_;
  Vector<double> direction_;
  Vector<double> scratch_;
  Vector<double> values_;
  Vector<long double> prices_;
};

}  // namespace hccc
