// Shrinks a cover program without changing its optimum, and splits the rest into pieces that share
// no column. The rules, repeated while they bite:
//   - a row that needs all of its columns takes them;
//   - a row goes if another row implies it;
//   - a column goes if another, which costs no more, is in all of its rows, and each of those rows
//     demands only one.
// They look at rows only, so they hold whatever kind of cycle the rows stand for.
#pragma once

#include "cover/proof/cover_program.hpp"

namespace hccc {

struct Piece {
  CoverProgram program;
  // Each column's number in the whole program.
  Vector<Column> origins;
  // A solution, as a flag for each column.
  Vector<std::uint8_t> chosen;
};

struct Reduced {
  // Columns that some best solution holds.
  Vector<Column> taken;
  // Smallest first.
  Vector<Piece> pieces;
};

// No row may repeat a column. `chosen` flags a solution. The taken columns and the pieces'
// solutions together are one that costs no more. A spent budget only leaves the pieces larger.
Reduced reduce(const CoverProgram& program, Vector<std::uint8_t> chosen, Budget& budget);

}  // namespace hccc
