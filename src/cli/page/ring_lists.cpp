// Counts the rings of a report, and picks those that its reader can step through.
#include <map>
#include <set>

#include "base/sorting.hpp"
#include "cli/page/gathering.hpp"

namespace hccc::cli {
namespace {

// Of one pass over the rings. More would make the report slow to write.
constexpr std::uint64_t kMostCountedRings = 500'000;
constexpr std::uint64_t kMostCountedHops = 5'000'000;
// More would make the page slow to open.
constexpr std::size_t kMostListedRings = 20'000;
// Nobody steps through more.
constexpr std::size_t kLongestList = 200;
constexpr int kMostFurtherPasses = 4;
constexpr std::int64_t kShortCycle = 3;

// By money, then the shorter, then by the ranks of the accounts. Rings that tie count as one.
struct IsBetter {
  const CaseFile* file;

  bool operator()(const ListedRing& a, const ListedRing& b) const {
    if (const int order = compare_amounts(a.amount, b.amount)) return order > 0;
    if (a.rows.size() != b.rows.size()) return a.rows.size() < b.rows.size();
    const auto rank = [&](RowNumber row) { return file->source_place(row); };
    return std::ranges::lexicographical_compare(a.rows, b.rows, {}, rank, rank);
  }
};

class RingLister {
 public:
  RingLister(CaseFile& file, const AccountPairs& pairs, const Analysis& analysis, Context& context)
      : file_(file),
        ledger_(*file.ledger),
        pairs_(pairs),
        analysis_(analysis),
        context_(context),
        most_of_group_(
            std::clamp<std::size_t>(kMostListedRings / file.groups.size(), 1, kLongestList)),
        best_(file.groups.size(), BestRings(IsBetter{&file})) {}

  void run() {
    // Every ring is made of ring rows, so the others need not be searched again.
    file_.rings_are_exact = pass(analysis_, file_.ring_rows, [&](const ListedRing& ring) {
      ++file_.all.rings;
      ++file_.groups[file_.group_of(ring.rows[0])].rings;
      offer(ring);
    });
    if (ledger_.has_amounts() && !ledger_.rule().restricts()) find_largest();
    if (!file_.rings_are_exact) fill_gaps();
    for (std::size_t group = 0; group < best_.size(); ++group) {
      file_.groups[group].listed.assign(best_[group].begin(), best_[group].end());
    }
    if (ledger_.rule().restricts()) add_spare_rings();
  }

 private:
  using BestRings = std::set<ListedRing, IsBetter>;
  using OnListed = std::function<void(const ListedRing&)>;

  void offer(const ListedRing& ring) {
    BestRings& best = best_[file_.group_of(ring.rows[0])];
    if (best.size() == most_of_group_ && !best.key_comp()(ring, *best.rbegin())) return;
    best.insert(ring);
    if (best.size() > most_of_group_) best.erase(std::prev(best.end()));
  }

  // Over the rings among `rows`. False if it stopped at the limit.
  bool pass(const Analysis& analysis, std::span<const RowNumber> rows,
            const OnListed& receive) const {
    struct Enough : std::exception {};
    std::uint64_t rings = 0;
    std::uint64_t hops = 0;
    ListedRing listed;
    try {
      ask_cycles(input_of(file_, rows, context_), {}, analysis, context_, [&](const Ring& ring) {
        if (rings++ == kMostCountedRings || hops > kMostCountedHops) throw Enough();
        hops += ring.vertices.size();
        describe(ring, rows, listed);
        receive(listed);
      });
    } catch (const Enough&) {
      return false;
    }
    return true;
  }

  // `rows` are those that were searched.
  void describe(const Ring& ring, std::span<const RowNumber> rows, ListedRing& listed) const {
    const bool rows_decide = ledger_.rule().restricts();
    listed.rows.clear();
    for (std::size_t i = 0; i < ring.vertices.size(); ++i) {
      const AccountPair hop = rows_decide ? row_as_pair(rows[ring.rows[i]]) : pair_at(ring, i);
      if (i == 0 || compare_amounts(hop.money, listed.amount) < 0) listed.amount = hop.money;
      listed.rows.push_back(hop.chief_row);
    }
  }

