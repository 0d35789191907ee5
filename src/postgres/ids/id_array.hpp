// An argument that is an array of ids.
#pragma once

#include "postgres/ids/id_column.hpp"
#include "postgres/server/arguments.hpp"

namespace hccc::pg {

class IdArray {
 public:
  // Throws if the array is NULL or holds a NULL.
  IdArray(const Arguments& arguments, const std::string& name);

  Oid element_type() const { return element_type_; }
  Datum operator[](std::size_t i) const { return elements_[i]; }
  // kNoVertex for each id that no edge has.
  Vector<VertexId> find_in(const IdColumn& ids) const;

 private:
  Oid element_type_ = InvalidOid;
  std::span<Datum> elements_;
};

}  // namespace hccc::pg
