#include "postgres/ids/id_array.hpp"

#include "postgres/server/scratch_memory.hpp"

namespace hccc::pg {

IdArray::IdArray(const Arguments& arguments, const std::string& name) {
  const std::optional<Datum> given = arguments.datum(name);
  if (!given) {
    throw Error(sqlstate::kNullNotAllowed, name + " must not be NULL",
                "Build it with ARRAY(SELECT ...), which unlike array_agg gives an empty array for "
                "no rows.");
  }
  ArrayType* array = server([&] { return DatumGetArrayTypeP(*given); });
  if (server([&] { return array_contains_nulls(array); })) {
    throw Error(sqlstate::kNullNotAllowed, name + " must not contain NULL",
                "Remove them with array_remove(" + name + ", NULL).");
  }
  element_type_ = ARR_ELEMTYPE(array);
  elements_ = server([&] {
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    get_typlenbyvalalign(element_type_, &length, &by_value, &alignment);
    Datum* elements = nullptr;
    int count = 0;
    deconstruct_array(array, element_type_, length, by_value, alignment, &elements, nullptr,
                      &count);
    return std::span<Datum>(elements, count);
  });
}

Vector<VertexId> IdArray::find_in(const IdColumn& ids) const {
  const IdLookup look_up(ids, element_type_);
  ScratchMemory scratch;
  Vector<VertexId> vertices;
  vertices.reserve(elements_.size());
  for (const Datum id : elements_) {
    scratch.run([&] { vertices.push_back(look_up(id)); });
    service_interrupts();
  }
  return vertices;
}

}  // namespace hccc::pg