  // Without a rule on rows, the page finds such a ring itself.
  void add_spare_rings() {
    Vector<bool> has_ring(file_.all.accounts);
    for (const RingGroup& group : file_.groups) {
      for (const ListedRing& ring : group.listed) {
        for (const RowNumber row : ring.rows) has_ring[file_.source_place(row)] = true;
      }
    }
    if (std::ranges::count(has_ring, false) == 0) return;
    const auto is_wanted = [&](VertexId v) {
      return file_.place[v] < kMostPageAccounts && !has_ring[file_.place[v]];
    };
    const std::span<const RowNumber> rows = file_.ring_rows;
    ask_ring_of_each(input_of(file_, rows, context_), analysis_, context_, [&](const Ring& ring) {
      if (std::ranges::any_of(ring.vertices, is_wanted))
        describe(ring, rows, file_.spare_rings.emplace_back());
    });
  }

  const AccountPair& pair_at(const Ring& ring, std::size_t hop) const {
    return pairs_.between(ring.vertices[hop], ring.vertices[(hop + 1) % ring.vertices.size()]);
  }

  AccountPair row_as_pair(RowNumber row) const {
    return {ledger_.edge(row), row, money_of(ledger_, row)};
  }

  // A count that stops early may have seen long cycles only, and nothing of some groups.
  void fill_gaps() {
    const auto offer_it = [&](const ListedRing& ring) { offer(ring); };
    if (analysis_.k.value_or(INT64_MAX) > kShortCycle) {
      Analysis short_cycles = analysis_;
      short_cycles.k = kShortCycle;
      pass(short_cycles, file_.ring_rows, offer_it);
    }
    for (int i = 0; i < kMostFurtherPasses; ++i) {
      Vector<RowNumber> rows = file_.ring_rows;
      std::erase_if(rows, [&](RowNumber row) { return !best_[file_.group_of(row)].empty(); });
      if (rows.empty() || pass(analysis_, rows, offer_it)) return;
    }
  }

  // A ring is as large as its lightest pair, so the largest lie among the heaviest pairs. One pair
  // can be the lightest of many rings, and only the best of those is listed.
  void find_largest() {
    const std::span<const AccountPair> pairs = pairs_.all();
    Vector<std::uint32_t> order = numbers_below(static_cast<std::uint32_t>(pairs.size()), context_);
    std::erase_if(order, [&](std::uint32_t i) { return !pairs[i].money; });
    interruptible_sort(order, context_, [&](std::uint32_t a, std::uint32_t b) {
      const int by_money = compare_amounts(pairs[a].money, pairs[b].money);
      return by_money != 0 ? by_money > 0 : a < b;
    });
    Vector<std::uint32_t> rank(pairs.size());
    Vector<RowNumber> heaviest;
    for (const std::uint32_t i : order) {
      rank[i] = static_cast<std::uint32_t>(heaviest.size());
      heaviest.push_back(pairs[i].chief_row);
    }
    const auto rank_of = [&](Edge edge) {
      return rank[&pairs_.between(edge.source, edge.target) - pairs.data()];
    };

    std::map<std::uint32_t, ListedRing> by_lightest;
    const auto keep = [&](const ListedRing& ring) {
      std::uint32_t lightest = 0;
      for (const RowNumber row : ring.rows)
        lightest = std::max(lightest, rank_of(ledger_.edge(row)));
      const auto [kept, is_new] = by_lightest.try_emplace(lightest, ring);
      if (!is_new && IsBetter{&file_}(ring, kept->second)) kept->second = ring;
      offer(ring);
    };
    for (std::size_t count = 0;
         count < heaviest.size() && by_lightest.size() < kLongestList && file_.largest_are_exact;) {
      count = std::min(std::max<std::size_t>(2 * count, 64), heaviest.size());
      file_.largest_are_exact = pass(analysis_, std::span(heaviest).first(count), keep);
    }
    for (auto& [lightest, ring] : by_lightest) {
      if (file_.largest.size() < kLongestList) file_.largest.push_back(std::move(ring));
    }
  }

  CaseFile& file_;
  const Ledger& ledger_;
  const AccountPairs& pairs_;
  const Analysis& analysis_;
  Context& context_;
  std::size_t most_of_group_;
  // By group.
  Vector<BestRings> best_;
};

}  // namespace

void list_rings(CaseFile& file, const AccountPairs& pairs, const Analysis& analysis,
                Context& context) {
  RingLister(file, pairs, analysis, context).run();
}

}  // namespace hccc::cli
