// Ids of type numeric. Most are whole numbers, and are kept as integers for as long as all are.
#pragma once

#include "ledger/decimal.hpp"
#include "postgres/ids/id_column.hpp"

namespace hccc::pg {

// A numeric of up to 16 digits, without a call to the server. Unset for any other.
std::optional<Decimal> short_numeric(Datum value);

std::unique_ptr<IdColumn> make_numeric_id_column(ColumnType type, Context& context);

}  // namespace hccc::pg
