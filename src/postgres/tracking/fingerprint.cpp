#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>

#include "postgres/server/scratch_memory.hpp"
#include "postgres/tracking/fingerprint.hpp"

extern "C" {
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

UInt128 hash_of(const void* bytes, std::size_t size, std::uint64_t seed) {
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes, size, seed);
  return UInt128{hash.high64} << 64 | hash.low64;
}

bool bytes_tell_the_value(Oid type) {
  constexpr Oid kTypes[] = {BOOLOID,   INT2OID,  INT4OID,    INT8OID,      OIDOID,        FLOAT4OID,
                            FLOAT8OID, MONEYOID, NUMERICOID, TEXTOID,      VARCHAROID,    BPCHAROID,
                            BYTEAOID,  UUIDOID,  DATEOID,    TIMESTAMPOID, TIMESTAMPTZOID};
  return std::ranges::count(kTypes, type) > 0;
}

// These two call the server. The same text means something else in another type or collation, also
// where that is of a field, an element or a range's bounds.
// NOLINTBEGIN(misc-no-recursion): as deep as the type is nested, with the stack checked.
void describe_type(StringInfo text, Oid type, Oid collation) {
  check_stack_depth();
  type = getBaseType(type);
  appendStringInfo(text, "(%u %u", type, collation);
  const Oid range = type_is_multirange(type) ? get_multirange_range(type) : type;
  for (const Oid inner : {get_element_type(type), get_range_subtype(range)}) {
    if (inner != InvalidOid) describe_type(text, inner, InvalidOid);
  }
  if (get_typtype(type) == TYPTYPE_COMPOSITE) {
    TupleDesc fields = lookup_rowtype_tupdesc_copy(type, -1);
    for (int i = 0; i < fields->natts; ++i) {
      const FormData_pg_attribute* field = TupleDescAttr(fields, i);
      if (!field->attisdropped) describe_type(text, field->atttypid, field->attcollation);
    }
  }
  appendStringInfoChar(text, ')');
}

// False if a NULL stands for a row whose fields are still unknown.
bool describe_fields(StringInfo text, Datum value) {
  check_stack_depth();
  HeapTupleHeader row = DatumGetHeapTupleHeader(value);
  TupleDesc fields =
      lookup_rowtype_tupdesc_copy(HeapTupleHeaderGetTypeId(row), HeapTupleHeaderGetTypMod(row));
  for (int i = 0; i < fields->natts; ++i) {
    const FormData_pg_attribute* field = TupleDescAttr(fields, i);
    if (field->attisdropped) continue;
    describe_type(text, field->atttypid, field->attcollation);
    if (field->atttypid != RECORDOID) continue;
    bool is_null = false;
    const Datum inner = GetAttributeByNum(row, field->attnum, &is_null);
    if (is_null || !describe_fields(text, inner)) return false;
  }
  return true;
}
// NOLINTEND(misc-no-recursion)

}  // namespace

Fingerprint::Column::Column(Oid type) : awaits_fields(type == RECORDOID) {
  server([&] {
    if (bytes_tell_the_value(type)) return get_typlenbyval(type, &length, &by_value);
    Oid function = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(type, &function, &is_varlena);
    output = static_cast<FmgrInfo*>(palloc(sizeof(FmgrInfo)));
    fmgr_info(function, output);
  });
}

Fingerprint::Fingerprint(const std::string& definition, const EdgeTable& table) {
  std::string heading = definition;
  for (std::size_t i = 0; i < table.source().names().size(); ++i) {
    const ColumnType& type = table.source().type(i);
    heading += " " + std::to_string(type.modifier) + server([&] {
                 StringInfo text = makeStringInfo();
                 describe_type(text, type.type, type.collation);
                 return text->data;
               });
  }
  for (const Selection& selected : table.selection()) {
    heading += " " + std::to_string(selected.column);
    columns_.emplace_back(selected.cast_to != InvalidOid
                              ? selected.cast_to
                              : table.source().type(selected.column).type);
  }
  heading_ = hash_of(heading.data(), heading.size(), 0);
  seed_ = static_cast<std::uint64_t>(heading_);
  words_.resize(2 * columns_.size() + 1);
}

inline std::uint64_t* Fingerprint::put(const Column& column, Datum value,
                                       std::uint64_t* words) const {
  if (column.by_value) {
    *words = value;
    return words + 1;
  }
  const char* bytes = DatumGetPointer(value);
  std::size_t size = column.length;
  if (column.output != nullptr) {
    bytes = server([&] { return OutputFunctionCall(column.output, value); });
    size = strlen(bytes);
  } else if (column.length < 0) {
    if (VARATT_IS_COMPRESSED(bytes) || VARATT_IS_EXTERNAL(bytes))
      bytes = server([&] { return reinterpret_cast<char*>(PG_DETOAST_DATUM_PACKED(value)); });
    size = VARSIZE_ANY_EXHDR(bytes);
    bytes = VARDATA_ANY(bytes);
  }
  const UInt128 hash = hash_of(bytes, size, seed_);
  words[0] = static_cast<std::uint64_t>(hash);
  words[1] = static_cast<std::uint64_t>(hash >> 64);
  return words + 2;
}

void Fingerprint::note_fields(std::size_t column, Datum row) {
  StringInfo text = server(makeStringInfo);
  if (!server([&] { return describe_fields(text, row); })) return;
  columns_[column].awaits_fields = false;
  fields_ += hash_of(text->data, text->len, seed_ + column);
}

void Fingerprint::add_row(const Datum* values, const bool* nulls) {
  std::uint64_t* end = words_.data();
  std::uint64_t null_columns = 0;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (nulls[i]) {
      null_columns |= std::uint64_t{1} << i;
    } else {
      if (columns_[i].awaits_fields) note_fields(i, values[i]);
      end = put(columns_[i], values[i], end);
    }
  }
  if (null_columns != 0) {
    // Longer than any row without a NULL.
    std::fill(end, &words_.back(), 0);
    words_.back() = null_columns;
    end = &words_.back() + 1;
  }
  sum_ += hash_of(words_.data(), (end - words_.data()) * sizeof *end, seed_);
}

std::string Fingerprint::finish(const EdgeTable& table) {
  UInt128 parts[] = {heading_ + fields_, sum_, 0};
  const Column id(table.ids().type().type);
  ScratchMemory scratch;
  for (VertexId v = 0; v < table.costs().size(); ++v) {
    service_interrupts();
    if (table.costs()[v] == 1) continue;
    scratch.run([&] {
      std::uint64_t words[3] = {std::bit_cast<std::uint64_t>(table.costs()[v])};
      put(id, table.ids().datum(v), words + 1);
      parts[2] += hash_of(words, sizeof words, seed_);
    });
  }
  const UInt128 hash = hash_of(parts, sizeof parts, seed_);
  std::string digits(2 * sizeof hash, '0');
  hex_encode(reinterpret_cast<const char*>(&hash), sizeof hash, digits.data());
  return digits;
}

}  // namespace hccc::pg
