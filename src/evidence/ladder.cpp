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

struct LadderWalk {
  const RowSearch& search;
  RowFilter filter;
  Context& context;
  const StepReceiver& receive;

  // Takes the steps from `low` up to, but without, `high`. The step below them kept `proven`, and
  // the one above them `rows`.
  void take(std::size_t low, std::size_t high, std::span<const RowNumber> proven,
            Vector<RowNumber> rows, bool leaps) const {
    RowRule rule = search.ledger.rule();
    while (low < high) {
      const std::size_t step = leaps && high - low > 2 ? (low + high - 1) / 2 : high - 1;
      const Decimal share = Decimal::of_float(kLadderSteps[step]);
      rule.tolerance = {share, share};
      const std::size_t before = rows.size();
      Vector<RowNumber> above = step + 1 < high ? rows : Vector<RowNumber>();
      if (!std::ranges::equal(rows, proven))
        rows = filter(search, rule, std::move(rows), context, proven);
      receive(kLadderSteps[step], rows);
      take(step + 1, high, rows, std::move(above), true);
      high = step;
      leaps = before - rows.size() <= before / 64;
    }
  }
};

}  // namespace

void walk_ladder(const RowSearch& search, RowFilter filter, Vector<RowNumber> rows,
                 const std::optional<Tolerance>& enough, Context& context,
                 const StepReceiver& receive) {
  LadderWalk{search, filter, context, receive}.take(0, top_step(enough) + 1, {}, std::move(rows),
                                                    false);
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
