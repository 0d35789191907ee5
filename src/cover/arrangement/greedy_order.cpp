#include "cover/arrangement/greedy_order.hpp"

#include <array>
#include <bit>
#include <cmath>

namespace hccc {
namespace {

class GreedyOrder {
 public:
  GreedyOrder(const NetWeights& weights, Context& context)
      : weights_(weights),
        meter_(context),
        standings_(weights.vertex_count()),
        stacks_(kRanks),
        passes_(weights.size()),
        exits_(weights.vertex_count()),
        credit_(static_cast<std::int64_t>(weights.size() / 4) + kLeastCredit),
        most_walked_(static_cast<std::int64_t>(kMostStepsPerPull * weights.size()) + kLeastCredit) {
    for (VertexId v = weights.vertex_count(); v-- > 0;) {
      standings_[v].rank = kRanks;
      for (const Pull pull : weights[v]) count(standings_[v], pull.amount, 1);
      file(v);
      meter_.add(weights[v].size() + 1);
    }
  }

  Vector<VertexId> run() {
    Vector<VertexId> line(weights_.vertex_count());
    for (std::size_t front = 0, back = line.size(); front < back;) {
      VertexId v = best();
      while (standings_[v].rank > 0 && credit_ > 0 && cut_busiest(v)) v = best();
      Standing& standing = standings_[v];
      line[standing.counts[kWayIn] > 0 && standing.counts[kWayOut] == 0 ? --back : front++] = v;
      const std::span<const Pull> own = weights_[v];
      if (credit_ > 0) credit_ += kCreditPerPull * std::ssize(own);
      standing.rank = kPlaced;
      for (const Pull pull : own) start_loading(&standings_[pull.other]);
      for (std::size_t i = 0; i < own.size(); ++i) {
        if (is_open(v, i)) drop(own[i].other, -own[i].amount);
      }
      meter_.add(own.size() + 1);
    }
    return line;
  }

 private:
  static constexpr int kWayIn = 0;
  static constexpr int kWayOut = 1;
  // Sources and sinks, then eight ranks for each doubling of the ratio, then those held back.
  static constexpr std::uint32_t kRanks = 1024;
  static constexpr std::uint32_t kPlaced = kRanks + 1;

  // A walk ends when it has passed one edge so often.
  static constexpr std::uint8_t kMostPasses = 24;
  static constexpr std::uint8_t kCut = 255;
  // Steps that the walks may take: to begin with, for each pull that is peeled off, and in all.
  static constexpr std::int64_t kLeastCredit = 20'000;
  static constexpr std::int64_t kCreditPerPull = 32;
  static constexpr std::uint64_t kMostStepsPerPull = 16;

  // Over the neighbours that are not placed yet.
  struct Standing {
    std::array<double, 2> weights;
    std::array<VertexId, 2> counts;
    VertexId held_back_by;  // unbreakable ways in
    std::uint32_t rank;
  };

  struct Exit {
    VertexId vertex;
    VertexId index;
  };

  static void count(Standing& standing, float amount, int sign) {
    const int way = amount > 0 ? kWayOut : kWayIn;
    standing.counts[way] += sign;
    if (std::abs(amount) < NetWeights::kUnbreakable) {
      standing.weights[way] += sign * static_cast<double>(std::abs(amount));
    } else if (way == kWayIn) {
      standing.held_back_by += sign;
    } else {
      // An unbreakable way out speaks for going first, but must not drown the other weights.
      standing.weights[way] += sign * 16;
    }
  }

  static std::uint32_t rank_of(const Standing& standing) {
    if (standing.counts[kWayIn] == 0 || standing.counts[kWayOut] == 0) return 0;
    if (standing.held_back_by > 0) return kRanks - 1;
    const double ratio = standing.weights[kWayIn] * standing.weights[kWayIn] /
                         std::max(standing.weights[kWayOut], 1e-30);
    const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value) >> 49; };
    return static_cast<std::uint32_t>(1 + bits(std::clamp(ratio, 0x1p-63, 0x1p63)) - bits(0x1p-63));
  }

  void file(VertexId v) {
    const std::uint32_t rank = rank_of(standings_[v]);
    if (std::exchange(standings_[v].rank, rank) == rank) return;
    stacks_[rank].push_back(v);
    lowest_ = std::min(lowest_, rank);
    filled_[rank / 64] |= std::uint64_t{1} << rank % 64;
  }

