#include "postgres/guard/bulk_check.hpp"

#include "base/sorting.hpp"
#include "postgres/live/pool_rings.hpp"

extern "C" {
#include <access/xact.h>
}

namespace hccc::pg {
namespace {

constexpr double kFirstLookMs = 2;
constexpr double kPassMsPerRow = 0.0005;

struct OutOfTime {};

// Unset if the time does not suffice.
std::optional<Vector<RowNumber>> ring_rows_within(double most_ms, const RowPool& pool,
                                                  SqlCall& call) {
  Host host = backend_host({});
  host.service = [&, start = Clock::now()] {
    service_interrupts();
    if (milliseconds_since(start) > most_ms) throw OutOfTime{};
  };
  MemoryContext outer = CurrentMemoryContext;
  try {
    return rows_on_rings(numbers_below(pool.size(), call.context), pool, call.analysis, host);
  } catch (const OutOfTime&) {
    MemoryContextSwitchTo(outer);
  }
  return std::nullopt;
}

}  // namespace

BulkCheck& BulkCheck::of(const StoredTrigger& guard) {
  static std::map<std::tuple<Oid, std::string, std::string, int>, BulkCheck> checks;
  static std::uint64_t owner = 0;
  const std::uint64_t transaction = server([] { return GetTopFullTransactionId().value; });
  if (std::exchange(owner, transaction) != transaction) checks.clear();
  LOCAL_FCINFO(no_arguments, 0);
  const int depth = DatumGetInt32(pg_trigger_depth(no_arguments));
  return checks[{guard.table, guard.argument, guard.when, depth}];
}

void BulkCheck::forget_rows() {
  if (memory_ != nullptr) server([&] { MemoryContextReset(memory_); });
  cleared_.clear();
  passes_.clear();
}

bool BulkCheck::is_cleared(RowPlace place) const {
  const auto [first, end] = cleared_.equal_range(place.table);
  return std::any_of(
      first, end, [&](const auto& rows) { return std::ranges::binary_search(rows.second, place); });
}

// A rollback to a savepoint can bring back rows that a pass has not seen.
bool BulkCheck::has_cleared(Relation table, TupleTableSlot* written, TupleTableSlot* latest,
                            std::span<const AttrNumber> watched) {
  if (server([&] { return writing_command(written); }) >= series_end_ ||
      subtransaction_ != GetCurrentSubTransactionId()) {
    forget_rows();
    subtransaction_ = GetCurrentSubTransactionId();
    series_end_ = GetCurrentCommandId(false);
    spent_ms_ = 0;
    next_look_ms_ = -1;
  }
  if (is_cleared(RowPlace::of(latest))) return true;
  if (cleared_.empty() || RowPlace::of(written) == RowPlace::of(latest)) return false;
  // The pass may have seen an earlier version of the same edge.
  return server([&] {
    bool is_found = false;
    const auto goes_on = [&](TupleTableSlot* version) {
      is_found = is_cleared(RowPlace::of(version)) && have_same_values(version, latest, watched);
      return !is_found;
    };
    if (goes_on(written)) follow_versions(table, written, goes_on);
    return is_found;
  });
}

bool BulkCheck::is_due_after(double milliseconds, const std::vector<Oid>& tables,
                             RowFinder& finder) {
  // The first row of a series is often its only one.
  if (next_look_ms_ < 0) {
    next_look_ms_ = kFirstLookMs;
    return false;
  }
  spent_ms_ += milliseconds;
  if (spent_ms_ < next_look_ms_ || passes_.contains(tables)) return false;
  next_look_ms_ = 2 * spent_ms_;
  const std::uint64_t rows = finder.estimate_rows();
  return rows <= pool_capacity() && spent_ms_ >= static_cast<double>(rows) * kPassMsPerRow;
}

void BulkCheck::keep(const Vector<RowPlace>& places, Meter& meter) {
  auto* first = static_cast<RowPlace*>(server([&] {
    if (memory_ == nullptr) {
      memory_ = AllocSetContextCreate(TopTransactionContext, "hccc cleared", ALLOCSET_SMALL_SIZES);
    }
    return MemoryContextAllocHuge(memory_, places.size() * sizeof(RowPlace));
  }));
  RowPlace* const end = std::ranges::copy(places, first).out;
  // Merging suits rows that come in long ascending runs.
  std::stable_sort(first, end, [&](const RowPlace& a, const RowPlace& b) {
    meter.add(1);
    return a < b;
  });
  while (first != end) {
    RowPlace* const next = std::ranges::upper_bound(first, end, first->table, {}, &RowPlace::table);
    cleared_.emplace(first->table, std::span(first, next));
    first = next;
  }
}

void BulkCheck::run(const std::vector<Oid>& tables, HeapFinder& finder, RowPool& pool,
                    const std::function<bool(RowView)>& sees_all_for, SqlCall& call) {
  Meter meter(call.context);
  Vector<RowPlace> cleared;
  const bool fits = fits_in_memory([&] {
    Vector<std::pair<RowNumber, RowPlace>> own;
    RowNumber count = 0;
    finder.fetch_all([&](const RowView& row) {
      if (!pool.add(row)) return;
      const std::optional<RowPlace> place = finder.own_place();
      if (place && sees_all_for(row)) own.emplace_back(count, *place);
      ++count;
    });
    pool.settle();
    const auto on_rings = ring_rows_within(4 * spent_ms_, pool, call);
    if (!on_rings) return;
    for (const auto& [row, place] : own) {
      meter.add(8);
      if (!std::ranges::binary_search(*on_rings, row)) cleared.push_back(place);
    }
  });
  if (!fits || cleared.empty()) return;
  keep(cleared, meter);
  passes_.insert(tables);
  spent_ms_ = 0;
  next_look_ms_ = kFirstLookMs;
}

}  // namespace hccc::pg
