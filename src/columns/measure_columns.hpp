// Which columns could hold a row's time or its amount, by their names and kinds.
#pragma once

#include "columns/edge_columns.hpp"

namespace hccc {

// Hosts give dates and timestamps to the engine as seconds, from an epoch of their choice.
enum class ValueKind { kNumber, kDate, kTimestamp, kOther };

using KindOfColumn = std::function<ValueKind(std::size_t column)>;

// Both give the likeliest first, and of equally likely ones the leftmost.
std::vector<std::size_t> likely_times(const ColumnFacts& facts, const KindOfColumn& kind_of);
std::vector<std::size_t> likely_amounts(const ColumnFacts& facts, const KindOfColumn& kind_of);
// Drops the columns before the first that has values. If none has, all stay.
void pass_over_empty(const ColumnFacts& facts, std::vector<std::size_t>& likeliest_first);

}  // namespace hccc
