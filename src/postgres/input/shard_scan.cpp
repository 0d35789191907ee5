#include <algorithm>

#include "base/names.hpp"
#include "postgres/input/row_values.hpp"
#include "postgres/input/shard_scan.hpp"
#include "postgres/server/datums.hpp"

namespace hccc::pg {
namespace {

// In seconds, and well within what an interval can hold.
constexpr std::int64_t kLongestShardWindow = 1'000'000'000'000;

void notify_unreduced(const Shard& shard, const std::string& reason, const char* hint,
                      Context& context) {
  context.notice({notice_kind::kUnreducedShard,
                  "reading every row of shard " + in_quotes(shard.name) + ", which " + reason,
                  hint});
}

// Whether a shard with these types would find the rings that this server finds.
bool are_portable(const std::vector<ColumnType>& types, const RuleColumns& columns,
                  const RowRule& rule) {
  for (std::size_t i = 0; i < columns.source.size(); ++i) {
    // Comparing two families, such as a date and a timestamp, can depend on settings.
    const Oid family = type_family(types[columns.source[i]]);
    if (family != type_family(types[columns.target[i]]) || family == ANYENUMOID) return false;
  }
  if (rule.window && value_kind(types[columns.time[0]].type) != ValueKind::kNumber &&
      compare(*rule.window, Decimal(kLongestShardWindow)) > 0) {
    return false;
  }
  return std::ranges::none_of(
      types, [](const ColumnType& type) { return type_family(type) == InvalidOid; });
}

}  // namespace

std::optional<ShardScan> ShardScan::prepare(const RowSource& source,
                                            std::vector<Selection> selected, const IdColumns& ends,
                                            const RowRule& own_rule, SqlCall& call) {
  if (!can_reduce_on_shards(call.analysis)) return std::nullopt;
  const RowRule rule = rule_for_shards(own_rule, call.analysis.options);
  RuleColumns columns;
  std::vector<ColumnType> types;
  const auto watch = [&](std::size_t column, std::vector<std::size_t>& role) {
    role.push_back(types.size());
    types.push_back(source.type(column));
    selected.push_back({column});
  };
  const auto watch_option = [&](const char* option, std::vector<std::size_t>& role) {
    for (const std::string& name : call.analysis.options.list(option))
      watch(find_column(source.names(), name), role);
  };
  for (const std::size_t column : ends.source) watch(column, columns.source);
  for (const std::size_t column : ends.target) watch(column, columns.target);
  watch_option("time", columns.time);
  if (rule.tolerance) watch_option("amount", columns.amount);
  watch_option("per", columns.per);
  if (!are_portable(types, columns, rule)) return std::nullopt;

  std::optional<ShardPlan> plan = ShardPlan::of(source.select(selected), types.size());
  if (!plan) return std::nullopt;
  ShardScan scan(std::move(*plan), std::move(columns));
  if (!scan.choose_reductions(source, rule, call)) return std::nullopt;
  return scan;
}

bool ShardScan::can_trust_surveys(Context& context) const {
  constexpr const char* kHint = "The rings are the same, but no shard can keep back any row.";
  // A survey would also tell of rows that a policy hides from the caller.
  const auto filtered = std::ranges::find_if(plan_.shards(), &Shard::is_filtered_here);
  if (filtered != plan_.shards().end()) {
    notify_unreduced(*filtered, "has a condition that postgres_fdw cannot send", kHint, context);
    return false;
  }
  const std::vector<std::string> obstacles = plan_.ask(obstacle_sql);
  const auto hindered = std::ranges::find_if(
      plan_.shards(), [&](const Shard& shard) { return !obstacles[shard.part].empty(); });
  if (hindered == plan_.shards().end()) return true;
  notify_unreduced(*hindered, obstacles[hindered->part], kHint, context);
  return false;
}

std::vector<TimeSpan> ShardScan::survey_times(Oid type) const {
  std::vector<TimeSpan> spans(plan_.part_count());
  plan_.survey(
      columns_.time, [&](const Shard& shard) { return span_sql(shard, columns_); },
      [&](std::size_t part, const Datum* values, const bool* nulls) {
        if (!nulls[0]) spans[part].include(to_decimal(values[0], type));
      });
  return spans;
}

std::vector<ShardScan::Groups> ShardScan::survey_groups(const RowSource& source,
                                                        SqlCall& call) const {
  Options only_per;
  only_per.set("per", call.analysis.options.list("per"));
  ValueColumns numbering(source, only_per, call.context);
  std::vector<Groups> groups(plan_.part_count(), Groups::kNone);
  // By group, the first part that had it.
  Vector<std::size_t> holders;
  plan_.survey(
      columns_.per, [&](const Shard& shard) { return groups_sql(shard, columns_); },
      [&](std::size_t part, const Datum* values, const bool* nulls) {
        const std::optional<VertexId> group = numbering.convert(values, nulls).group;
        if (!group) return;
        if (*group >= holders.size()) holders.resize(std::size_t{*group} + 1, part);
        if (groups[part] == Groups::kNone) groups[part] = Groups::kItsOwn;
        if (holders[*group] != part) groups[part] = groups[holders[*group]] = Groups::kShared;
      });
  return groups;
}

bool ShardScan::choose_reductions(const RowSource& source, const RowRule& rule, SqlCall& call) {
  call.context.begin_phase("surveying shards", 0);
  const std::vector<Shard>& shards = plan_.shards();
  const std::vector<std::string> schemas =
      plan_.ask([](const Shard&) { return function_schema_sql(); });
  const auto is_blank = [](const std::string& text) { return text.empty(); };
  if (std::ranges::all_of(schemas, is_blank) || !can_trust_surveys(call.context)) return false;

  std::vector<TimeSpan> spans;
  if (rule.window) spans = survey_times(shards.front().columns[columns_.time[0]].type.type);
  const auto shares_times = [&](const Shard& shard) {
    return !rule.window || std::ranges::any_of(spans, [&](const TimeSpan& other) {
      return &other != &spans[shard.part] && other.overlaps(spans[shard.part]);
    });
  };
  std::vector<Groups> groups(plan_.part_count(), Groups::kShared);
  if (rule.grouped && std::ranges::any_of(shards, shares_times))
    groups = survey_groups(source, call);

  bool has_notified = false;
  for (const Shard& shard : shards) {
    const std::size_t part = shard.part;
    service_interrupts();
    if (groups[part] == Groups::kNone || (rule.window && spans[part].empty())) continue;
    std::optional<Interior> interior;
    if (groups[part] == Groups::kItsOwn) {
      interior.emplace();
    } else if (rule.window) {
      interior = interior_of(part, spans, *rule.window);
    }
    if (interior && !schemas[part].empty()) {
      reduced_[part] = reduced_sql(shard, schemas[part], columns_, call.analysis, rule, *interior);
    } else if (interior && !std::exchange(has_notified, true)) {
      notify_unreduced(shard, "cannot call hccc_shard_rows",
                       "Create or update the extension hccc in the shard's database.",
                       call.context);
    } else if (shares_times(shard) && !std::exchange(has_notified, true)) {
      notify_unreduced(
          shard, "overlaps another",
          "Fewer rows travel if shards are split by time, or by the columns of \"per\".",
          call.context);
    }
  }
  return !std::ranges::all_of(reduced_, is_blank);
}

void ShardScan::scan(const RowSource::OnRow& on_row) const {
  plan_.scan(
      [&](const Shard& shard) {
        return reduced_[shard.part].empty() ? shard.select : reduced_[shard.part];
      },
      on_row);
}

bool ShardScan::ends_overlap() const {
  const std::vector<std::string> answers = plan_.ask([&](const Shard& shard) {
    return reduced_[shard.part].empty() ? std::string() : overlap_sql(shard, columns_);
  });
  return std::ranges::any_of(answers, [](const std::string& answer) { return !answer.empty(); });
}

}  // namespace hccc::pg
