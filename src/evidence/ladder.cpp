#include "evidence/ladder.hpp"

namespace hccc {
namespace {

constexpr double kLadderSteps[] = {0, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5};

// The position of the first step that allows all that `enough` does, or else of the last.
std::size_t top_step(const std::optional<Tolerance>& enough) {
  const auto is_enough = [&](double step) {
    const Decimal share = Decimal::of_float(step);
    return enough && compare(share, enough->fall) >= 0 && compare(share, enough->rise) >= 0;
  };
  return std::find_if(kLadderSteps, std::end(kLadderSteps) - 1, is_enough) - kLadderSteps;
}

}  // namespace

void descend_ladder(const RowSearch& search, Vector<RowNumber> rows,
                    const std::optional<Tolerance>& enough, Context& context,
                    const std::function<void(double, std::span<const RowNumber>)>& receive) {
  RowRule rule = search.ledger.rule();
  for (std::size_t step = top_step(enough) + 1; step-- > 0;) {
    const Decimal share = Decimal::of_float(kLadderSteps[step]);
    rule.tolerance = {share, share};
    if (!rows.empty()) rows = ring_rows(search, rule, std::move(rows), context);
    receive(kLadderSteps[step], rows);
  }
}

RowRule loosened_for_ladder(RowRule rule) {
  if (!rule.tolerance) return rule;
  const Decimal top = Decimal::of_float(kLadderSteps[top_step(rule.tolerance)]);
  for (Decimal* own : {&rule.tolerance->fall, &rule.tolerance->rise}) {
    if (compare(*own, top) < 0) *own = top;
  }
  return rule;
}

}  // namespace hccc
