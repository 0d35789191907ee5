#include "postgres/input/edge_table.hpp"

#include "postgres/input/costs.hpp"
#include "postgres/input/edge_feed.hpp"
#include "postgres/input/list_rows.hpp"
#include "postgres/input/row_store.hpp"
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

// One reading of all rows. It takes one of the paths read_plain(), read_in_slices(), read_shards()
// and read_rows(). The last also serves the two before it, and spreads any lists.
class EdgeTable::Reader {
 public:
  Reader(EdgeTable& table, const ReadHooks& hooks)
      : table_(table), hooks_(hooks), selected_(table.selection()), stored_from_(selected_.size()) {
    for (std::size_t i = 0; hooks.store != nullptr && i < source_.names().size(); ++i)
      selected_.push_back({i});
    if (ends_.list_end() || lists_every_vertex_) lone_ids_.emplace(ends_.type(), call_.context);
    if (ends_.list_end())
      lists_.emplace(*ends_.list_end(), selected_.size(), ends_.type(), *lone_ids_);
  }

  void read_source() {
    std::optional<ShardScan> shards;
    if (!hooks_.watch)
      shards =
          ShardScan::prepare(source_, selected_, ends_.parts(), intake_.ledger().rule(), call_);
    const bool estimates =
        !shards && (call_.shows_progress() || call_.analysis.options.flag("progress"));
    call_.context.begin_phase("reading rows", estimates ? source_.estimate_rows(selected_) : 0);
    if (shards) {
      read_shards(*shards);
    } else if (can_be_sliced(call_.analysis)) {
      read_in_slices();
    } else if (intake_.takes_values() || hooks_.watch || lists_) {
      read_rows([&](const RowSource::OnRow& on_row) { source_.scan(selected_, on_row); });
    } else {
      read_plain();
    }
    add_lone_ids();
    intake_.report_skipped_rows();
    // Shards that reduce their rows have edges, though they may send none.
    if (!shards) intake_.report_lack_of_edges();
    if (shards ? !intake_.ends_overlap() && !shards->ends_overlap() : intake_.ends_are_disjoint())
      ends_.notify_disjoint(source_, call_);
  }

  void read_given(const RowScan& scan) {
    call_.context.begin_phase("reading rows", 0);
    read_rows(scan);
    add_lone_ids();
  }

 private:
  // For rows of which only the two ends matter.
  void read_plain() {
    EdgeFeed feed(*table_.ids_, intake_, call_.context);
    const auto on_row = [&](const Datum* values, const bool* nulls) {
      feed.count_row();
      if (!nulls[0] && !nulls[1]) return feed.add(values[0], values[1]);
      if (!take_lone_id(values, nulls)) intake_.skip_row();
    };
    stream_rows(source_.select(selected_), on_row, nullptr, feed.held());
    feed.finish();
  }

  void read_in_slices() {
    allow_slices(
        [&source = source_, selected = selected_] { return source.is_repeatable(selected); });
    read_rows(
        [&](const RowSource::OnRow& on_row) { source_.scan_as_stored(selected_, on_row, stop_); });
    if (!intake_.wants_time_order()) return;
    intake_.restart();
    if (hooks_.store != nullptr) hooks_.store->clear();
    if (hooks_.restart) hooks_.restart();
    call_.context.begin_phase("reading rows in time order", 0);
    constexpr std::size_t kTime = 2;
    read_rows(
        [&](const RowSource::OnRow& on_row) { source_.scan_in_order(selected_, kTime, on_row); });
  }

  void read_shards(const ShardScan& shards) {
    allow_slices({});
    read_rows([&](const RowSource::OnRow& on_row) { shards.scan(on_row); });
  }

  void read_rows(const RowScan& scan) {
    EdgeFeed feed(*table_.ids_, intake_, call_.context);
    const RowSource::OnRow on_edge = [&](const Datum* values, const bool* nulls) {
      feed.count_row();
      const Taken taken = take(values, nulls);
      const int source = taken == Taken::kTurned ? 1 : 0;
      if (taken != Taken::kNo) feed.add(values[source], values[1 - source]);
    };
    if (lists_) {
      scan([&](const Datum* values, const bool* nulls) {
        if (hooks_.watch) hooks_.watch(values, nulls);
        lists_->spread(values, nulls, on_edge);
      });
    } else {
      scan(on_edge);
    }
    feed.finish();
  }

  // Passes on all of an edge's row but its ends.
  Taken take(const Datum* values, const bool* nulls) {
    if (take_lone_id(values, nulls)) return Taken::kNo;
    stop_ = intake_.wants_time_order();
    if (stop_) return Taken::kNo;
    if (hooks_.watch && !lists_) hooks_.watch(values, nulls);
    if (nulls[0] || nulls[1]) {
      intake_.skip_row();
      return Taken::kNo;
    }
    if (!intake_.takes_values()) return Taken::kYes;
    BookedValues& booked = table_.values_.booked();
    if (shows_ids_) {
      booked.source = bytes_of(values[0]);
      booked.target = bytes_of(values[1]);
    }
    const Taken taken = intake_.add_values(table_.values_.convert(values + 2, nulls + 2), booked);
    if (taken == Taken::kNo || hooks_.store == nullptr) return taken;
    if (lists_ && !lists_->claim_row()) {
      hooks_.store->repeat();
    } else {
      hooks_.store->keep(values + stored_from_, nulls + stored_from_);
    }
    return taken;
  }

  // Whether the row has just one end, and the question wants that as a vertex.
  bool take_lone_id(const Datum* values, const bool* nulls) {
    if (nulls[0] == nulls[1] || !lists_every_vertex_) return false;
    lone_ids_->add(values[nulls[0] ? 1 : 0]);
    return true;
  }

  void add_lone_ids() {
    if (lone_ids_ && lone_ids_->move_to(*table_.ids_)) intake_.note_empty_list();
  }

  // The intake keeps the functions for longer than this reader lasts.
  void allow_slices(std::function<bool()> can_read_again) {
    SliceHost host{temp_file_opener(), std::move(can_read_again)};
    if (hooks_.store != nullptr) host.on_round = std::bind_front(&RowStore::thin_out, hooks_.store);
    intake_.allow_slices(call_.analysis, std::move(host));
  }

  EdgeTable& table_;
  const ReadHooks& hooks_;
  SqlCall& call_ = *table_.call_;
  const RowSource& source_ = table_.source_;
  const EndColumns& ends_ = table_.ends_;
  Intake& intake_ = table_.intake_;
  std::vector<Selection> selected_;
  std::size_t stored_from_;
  bool lists_every_vertex_ = call_.analysis.lists_every_vertex();
  bool shows_ids_ = intake_.reads_payments() && is_spelt_in_bytes(ends_.type().type);
  bool stop_ = false;
  std::optional<LoneIds> lone_ids_;
  std::optional<ListRows> lists_;
};

void EdgeTable::read(const ReadHooks& hooks) {
  const std::optional<Oid> cost_relation = call_->arguments.relation("costs");
  const auto costs = cost_relation ? std::optional(CostTable(*cost_relation)) : std::nullopt;
  Reader reader(*this, hooks);
  hooks.scan ? reader.read_given(hooks.scan) : reader.read_source();
  if (costs) costs_ = costs->read(*ids_, call_->context);
  if (hooks.look_up) hooks.look_up();
  ids_->seal();
}

Input EdgeTable::finish() {
  Input input = intake_.finish(ids_->space(), values_.groups());
  input.costs = std::move(costs_);
  return input;
}

}  // namespace hccc::pg
