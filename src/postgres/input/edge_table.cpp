#include "postgres/input/edge_table.hpp"

#include "postgres/input/costs.hpp"

namespace hccc::pg {
namespace {

// Small enough to stay in cache, and large enough that handing it to a worker costs little.
constexpr std::size_t kBatchBytes = std::size_t{128} << 10;

EdgeColumns edge_columns(const RowSource& source, const Arguments& arguments) {
  const auto literal = [](const std::string& name) -> std::string {
    return server([&] { return quote_literal_cstr(name.c_str()); });
  };
  return choose_edge_columns(
      source.names(), arguments.identifier("source"), arguments.identifier("target"),
      [&](const std::string& first, const std::string& second) {
        return arguments.function_name() + (arguments.declares("cover") ? "(cover, " : "(") +
               source.as_argument() + ", source => " + literal(first) + ", target => " +
               literal(second) + ")";
      });
}

// Takes batches from the id column to the collector. On long scans a worker does that while the
// backend reads on.
class BatchPipe {
 public:
  BatchPipe(IdColumn& ids, EdgeCollector& collector, Ledger* ledger, Context& context)
      : ids_(&ids), collector_(&collector), ledger_(ledger), context_(&context) {}
  ~BatchPipe() { context_->team().abandon(); }

  void send(std::uint64_t rows_so_far) {
    drain();
    collector_->compact_if_due(ids_->space().size());
    ids_->hand_over();
    const auto job = [this](unsigned /*worker*/) {
      ids_->intern_ready(ends_);
      collector_->add(ends_);
      if (ledger_ != nullptr) ledger_->add_ends(ends_);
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
  EdgeCollector* collector_;
  Ledger* ledger_;
  Context* context_;
  alignas(64) Vector<VertexId> ends_;
};

}  // namespace

EdgeTable::EdgeTable(Call& call, Hops hops)
    : call_(&call),
      source_(RowSource::of_edges(call.arguments)),
      columns_(edge_columns(source_, call.arguments)),
      values_(source_, call.options, hops),
      ids_(make_id_column(
          common_id_type(source_.type(columns_.source), source_.type(columns_.target)),
          call.context)) {}

void EdgeTable::read_rows(EdgeCollector& collector) {
  Context& context = call_->context;
  const Oid cast_to = ids_->type().type == RECORDOID ? InvalidOid : ids_->type().type;
  std::vector<Selection> selected = {{columns_.source, cast_to}, {columns_.target, cast_to}};
  for (const Selection& value : values_.selection()) selected.push_back(value);
  Ledger* const ledger = values_.ledger().get();
  context.begin_phase("reading rows",
                      call_->options.flag("progress") ? source_.estimate_rows(selected) : 0);
  BatchPipe pipe(*ids_, collector, ledger, context);
  std::uint64_t rows = 0;
  source_.scan(selected, [&](const Datum* values, const bool* nulls) {
    // A slow source can take many seconds to fill a batch.
    if (++rows % 256 == 0 || rows < 256) {
      context.set_progress(rows);
      context.serve_host();
    }
    if (nulls[0] || nulls[1] || (ledger != nullptr && !values_.add_row(values + 2, nulls + 2))) {
      ++rows_skipped_;
    } else if (ids_->stage(values[0], values[1]) >= kBatchBytes) {
      pipe.send(rows);
    }
  });
  pipe.send(rows);
  pipe.drain();
}

Input EdgeTable::load(const std::function<void()>& look_up) {
  const Clock::time_point start = Clock::now();
  const std::optional<Oid> cost_relation = call_->arguments.relation("costs");
  const auto costs = cost_relation ? std::optional(CostTable(*cost_relation)) : std::nullopt;
  EdgeCollector collector(call_->context);
  read_rows(collector);
  Input input;
  input.ledger = values_.ledger();
  report_skipped_rows(rows_skipped_, input.ledger.get(), call_->context);
  input.ids = &ids_->space();
  if (costs) input.costs = costs->read(*ids_, call_->context);
  if (look_up) look_up();
  ids_->seal();
  input.edges = collector.finish(input.ids->size());
  load_ms_ = milliseconds_since(start);
  return input;
}

}  // namespace hccc::pg
