#include "evidence/ladder.hpp"

namespace hccc {

void descend_ladder(const RowSearch& search, Vector<RowNumber> rows,
                    const std::optional<Tolerance>& enough, Context& context,
                    const std::function<void(double, std::span<const RowNumber>)>& receive) {
  constexpr double kSteps[] = {0, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5};
  const auto is_enough = [&](double step) {
    const Decimal share = Decimal::of_float(step);
    return enough && compare(share, enough->fall) >= 0 && compare(share, enough->rise) >= 0;
  };
  RowRule rule = search.ledger.rule();
  for (auto top = std::find_if(kSteps, std::end(kSteps) - 1, is_enough) - kSteps; top >= 0; --top) {
    const Decimal share = Decimal::of_float(kSteps[top]);
    rule.tolerance = {share, share};
    if (!rows.empty()) rows = ring_rows(search, rule, std::move(rows), context);
    receive(kSteps[top], rows);
  }
}

}  // namespace hccc
