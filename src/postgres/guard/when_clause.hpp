// A trigger's WHEN clause as a restriction. The rows that it spares the check are no edges, or the
// order of the writes would decide which rings get in.
#pragma once

#include "postgres/guard/stored_trigger.hpp"
#include "postgres/input/row_source.hpp"

namespace hccc::pg {

struct WhenClause {
  // The parts between its ANDs that only compare columns of NEW with constants or with each other.
  // Anything else could run the writer's code on rows that are hidden from it, or quote one in an
  // error, or is no property of a row.
  Restriction restriction;
  // Whether those are all its parts.
  bool is_whole = true;
};

WhenClause when_clause_of(const StoredTrigger& guard);

}  // namespace hccc::pg