  void drop(VertexId v, float amount) {
    count(standings_[v], amount, -1);
    file(v);
  }

  bool is_open(VertexId v, std::size_t i) const {
    return passes_[weights_.first_of(v) + i] != kCut &&
           standings_[weights_[v][i].other].rank != kPlaced;
  }

  // Leaves each vertex by its ways out in turn. There is no sink, so it never gets stuck.
  void walk(VertexId v) {
    passed_.clear();
    const std::uint64_t before = meter_.total();
    for (std::uint8_t most = 0;
         most < kMostPasses && meter_.total() - before < std::uint64_t(credit_);) {
      const std::span<const Pull> own = weights_[v];
      VertexId& i = exits_[v];
      do {
        i = i + 1 == own.size() ? 0 : i + 1;
        meter_.add(1);
      } while (own[i].amount < 0 || !is_open(v, i));
      std::uint8_t& passes = passes_[weights_.first_of(v) + i];
      if (passes++ == 0) passed_.push_back({v, i});
      most = passes;
      walker_ = v = own[i].other;
    }
    const auto steps = static_cast<std::int64_t>(meter_.total() - before);
    most_walked_ -= steps;
    credit_ = most_walked_ < 0 ? 0 : credit_ - steps;
  }

  // False if it cuts nothing, and then no more walks follow.
  bool cut_busiest(VertexId start) {
    walk(standings_[walker_].rank == kPlaced ? start : walker_);
    Exit busiest{};
    std::pair<double, double> best{0, 0};
    for (const Exit exit : passed_) {
      const Pull pull = weights_[exit.vertex][exit.index];
      const int passes = std::exchange(passes_[weights_.first_of(exit.vertex) + exit.index], 0);
      meter_.add(1);
      if (passes < 2 || pull.amount == NetWeights::kUnbreakable) continue;
      // One pass more or less is only a matter of where the walk began.
      const std::pair<double, double> score{
          std::min(passes, kMostPasses - 1) / static_cast<double>(pull.amount),
          static_cast<double>(standings_[exit.vertex].counts[kWayIn]) *
              standings_[pull.other].counts[kWayOut]};
      if (score > best) busiest = exit;
      best = std::max(best, score);
    }
    if (credit_ <= 0 || best.first == 0) {
      credit_ = 0;
      return false;
    }
    const Pull pull = weights_[busiest.vertex][busiest.index];
    const std::span<const Pull> far = weights_[pull.other];
    const auto back = std::ranges::find(far, busiest.vertex, &Pull::other) - far.begin();
    credit_ -= back;
    most_walked_ -= back;
    meter_.add(back);
    passes_[weights_.first_of(busiest.vertex) + busiest.index] = kCut;
    passes_[weights_.first_of(pull.other) + back] = kCut;
    drop(busiest.vertex, pull.amount);
    drop(pull.other, -pull.amount);
    return true;
  }

  // A vertex stays in the stacks of its earlier ranks until it comes up there.
  VertexId best() {
    for (std::uint32_t word = lowest_ / 64;; ++word) {
      for (; filled_[word] != 0; filled_[word] &= filled_[word] - 1) {
        lowest_ = word * 64 + std::countr_zero(filled_[word]);
        for (Vector<VertexId>& stack = stacks_[lowest_]; !stack.empty(); stack.pop_back()) {
          meter_.add(1);
          if (standings_[stack.back()].rank == lowest_) return stack.back();
        }
      }
    }
  }

  const NetWeights& weights_;
  Meter meter_;
  Buffer<Standing> standings_;
  Vector<Vector<VertexId>> stacks_;
  std::array<std::uint64_t, kRanks / 64> filled_{};
  std::uint32_t lowest_ = 0;

  Buffer<std::uint8_t> passes_;  // by pull: in the walk in hand, or kCut
  Buffer<VertexId> exits_;       // by vertex: the pull by which a walk left it last
  Vector<Exit> passed_;
  VertexId walker_ = 0;
  std::int64_t credit_;
  std::int64_t most_walked_;
};

}  // namespace

Vector<VertexId> greedy_order(const NetWeights& weights, Context& context) {
  return GreedyOrder(weights, context).run();
}

}  // namespace hccc
