#include "leads/case_filing.hpp"

#include <map>
#include <set>

#include "base/sorting.hpp"

namespace hccc {
namespace {

template <class Key, class Value>
using CountedMap = std::map<Key, Value, std::less<>, Allocator<std::pair<const Key, Value>>>;
template <class Key>
using CountedSet = std::set<Key, std::less<>, Allocator<Key>>;

bool is_larger_by_size(const std::optional<Decimal>& a, const std::optional<Decimal>& b) {
  const auto size = [](const std::optional<Decimal>& amount) {
    return amount ? std::optional(without_sign(*amount)) : std::nullopt;
  };
  return compare_amounts(size(a), size(b)) > 0;
}

// Takes the leads by falling score.
class ChanceTest {
 public:
  ChanceTest(const Ledger& ledger, const CaseRule& rule) : ledger_(&ledger), rule_(rule) {}

  bool passes(const Lead& lead, bool is_known) {
    // Neither factor is exact in binary.
    constexpr double kRounding = 1e-9;
    if (is_trusted(lead)) return false;
    const auto rank = static_cast<double>(rank_ + 1);
    if (!is_known || rule_.ranks_known_leads) ++rank_;
    return lead.by_chance <= rule_.chance_share * rank + kRounding;
  }

 private:
  bool is_trusted(const Lead& lead) const {
    if (rule_.is_trusted.empty()) return false;
    return std::ranges::all_of(lead.laps, [&](const Lap& lap) {
      return std::ranges::all_of(lap.rows, [&](RowNumber row) {
        const Edge edge = ledger_->edge(row);
        return rule_.is_trusted[edge.source] != 0 && rule_.is_trusted[edge.target] != 0;
      });
    });
  }

  const Ledger* ledger_;
  CaseRule rule_;
  std::uint64_t rank_ = 0;
};

class Filer {
 public:
  Filer(const Ledger& ledger, const CaseBook& book, Context& context,
        const std::function<void(const Filing&)>& receive)
      : ledger_(&ledger), book_(&book), receive_(&receive), context_(&context), meter_(context) {
    for (const CaseBook::Entry& entry : book.entries()) {
      pairs_.push_back({entry.ends.source, entry.ends.target, entry.case_id});
      last_case_ = entry.case_id;
      meter_.add(2);
    }
    interruptible_sort(pairs_, context);
  }

  void file(const Lead& lead, ChanceTest& test) {
    const std::span<const Lap> laps = lead.laps;
    CaseId case_id = case_by_rows(laps);
    if (case_id == kNoCase) case_id = case_by_cycle(lead.ring.vertices);
    const bool is_beyond_chance = test.passes(lead, case_id != kNoCase);
    if (case_id == kNoCase && !is_beyond_chance) return;
    if (case_id == kNoCase) case_id = ++last_case_;
    const KnownCase known = known_case(case_id);
    const Vector<SharedLap> shared = pair_laps(laps, case_id);
    for (std::size_t i = 0; i < laps.size(); ++i) {
      file_lap(lead, is_beyond_chance, laps[i], shared[i], known);
    }
  }

 private:
  static constexpr CaseId kNoCase = 0;

  struct PairOfCase {
    VertexId source;
    VertexId target;
    CaseId case_id;
    friend auto operator<=>(const PairOfCase&, const PairOfCase&) = default;
  };
  struct KnownLap {
    // Those that the ledger still has.
    std::size_t rows = 0;
    std::optional<Decimal> amount;
  };
  struct KnownCase {
    CaseId id;
    CountedSet<VertexId> accounts = {};
    CountedMap<std::uint32_t, KnownLap> laps = {};
  };
  // The stored lap that a lead's lap goes on with, or 0, and the rows that both have.
  struct SharedLap {
    std::uint32_t lap = 0;
    std::size_t rows = 0;
  };
  // The last numbers in a case, with what this run has added.
  struct CaseEnd {
    std::uint32_t hop = 0;
    std::uint32_t lap = 0;
  };

