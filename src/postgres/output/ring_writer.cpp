#include <cstring>

#include "postgres/output/ring_writer.hpp"

extern "C" {
#include <utils/datum.h>
}

namespace hccc::pg {
namespace {

std::vector<std::string_view> hop_fields(const Ledger& ledger) {
  std::vector<std::string_view> names;
  if (ledger.has_keys()) names.emplace_back("key");
  if (ledger.has_times()) names.emplace_back("time");
  if (ledger.has_amounts()) names.emplace_back("amount");
  names.emplace_back("source");
  names.emplace_back("target");
  return names;
}

}  // namespace

RingWriter::RingWriter(const EdgeTable& table, Oid id_type)
    : table_(&table),
      ids_(table.ids(), id_type),
      to_text_(id_type),
      type_(id_type),
      json_(hop_fields(table.ledger())) {
  const Oid base_type = server([&] {
    get_typlenbyvalalign(type_, &length_, &by_value_, &alignment_);
    store_ = AllocSetContextCreate(CurrentMemoryContext, "hccc rings", ALLOCSET_DEFAULT_SIZES);
    return getBaseType(type_);
  });
  ids_are_numbers_ = value_kind(base_type) == ValueKind::kNumber && base_type != MONEYOID;
}

const RingWriter::KnownId& RingWriter::convert(VertexId v) {
  if (slots_.empty()) slots_ = Buffer<VertexId>(table_->ids().space().size());
  KnownId entry{ids_.id(v), {}};
  entry.json = json_scalar(to_text_(entry.id), ids_are_numbers_);
  const std::size_t json_size = entry.json.bytes.size();
  server([&] {
    if (length_ == -1) entry.id = PointerGetDatum(PG_DETOAST_DATUM(entry.id));
    MemoryContext outer = MemoryContextSwitchTo(store_);
    entry.id = datumCopy(entry.id, by_value_, length_);
    void* copy = std::memcpy(palloc(json_size), entry.json.bytes.data(), json_size);
    MemoryContextSwitchTo(outer);
    entry.json.bytes = {static_cast<char*>(copy), json_size};
    stored_bytes_ += GetMemoryChunkSpace(copy);
    if (!by_value_) stored_bytes_ += GetMemoryChunkSpace(DatumGetPointer(entry.id));
  });
  charge_.set(stored_bytes_);
  known_.push_back(entry);
  slots_[v] = static_cast<VertexId>(known_.size());
  service_interrupts();
  return known_.back();
}

Field RingWriter::array(const Ring& ring) {
  if (ring.vertices.empty()) return std::nullopt;
  elements_.clear();
  for (const VertexId v : ring.vertices) elements_.push_back(id(v));
  return server([&] {
    return PointerGetDatum(construct_array(elements_.data(), static_cast<int>(elements_.size()),
                                           type_, length_, by_value_, alignment_));
  });
}

Field RingWriter::hops(const Ring& ring) {
  const std::size_t length = ring.vertices.size();
  const Ledger* ledger = &table_->ledger();
  if (length == 0 || !ledger->shows_hops()) return std::nullopt;
  json_.begin(length);
  std::array<JsonScalar, 5> fields;
  for (std::size_t i = 0; i < length; ++i) {
    std::size_t count = 0;
    if (!ring.rows.empty()) {
      const RowValues row = ledger->values(ring.rows[i]);
      if (ledger->has_keys()) {
        fields[count++] =
            row.key ? json_scalar(*row.key, ledger->keys_are_numbers()) : JsonScalar();
      }
      if (row.time) fields[count++] = table_->values().time_json(*row.time);
      if (ledger->has_amounts()) {
        fields[count++] = row.amount ? json_scalar(row.amount->text(), true) : JsonScalar();
      }
      service_interrupts();
    }
    fields[count++] = known(ring.vertices[i]).json;
    fields[count++] = known(ring.vertices[i + 1 < length ? i + 1 : 0]).json;
    json_.add(std::span(fields).first(count));
  }
  return json_.finish();
}

}  // namespace hccc::pg
