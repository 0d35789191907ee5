#include "api/shard_rule.hpp"

#include <algorithm>

#include "evidence/ladder.hpp"

namespace hccc {

bool can_reduce_on_shards(const Analysis& analysis) {
  // Shards are told of these, or need not be. Any other option may change what a ring is.
  constexpr std::string_view kUnderstood[] = {
      "source",       "target",     "array_ids", "where",     "time",    "window",
      "strict_order", "any_order",  "amount",    "tolerance", "per",     "key",
      "effort",       "time_limit", "order",     "hops",      "rank_by", "cover",
      "through",      "max_cycles", "progress",  "currency",  "rates"};
  const Options& options = analysis.options;
  const auto is_understood = [&](const Option& option) {
    return !options.has(option.name) || std::ranges::count(kUnderstood, option.name) > 0;
  };
  // With no limit on either hops or time, each row's test can search its whole group.
  return analysis.has(Trait::kReducesOnShards) && !analysis.summarises() &&
         (options.has("window") || (options.has("per") && analysis.k)) &&
         std::ranges::all_of(all_options(), is_understood);
}

RowRule rule_for_shards(const RowRule& rule, const Options& options) {
  const auto is_currency = [&](const std::string& name) {
    return name == options.text("currency");
  };
  // A shard compares the bare numbers of one column.
  if (options.list("amount").size() < 2 &&
      (!options.has("currency") || std::ranges::any_of(options.list("per"), is_currency))) {
    return loosened_for_ladder(rule);
  }
  return {rule.timed, rule.strict, rule.any_order, rule.window, std::nullopt, rule.grouped};
}

void TimeSpan::include(const Decimal& time) {
  const Decimal value = time.is_nan() ? Decimal::infinity(false) : time;
  if (compare(value, first) < 0) first = value;
  if (compare(value, last) > 0) last = value;
}

std::optional<Interior> interior_of(std::size_t shard, std::span<const TimeSpan> spans,
                                    const Decimal& window) {
  const auto moved = [](const Decimal& time, const Decimal& by) {
    return time.is_finite() ? time + by : time;
  };
  const TimeSpan& own = spans[shard];
  Interior interior;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    if (i == shard || spans[i].empty()) continue;
    // Either side would be sound. The one on which the other span starts leaves more.
    if (compare(spans[i].first, own.first) <= 0) {
      const Decimal reach = moved(spans[i].last, window);
      if (compare(reach, interior.after) > 0) interior.after = reach;
    } else {
      const Decimal reach = moved(spans[i].first, -window);
      if (compare(reach, interior.before) < 0) interior.before = reach;
    }
  }
  if (!own.overlaps({interior.after, interior.before}) ||
      compare(interior.after, interior.before) >= 0) {
    return std::nullopt;
  }
  return interior;
}

}  // namespace hccc
