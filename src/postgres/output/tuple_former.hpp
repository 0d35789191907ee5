// Forms the rows of a large result in one buffer, in a single pass. The server's heap_form_tuple
// takes two, and an allocation, which together cost more than finding a cycle.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/memory.hpp"

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// A result's column. Unset is NULL.
using Field = std::optional<Datum>;

class TupleFormer {
 public:
  explicit TupleFormer(TupleDesc shape);

  // Lasts until the next call. Null for rows that it leaves to the server: those with a toasted or
  // very long value or a C string, and those that do not fit the shape.
  HeapTuple form(std::span<const Field> fields);

 private:
  struct Column {
    int length;
    bool by_value;
    std::size_t alignment;
  };

  std::vector<Column> columns_;
  Buffer<char> bytes_;
  HeapTupleData tuple_{};
};

}  // namespace hccc::pg
