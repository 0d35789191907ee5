// Building a function's result.
#pragma once

#include <initializer_list>
#include <optional>

#include "ledger/decimal.hpp"
#include "postgres/ids/id_column.hpp"
#include "postgres/server/call.hpp"
#include "postgres/server/scratch_memory.hpp"

namespace hccc::pg {

// A result's column. Unset is NULL.
using Field = std::optional<Datum>;

inline Datum bigint(std::uint64_t value) {
  return Int64GetDatum(static_cast<int64>(value));
}

Field numeric_field(const std::optional<Decimal>& value);

// For a function that returns one row.
Datum single_row(FunctionCallInfo fcinfo, std::span<const Field> fields);
inline Datum single_row(FunctionCallInfo fcinfo, std::initializer_list<Field> fields) {
  return single_row(fcinfo, std::span(fields));
}

// For a function that returns a set. Rows beyond work_mem go to disk, and since all are made before
// the function returns, an abandoned cursor leaves nothing of the engine behind.
class ResultSet {
 public:
  explicit ResultSet(FunctionCallInfo fcinfo);

  // `make_row` returns an array of Fields. What it allocates from the server lasts for this row.
  template <class MakeRow>
  void add(MakeRow make_row) {
    scratch_.run([&] { store(make_row()); });
  }

 private:
  void store(std::span<const Field> fields);

  ReturnSetInfo* info_;
  // A lone column that is itself a row comes back as that row's fields.
  bool spread_ = false;
  ScratchMemory scratch_;
};

// For functions that have an overload for each id type: the type in `column`, or its element type.
// Sends a notice if id_type asks for another. sql/extension/20-evidence.sql says why it can.
Oid returned_id_type(FunctionCallInfo fcinfo, int column, const SqlCall& call);

// Gives input vertices back as values of the type that the caller wants.
class IdWriter {
 public:
  IdWriter(const IdColumn& ids, Oid wanted_type);

  Datum id(VertexId v) const { return cast_(ids_->datum(v)); }
  Datum array(std::span<const VertexId> vertices) const;

 private:
  const IdColumn* ids_;
  Oid type_;
  Cast cast_;
};

}  // namespace hccc::pg
