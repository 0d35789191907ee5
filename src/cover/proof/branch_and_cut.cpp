#include "cover/proof/branch_and_cut.hpp"

#include <array>

#include "cover/proof/parity_cuts.hpp"
#include "cover/simplex/simplex.hpp"

namespace hccc {
namespace {

constexpr int kMostCutRounds = 60;
// How many more nodes may look for a still cheaper solution once one is found.
constexpr std::uint64_t kNodesAfterGain = 8;

class BranchAndCut {
 public:
  BranchAndCut(Piece& piece, Rounding rounding, Budget& budget)
      : program_(piece.program),
        best_(piece.chosen),
        best_cost_(program_.cost(best_)),
        rounding_(rounding),
        budget_(budget),
        simplex_(program_, best_cost_, budget),
        fixings_(program_.column_count(), Fixing::kOpen),
        histories_(program_.column_count()) {
    for (Column column = 0; column < program_.column_count(); ++column) {
      if (program_.costs()[column] > best_cost_) fixings_[column] = Fixing::kOut;
    }
  }

  double run() {
    Certificate certificate = cut_root();
    double bound = rounding_.tighten(certificate.bound);
    for (;;) {
      if (!close_if_met(bound)) open_node(certificate, bound);
      if (!next_node()) return std::min(closed_bound_, best_cost_);
      if (budget_.spent() || ++nodes_ > last_node_) break;
      certificate = relax();
      learn(path_.back(), certificate.bound);
      bound = std::max(path_.back().bound, rounding_.tighten(certificate.bound));
    }
    // Bounds rise along the path, so the first branch with an unfinished side has the lowest.
    const auto open = std::find_if(path_.begin(), path_.end() - 1,
                                   [](const Branch& branch) { return branch.sides_begun < 2; });
    return std::min({closed_bound_, best_cost_, open->bound});
  }

 private:
  struct Branch {
    Column column;
    double value;
    long double relaxed;  // the parent's bound before rounding
    double bound;
    std::size_t trail_size;
    int sides_begun = 0;
  };
  // How much the bound rose for each unit by which a branch moved a value: out, then in.
  struct History {
    std::array<double, 2> gain{};
    std::array<double, 2> count{};
  };

  Certificate relax() {
    for (;;) {
      // With whole costs, a node is closed as soon as its bound is above the next cheaper cost.
      simplex_.solve(fixings_, rounding_.whole ? best_cost_ - 0.9 : best_cost_);
      round_values();
      Certificate certificate = certify(program_, simplex_.prices(), fixings_, budget_);
      // What the simplex method's raised costs take from the bound must be small beside the gap.
      const long double harm = simplex_.objective() - certificate.bound;
      if (rounding_.meets_part(rounding_.tighten(certificate.bound), best_cost_) ||
          harm < 0.02 * (best_cost_ - certificate.bound) || budget_.spent() ||
          !simplex_.sharpen()) {
        return certificate;
      }
    }
  }

  Certificate cut_root() {
    const std::size_t given_rows = program_.row_count();
    Certificate best = relax();
    for (int round = 0, stalls = 0; round < kMostCutRounds && stalls < 4; ++round) {
      if (budget_.spent() || last_node_ != kNoWorkLimit || !Simplex::can_take(program_) ||
          rounding_.meets_part(rounding_.tighten(best.bound), best_cost_) ||
          add_parity_cuts(program_, simplex_.values(), budget_) == 0) {
        break;
      }
      Certificate next = relax();
      stalls = next.bound - best.bound > 0.01 * (best_cost_ - best.bound) ? 0 : stalls + 1;
      if (next.bound > best.bound) best = std::move(next);
      Vector<std::uint8_t> keep(program_.row_count(), 1);
      for (std::size_t row = given_rows; row < keep.size(); ++row) {
        keep[row] = program_.slack(row, simplex_.values()) < 1e-4 ? 1 : 0;
      }
      simplex_.keep_rows(keep);
      program_.keep_rows(keep, budget_);
    }
    return best;
  }

  bool meets_demands(std::span<const double> choices) {
    for (std::size_t row = 0; row < program_.row_count(); ++row) {
      budget_.spend(program_.row(row).size());
      if (program_.slack(row, choices) < 0) return false;
    }
    return true;
  }

  void round_values() {
    Vector<std::uint8_t> chosen;
    for (const double value : simplex_.values()) chosen.push_back(value > 0.5 ? 1 : 0);
    const double cost = program_.cost(chosen);
    if (close_if_met(cost) || !meets_demands(Vector<double>(chosen.begin(), chosen.end()))) return;
    best_ = std::move(chosen);
    best_cost_ = cost;
    last_node_ = nodes_ + kNodesAfterGain;
  }

