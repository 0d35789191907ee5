#include "cover/simplex/simplex.hpp"

#include <cmath>

#include "base/random.hpp"

namespace hccc {
namespace {

constexpr std::size_t kMostSimplexEntries = 1'000'000;
// Costs are shares of the ceiling. Below this one, they drown in the rounding of the largest.
constexpr double kCostNoise = 1e-18;
constexpr double kRaiseShare = 1e-6;
constexpr double kLeastViolationToMend = 1e-7;
constexpr double kLeastRate = 1e-7;
constexpr double kLeastWeight = 1e-4;

}  // namespace

bool Simplex::can_take(const CoverProgram& program) {
  // Generous: a few copies of the matrix, the factors, and dozens of arrays over rows and columns.
  const std::size_t bytes =
      320 * program.entry_count() + 1000 * (program.row_count() + program.column_count());
  return program.entry_count() <= kMostSimplexEntries && bytes <= memory_available();
}

Simplex::Simplex(const CoverProgram& program, double ceiling, Budget& budget)
    : program_(&program),
      budget_(&budget),
      size_(program.column_count()),
      scale_(ceiling),
      most_raise_(kRaiseShare),
      costs_(size_),
      limits_(size_),
      basis_(size_),
      exact_multipliers_(size_),
      multipliers_(size_),
      expansion_(size_),
      factors_(size_, budget),
      target_(size_),
      direction_(size_),
      scratch_(size_),
      values_(size_) {
  for (Column column = 0; column < size_; ++column) {
    normals_.add(column, 1);
    normals_.end_row();
  }
  raise_costs();
  start_from_bounds();
}

void Simplex::raise_costs() {
  Random random(size_);
  total_raise_ = 0;
  for (Column column = 0; column < size_; ++column) {
    const long double cost = std::min(1.0L, program_->costs()[column] / scale_);
    const double most = kCostNoise + std::clamp(static_cast<double>(cost) * kRaiseShare,
                                                most_raise_ * kRaiseShare, most_raise_);
    const double raise = most * (1 + random.unit()) / 2;
    costs_[column] = cost + raise;
    total_raise_ += 2 * raise;
    limits_[column].tolerance = most / 64 + kCostNoise / 16;
  }
  for (Constraint row = size_; row < normals_.size(); ++row) {
    double& tolerance = limits_[row].tolerance = HUGE_VAL;
    for (const Term& term : normals_[row]) {
      tolerance = std::min(tolerance, limits_[term.index].tolerance / term.value);
    }
  }
  budget_->spend(normals_.term_count() + std::size_t{4} * size_);
}

bool Simplex::sharpen() {
  if (most_raise_ < kCostNoise) return false;
  most_raise_ /= 256;
  raise_costs();
  return true;
}

void Simplex::load_new_rows() {
  if (normals_.size() == size_ + program_->row_count() && by_column_.size() != 0) return;
  for (std::size_t row = normals_.size() - size_; row < program_->row_count(); ++row) {
    const std::span<const Column> columns = program_->row(row);
    for (std::size_t first = 0, end = 0; first < columns.size(); first = end) {
      while (end < columns.size() && columns[end] == columns[first]) ++end;
      normals_.add(columns[first], static_cast<double>(end - first));
    }
    normals_.end_row();
    // No solution reaches the high end, so a row only waits there for its next pivot.
    limits_.push_back({.low = static_cast<double>(program_->demand(row)),
                       .high = static_cast<double>(columns.size() + 1)});
    budget_->spend(columns.size());
  }
  levels_.resize(normals_.size());
  weights_.resize(normals_.size(), 1);
  rates_.assign(normals_.size(), 0);
  touched_.clear();
  by_column_.set_to_transpose(normals_, size_, *budget_);
  raise_costs();
}

void Simplex::keep_rows(std::span<const std::uint8_t> flags) {
  SparseRows kept;
  Vector<Constraint> renumbered(normals_.size());
  bool basis_survives = true;
  for (Constraint old = 0; old < normals_.size(); ++old) {
    budget_->spend(normals_[old].size());
    if (is_row(old) && flags[old - size_] == 0) {
      basis_survives &= !limits_[old].in_basis;
      continue;
    }
    renumbered[old] = kept.size();
    limits_[kept.size()] = limits_[old];
    weights_[kept.size()] = weights_[old];
    kept.add_row(normals_[old]);
  }
  normals_ = std::move(kept);
  limits_.resize(normals_.size());
  weights_.resize(normals_.size());
  by_column_.clear();
  for (Constraint& constraint : basis_) constraint = renumbered[constraint];
  if (!basis_survives) start_from_bounds();
}

void Simplex::start_from_bounds() {
  for (Constraint constraint = 0; constraint < limits_.size(); ++constraint) {
    limits_[constraint].in_basis = !is_row(constraint);
    limits_[constraint].at_high = false;
    if (!is_row(constraint)) basis_[constraint] = constraint;
  }
  weights_.assign(limits_.size(), 1);
  has_factors_ = false;
}

// False if the factors are too dense to go on.
bool Simplex::factorise() {
  const BasisFactors::Outcome outcome = factors_.factorise(normals_, basis_);
  if (outcome != BasisFactors::Outcome::kDone) {
    start_from_bounds();
    factors_.factorise(normals_, basis_);
  }
  has_factors_ = true;
  return outcome != BasisFactors::Outcome::kTooDense;
}

// Solves for what is left of the costs, again and again. Then puts each constraint at the end that
// its multiplier asks for.
void Simplex::compute_multipliers() {
  Vector<long double> left = costs_;
  std::ranges::fill(exact_multipliers_, 0);
  for (int round = 0; round < 3; ++round) {
    long double largest = 0;
    for (const long double cost : left) largest = std::max(largest, std::abs(cost));
    if (largest < kCostNoise / 64 || largest < most_raise_ * 1e-10) break;
    for (Column i = 0; i < size_; ++i) target_[i] = static_cast<double>(left[i] / largest);
    factors_.solve_transposed(target_, scratch_);
    for (std::uint32_t position = 0; position < size_; ++position) {
      const long double change = scratch_[position] * largest;
      exact_multipliers_[position] += change;
      for (const Term& term : normals_[basis_[position]]) left[term.index] -= change * term.value;
      budget_->spend(normals_[basis_[position]].size() + 2);
    }
  }
  for (std::uint32_t position = 0; position < size_; ++position) {
    const double multiplier = multipliers_[position] =
        static_cast<double>(exact_multipliers_[position]);
    Limits& limits = limits_[basis_[position]];
    if (std::abs(multiplier) > 2 * limits.tolerance) limits.at_high = multiplier < 0;
  }
}

void Simplex::compute_levels() {
  for (std::uint32_t position = 0; position < size_; ++position) {
    target_[position] = end_of(basis_[position]);
  }
  factors_.solve(target_, scratch_);
  for (Constraint i = 0; i < normals_.size(); ++i) levels_[i] = dot(normals_[i], scratch_);
  budget_->spend(normals_.term_count() / 2);
}

long double Simplex::objective() const {
  long double sum = 0;
  for (std::uint32_t position = 0; position < size_; ++position) {
    sum += exact_multipliers_[position] * end_of(basis_[position]);
  }
  return sum * scale_;
}

bool Simplex::is_above(double cutoff) const {
  double sum = 0;
  for (std::uint32_t position = 0; position < size_; ++position) {
    sum += multipliers_[position] * end_of(basis_[position]);
  }
  return sum - total_raise_ - 1e-10 > cutoff / scale_;
}

Simplex::Constraint Simplex::steepest_violation() {
  Constraint steepest = kNoVertex;
  double best = 0;
  for (Constraint i = 0; i < levels_.size(); ++i) {
    const double violation = std::max(limits_[i].low - levels_[i], levels_[i] - limits_[i].high);
    if (violation > kLeastViolationToMend && violation * violation > best * weights_[i] &&
        !limits_[i].in_basis) {
      best = violation * violation / weights_[i];
      steepest = i;
    }
  }
  budget_->spend(levels_.size() / 3);
  return steepest;
}

bool Simplex::find_breakpoints(double sign, double violation) {
  breakpoints_.clear();
  for (std::uint32_t position = 0; position < size_; ++position) {
    if (std::abs(expansion_[position]) < kLeastRate) continue;
    const Limits& limits = limits_[basis_[position]];
    const double side = limits.at_high ? -1 : 1;
    const double rate = sign * side * expansion_[position];
    if (rate < 0 || limits.low == limits.high) continue;
    breakpoints_.push_back({std::max(0.0, side * multipliers_[position]) / rate, rate, position});
  }
  budget_->spend(size_ / 4 + 3 * breakpoints_.size());
  if (breakpoints_.empty()) return false;

  // The heap gives up its breakpoints at the back, so the first to come is the last there.
  const auto later = [](const Breakpoint& a, const Breakpoint& b) {
    return a.step != b.step ? a.step > b.step : a.position > b.position;
  };
  std::ranges::make_heap(breakpoints_, later);
  auto heap_end = breakpoints_.end();
  double steepest = 0;
  do {
    std::pop_heap(breakpoints_.begin(), heap_end--, later);
    const Limits& limits = limits_[basis_[heap_end->position]];
    violation -= heap_end->rate * (limits.high - limits.low);
    steepest = std::max(steepest, heap_end->rate);
  } while (violation > kLeastViolationToMend && heap_end != breakpoints_.begin());

  // A large pivot is worth a step that is too long within the tolerances (Harris), or a short one.
  const auto reach_of = [&](const Breakpoint& point) {
    return point.step + limits_[basis_[point.position]].tolerance / point.rate;
  };
  double reach = HUGE_VAL;
  for (auto at = breakpoints_.begin(); at <= heap_end; ++at) reach = std::min(reach, reach_of(*at));
  for (auto at = breakpoints_.begin(); at < heap_end; ++at) {
    if (at->step <= reach && at->rate > heap_end->rate) std::swap(*at, *heap_end);
  }
  while (heap_end->rate < steepest / 100) ++heap_end;
  breakpoints_.erase(breakpoints_.begin(), heap_end);
  std::ranges::reverse(breakpoints_);
  return true;
}

// Sets `rates_` to what this change of the values does to each constraint.
void Simplex::spread(std::span<const double> change) {
  for (const Constraint constraint : touched_) rates_[constraint] = 0;
  touched_.clear();
  std::size_t work = 0;
  for (Column column = 0; column < size_; ++column) {
    if (std::abs(change[column]) <= BasisFactors::kTiny) continue;
    for (const Term& term : by_column_[column]) {
      double& rate = rates_[term.index];
      if (rate == 0) touched_.push_back(term.index);
      rate += term.value * change[column];
      // A sum that cancels must not make the constraint look untouched.
      if (rate == 0) rate = 1e-100;
    }
    work += by_column_[column].size();
  }
  budget_->spend(size_ / 4 + work / 2 + touched_.size());
}

void Simplex::pass_over_breakpoints() {
  if (breakpoints_.size() == 1) return;
  std::ranges::fill(target_, 0);
  for (const Breakpoint& point : std::span(breakpoints_).first(breakpoints_.size() - 1)) {
    const Constraint constraint = basis_[point.position];
    const double before = end_of(constraint);
    limits_[constraint].at_high = !limits_[constraint].at_high;
    target_[point.position] = end_of(constraint) - before;
  }
  factors_.solve(target_, scratch_);
  spread(scratch_);
  for (const Constraint constraint : touched_) levels_[constraint] += rates_[constraint];
}

void Simplex::update_weights(Constraint entering, std::uint32_t position) {
  double weight = is_row(entering) ? 1 : 0;
  for (std::uint32_t i = 0; i < size_; ++i) {
    target_[i] = is_row(basis_[i]) ? expansion_[i] : 0;
    weight += target_[i] * target_[i];
  }
  factors_.solve(target_, scratch_);
  const double pivot = expansion_[position];
  std::size_t work = size_;
  for (const Constraint other : touched_) {
    const double ratio = rates_[other] / pivot;
    if (std::abs(ratio) <= BasisFactors::kTiny) continue;
    weights_[other] =
        std::max(weights_[other] + ratio * (ratio * weight - 2 * dot(normals_[other], scratch_)),
                 is_row(other) ? 1 : kLeastWeight);
    work += normals_[other].size();
  }
  weights_[basis_[position]] = std::max(weight / (pivot * pivot), kLeastWeight);
  budget_->spend(work / 2);
}

// False if rounding errors have grown so large that the step makes no sense.
bool Simplex::pivot(Constraint entering) {
  Limits& limits = limits_[entering];
  limits.at_high = levels_[entering] > limits.high;
  const double sign = limits.at_high ? -1 : 1;
  std::ranges::fill(target_, 0);
  for (const Term& term : normals_[entering]) target_[term.index] = term.value;
  factors_.solve_transposed(target_, expansion_);
  if (!find_breakpoints(sign, sign * (end_of(entering) - levels_[entering]))) return false;
  const std::uint32_t position = breakpoints_.back().position;

  std::ranges::fill(target_, 0);
  target_[position] = 1;
  factors_.solve(target_, direction_);
  const double rate = dot(normals_[entering], direction_);
  if (!(std::abs(rate / expansion_[position] - 1) < 1e-6)) return false;

  pass_over_breakpoints();
  spread(direction_);
  const double length = (end_of(entering) - levels_[entering]) / rate;
  for (const Constraint other : touched_) levels_[other] += length * rates_[other];
  update_weights(entering, position);
  const double step = sign * breakpoints_.back().step;
  for (std::uint32_t i = 0; i < size_; ++i) multipliers_[i] -= step * expansion_[i];
  multipliers_[position] = step;

  factors_.replace_row(position, normals_[entering], direction_);
  limits_[std::exchange(basis_[position], entering)].in_basis = false;
  limits.in_basis = true;
  budget_->spend(size_ + 50);
  return true;
}

void Simplex::publish() {
  for (Column column = 0; column < size_; ++column) {
    const Limits& limits = limits_[column];
    values_[column] = levels_[column] > limits.low ? std::min(levels_[column], limits.high)  //
                                                   : limits.low;
  }
  prices_.assign(program_->row_count(), 0);
  for (std::uint32_t position = 0; position < size_; ++position) {
    if (is_row(basis_[position]))
      prices_[basis_[position] - size_] = exact_multipliers_[position] * scale_;
  }
}

void Simplex::solve(std::span<const Fixing> fixings, double cutoff) {
  load_new_rows();
  for (Column column = 0; column < size_; ++column) {
    limits_[column].low = fixings[column] == Fixing::kIn ? 1 : 0;
    limits_[column].high = fixings[column] == Fixing::kOut ? 0 : 1;
    values_[column] = std::clamp(values_[column], limits_[column].low, limits_[column].high);
  }
  prices_.resize(program_->row_count());
  // These limits end a solution that goes round in circles.
  std::size_t pivots_left = std::size_t{20} * normals_.size() + 1000;
  int troubles_left = 5;
  // Each run of pivots starts from fresh numbers, and a run that finds nothing to do is the last.
  for (bool moved = true; moved;) {
    // The last prices prove more than those of the basis that is left.
    if (!has_factors_ && !factorise()) return;
    compute_multipliers();
    compute_levels();
    publish();
    moved = false;
    for (; has_factors_ && pivots_left > 0 && troubles_left > 0 && !budget_->spent();
         --pivots_left) {
      const Constraint entering = steepest_violation();
      if (entering == kNoVertex || (pivots_left % 4 == 0 && is_above(cutoff))) break;
      const bool succeeded = pivot(entering);
      troubles_left -= succeeded ? 0 : 1;
      has_factors_ = succeeded && !factors_.is_stale();
      moved = true;
    }
  }
}

}  // namespace hccc
