#include "postgres/input/edge_table.hpp"

#include "postgres/input/costs.hpp"
#include "postgres/input/list_rows.hpp"
#include "postgres/input/shard_scan.hpp"
#include "postgres/input/temp_file.hpp"
#include "postgres/input/where_terms.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/server/options.hpp"

extern "C" {
#include <parser/parse_coerce.h>
}

namespace hccc::pg {
namespace {

bool is_spelt_in_bytes(Oid type) {
  return type == BYTEAOID ||
         server([&] { return get_typlen(type) == -1 && TypeCategory(type) == TYPCATEGORY_STRING; });
}

}  // namespace

EdgeTable::EdgeTable(SqlCall& call, RowSource source)
    : call_(&call),
      source_(std::move(source)),
      ends_(source_, call),
      values_(source_, ends_.complete_options(source_, call), call.context),
      ids_(make_id_column(ends_.type(), call.context)),
      intake_(
          call.analysis, values_.kinds(),
          [](const std::string& window) { return read_interval("window", window); }, call.context) {
  values_.select_for(intake_);
  source_.restrict_to(where_terms(source_, call.analysis.options.conditions()));
}

std::vector<Selection> EdgeTable::selection() const {
  std::vector<Selection> selected = {ends_.source(), ends_.target()};
  selected.insert(selected.end(), values_.selection().begin(), values_.selection().end());
  return selected;
}

void EdgeTable::read(const ReadHooks& hooks) {
  Context& context = call_->context;
  const std::optional<Oid> cost_relation = call_->arguments.relation("costs");
  const auto costs = cost_relation ? std::optional(CostTable(*cost_relation)) : std::nullopt;
  std::vector<Selection> selected = selection();
  const std::size_t extra_start = selected.size();
  selected.insert(selected.end(), hooks.extra.begin(), hooks.extra.end());

  const bool lists_every_vertex = call_->analysis.lists_every_vertex();
  std::optional<LoneIds> lone_ids;
  if (ends_.list_end() || lists_every_vertex) lone_ids.emplace(ends_.type(), context);
  std::optional<ListRows> lists;
  if (ends_.list_end()) lists.emplace(*ends_.list_end(), selected.size(), ends_.type(), *lone_ids);

  bool stop = false;
  const bool shows_ids = intake_.reads_payments() && is_spelt_in_bytes(ends_.type().type);
  RowFilter filter;
  if (intake_.takes_values() || hooks.watch) {
    filter = [&](const Datum* values, const bool* nulls) {
      stop = intake_.wants_time_order();
      if (stop) return Taken::kNo;
      if (hooks.watch && !lists) hooks.watch(values, nulls);
      if (nulls[0] || nulls[1]) {
        intake_.skip_row();
        return Taken::kNo;
      }
      BookedValues& booked = values_.booked();
      if (shows_ids) {
        booked.source = bytes_of(values[0]);
        booked.target = bytes_of(values[1]);
      }
      const Taken taken = intake_.takes_values()
                              ? intake_.add_values(values_.convert(values + 2, nulls + 2), booked)
                              : Taken::kYes;
      if (taken == Taken::kNo || !hooks.on_extra) return taken;
      if (lists && !lists->claim_row()) {
        hooks.on_further_edge();
      } else {
        hooks.on_extra(values + extra_start, nulls + extra_start);
      }
      return taken;
    };
  }
  std::optional<ShardScan> shards;
  if (!hooks.scan && !hooks.watch) {
    shards = ShardScan::prepare(source_, selected, ends_.parts(), intake_.ledger().rule(), *call_);
  }
  const bool estimates = (call_->shows_progress() || call_->analysis.options.flag("progress")) &&
                         !hooks.scan && !shards;
  context.begin_phase("reading rows", estimates ? source_.estimate_rows(selected) : 0);
  const auto read_from = [&](const RowScan& scan) {
    const RowScan scan_lists = [&](const RowSource::OnRow& on_edge) {
      scan([&](const Datum* values, const bool* nulls) {
        if (hooks.watch) hooks.watch(values, nulls);
        lists->spread(values, nulls, on_edge);
      });
    };
    read_edges(lists ? scan_lists : scan, filter, lists_every_vertex ? &*lone_ids : nullptr, *ids_,
               intake_, context);
    intake_.settle(ids_->space().size());
  };
  if (hooks.scan) {
    read_from(hooks.scan);
  } else if (shards) {
    intake_.allow_slices(call_->analysis,
                         {temp_file_opener(), [] { return false; }, hooks.on_round});
    read_from([&](const RowSource::OnRow& on_row) { shards->scan(on_row); });
  } else if (!can_be_sliced(call_->analysis)) {
    read_from([&](const RowSource::OnRow& on_row) { source_.scan(selected, on_row); });
  } else {
    const auto can_read_again = [this, selected] { return source_.is_repeatable(selected); };
    intake_.allow_slices(call_->analysis, {temp_file_opener(), can_read_again, hooks.on_round});
    read_from(
        [&](const RowSource::OnRow& on_row) { source_.scan_as_stored(selected, on_row, stop); });
  }
  if (intake_.wants_time_order()) {
    constexpr std::size_t kTime = 2;
    intake_.restart();
    if (hooks.restart) hooks.restart();
    context.begin_phase("reading rows in time order", 0);
    read_from(
        [&](const RowSource::OnRow& on_row) { source_.scan_in_order(selected, kTime, on_row); });
  }
  if (lone_ids && lone_ids->move_to(*ids_)) intake_.note_empty_list();
  if (!hooks.scan) {
    intake_.report_skipped_rows();
    // Shards that reduce their rows have edges, though they may send none.
    if (!shards) intake_.report_lack_of_edges();
    if (shards ? !intake_.ends_overlap() && !shards->ends_overlap() : intake_.ends_are_disjoint())
      ends_.notify_disjoint(source_, *call_);
  }
  if (costs) costs_ = costs->read(*ids_, context);
  if (hooks.look_up) hooks.look_up();
  ids_->seal();
}

Input EdgeTable::finish() {
  Input input = intake_.finish(ids_->space(), values_.groups());
  input.costs = std::move(costs_);
  return input;
}

}  // namespace hccc::pg
