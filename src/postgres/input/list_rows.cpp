#include "postgres/input/list_rows.hpp"

extern "C" {
#include <utils/arrayaccess.h>
}

namespace hccc::pg {

ColumnType element_type(const ColumnType& type) {
  return server([&] {
    ColumnType element = type;
    element.type = get_element_type(type.type);
    if (element.type == InvalidOid) return type;
    element.type = getBaseTypeAndTypmod(element.type, &element.modifier);
    return element;
  });
}

bool LoneIds::move_to(IdColumn& ids) {
  constexpr VertexId kBatch = 256;
  ScratchMemory scratch;
  const VertexId count = ids_->space().size();
  for (VertexId first = 0; first < count; first += kBatch) {
    scratch.run([&] {
      for (VertexId v = first; v < std::min(count, first + kBatch); ++v) {
        const Datum id = ids_->datum(v);
        ids.stage(id, id);
      }
      ids.intern_staged(unused_ends_);
    });
    context_->poll();
  }
  return count > 0;
}

ListRows::ListRows(std::size_t end, std::size_t width, const ColumnType& id_type, LoneIds& lone_ids)
    : end_(end), lone_ids_(&lone_ids), values_(width), nulls_(std::make_unique<bool[]>(width)) {
  server([&] {
    get_typlenbyvalalign(id_type.type, &element_.typlen, &element_.typbyval, &element_.typalign);
  });
}

void ListRows::spread(const Datum* values, const bool* nulls, const RowSource::OnRow& on_row) {
  is_claimed_ = false;
  if (nulls[end_]) return on_row(values, nulls);
  array_iter elements{};
  const int count = server([&] {
    AnyArrayType* array = DatumGetAnyArrayP(values[end_]);
    array_iter_setup(&elements, array);
    return ArrayGetNItems(AARR_NDIM(array), AARR_DIMS(array));
  });
  const std::size_t other = 1 - end_;
  if (count == 0 && !nulls[other]) return lone_ids_->add(values[other]);
  std::copy_n(values, values_.size(), values_.begin());
  std::copy_n(nulls, values_.size(), nulls_.get());
  nulls_[end_] = true;
  if (count == 0) on_row(values_.data(), nulls_.get());
  for (int i = 0; i < count; ++i) {
    values_[end_] = array_iter_next(&elements, &nulls_[end_], i, element_.typlen, element_.typbyval,
                                    element_.typalign);
    scratch_.run([&] { on_row(values_.data(), nulls_.get()); });
  }
}

}  // namespace hccc::pg
