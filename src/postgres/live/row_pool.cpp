#include "postgres/live/row_pool.hpp"

#include "postgres/server/options.hpp"
#include "postgres/server/scratch_memory.hpp"

extern "C" {
#include <utils/datum.h>
}

namespace hccc::pg {

RowPool::RowPool(const EdgeTable& table, const RowShape& shape, Context& context)
    : shape_(&shape), context_(&context), id_type_(table.ends().type()), store_(server([] {
        return AllocSetContextCreate(CurrentMemoryContext, "hccc rows", ALLOCSET_DEFAULT_SIZES);
      })) {
  clear();
  for (const Selection& value : table.values().selection()) {
    Storage& storage = storage_.emplace_back();
    server([&] { get_typlenbyval(value.cast_to, &storage.length, &storage.by_value); });
  }
}

Datum RowPool::keep(Datum value, Storage storage) {
  if (storage.by_value) return value;
  const Datum copy = server([&] {
    MemoryContext outer = MemoryContextSwitchTo(store_);
    const Datum made = datumCopy(value, false, storage.length);
    MemoryContextSwitchTo(outer);
    return made;
  });
  charge_.set(stored_bytes_ += GetMemoryChunkSpace(DatumGetPointer(copy)));
  return copy;
}

bool RowPool::add(const RowView& stored) {
  constexpr std::size_t kStagedBytes = std::size_t{64} << 10;
  const RowView row = shape_->edge_row(stored);
  if (row.nulls[0] || row.nulls[1]) return false;
  for (std::size_t i = 0; i < storage_.size(); ++i) {
    nulls_.push_back(row.nulls[2 + i]);
    values_.push_back(row.nulls[2 + i] ? 0 : keep(row.values[2 + i], storage_[i]));
  }
  if (stored.pending_writer != InvalidTransactionId)
    pending_writers_.emplace_back(added_, stored.pending_writer);
  ++added_;
  if (ids_->stage(row.values[0], row.values[1]) >= kStagedBytes) settle();
  return true;
}

void RowPool::settle() {
  ids_->intern_staged(new_ends_);
  if (ends_.size() / 2 + new_ends_.size() > kMaxVertices) {
    throw Error(sqlstate::kProgramLimit, "too many rows would have to be kept",
                "Create indexes on the source and the target, or lower k.");
  }
  ends_.insert(ends_.end(), new_ends_.begin(), new_ends_.end());
  context_->poll();
}

void RowPool::truncate(RowNumber count) {
  added_ = count;
  std::erase_if(pending_writers_, [&](const auto& entry) { return entry.first >= count; });
  ends_.resize(2 * std::size_t{count});
  values_.resize(count * storage_.size());
  nulls_.resize(values_.size());
}

void RowPool::clear() {
  truncate(0);
  ids_.reset();
  ends_ = Vector<VertexId>();
  new_ends_ = Vector<VertexId>();
  values_ = Vector<Datum>();
  nulls_ = Vector<bool>();
  charge_.set(stored_bytes_ = 0);
  server([&] { MemoryContextReset(store_); });
  MemoryContext outer = MemoryContextSwitchTo(store_);
  ids_ = make_id_column(id_type_, *context_);
  MemoryContextSwitchTo(outer);
}

Vector<VertexId> RowPool::vertices_of(const StringList& ids) {
  if (ids.size() == 0) return {};
  ScratchMemory scratch;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    scratch.run([&] {
      if (const auto id = shape_->parse_id(std::string(ids[i]).c_str())) ids_->stage(*id, *id);
    });
    service_interrupts();
  }
  ids_->intern_staged(new_ends_);
  Vector<VertexId> vertices;
  for (std::size_t i = 0; i < new_ends_.size(); i += 2) vertices.push_back(new_ends_[i]);
  return vertices;
}

TransactionId RowPool::pending_writer(std::span<const RowNumber> rows) const {
  for (const RowNumber row : rows) {
    const auto found = std::ranges::lower_bound(pending_writers_, std::pair(row, TransactionId{}));
    if (found != pending_writers_.end() && found->first == row) return found->second;
  }
  return InvalidTransactionId;
}

void RowPool::copy_values(RowNumber row, Datum* values, bool* nulls) const {
  for (std::size_t i = 0, at = row * storage_.size(); i < storage_.size(); ++i, ++at) {
    values[i] = values_[at];
    nulls[i] = nulls_[at];
  }
}

Input RowPool::input(Vector<RowNumber>& rows, const Analysis& analysis, Context& context) const {
  // Groups are numbered by `columns`, which the input no longer needs once it is made.
  ValueColumns columns(shape_->source(), analysis.options, context);
  Intake intake(
      analysis, columns.kinds(),
      [](const std::string& window) { return read_interval("window", window); }, context);
  columns.select_for(intake);
  const RowBuffer buffer(storage_.size());
  ScratchMemory scratch;
  Meter meter(context);
  Vector<VertexId> ends;
  std::size_t kept = 0;
  for (const RowNumber row : rows) {
    meter.add(16);
    copy_values(row, buffer.values, buffer.nulls);
    scratch.run([&] {
      const RowValues values = columns.convert(buffer.values, buffer.nulls);
      if (intake.add_values(values, columns.booked()) == Taken::kNo) return;
      ends.insert(ends.end(), {edge(row).source, edge(row).target});
      rows[kept++] = row;
    });
  }
  rows.resize(kept);
  intake.add_ends(ends);
  return intake.finish(ids_->space(), columns.groups());
}

RowScan RowPool::scan(std::span<const RowNumber> rows) const {
  return [this, rows](const RowSource::OnRow& on_row) {
    const RowBuffer buffer(2 + storage_.size());
    ScratchMemory scratch;
    for (const RowNumber row : rows) {
      scratch.run([&] {
        buffer.values[0] = ids_->datum(edge(row).source);
        buffer.values[1] = ids_->datum(edge(row).target);
        copy_values(row, buffer.values + 2, buffer.nulls + 2);
        on_row(buffer.values, buffer.nulls);
      });
    }
  };
}

bool fits_in_memory(const std::function<void()>& body, const std::function<bool()>& has_other_way) {
  MemoryContext outer = CurrentMemoryContext;
  try {
    body();
    return true;
  } catch (const Error& error) {
    if (std::string_view(error.code()) != sqlstate::kOutOfMemory) throw;
    MemoryContextSwitchTo(outer);
    if (has_other_way && !has_other_way()) throw;
    return false;
  }
}

}  // namespace hccc::pg
