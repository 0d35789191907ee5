#include "postgres/input/edge_reader.hpp"

#include <array>

#include "postgres/server/spi.hpp"

extern "C" {
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

// Small enough to stay in cache, and large enough that handing it to a worker costs little.
constexpr std::size_t kBatchBytes = std::size_t{128} << 10;

// Takes batches from the id column to the intake. On long scans a worker does that while the
// backend reads on.
class BatchPipe {
 public:
  BatchPipe(IdColumn& ids, Intake& intake, Context& context)
      : ids_(&ids), intake_(&intake), context_(&context) {}
  ~BatchPipe() { context_->team().abandon(); }

  void offer(std::size_t staged_bytes, std::uint64_t rows_so_far) {
    if (staged_bytes >= kBatchBytes) send(rows_so_far);
  }
  void send(std::uint64_t rows_so_far) {
    drain();
    intake_->compact_if_due(ids_->space().size());
    ids_->hand_over();
    const auto job = [this](unsigned /*worker*/) {
      ids_->intern_ready(ends_);
      intake_->add_ends(ends_);
    };
    if (context_->lanes_for(8 * rows_so_far) > 1) {
      context_->team().start(1, job);
    } else {
      job(0);
    }
  }
  void drain() {
    context_->team().wait([this] { context_->serve_host(); });
  }

 private:
  IdColumn* ids_;
  Intake* intake_;
  Context* context_;
  alignas(64) Vector<VertexId> ends_;
};

// Takes the rows of a scan. Most rows of two plain values are only noted down, which needs no
// from_server() and no indirect call.
class EdgeSink {
 public:
  EdgeSink(const RowFilter& filter, LoneIds* lone_ids, IdColumn& ids, Intake& intake,
           Context& context)
      : filter_(&filter),
        lone_ids_(lone_ids),
        ids_(&ids),
        intake_(&intake),
        context_(&context),
        pipe_(ids, intake, context),
        may_hold_(!filter && server([&] { return get_typbyval(ids.type().type); })) {}

  bool try_to_hold(const Datum* values, const bool* nulls) noexcept {
    if (held_count_ == room_ || nulls[0] || nulls[1]) return false;
    held_[held_count_] = values[0];
    held_[held_count_ + 1] = values[1];
    held_count_ += 2;
    return true;
  }

  void operator()(const Datum* values, const bool* nulls) {
    stage_held();
    // A slow source can take many seconds to fill a batch.
    if (++rows_ >= next_report_) {
      const bool is_under_way = rows_ >= kRowsBetweenReports;
      next_report_ = rows_ + (is_under_way ? kRowsBetweenReports : 1);
      room_ = may_hold_ && is_under_way ? held_.size() : 0;
      context_->set_progress(rows_);
      context_->serve_host();
    }
    if (lone_ids_ != nullptr && nulls[0] != nulls[1])
      return lone_ids_->add(values[nulls[0] ? 1 : 0]);
    int source = 0;
    if (*filter_) {
      const Taken taken = (*filter_)(values, nulls);
      if (taken == Taken::kNo) return;
      if (taken == Taken::kTurned) source = 1;
    } else if (nulls[0] || nulls[1]) {
      return intake_->skip_row();
    }
    pipe_.offer(ids_->stage(values[source], values[1 - source]), rows_);
  }

  void finish() {
    stage_held();
    pipe_.send(rows_);
    pipe_.drain();
  }

 private:
  static constexpr std::size_t kRowsBetweenReports = 256;

  void stage_held() {
    if (held_count_ == 0) return;
    rows_ += held_count_ / 2;
    pipe_.offer(ids_->stage_all(std::span(held_).first(std::exchange(held_count_, 0))), rows_);
  }

  const RowFilter* filter_;
  LoneIds* lone_ids_;
  IdColumn* ids_;
  Intake* intake_;
  Context* context_;
  BatchPipe pipe_;
  alignas(64) bool may_hold_;
  std::uint64_t rows_ = 0;
  std::uint64_t next_report_ = 0;
  std::size_t held_count_ = 0;
  std::size_t room_ = 0;
  std::array<Datum, 2 * kRowsBetweenReports> held_{};
};

struct Receiver {
  DestReceiver base;
  const RowSource::OnRow* on_row;
  EdgeSink* sink;  // set if that is what on_row calls
  const bool* stop;
  MemoryContext row_memory;
};

bool receive_row(TupleTableSlot* slot, DestReceiver* self) {
  const auto* receiver = reinterpret_cast<Receiver*>(self);
  slot_getallattrs(slot);
  if (receiver->sink != nullptr && receiver->sink->try_to_hold(slot->tts_values, slot->tts_isnull))
    return true;
  MemoryContext outer = MemoryContextSwitchTo(receiver->row_memory);
  from_server([&] { (*receiver->on_row)(slot->tts_values, slot->tts_isnull); });
  MemoryContextSwitchTo(outer);
  if (!receiver->row_memory->isReset) MemoryContextReset(receiver->row_memory);
  return receiver->stop == nullptr || !*receiver->stop;
}

// Calls the server.
Receiver make_receiver(const RowSource::OnRow& on_row, const bool* stop) {
  Receiver receiver{};
  receiver.base.receiveSlot = receive_row;
  receiver.base.rStartup = [](DestReceiver*, int, TupleDesc) {};
  receiver.base.rShutdown = receiver.base.rDestroy = [](DestReceiver*) {};
  // SPI would expect its own tuple table with DestSPI, and no rows with DestNone.
  receiver.base.mydest = DestTuplestore;
  receiver.on_row = &on_row;
  receiver.stop = stop;
  const auto* sink = on_row.target<std::reference_wrapper<EdgeSink>>();
  receiver.sink = sink != nullptr ? &sink->get() : nullptr;
  receiver.row_memory =
      AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
  return receiver;
}

}  // namespace

// Rows come straight from the executor: as fast as count(*), and nothing is stored on the way.
void stream_rows(const Statement& statement, const RowSource::OnRow& on_row, const bool* stop) {
  const ReadOnlyScope read_only;
  with_spi([&] {
    server([&] {
      Receiver receiver = make_receiver(on_row, stop);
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
    Receiver receiver = make_receiver(on_row, nullptr);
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

void read_edges(const RowScan& scan, const RowFilter& filter, LoneIds* lone_ids, IdColumn& ids,
                Intake& intake, Context& context) {
  EdgeSink sink(filter, lone_ids, ids, intake, context);
  scan(std::ref(sink));
  sink.finish();
}

}  // namespace hccc::pg
