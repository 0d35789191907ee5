// The statements that a coordinator sends to a shard. postgres_fdw runs them with a search path of
// pg_catalog alone.
#pragma once

#include "api/analysis.hpp"
#include "api/shard_rule.hpp"
#include "postgres/input/shard_plan.hpp"

namespace hccc::pg {

// The columns that decide what a ring is, as numbers of a shard's watched columns. Each is empty if
// the rule does not use it.
struct RuleColumns {
  std::vector<std::size_t> source;
  std::vector<std::size_t> target;
  std::vector<std::size_t> time;
  std::vector<std::size_t> amount;
  std::vector<std::size_t> per;
};

// Types of one family have the same values, equality and order on every server. Invalid for a type
// of which that is not known.
Oid type_family(const ColumnType& type);

// These are for ShardPlan::ask.

// The schema of hccc_shard_rows, if the user there may call it.
std::string function_schema_sql();
// Why the shard's view of its rows may differ from the coordinator's, as a clause. No row if it
// cannot.
std::string obstacle_sql(const Shard& shard);
// A row if some id is both a source and a target.
std::string overlap_sql(const Shard& shard, const RuleColumns& columns);

// These are for ShardPlan::survey, and leave out rows with a NULL in a watched column.

// The first and the last time.
std::string span_sql(const Shard& shard, const RuleColumns& columns);
// Each value of `per`.
std::string groups_sql(const Shard& shard, const RuleColumns& columns);

// The shard's SELECT, without the rows in `interior` that are on no ring under `rule`.
std::string reduced_sql(const Shard& shard, const std::string& schema, const RuleColumns& columns,
                        const Analysis& analysis, const RowRule& rule, const Interior& interior);

}  // namespace hccc::pg
