// Lets detection look at a source's values.
#pragma once

#include "columns/value_facts.hpp"
#include "postgres/input/row_source.hpp"

namespace hccc::pg {

// Refers to `rows`. Without `as_caller`, it reads no row and knows of no missing right.
ValueFacts value_facts(const RowSource& rows, bool as_caller);

}  // namespace hccc::pg
