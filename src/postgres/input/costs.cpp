#include <cmath>

#include "api/cost_list.hpp"
#include "base/names.hpp"
#include "postgres/input/costs.hpp"
#include "postgres/input/row_values.hpp"

namespace hccc::pg {

CostTable::CostTable(Oid relation) : source_(RowSource::of_relation(relation)) {
  std::tie(vertex_column_, cost_column_) = choose_cost_columns(source_.names());
  const Oid type = source_.type(cost_column_).type;
  if (value_kind(type) != ValueKind::kNumber) {
    throw Error(sqlstate::kTypeMismatch, "costs must be numbers, not " + type_name(type),
                "Cast column " + in_quotes(source_.names()[cost_column_]) +
                    " to double precision in a view.");
  }
}

Vector<double> CostTable::read(const IdColumn& ids, Context& context) const {
  context.begin_phase("reading costs", 0);
  const Oid id_type = source_.type(vertex_column_).type;
  const IdLookup look_up(ids, id_type);
  const TextCast to_text(id_type);
  // Money has no cast to a float, but numeric has.
  const Oid read_as = source_.type(cost_column_).type == MONEYOID ? NUMERICOID : FLOAT8OID;
  const Cast to_float(read_as, FLOAT8OID, "");
  CostList costs(ids.space().size());
  source_.scan({{vertex_column_}, {cost_column_, read_as}}, [&](const Datum* values,
                                                                const bool* nulls) {
    if (nulls[0]) {
      throw Error(sqlstate::kNullNotAllowed, "a row of costs has a NULL vertex",
                  "Remove the row, or leave it out with a view.");
    }
    const auto cost = nulls[1] ? std::nullopt : std::optional(DatumGetFloat8(to_float(values[1])));
    costs.set(look_up(values[0]), cost, [&] { return std::string(to_text(values[0])); });
  });
  return costs.finish();
}

}  // namespace hccc::pg
