// The user's own call with other id columns, for a hint.
#pragma once

#include "columns/edge_columns.hpp"
#include "postgres/server/call.hpp"

namespace hccc::pg {

// It keeps every argument that differs from its default, so that it can be pasted. Only a very long
// query, cover or row is left for the user to fill in.
std::string example_call(const SqlCall& call, const ColumnNames& source, const ColumnNames& target);

}  // namespace hccc::pg
