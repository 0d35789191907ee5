// The linear relaxation of a cover program, solved by COIN-OR CLP's dual simplex method.
//
// Nothing that it returns is trusted: values only guide a search, and prices go through `certify`.
// CLP gets small whole coefficients, costs in a narrow range and feasible programs only, which
// keeps it far from its assertions. It prints nothing, and its entry point that installs a signal
// handler is never called. It stops between two pivots when the budget is spent or the call is
// cancelled.
#pragma once

#include <exception>
#include <memory>

#include "cover/proof/cover_program.hpp"

class ClpSimplex;

namespace hccc {

class Simplex {
 public:
  // Whether it is small enough for the memory cap, and for CLP to pause often enough.
  static bool can_take(const CoverProgram& program);

  // The program must outlive this.
  Simplex(const CoverProgram& program, Budget& budget);
  ~Simplex();

  // Follows CoverProgram::keep_rows.
  void keep_rows(std::span<const std::uint8_t> flags);
  // Takes in the rows added since the last call, and starts from the last basis. Choosing every
  // column that is not fixed out must meet all demands. May stop early once the objective is
  // above `cutoff`.
  void solve(std::span<const Fixing> fixings, double cutoff);

  std::span<const double> values() const { return values_; }
  std::span<const double> prices() const { return prices_; }

 private:
  class Watcher;

  void load_new_rows();
  bool may_go_on() noexcept;

  const CoverProgram* program_;
  Budget* budget_;
  double scale_;
  MemoryCharge charge_;
  std::unique_ptr<ClpSimplex> model_;
  // An exception must not pass through CLP, so it waits here.
  std::exception_ptr failure_;
  Vector<double> values_;
  Vector<double> prices_;
};

}  // namespace hccc
