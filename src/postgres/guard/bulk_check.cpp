#include <cstring>
#include <map>

#include "api/questions.hpp"
#include "base/sorting.hpp"
#include "postgres/guard/bulk_check.hpp"
#include "postgres/live/row_pool.hpp"

extern "C" {
#include <access/xact.h>
}

namespace hccc::pg {
namespace {

constexpr double kFirstLookMs = 2;
constexpr double kPassMsPerRow = 0.0005;

struct OutOfTime {};

// Unset if the time or the memory does not suffice.
std::optional<Vector<RowNumber>> rows_on_rings(const RowPool& pool, const Inquiry& asked,
                                               double most_ms) {
  Inquiry inquiry = asked;
  inquiry.question = kRows;
  Host host = backend_host({});
  host.notice = {};
  host.service = [&, start = Clock::now()] {
    service_interrupts();
    if (milliseconds_since(start) > most_ms) throw OutOfTime{};
  };
  Context context(host);
  MemoryContext outer = CurrentMemoryContext;
  try {
    Vector<RowNumber> rows = numbers_below(pool.size(), context);
    const Input input = pool.input(rows, inquiry, context);
    Vector<RowNumber> found = ask_rows(input, inquiry, context);
    for (RowNumber& row : found) row = rows[row];
    return found;
  } catch (const OutOfTime&) {
    MemoryContextSwitchTo(outer);
  } catch (const Error& error) {
    if (std::strcmp(error.code(), sqlstate::kOutOfMemory) != 0) throw;
    MemoryContextSwitchTo(outer);
  }
  return std::nullopt;
}

}  // namespace

BulkCheck& BulkCheck::of(Oid graph, const char* argument) {
  static std::map<std::pair<Oid, std::string>, BulkCheck> checks;
  static std::uint64_t owner = 0;
  const std::uint64_t transaction = server([] { return GetTopFullTransactionId().value; });
  if (std::exchange(owner, transaction) != transaction) checks.clear();
  return checks[{graph, argument}];
}

void BulkCheck::forget_rows() {
  if (!cleared_.empty()) server([&] { pfree(cleared_.data()); });
  cleared_ = {};
}

// A rollback to a savepoint can bring back rows that a pass has not seen.
bool BulkCheck::has_cleared(TupleTableSlot* row) {
  const CommandId written = server([&] {
    HeapTupleHeader header = ExecFetchSlotHeapTuple(row, false, nullptr)->t_data;
    return (header->t_infomask & HEAP_COMBOCID) != 0 ? HeapTupleHeaderGetCmin(header)
                                                     : HeapTupleHeaderGetRawCommandId(header);
  });
  if (written >= series_end_ || subtransaction_ != GetCurrentSubTransactionId()) {
    forget_rows();
    subtransaction_ = GetCurrentSubTransactionId();
    series_end_ = GetCurrentCommandId(false);
    spent_ms_ = 0;
    next_look_ms_ = -1;
  }
  return std::ranges::binary_search(cleared_, RowPlace::of(row));
}

bool BulkCheck::is_due_after(double milliseconds, RowFinder& finder) {
  // The first row of a series is often its only one.
  if (next_look_ms_ < 0) {
    next_look_ms_ = kFirstLookMs;
    return false;
  }
  spent_ms_ += milliseconds;
  if (spent_ms_ < next_look_ms_ || !cleared_.empty()) return false;
  next_look_ms_ = 2 * spent_ms_;
  const std::uint64_t rows = finder.estimate_rows();
  return rows <= pool_capacity() && spent_ms_ >= static_cast<double>(rows) * kPassMsPerRow;
}

void BulkCheck::run(HeapFinder& finder, const EdgeTable& table, const RowShape& shape, Call& call) {
  RowPool pool(table, shape, call.context);
  Vector<std::pair<RowNumber, RowPlace>> own;
  RowNumber count = 0;
  finder.fetch_all([&](RowView row) {
    if (!pool.add(row)) return;
    if (const std::optional<RowPlace> place = finder.own_place()) own.emplace_back(count, *place);
    ++count;
  });
  pool.settle();
  const auto on_rings = rows_on_rings(pool, call.inquiry, 4 * spent_ms_);
  if (!on_rings) return;

  Meter meter(call.context);
  std::erase_if(own, [&](const auto& row) {
    meter.add(8);
    return std::ranges::binary_search(*on_rings, row.first);
  });
  if (own.empty()) return;
  auto* places = static_cast<RowPlace*>(server([&] {
    return MemoryContextAllocHuge(TopTransactionContext, own.size() * sizeof(RowPlace));
  }));
  std::ranges::transform(own, places, [](const auto& row) { return row.second; });
  // Merging suits rows that come in long ascending runs.
  std::stable_sort(places, places + own.size(), [&](const RowPlace& a, const RowPlace& b) {
    meter.add(1);
    return a < b;
  });
  cleared_ = {places, own.size()};
}

}  // namespace hccc::pg
