#include "cover/proof/simplex.hpp"

#include <ClpEventHandler.hpp>
#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>
#include <CoinError.hpp>
#include <cmath>

#include "base/error.hpp"

namespace hccc {
namespace {

// CLP cannot pause while it factorises a basis. These limits keep that step short.
constexpr std::size_t kMostSimplexEntries = 1'000'000;
constexpr std::size_t kMostFactorEntries = 350'000;
// The highest cost that CLP sees. Costs below its tolerances are raised to the lowest.
constexpr double kTopCost = 1024;
constexpr double kBottomCost = 1e-6;

// Generous: CLP keeps a few copies of the matrix, and dozens of arrays over rows and columns.
std::size_t model_bytes(const CoverProgram& program) {
  return (std::size_t{1} << 20) + 160 * program.entry_count() +
         600 * (program.row_count() + program.column_count());
}
constexpr std::size_t kBytesPerFactorEntry = 64;

}  // namespace

class Simplex::Watcher final : public ClpEventHandler {
 public:
  explicit Watcher(Simplex& owner) : owner_(&owner) {}
  ClpEventHandler* clone() const override { return new Watcher(*this); }
  int event(Event kind) override {
    constexpr int kGoOn = -1;
    constexpr int kStop = 0;
    const bool can_stop = kind == endOfIteration || kind == endOfFactorization;
    return !can_stop || owner_->may_go_on() ? kGoOn : kStop;
  }

 private:
  Simplex* owner_;
};

bool Simplex::can_take(const CoverProgram& program) {
  return program.entry_count() <= kMostSimplexEntries &&
         4 * model_bytes(program) <= memory_available();
}

Simplex::Simplex(const CoverProgram& program, Budget& budget)
    : program_(&program),
      budget_(&budget),
      scale_(*std::ranges::max_element(program.costs())),
      values_(program.column_count()) {
  charge_.set(model_bytes(program));
  model_ = std::make_unique<ClpSimplex>();
  model_->setLogLevel(0);
  model_->scaling(0);
  // Cover programs are full of ties, on which the simplex method stalls unless it perturbs costs.
  model_->setPerturbation(50);
  const Watcher watcher(*this);
  model_->passInEventHandler(&watcher);
  const auto count = static_cast<int>(program.column_count());
  model_->resize(0, count);
  for (int column = 0; column < count; ++column) {
    model_->setObjectiveCoefficient(
        column, std::max(program.costs()[column] / scale_ * kTopCost, kBottomCost));
  }
  budget.spend(50'000);
}

Simplex::~Simplex() = default;

void Simplex::load_new_rows() {
  Vector<double> demands;
  Vector<CoinBigIndex> starts{0};
  Vector<int> columns;
  Vector<double> coefficients;
  for (std::size_t row = model_->numberRows(); row < program_->row_count(); ++row) {
    Column previous = kNoVertex;
    for (const Column column : program_->row(row)) {
      if (column != std::exchange(previous, column)) {
        columns.push_back(static_cast<int>(column));
        coefficients.push_back(0);
      }
      ++coefficients.back();
    }
    starts.push_back(static_cast<CoinBigIndex>(columns.size()));
    demands.push_back(program_->demand(row));
    budget_->spend(4 * program_->row(row).size());
  }
  if (demands.empty()) return;
  charge_.set(model_bytes(*program_));
  const Vector<double> no_limits(demands.size(), COIN_DBL_MAX);
  model_->addRows(static_cast<int>(demands.size()), demands.data(), no_limits.data(), starts.data(),
                  columns.data(), coefficients.data());
}

void Simplex::keep_rows(std::span<const std::uint8_t> flags) {
  Vector<int> rows;
  for (int row = 0; row < model_->numberRows(); ++row) {
    if (flags[row] == 0) rows.push_back(row);
  }
  if (!rows.empty()) model_->deleteRows(static_cast<int>(rows.size()), rows.data());
}

bool Simplex::may_go_on() noexcept {
  try {
    const ClpFactorization& factors = *model_->factorization();
    const std::size_t dense = factors.numberDense();
    const std::size_t fill = factors.numberElements() + dense * dense;
    const std::size_t bytes = kBytesPerFactorEntry * fill;
    budget_->spend(200 + (program_->entry_count() + program_->row_count()) / 8 + fill / 2);
    if (fill > kMostFactorEntries || bytes > memory_available()) return false;
    charge_.set(model_bytes(*program_) + bytes);
    return !budget_->spent();
  } catch (...) {
    failure_ = std::current_exception();
    return false;
  }
}

void Simplex::solve(std::span<const Fixing> fixings, double cutoff) {
  try {
    load_new_rows();
    for (int column = 0; column < model_->numberColumns(); ++column) {
      model_->setColumnBounds(column, fixings[column] == Fixing::kIn ? 1 : 0,
                              fixings[column] == Fixing::kOut ? 0 : 1);
    }
    model_->setDualObjectiveLimit(cutoff / scale_ * kTopCost);
    model_->dual();
  } catch (const CoinError& error) {
    throw Error(sqlstate::kInternal, "the linear programming solver failed: " + error.message(),
                "Use the algorithm \"auto\" with an effort of 0, and report this.");
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  budget_->spend(10'000 + 4 * program_->entry_count() +
                 20 * (program_->row_count() + program_->column_count()));
  for (std::size_t column = 0; column < values_.size(); ++column) {
    const double value = model_->primalColumnSolution()[column];
    values_[column] = fixings[column] != Fixing::kOpen ? fixings[column] == Fixing::kIn
                      : value > 0                      ? std::min(value, 1.0)
                                                       : 0;
  }
  prices_.resize(program_->row_count());
  for (std::size_t row = 0; row < prices_.size(); ++row) {
    prices_[row] = model_->dualRowSolution()[row] / kTopCost * scale_;
  }
}

}  // namespace hccc
