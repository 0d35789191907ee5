// How often a ledger's accounts send money straight back. Refunds, reversals and repaid loans are
// far tighter than chance, so a ring of two hops is measured against them.
#pragma once

#include "base/context.hpp"

namespace hccc {

// Two accounts that pay each other, by the least values among their rings.
struct Return {
  // How many rings as tight chance would make between them.
  double chance;
  // The same, times the share of the ledger's amounts that are as large.
  double sized_chance;
};

class Returns {
 public:
  Returns() = default;
  Returns(Vector<Return> returns, Context& context);

  std::size_t size() const { return chances_.size(); }
  // How many of the ledger's returns would be as rare, if their sizes were dealt out again.
  double as_rare(double sized_chance) const;

 private:
  // Ascending. The second has the sum of their inverses from each on.
  Vector<double> chances_;
  Vector<double> inverses_from_ = Vector<double>(1);
  // Above 1 where the tight returns are also the large ones.
  double excess_ = 1;
};

}  // namespace hccc