  // Notes the bound of a part of the search that needs no more work, if this is one.
  bool close_if_met(double bound) {
    if (!rounding_.meets_part(bound, best_cost_)) return false;
    closed_bound_ = std::min(closed_bound_, bound);
    return true;
  }

  void fix(Column column, Fixing fixing) {
    fixings_[column] = fixing;
    trail_.push_back(column);
  }

  void learn(const Branch& branch, long double relaxed) {
    const int side = fixings_[branch.column] == Fixing::kIn ? 1 : 0;
    const double moved = std::abs(side - branch.value);
    if (moved < 1e-3) return;
    const auto gain = static_cast<double>(std::max(0.0L, relaxed - branch.relaxed) / best_cost_);
    for (History* history : {&histories_[branch.column], &overall_}) {
      history->gain[side] += gain / moved;
      history->count[side] += 1;
    }
  }

  // The product of the expected gains. Before a column has a history, its tight rows stand in.
  Column choose_column() {
    const std::span<const double> values = simplex_.values();
    Vector<double> weights(values.size(), 1);
    double total = 0;
    for (std::size_t row = 0; row < program_.row_count(); ++row) {
      budget_.spend(program_.row(row).size());
      if (program_.slack(row, values) > 0.1) continue;
      for (const Column column : program_.row(row)) weights[column] += 1;
      total += static_cast<double>(program_.row(row).size());
    }
    const double mean_weight = 1 + total / static_cast<double>(values.size());
    Column choice = kNoVertex;
    double best_score = -1;
    for (Column column = 0; column < values.size(); ++column) {
      if (fixings_[column] != Fixing::kOpen) continue;
      // With whole values, only leaving out a chosen column can raise the bound.
      double score = values[column] * (1 + 1e-7 - values[column]);
      for (const int side : {0, 1}) {
        const double usual = (overall_.gain[side] + 1e-9) / (overall_.count[side] + 1);
        score *= (histories_[column].gain[side] / usual + weights[column] / mean_weight) /
                 (histories_[column].count[side] + 1);
      }
      if (score > best_score) choice = column;
      best_score = std::max(best_score, score);
    }
    return choice;
  }

  void open_node(const Certificate& certificate, double bound) {
    const Column column = choose_column();
    // With all columns fixed, `round_values` has seen the node's only solution.
    if (column == kNoVertex) return;
    for (Column other = 0; other < fixings_.size(); ++other) {
      const long double reduced = certificate.reduced_costs[other];
      if (other != column && fixings_[other] == Fixing::kOpen &&
          close_if_met(rounding_.tighten(certificate.bound + std::abs(reduced)))) {
        fix(other, reduced > 0 ? Fixing::kOut : Fixing::kIn);
      }
    }
    path_.push_back({column, simplex_.values()[column], certificate.bound, bound, trail_.size()});
  }

  // Sets the fixings of the next node that can meet all demands. False if there is none.
  bool next_node() {
    Vector<double> possible(fixings_.size());
    while (!path_.empty()) {
      Branch& branch = path_.back();
      for (; trail_.size() > branch.trail_size; trail_.pop_back()) {
        fixings_[trail_.back()] = Fixing::kOpen;
      }
      if (branch.sides_begun == 2 || close_if_met(branch.bound)) {
        path_.pop_back();
        continue;
      }
      fix(branch.column, ++branch.sides_begun == 1 ? Fixing::kIn : Fixing::kOut);
      std::ranges::transform(fixings_, possible.begin(),
                             [](Fixing fixing) { return fixing == Fixing::kOut ? 0 : 1; });
      if (meets_demands(possible)) return true;
    }
    return false;
  }

  CoverProgram& program_;
  Vector<std::uint8_t>& best_;
  double best_cost_;
  Rounding rounding_;
  Budget& budget_;
  Simplex simplex_;
  Vector<Fixing> fixings_;
  Vector<Column> trail_;  // the fixed columns, oldest first
  Vector<Branch> path_;
  Vector<History> histories_;
  History overall_;
  double closed_bound_ = HUGE_VAL;
  std::uint64_t nodes_ = 0;
  std::uint64_t last_node_ = kNoWorkLimit;
};

}  // namespace

double branch_and_cut(Piece& piece, Rounding rounding, Budget& budget) {
  return BranchAndCut(piece, rounding, budget).run();
}

}  // namespace hccc
