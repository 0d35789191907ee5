#include <array>
#include <cstring>

#include "postgres/output/ring_writer.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/datum.h>
#include <utils/json.h>
}

namespace hccc::pg {
namespace {

// This much of any element can be read, so that a short one is copied without a call or a branch on
// its length.
constexpr std::size_t kShortElement = 16;

std::vector<std::string_view> hop_fields(const Ledger& ledger, bool is_lead) {
  std::vector<std::string_view> names;
  if (ledger.has_keys()) names.emplace_back("key");
  if (is_lead) names.emplace_back("lap");
  if (ledger.has_times()) names.emplace_back("time");
  if (ledger.has_amounts()) names.emplace_back("amount");
  names.emplace_back("source");
  names.emplace_back("target");
  if (is_lead && ledger.has_currencies()) names.emplace_back("currency");
  return names;
}

// Spelt as to_jsonb would, in the current memory context.
JsonScalar time_json(const Decimal& time, Oid type) {
  if (value_kind(type) == ValueKind::kNumber) return json_scalar(time.text(), true);
  const Datum moment = moment_datum(time, type);
  return {JsonScalar::kString,
          server([&] { return JsonEncodeDateTime(nullptr, moment, type, nullptr); })};
}

[[noreturn]] void refuse_long_cycle() {
  throw Error(sqlstate::kProgramLimit, "a cycle is too large for an array",
              "Lower k, or use shorter ids.");
}

}  // namespace

RingWriter::RingWriter(const EdgeTable& table, Oid id_type)
    : table_(&table),
      ids_(table.ids(), id_type),
      to_text_(id_type),
      type_(id_type),
      json_(hop_fields(table.ledger(), false)) {
  const Oid base_type = server([&] {
    get_typlenbyvalalign(type_, &length_, &by_value_, &alignment_);
    store_ = AllocSetContextCreate(CurrentMemoryContext, "hccc rings", ALLOCSET_DEFAULT_SIZES);
    return getBaseType(type_);
  });
  ids_are_numbers_ = value_kind(base_type) == ValueKind::kNumber && base_type != MONEYOID;
}

std::string_view RingWriter::keep(std::string_view bytes, std::size_t padded_size) {
  void* copy = server([&] { return MemoryContextAllocZero(store_, padded_size); });
  bytes.copy(static_cast<char*>(copy), bytes.size());
  stored_bytes_ += GetMemoryChunkSpace(copy);
  return {static_cast<char*>(copy), padded_size};
}

const RingWriter::KnownId& RingWriter::convert(VertexId v) {
  if (slots_.empty()) slots_ = Buffer<VertexId>(table_->ids().space().size());
  KnownId entry{ids_.id(v), {}, {}};
  if (table_->ledger().shows_hops()) {
    entry.json = json_scalar(to_text_(entry.id), ids_are_numbers_);
    entry.json.bytes = keep(entry.json.bytes, entry.json.bytes.size());
  }
  alignas(Datum) std::array<char, sizeof(Datum)> value{};
  const std::string_view image = server([&]() -> std::string_view {
    if (length_ == -1) entry.id = PointerGetDatum(PG_DETOAST_DATUM(entry.id));
    if (by_value_) store_att_byval(value.data(), entry.id, length_);
    return {by_value_ ? value.data() : DatumGetPointer(entry.id),
            datumGetSize(entry.id, by_value_, length_)};
  });
  const std::size_t padded_size = att_align_nominal(image.size(), alignment_);
  entry.element = keep(image, std::max(padded_size, kShortElement)).substr(0, padded_size);
  if (!by_value_) entry.id = PointerGetDatum(entry.element.data());
  charge_.set(stored_bytes_);
  known_.push_back(entry);
  slots_[v] = static_cast<VertexId>(known_.size());
  service_interrupts();
  return known_.back();
}

Datum RingWriter::make_array(const Ring& ring) {
  std::size_t size = ARR_OVERHEAD_NONULLS(1);
  for (const VertexId v : ring.vertices) {
    const std::string_view element = known(v).element;
    if (size + element.size() > MaxAllocSize) refuse_long_cycle();
    array_.grow_to(size + element.size() + kShortElement);
    std::memcpy(array_.data() + size, element.data(), kShortElement);
    if (element.size() > kShortElement) element.copy(array_.data() + size, element.size());
    size += element.size();
  }
  auto* array = reinterpret_cast<ArrayType*>(array_.data());
  SET_VARSIZE(array, size);
  array->ndim = 1;
  array->dataoffset = 0;
  array->elemtype = type_;
  ARR_DIMS(array)[0] = static_cast<int>(ring.vertices.size());
  ARR_LBOUND(array)[0] = 1;
  return PointerGetDatum(array);
}

void RingWriter::add_hop(RowNumber number, const JsonScalar& source, const JsonScalar& target,
                         const JsonScalar* lap, HopsJson& json) {
  const Ledger& ledger = table_->ledger();
  const RowValues row = ledger.values(number);
  std::array<JsonScalar, 7> fields;
  std::size_t count = 0;
  if (ledger.has_keys()) {
    fields[count++] = row.key ? json_scalar(*row.key, ledger.keys_are_numbers()) : JsonScalar();
  }
  if (lap != nullptr) fields[count++] = *lap;
  if (ledger.has_times()) {
    fields[count++] = row.time ? time_json(*row.time, table_->values().time_type()) : JsonScalar();
  }
  if (ledger.has_amounts()) {
    fields[count++] = row.amount ? json_scalar(row.amount->text(), true) : JsonScalar();
  }
  fields[count++] = source;
  fields[count++] = target;
  if (lap != nullptr && ledger.has_currencies()) {
    const std::string_view name = row.amount ? ledger.currency_name(row.currency) : "";
    fields[count++] = name.empty() ? JsonScalar() : JsonScalar{JsonScalar::kString, name};
  }
  json.add(std::span(fields).first(count));
  service_interrupts();
}

Datum RingWriter::make_hops(const Ring& ring) {
  // Ids come first, since converting one may move the others.
  for (const VertexId v : ring.vertices) known(v);
  const std::size_t length = ring.vertices.size();
  const auto json = [&](std::size_t i) -> const JsonScalar& {
    return known_[slots_[ring.vertices[i < length ? i : 0]] - 1].json;
  };
  json_.begin(length);
  for (std::size_t i = 0; i < length; ++i) {
    if (ring.rows.empty()) {
      json_.add(std::array{json(i), json(i + 1)});
    } else {
      add_hop(ring.rows[i], json(i), json(i + 1), nullptr, json_);
    }
  }
  return json_.finish();
}

Datum RingWriter::make_hops(const Lead& lead) {
  HopsJson& json =
      lead_json_ ? *lead_json_ : lead_json_.emplace(hop_fields(table_->ledger(), true));
  json.begin(lead.row_count());
  for (std::size_t i = 0; i < lead.laps.size(); ++i) {
    const JsonScalar lap = json_scalar(std::to_string(i + 1), true);
    for (const RowNumber row : lead.laps[i].rows) {
      const Edge edge = table_->ledger().edge(row);
      // A copy, since converting one id may move the others.
      const JsonScalar source = known(edge.source).json;
      add_hop(row, source, known(edge.target).json, &lap, json);
    }
  }
  return json.finish();
}

}  // namespace hccc::pg
