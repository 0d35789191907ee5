// Ids of type numeric. Most are whole numbers, and are kept as integers for as long as all are.
#pragma once

#include "postgres/ids/id_column.hpp"

namespace hccc::pg {

std::unique_ptr<IdColumn> make_numeric_id_column(ColumnType type, Context& context);

}  // namespace hccc::pg
