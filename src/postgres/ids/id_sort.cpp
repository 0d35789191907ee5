#include "postgres/ids/id_sort.hpp"

extern "C" {
#include <catalog/pg_collation.h>
#include <executor/tuptable.h>
#include <utils/tuplesort.h>
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

// What the sort takes for each id besides its bytes.
constexpr std::size_t kSortBytesPerId = 96;

// The id, or each field of a row, and then the vertex. These functions run inside server().
struct SortColumns {
  TupleDesc shape = nullptr;
  int key_count = 0;
  AttrNumber* numbers = nullptr;
  Oid* operators = nullptr;
  Oid* collations = nullptr;

  explicit SortColumns(int most_keys)
      : shape(CreateTemplateTupleDesc(most_keys + 1)),
        numbers(static_cast<AttrNumber*>(palloc(most_keys * sizeof(AttrNumber)))),
        operators(static_cast<Oid*>(palloc(most_keys * sizeof(Oid)))),
        collations(static_cast<Oid*>(palloc(most_keys * sizeof(Oid)))) {}

  bool add_key(Oid type, Oid collation) {
    const auto number = static_cast<AttrNumber>(key_count + 1);
    TupleDescInitEntry(shape, number, nullptr, type, -1, 0);
    numbers[key_count] = number;
    collations[key_count] = collation;
    operators[key_count] = lookup_type_cache(type, TYPECACHE_LT_OPR)->lt_opr;
    return operators[key_count++] != InvalidOid;
  }
};

// Two row types with the same fields can differ in their dropped columns, so each row is read by
// its own.
class FieldReader {
 public:
  TupleDesc shape_of(Datum row) {
    const ColumnType kind = row_type(row);
    if (shape_ == nullptr || shape_->tdtypeid != kind.type || shape_->tdtypmod != kind.modifier) {
      if (shape_ != nullptr) FreeTupleDesc(shape_);
      shape_ = lookup_rowtype_tupdesc_copy(kind.type, kind.modifier);
    }
    return shape_;
  }
  int field_count(Datum row) {
    TupleDesc shape = shape_of(row);
    int count = 0;
    for (int i = 0; i < shape->natts; ++i) count += TupleDescAttr(shape, i)->attisdropped ? 0 : 1;
    return count;
  }
  void read(Datum row, Datum* values, bool* nulls) {
    TupleDesc shape = shape_of(row);
    HeapTupleData tuple{};
    tuple.t_data = reinterpret_cast<HeapTupleHeader>(DatumGetPointer(row));
    tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
    for (int i = 0; i < shape->natts; ++i) {
      if (!TupleDescAttr(shape, i)->attisdropped)
        *values++ = heap_getattr(&tuple, i + 1, shape, nulls++);
    }
  }

 private:
  TupleDesc shape_ = nullptr;
};

bool run_sort(std::span<VertexId> vertices, std::span<const Datum> ids, ColumnType type,
              FieldOrder order, int memory_kb) {
  const bool is_row = type_is_rowtype(type.type);
  FieldReader fields;
  const int key_count = is_row ? fields.field_count(ids[0]) : 1;
  if (key_count == 0 || key_count >= MaxTupleAttributeNumber) return false;
  SortColumns columns(key_count);
  if (is_row) {
    TupleDesc row = fields.shape_of(ids[0]);
    for (int i = 0; i < row->natts; ++i) {
      const FormData_pg_attribute* field = TupleDescAttr(row, i);
      if (field->attisdropped) continue;
      Oid collation = field->attcollation;
      if (order == FieldOrder::kBytes && collation != InvalidOid &&
          get_collation_isdeterministic(collation)) {
        collation = C_COLLATION_OID;
      }
      if (!columns.add_key(field->atttypid, collation)) return false;
    }
  } else if (!columns.add_key(type.type, type.collation)) {
    return false;
  }
  TupleDescInitEntry(columns.shape, static_cast<AttrNumber>(key_count + 1), nullptr, INT4OID, -1,
                     0);

  auto* nulls_first = static_cast<bool*>(palloc0(key_count * sizeof(bool)));
  Tuplesortstate* sort =
      tuplesort_begin_heap(columns.shape, key_count, columns.numbers, columns.operators,
                           columns.collations, nulls_first, memory_kb, nullptr, TUPLESORT_NONE);
  TupleTableSlot* input = MakeSingleTupleTableSlot(columns.shape, &TTSOpsVirtual);
  for (const VertexId v : vertices) {
    CHECK_FOR_INTERRUPTS();
    ExecClearTuple(input);
    input->tts_values[0] = ids[v];
    input->tts_isnull[0] = input->tts_isnull[key_count] = false;
    if (is_row) fields.read(ids[v], input->tts_values, input->tts_isnull);
    input->tts_values[key_count] = UInt32GetDatum(v);
    tuplesort_puttupleslot(sort, ExecStoreVirtualTuple(input));
  }
  tuplesort_performsort(sort);
  TupleTableSlot* output = MakeSingleTupleTableSlot(columns.shape, &TTSOpsMinimalTuple);
  for (VertexId& v : vertices) {
    CHECK_FOR_INTERRUPTS();
    bool is_null = false;
    tuplesort_gettupleslot(sort, true, false, output, nullptr);
    v = DatumGetUInt32(slot_getattr(output, key_count + 1, &is_null));
  }
  tuplesort_end(sort);
  return true;
}

}  // namespace

bool sort_ids(std::span<VertexId> vertices, std::span<const Datum> ids, ColumnType type,
              FieldOrder order, std::size_t mean_bytes) {
  if (vertices.size() < 2) return true;
  // What does not fit goes to temporary files.
  const std::size_t bytes =
      std::min(vertices.size() * (kSortBytesPerId + mean_bytes), memory_available() / 2);
  MemoryCharge charge;
  charge.set(bytes);
  return server([&] {
    MemoryContext memory =
        AllocSetContextCreate(CurrentMemoryContext, "hccc sort", ALLOCSET_SMALL_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(memory);
    const bool sorted = run_sort(vertices, ids, type, order, static_cast<int>(bytes / 1024 + 64));
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(memory);
    return sorted;
  });
}

}  // namespace hccc::pg