  template <class Visit>
  void for_each_entry(std::span<const RowNumber> rows, Visit visit) {
    for (const RowNumber row : rows) {
      for (const CaseBook::RowMatch match : book_->matches_of(row)) {
        visit(book_->entries()[match.entry]);
        meter_.add(8);
      }
      meter_.add(16);
    }
  }

  CaseId case_by_rows(std::span<const Lap> laps) {
    CountedMap<CaseId, std::size_t> shared;
    for (const Lap& lap : laps)
      for_each_entry(lap.rows, [&](const CaseBook::Entry& entry) { ++shared[entry.case_id]; });
    const auto most = std::ranges::max_element(shared, {}, [](auto& pair) { return pair.second; });
    return most == shared.end() ? kNoCase : most->first;
  }

  CaseId case_by_cycle(std::span<const VertexId> cycle) {
    for (auto first = std::ranges::lower_bound(pairs_, PairOfCase{cycle.back(), cycle[0], kNoCase});
         first != pairs_.end() && first->source == cycle.back() && first->target == cycle[0];
         ++first) {
      std::size_t hop = 1;
      while (hop < cycle.size() &&
             std::ranges::binary_search(pairs_,
                                        PairOfCase{cycle[hop - 1], cycle[hop], first->case_id})) {
        ++hop;
      }
      if (hop == cycle.size()) return first->case_id;
      meter_.add(16 * hop);
    }
    return kNoCase;
  }

  KnownCase known_case(CaseId id) {
    KnownCase known{id};
    CaseEnd& end = ends_[id];
    for (const CaseBook::Entry& entry : book_->entries_of(id)) {
      known.accounts.insert({entry.ends.source, entry.ends.target});
      KnownLap& lap = known.laps[entry.lap];
      if (entry.row != CaseBook::kNoRow) ++lap.rows;
      if (is_larger_by_size(book_->lap_amount(entry), lap.amount))
        lap.amount = book_->lap_amount(entry);
      end = {std::max(end.hop, entry.hop), std::max(end.lap, entry.lap)};
      meter_.add(32);
    }
    return known;
  }

  // One to one, since a later search may have divided the same rows into laps in another way.
  Vector<SharedLap> pair_laps(std::span<const Lap> laps, CaseId case_id) {
    Vector<std::pair<SharedLap, std::size_t>> overlaps;
    for (std::size_t i = 0; i < laps.size(); ++i) {
      CountedMap<std::uint32_t, std::size_t> rows;
      for_each_entry(laps[i].rows, [&](const CaseBook::Entry& entry) {
        if (entry.case_id == case_id) ++rows[entry.lap];
      });
      for (const auto& [lap, count] : rows) overlaps.push_back({{lap, count}, i});
    }
    interruptible_sort(overlaps, *context_, [](const auto& a, const auto& b) {
      return std::tie(b.first.rows, a.second, a.first.lap) <
             std::tie(a.first.rows, b.second, b.first.lap);
    });
    Vector<SharedLap> paired(laps.size());
    CountedSet<std::uint32_t> taken;
    for (const auto& [stored, i] : overlaps) {
      if (paired[i].lap == 0 && taken.insert(stored.lap).second) paired[i] = stored;
      meter_.add(8);
    }
    return paired;
  }

  // A lead's lap may join several stored ones, whose money the case has counted already.
  static std::optional<Decimal> own_amount(const Lap& lap, std::uint32_t paired,
                                           const CountedSet<std::uint32_t>& touched,
                                           const KnownCase& known) {
    if (touched.size() < 2 || !lap.amount || !lap.amount->is_finite()) return lap.amount;
    Decimal rest = without_sign(*lap.amount);
    for (const std::uint32_t other : touched) {
      const std::optional<Decimal>& counted = known.laps.at(other).amount;
      if (other != paired && counted) rest = rest + -without_sign(*counted);
    }
    if (rest.is_negative()) return Decimal(0);
    return lap.amount->is_negative() ? -rest : rest;
  }

