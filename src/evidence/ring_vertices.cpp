#include "evidence/ring_vertices.hpp"

#include "base/sorting.hpp"
#include "evidence/counts.hpp"
#include "evidence/ladder.hpp"
#include "graph/disjoint_sets.hpp"

namespace hccc {
namespace {

// As SQL adds.
void add_amount(std::optional<Decimal>& sum, const Decimal& amount) {
  if (sum && sum->is_finite() && amount.is_finite()) {
    sum = *sum + amount;
  } else if (!sum || sum->is_finite()) {
    sum = amount;
  } else if (!amount.is_finite() && compare(*sum, amount) != 0) {
    sum = Decimal::parse("NaN");
  }
}

// The vertices on rings in id order, while their columns are filled in.
class Tally {
 public:
  Tally(const Problem& problem, Context& context)
      : problem_(problem),
        search_{*problem.ledger, *problem.ids, problem.finder->rule()},
        context_(context),
        meter_(context),
        rows_(ring_rows(search_, context)),
        place_(problem.ids->size()) {
    const Ledger& ledger = search_.ledger;
    for (const RowNumber row : rows_) {
      const VertexId v = ledger.edge(row).source;
      if (std::exchange(place_[v], 1) == 0) inputs_.push_back(v);
      meter_.add(1);
    }
    problem.ids->sort(inputs_);
    vertices_.reserve(inputs_.size());
    for (const VertexId v : inputs_) {
      place_[v] = static_cast<VertexId>(vertices_.size());
      vertices_.emplace_back().vertex = v;
      meter_.add(4);
    }
    bool has_debits = false;
    for (const RowNumber row : rows_) {
      ++sender(row).ring_rows;
      meter_.add(64);
      if (!ledger.has_amounts() || ledger.amounts().is_null(row)) continue;
      const Decimal amount = ledger.amounts()[row];
      add_amount(sender(row).amount, amount);
      has_debits = has_debits || amount.is_negative();
    }
    if (has_debits) add_sizes();
    if (ledger.has_currencies()) keep_currencies_apart();
  }

  void add_tolerances() {
    const Ledger& ledger = search_.ledger;
    if (!ledger.has_amounts() || rows_.empty() || mixes_currencies()) return;
    // A step of the ladder can be looser than the ledger's own tolerance, in a direction or both.
    const std::optional<Tolerance>& own = ledger.rule().tolerance;
    walk_ladder(search_, rows_between_ring_vertices,
                own ? numbers_below(ledger.size(), context_) : rows_, own, context_,
                [&](double step, std::span<const RowNumber> rows) {
                  for (const RowNumber row : rows) {
                    meter_.add(1);
                    RingVertex& entry = sender(row);
                    if (entry.vertex != ledger.edge(row).source) continue;
                    entry.tolerance = std::min(step, entry.tolerance.value_or(step));
                  }
                });
  }

  void add_cover_and_cycles(bool counts_cycles) {
    const Vector<VertexId> numbers = problem_.from_input(inputs_, context_);
    const Vector<CycleCount> counts =
        counts_cycles ? count_cycles(problem_, numbers, context_) : Vector<CycleCount>();
    notify_cut_counts(counts, context_);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      vertices_[i].in_cover = !problem_.finder->is_free(numbers[i]);
      if (counts_cycles) vertices_[i].cycles = counts[i].cycles;
      meter_.add(1);
    }
  }

  // Also numbers the groups.
  Vector<RingVertex> ranked(RankBy rank_by) {
    context_.begin_phase("ranking vertices", 0);
    Vector<VertexId> order = numbers_below(static_cast<VertexId>(vertices_.size()), context_);
    interruptible_sort(order, context_, [&](VertexId a, VertexId b) {
      const int by_columns = compare_ranks(a, b, rank_by);
      return by_columns != 0 ? by_columns < 0 : a < b;
    });
    DisjointSets groups(vertices_.size());
    for (const RowNumber row : rows_) {
      const Edge edge = search_.ledger.edge(row);
      groups.join(place_[edge.source], place_[edge.target]);
      meter_.add(4);
    }
    Buffer<VertexId> number_of_root(vertices_.size());
    VertexId group_count = 0;
    Vector<RingVertex> sorted;
    sorted.reserve(order.size());
    for (const VertexId i : order) {
      VertexId& number = number_of_root[groups.root(i)];
      if (number == 0) number = ++group_count;
      sorted.emplace_back(vertices_[i]).ring_group = number;
      meter_.add(8);
    }
    return sorted;
  }

  Vector<RowNumber> take_rows() { return std::move(rows_); }

 private:
  // Banks write debits with a minus, and those must neither rank last nor cancel credits.
  void add_sizes() {
    const Ledger& ledger = search_.ledger;
    sizes_.resize(vertices_.size());
    for (const RowNumber row : rows_) {
      meter_.add(64);
      if (ledger.amounts().is_null(row)) continue;
      add_amount(sizes_[place_[ledger.edge(row).source]], without_sign(ledger.amounts()[row]));
    }
    context_.notice({notice_kind::kNegativeAmounts,
                     "some amounts on rings are negative, so the ranking goes by their size",
                     "The sums that are shown keep their signs."});
  }

