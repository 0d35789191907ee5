#include "postgres/output/tuple_former.hpp"

#include <cstring>

namespace hccc::pg {
namespace {

constexpr std::size_t kFormedBytes = 4096;
constexpr std::size_t kFormedColumns = 16;

}  // namespace

TupleFormer::TupleFormer(TupleDesc shape) : bytes_(2 * kFormedBytes) {
  for (int i = 0; i < shape->natts; ++i) {
    const FormData_pg_attribute* column = TupleDescAttr(shape, i);
    columns_.push_back({column->attlen, column->attbyval, att_align_nominal(1, column->attalign)});
  }
  tuple_.t_data = reinterpret_cast<HeapTupleHeader>(bytes_.data());
}

HeapTuple TupleFormer::form(std::span<const Field> fields) {
  if (fields.size() != columns_.size() || fields.size() > kFormedColumns) return nullptr;
  unsigned present = 0;
  for (std::size_t i = 0; i < fields.size(); ++i) present |= (fields[i] ? 1U : 0U) << i;
  const bool has_nulls = present != (1U << fields.size()) - 1;
  const std::size_t start =
      MAXALIGN(SizeofHeapTupleHeader + (has_nulls ? BITMAPLEN(fields.size()) : 0));
  char* const bytes = bytes_.data();
  bytes[SizeofHeapTupleHeader] = static_cast<char>(has_nulls ? present : 0);
  bytes[SizeofHeapTupleHeader + 1] = static_cast<char>(present >> 8);
  std::uint16_t flags = has_nulls ? HEAP_HASNULL : 0;

  std::size_t end = start;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    if (!field) continue;
    const Column column = columns_[i];
    // A reader tells padding from a short length by its zeros.
    std::memset(bytes + end, 0, MAXIMUM_ALIGNOF);
    end = TYPEALIGN(column.alignment, end);
    auto length = static_cast<std::size_t>(column.length);
    if (column.by_value) {
      store_att_byval(bytes + end, *field, column.length);
    } else {
      if (column.length < 0) {
        if (column.length != -1 || VARATT_IS_EXTENDED(DatumGetPointer(*field))) return nullptr;
        length = VARSIZE(DatumGetPointer(*field));
        flags |= HEAP_HASVARWIDTH;
      }
      if (end + length > kFormedBytes) return nullptr;
      std::memcpy(bytes + end, DatumGetPointer(*field), length);
    }
    end += length;
  }
  tuple_.t_len = static_cast<uint32>(end);
  tuple_.t_data->t_infomask = flags;
  tuple_.t_data->t_infomask2 = static_cast<uint16>(fields.size());
  tuple_.t_data->t_hoff = static_cast<uint8>(start);
  return &tuple_;
}

}  // namespace hccc::pg
