#include <array>

#include "postgres/output/results.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/tuplestore.h>
}

namespace hccc::pg {
namespace {

struct Row {
  Row(std::span<const Field> fields, TupleDesc shape) {
    if (shape == nullptr || std::ssize(fields) != shape->natts) {
      throw Error(sqlstate::kTypeMismatch,
                  "the function's SQL definition does not match the library",
                  "Run ALTER EXTENSION hccc UPDATE.");
    }
    for (std::size_t i = 0; i < fields.size(); ++i) {
      values.at(i) = fields[i].value_or(0);
      nulls[i] = !fields[i];
    }
  }
  // Not zeroed, which would take longer than to fill them.
  std::array<Datum, 16> values;
  std::array<bool, 16> nulls;
};

}  // namespace

Field numeric_field(const std::optional<Decimal>& value) {
  return value ? Field(numeric_datum(*value)) : std::nullopt;
}

Datum single_row(FunctionCallInfo fcinfo, std::span<const Field> fields) {
  TupleDesc shape = nullptr;
  server([&] { get_call_result_type(fcinfo, nullptr, &shape); });
  Row row(fields, shape);
  return server([&] {
    return HeapTupleGetDatum(
        heap_form_tuple(BlessTupleDesc(shape), row.values.data(), row.nulls.data()));
  });
}

ResultSet::ResultSet(FunctionCallInfo fcinfo)
    : info_(reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)) {
  server([&] {
    const Oid type = get_fn_expr_rettype(fcinfo->flinfo);
    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC | MAT_SRF_BLESS);
    spread_ = get_func_rettype(fcinfo->flinfo->fn_oid) != RECORDOID && type_is_rowtype(type);
  });
}

void ResultSet::store(std::span<const Field> fields) {
  if (spread_) {
    server([&] {
      HeapTupleData tuple{};
      tuple.t_data = DatumGetHeapTupleHeader(fields[0].value());
      tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
      tuplestore_puttuple(info_->setResult, &tuple);
    });
  } else {
    Row row(fields, info_->setDesc);
    server([&] {
      tuplestore_putvalues(info_->setResult, info_->setDesc, row.values.data(), row.nulls.data());
    });
  }
  service_interrupts();
}

Oid returned_id_type(FunctionCallInfo fcinfo, int column, const SqlCall& call) {
  const Oid returned = server([&] {
    TupleDesc shape = nullptr;
    get_call_result_type(fcinfo, nullptr, &shape);
    const Oid type = TupleDescAttr(shape, column)->atttypid;
    return type_is_array(type) ? get_element_type(type) : type;
  });
  const Oid wanted = call.arguments.type("id_type");
  if (wanted != returned) {
    call.context.notice(
        {notice_kind::kIdType,
         call.arguments.function_name() + " returns these ids as text, not as " + type_name(wanted),
         "Cast the result. For integer, numeric or uuid ids, pass both edges and k (edges may be "
         "NULL), and all other arguments by name."});
  }
  return returned;
}

IdWriter::IdWriter(const IdColumn& ids, Oid wanted_type)
    : ids_(&ids),
      type_(wanted_type),
      cast_(ids.type().type, wanted_type,
            "Ask for the ids as text or in their own type, as in id_type => NULL::text.") {
  if (wanted_type == RECORDOID) {
    throw Error(sqlstate::kCannotCoerce, "cannot return ids as rows of no declared type",
                "Use a composite type or text, as in id_type => NULL::text.");
  }
}

Datum IdWriter::array(std::span<const VertexId> vertices) const {
  Vector<Datum> elements;
  elements.reserve(vertices.size());
  for (const VertexId v : vertices) elements.push_back(id(v));
  return array_datum(elements, type_);
}

}  // namespace hccc::pg
