#include "postgres/input/row_stream.hpp"

#include "postgres/server/spi.hpp"

extern "C" {
#include <optimizer/optimizer.h>
#include <utils/plancache.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

struct Receiver {
  DestReceiver base;
  const RowSource::OnRow* on_row;
  const bool* stop;
  HeldEnds* held;
  MemoryContext row_memory;
};

bool receive_row(TupleTableSlot* slot, DestReceiver* self) {
  const auto* receiver = reinterpret_cast<Receiver*>(self);
  slot_getallattrs(slot);
  if (receiver->held != nullptr && receiver->held->try_to_hold(slot->tts_values, slot->tts_isnull))
    return true;
  MemoryContext outer = MemoryContextSwitchTo(receiver->row_memory);
  from_server([&] { (*receiver->on_row)(slot->tts_values, slot->tts_isnull); });
  MemoryContextSwitchTo(outer);
  if (!receiver->row_memory->isReset) MemoryContextReset(receiver->row_memory);
  return receiver->stop == nullptr || !*receiver->stop;
}

// Calls the server.
Receiver make_receiver(const RowSource::OnRow& on_row, const bool* stop, HeldEnds* held) {
  Receiver receiver{};
  receiver.base.receiveSlot = receive_row;
  receiver.base.rStartup = [](DestReceiver*, int, TupleDesc) {};
  receiver.base.rShutdown = receiver.base.rDestroy = [](DestReceiver*) {};
  // SPI would expect its own tuple table with DestSPI, and no rows with DestNone.
  receiver.base.mydest = DestTuplestore;
  receiver.on_row = &on_row;
  receiver.stop = stop;
  receiver.held = held;
  receiver.row_memory =
      AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
  return receiver;
}

}  // namespace

// Rows come straight from the executor: as fast as count(*), and nothing is stored on the way.
void stream_rows(const Statement& statement, const RowSource::OnRow& on_row, const bool* stop,
                 HeldEnds* held) {
  const ReadOnlyScope read_only;
  with_spi([&] {
    server([&] {
      Receiver receiver = make_receiver(on_row, stop, held);
      SPIExecuteOptions options{};
      options.read_only = true;
      options.dest = &receiver.base;
      options.params = makeParamList(0);
      options.params->parserSetup = use_terms;
      options.params->parserSetupArg = statement.terms;
      const int result = SPI_execute_extended(statement.sql.c_str(), &options);
      if (result < 0) elog(ERROR, "could not read rows: %s", SPI_result_code_string(result));
    });
  });
}

void stream_plan(PlannedStmt* plan, const std::string& sql, const RowSource::OnRow& on_row) {
  const ReadOnlyScope read_only;
  server([&] {
    Receiver receiver = make_receiver(on_row, nullptr, nullptr);
    QueryDesc* query = CreateQueryDesc(plan, sql.c_str(), GetActiveSnapshot(), InvalidSnapshot,
                                       &receiver.base, nullptr, nullptr, 0);
    ExecutorStart(query, 0);
#if PG_VERSION_NUM >= 180000
    ExecutorRun(query, ForwardScanDirection, 0);
#else
    ExecutorRun(query, ForwardScanDirection, 0, true);
#endif
    ExecutorFinish(query);
    ExecutorEnd(query);
    FreeQueryDesc(query);
    MemoryContextDelete(receiver.row_memory);
  });
}

void inspect_plan(const Statement& statement,
                  const std::function<void(List* queries, const PlannedStmt& planned)>& look) {
  const ReadOnlyScope read_only;
  with_spi([&] {
    SPIPlanPtr plan = prepare(statement);
    server([&] {
      CachedPlan* planned = SPI_plan_get_cached_plan(plan);
      look(static_cast<CachedPlanSource*>(linitial(SPI_plan_get_plan_sources(plan)))->query_list,
           *static_cast<PlannedStmt*>(linitial(planned->stmt_list)));
      ReleaseCachedPlan(planned, nullptr);
    });
  });
}

bool is_scan_of_tables(const Plan* plan) {
  check_stack_depth();
  switch (nodeTag(plan)) {
    case T_SeqScan:
    case T_IndexScan:
    case T_IndexOnlyScan:
    case T_BitmapHeapScan:
      return true;
    case T_Gather:
    case T_Result:
      return plan->lefttree != nullptr && is_scan_of_tables(plan->lefttree);
    case T_SubqueryScan:
      return is_scan_of_tables(reinterpret_cast<const SubqueryScan*>(plan)->subplan);
    case T_Append: {
      const List* parts = reinterpret_cast<const Append*>(plan)->appendplans;
      for (int i = 0; i < list_length(parts); ++i) {
        if (!is_scan_of_tables(static_cast<const Plan*>(list_nth(parts, i)))) return false;
      }
      return true;
    }
    default:
      return false;
  }
}

bool has_steady_expressions(List* queries, const PlannedStmt& planned) {
  return planned.subplans == NIL && !contain_volatile_functions(reinterpret_cast<Node*>(queries));
}

}  // namespace hccc::pg