  void file_lap(const Lead& lead, bool is_beyond_chance, const Lap& lap, SharedLap shared,
                const KnownCase& known) {
    Vector<RowNumber> added;
    bool has_new_account = false;
    bool is_corrected = false;
    CountedSet<std::uint32_t> touched;
    for (const RowNumber row : lap.rows) {
      bool is_known = false;
      for_each_entry({&row, 1}, [&](const CaseBook::Entry& entry) {
        if (entry.case_id != known.id) return;
        is_known = true;
        touched.insert(entry.lap);
        is_corrected = is_corrected || entry.difference != entry.earlier_difference;
      });
      if (!is_known) added.push_back(row);
      has_new_account = has_new_account || !known.accounts.contains(ledger_->edge(row).source);
    }
    const KnownLap* stored = shared.lap == 0 ? nullptr : &known.laps.at(shared.lap);
    const std::optional<Decimal> amount = own_amount(lap, shared.lap, touched, known);
    const bool raises = stored != nullptr && is_larger_by_size(amount, stored->amount);
    Filing filing{&lead, known.id, 0, shared.lap, lap.rows[0], amount};
    if (added.empty()) {
      if (is_corrected && raises) (*receive_)(filing);
      return;
    }
    const bool is_variant = stored != nullptr && shared.rows < stored->rows && !raises;
    if (has_new_account ? !is_beyond_chance : is_variant) return;
    CaseEnd& end = ends_[known.id];
    if (stored == nullptr) filing.lap = ++end.lap;
    for (const RowNumber row : added) {
      filing.hop = ++end.hop;
      filing.row = row;
      (*receive_)(filing);
    }
  }

  const Ledger* ledger_;
  const CaseBook* book_;
  const std::function<void(const Filing&)>* receive_;
  Context* context_;
  Meter meter_;
  // Sorted.
  Vector<PairOfCase> pairs_;
  CountedMap<CaseId, CaseEnd> ends_;
  CaseId last_case_ = kNoCase;
};

}  // namespace

double excess_of_weak_leads(std::span<const Lead> leads, std::size_t end_of_strong) {
  // Over this many leads of chance, the count varies by about a tenth.
  constexpr double kChanceLeads = 128;
  constexpr double kLeastExcess = 1.25;
  // Beyond this, the weak leads may well be schemes too.
  constexpr double kMostExcess = 4;
  const std::span<const Lead> weak = leads.subspan(end_of_strong);
  if (weak.empty()) return 1;
  const auto end =
      std::ranges::upper_bound(weak, weak[0].by_chance + kChanceLeads, {}, &Lead::by_chance);
  const double expected = (end - 1)->by_chance - weak[0].by_chance;
  if (expected < kChanceLeads / 2) return 1;
  const double excess = static_cast<double>(end - weak.begin()) / expected;
  return excess < kLeastExcess ? 1 : std::min(excess, kMostExcess);
}

std::size_t end_of_leads_beyond_chance(std::span<const Lead> leads, const Ledger& ledger,
                                       const CaseRule& rule, Context& context) {
  ChanceTest test(ledger, rule);
  Meter meter(context);
  std::size_t end = 0;
  for (std::size_t i = 0; i < leads.size(); ++i) {
    if (test.passes(leads[i], false)) end = i + 1;
    meter.add(64);
  }
  return end;
}

void file_leads(std::span<const Lead> leads, const Ledger& ledger, const CaseBook& book,
                const CaseRule& rule, Context& context,
                const std::function<void(const Filing&)>& receive) {
  if (leads.empty()) return;
  ChanceTest test(ledger, rule);
  Filer filer(ledger, book, context, receive);
  for (const Lead& lead : leads) filer.file(lead, test);
}

}  // namespace hccc
