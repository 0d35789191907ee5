// Reading a ledger whose shards keep back the rows that can be on no ring. src/slices/README.md has
// the steps, and says why no ring is lost.
#pragma once

#include "columns/edge_columns.hpp"
#include "postgres/input/shard_sql.hpp"
#include "postgres/server/call.hpp"

namespace hccc::pg {

class ShardScan {
 public:
  // Surveys the shards. Unset unless one of them has edges, and can safely leave out some.
  static std::optional<ShardScan> prepare(const RowSource& source, std::vector<Selection> selected,
                                          const IdColumns& ends, const RowRule& own_rule,
                                          SqlCall& call);

  // As RowSource::scan. Further columns follow the selected ones.
  void scan(const RowSource::OnRow& on_row) const;
  // Whether a shard that leaves out rows has an id that is both a source and a target.
  bool ends_overlap() const;

 private:
  ShardScan(ShardPlan plan, RuleColumns columns)
      : plan_(std::move(plan)), columns_(std::move(columns)), reduced_(plan_.part_count()) {}

  // Both are by part.
  std::vector<TimeSpan> survey_times(Oid type) const;
  enum class Groups { kNone, kItsOwn, kShared };
  std::vector<Groups> survey_groups(const RowSource& source, SqlCall& call) const;

  // Whether the surveys would be true of the rows as this server sees them.
  bool can_trust_surveys(Context& context) const;
  bool choose_reductions(const RowSource& source, const RowRule& rule, SqlCall& call);

  ShardPlan plan_;
  RuleColumns columns_;
  // By part: the SQL that takes the place of its own, if any.
  std::vector<std::string> reduced_;
};

}  // namespace hccc::pg
