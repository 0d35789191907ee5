#include "postgres/input/edge_reader.hpp"

#include "postgres/server/spi.hpp"

namespace hccc::pg {
namespace {

struct Receiver {
  DestReceiver base;
  const RowSource::OnRow* on_row;
  MemoryContext row_memory;
};

bool receive_row(TupleTableSlot* slot, DestReceiver* self) {
  const auto* receiver = reinterpret_cast<Receiver*>(self);
  slot_getallattrs(slot);
  MemoryContext outer = MemoryContextSwitchTo(receiver->row_memory);
  from_server([&] { (*receiver->on_row)(slot->tts_values, slot->tts_isnull); });
  MemoryContextSwitchTo(outer);
  if (!receiver->row_memory->isReset) MemoryContextReset(receiver->row_memory);
  return true;
}

// Small enough to stay in cache, and large enough that handing it to a worker costs little.
constexpr std::size_t kBatchBytes = std::size_t{128} << 10;

// Takes batches from the id column to the intake. On long scans a worker does that while the
// backend reads on.
class BatchPipe {
 public:
  BatchPipe(IdColumn& ids, Intake& intake, Context& context)
      : ids_(&ids), intake_(&intake), context_(&context) {}
  ~BatchPipe() { context_->team().abandon(); }

  void send(std::uint64_t rows_so_far) {
    drain();
    intake_->compact_if_due(ids_->space().size());
    ids_->hand_over();
    const auto job = [this](unsigned /*worker*/) {
      ids_->intern_ready(ends_);
      intake_->add_ends(ends_);
    };
    if (context_->lanes_for(rows_so_far) > 1) {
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

}  // namespace

// Rows come straight from the executor: as fast as count(*), and nothing is stored on the way.
void stream_rows(const std::string& sql, const RowSource::OnRow& on_row) {
  const ReadOnlyScope read_only;
  with_spi([&] {
    server([&] {
      Receiver receiver{};
      receiver.base.receiveSlot = receive_row;
      receiver.base.rStartup = [](DestReceiver*, int, TupleDesc) {};
      receiver.base.rShutdown = receiver.base.rDestroy = [](DestReceiver*) {};
      // SPI would expect its own tuple table with DestSPI, and no rows with DestNone.
      receiver.base.mydest = DestTuplestore;
      receiver.on_row = &on_row;
      receiver.row_memory =
          AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
      SPIExecuteOptions options{};
      options.read_only = true;
      options.dest = &receiver.base;
      const int result = SPI_execute_extended(sql.c_str(), &options);
      if (result < 0) elog(ERROR, "could not read rows: %s", SPI_result_code_string(result));
    });
  });
}

void read_edges(const RowScan& scan, const RowFilter& filter, IdColumn& ids, Intake& intake,
                Context& context) {
  BatchPipe pipe(ids, intake, context);
  std::uint64_t rows = 0;
  scan([&](const Datum* values, const bool* nulls) {
    // A slow source can take many seconds to fill a batch.
    if (++rows % 256 == 0 || rows < 256) {
      context.set_progress(rows);
      context.serve_host();
    }
    if (filter) {
      if (!filter(values, nulls)) return;
    } else if (nulls[0] || nulls[1]) {
      return intake.skip_row();
    }
    if (ids.stage(values[0], values[1]) >= kBatchBytes) pipe.send(rows);
  });
  pipe.send(rows);
  pipe.drain();
}

}  // namespace hccc::pg
