// Solves the linear relaxation of a large cover program approximately, in passes over its rows.
//
// It is the proximal point method: the values are drawn towards a centre, which makes the dual
// smooth, so that the rows' prices can be improved one at a time; then the centre moves to the
// values. A pass is linear in the program's size, and rows can be added between passes. The prices
// are a fractional packing of the rows, from which `certify` derives a bound.
#pragma once

#include "cover/proof/cover_program.hpp"

namespace hccc {

class FractionalPacking {
 public:
  // The program must outlive this. `typical_cost` scales the numbers into a safe range.
  FractionalPacking(const CoverProgram& program, double typical_cost)
      : program_(&program), scale_(typical_cost) {}

  // Takes in the rows and columns that were added since the last call, and runs `passes` passes.
  void improve(int passes, Budget& budget);
  long double bound(Budget& budget) const;
  // For each column, between 0 and 1.
  std::span<const double> values() const { return centres_; }
  bool is_priced(std::size_t row) const { return prices_[row] > 0; }
  // Follows CoverProgram::keep_rows. Rows that go must not be priced.
  void keep_rows(std::span<const std::uint8_t> flags);

 private:
  struct Pull {
    double value;  // before it is clipped to between 0 and 1
    double rate;   // by how much a unit of price on one of the column's rows raises it
  };

  void adjust_price(std::size_t row);

  const CoverProgram* program_;
  double scale_;
  Vector<double> prices_;
  Vector<double> centres_;
  Vector<Pull> pulls_;
};

}  // namespace hccc
