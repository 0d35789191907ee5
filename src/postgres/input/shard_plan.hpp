// The plan of a SELECT that appends scans of postgres_fdw tables, run with other SQL on the shards.
//
// Only the text that each foreign scan sends is replaced. So the executor checks the caller's
// rights, and postgres_fdw picks the user mapping, applies its rules for passwords, holds one
// snapshot on each shard for the whole transaction, and cancels the shards after an error.
#pragma once

#include <optional>

#include "postgres/input/row_source.hpp"

namespace hccc::pg {

struct ShardColumn {
  // On the shard.
  std::string name;
  // In the shard's SELECT, from 1.
  std::size_t place;
  // As the foreign table declares it.
  ColumnType type;
  AttrNumber attribute;
};

struct Shard {
  // Its number among the plan's parts, which include the local scans.
  std::size_t part;
  // The foreign table.
  std::string name;
  // The shard's own relation, as SQL.
  std::string relation;
  // What postgres_fdw would send, with all conditions that the shard can test.
  std::string select;
  std::size_t width;
  // Whether this server tests further conditions.
  bool is_filtered_here;
  // The watched ones.
  std::vector<ShardColumn> columns;
};

class ShardPlan {
 public:
  // The last `watched` columns of the statement are those that surveys can ask for. Unset unless
  // the plan only appends scans, gives the same rows each time, and takes those columns from its
  // shards as they are.
  static std::optional<ShardPlan> of(const Statement& statement, std::size_t watched);

  const std::vector<Shard>& shards() const { return shards_; }
  std::size_t part_count() const { return parts_.size(); }

  // The shards work at the same time in each of the following.
  using ShardSql = std::function<std::string(const Shard&)>;

  // By part, the text in the one row that `sql` gives there. Empty if there is none, or no SQL.
  std::vector<std::string> ask(const ShardSql& sql) const;

  // Passes on some watched columns of all local rows, and of the rows that `sql` gives for them.
  using OnPartRow = std::function<void(std::size_t part, const Datum* values, const bool* nulls)>;
  void survey(std::span<const std::size_t> columns, const ShardSql& sql,
              const OnPartRow& on_row) const;

  // Runs the statement, with `sql` in place of each shard's SELECT.
  void scan(const ShardSql& sql, const RowSource::OnRow& on_row) const;

 private:
  bool find_parts(Plan* plan);
  bool add_shard(std::size_t part);
  // A copy of the shard's scan. `attributes` take the columns of `sql`.
  ForeignScan* sending(const Shard& shard, const std::string& sql, List* attributes) const;
  // `top` is null, or the node that computes the statement's columns from those of the parts.
  void run(std::span<Plan* const> parts, const Plan* top, const RowSource::OnRow& on_row) const;

  std::string sql_;
  PlannedStmt* planned_ = nullptr;
  Plan* projection_ = nullptr;
  std::vector<Plan*> parts_;
  // By watched column, its position in each part's target list.
  std::vector<int> positions_;
  std::vector<Shard> shards_;
};

}  // namespace hccc::pg
