// Which column holds the unit of an amount.
#pragma once

#include <optional>

#include "columns/value_facts.hpp"

namespace hccc {

// Unset if the amount's name states its unit, or each such column belongs to another number.
std::optional<std::size_t> likely_currency(const SpareColumns& columns, std::size_t amount);

}  // namespace hccc