  // Whether the ring rows of some group are in several.
  bool mixes_currencies() {
    const Ledger& ledger = search_.ledger;
    if (standings_.empty()) return false;
    Vector<CurrencyId> seen_plus_one;
    return std::ranges::any_of(rows_, [&](RowNumber row) {
      meter_.add(4);
      if (ledger.amounts().is_null(row)) return false;
      const VertexId group = ledger.group(row);
      if (group >= seen_plus_one.size()) seen_plus_one.resize(std::size_t{group} + 1);
      const CurrencyId seen = std::exchange(seen_plus_one[group], ledger.currency(row) + 1);
      return seen != 0 && seen != seen_plus_one[group];
    });
  }

  // A vertex that sends several currencies has no sum. Each stands as high as it does among the
  // senders of its best currency.
  void keep_currencies_apart() {
    const Ledger& ledger = search_.ledger;
    struct Share {
      CurrencyId currency;
      VertexId place;
      std::optional<Decimal> size = {};
    };
    const auto owner = [&](RowNumber row) {
      return std::uint64_t{ledger.currency(row)} << 32 | place_[ledger.edge(row).source];
    };
    Vector<RowNumber> rows = rows_;
    sort_by_key(rows, owner, context_);
    Vector<Share> shares;
    for (const RowNumber row : rows) {
      meter_.add(64);
      if (ledger.amounts().is_null(row)) continue;
      const Share own{ledger.currency(row), place_[ledger.edge(row).source]};
      if (shares.empty() || shares.back().currency != own.currency ||
          shares.back().place != own.place)
        shares.push_back(own);
      add_amount(shares.back().size, without_sign(ledger.amounts()[row]));
    }
    if (shares.empty() || shares.front().currency == shares.back().currency) return;
    Vector<std::uint32_t> order =
        numbers_below(static_cast<std::uint32_t>(shares.size()), context_);
    interruptible_sort(order, context_, [&](std::uint32_t a, std::uint32_t b) {
      return shares[a].currency != shares[b].currency
                 ? shares[a].currency < shares[b].currency
                 : compare_amounts(shares[a].size, shares[b].size) > 0;
    });
    standings_.assign(vertices_.size(), SIZE_MAX);
    for (std::size_t i = 0, first = 0, tie = 0; i < order.size(); ++i) {
      meter_.add(16);
      const Share& share = shares[order[i]];
      if (share.currency != shares[order[first]].currency) first = tie = i;
      if (compare_amounts(share.size, shares[order[tie]].size) != 0) tie = i;
      std::size_t& standing = standings_[share.place];
      if (standing != SIZE_MAX) vertices_[share.place].amount.reset();
      standing = std::min(standing, tie - first);
    }
  }

  const std::optional<Decimal>& size_of(VertexId place) const {
    const std::optional<Decimal>& sum = vertices_[place].amount;
    return sizes_.empty() || !sum || sum->is_nan() ? sum : sizes_[place];
  }

  int compare_ranks(VertexId place_a, VertexId place_b, RankBy rank_by) const {
    const RingVertex& a = vertices_[place_a];
    const RingVertex& b = vertices_[place_b];
    const auto falling = [](auto x, auto y) { return int{x < y} - int{y < x}; };
    int first = 0;
    if (rank_by == RankBy::kCycles) first = falling(a.cycles, b.cycles);
    if (rank_by == RankBy::kRows) first = falling(a.ring_rows, b.ring_rows);
    if (rank_by == RankBy::kTolerance)
      first = -falling(a.tolerance.value_or(1), b.tolerance.value_or(1));
    if (first == 0) {
      first = standings_.empty() ? compare_amounts(size_of(place_b), size_of(place_a))
                                 : -falling(standings_[place_a], standings_[place_b]);
    }
    return first != 0 ? first : falling(a.ring_rows, b.ring_rows);
  }

  // For a sender that is on no ring, the first vertex.
  RingVertex& sender(RowNumber row) { return vertices_[place_[search_.ledger.edge(row).source]]; }

  const Problem& problem_;
  RowSearch search_;
  Context& context_;
  Meter meter_;
  Vector<RowNumber> rows_;
  Buffer<VertexId> place_;  // by input vertex
  Vector<VertexId> inputs_;
  Vector<RingVertex> vertices_;
  // The sums of their amounts without signs. Empty if no amount has one.
  Vector<std::optional<Decimal>> sizes_;
  // They take the place of the sums in a ranking. Empty unless ring rows have several currencies.
  Vector<std::size_t> standings_;
};

}  // namespace

RingEvidence ring_vertices(const Problem& problem, RankBy rank_by, Context& context) {
  if (problem.finder->cover().empty()) return {};
  Tally tally(problem, context);
  tally.add_tolerances();
  tally.add_cover_and_cycles(rank_by == RankBy::kCycles);
  return {tally.ranked(rank_by), tally.take_rows()};
}

Buffer<VertexId> standings(const Problem& problem, RankBy rank_by, Context& context) {
  Tally tally(problem, context);
  if (rank_by == RankBy::kTolerance) tally.add_tolerances();
  const Vector<RingVertex> ranked = tally.ranked(rank_by);
  Meter meter(context);
  Buffer<VertexId> standing(problem.ids->size());
  auto next = static_cast<VertexId>(ranked.size());
  for (const RingVertex& entry : ranked) {
    standing[entry.vertex] = next--;
    meter.add(1);
  }
  return standing;
}

}  // namespace hccc
