#include "cli/server/table_columns.hpp"

#include "api/detection.hpp"
#include "base/names.hpp"
#include "cli/base/console.hpp"
#include "cli/base/spelling.hpp"
#include "cli/server/server_ids.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

bool could_hold_ids(const ServerType& type) {
  using namespace type_id;
  constexpr TypeId kNoIds[] = {kReal, kDouble, kMoney, kJson, kJsonb};
  // Dates, spans of time and truth values.
  constexpr std::string_view kNoIdCategories = "DTB";
  // A numeric's modifier is 4 plus a number with the scale in its low bits.
  const bool is_fraction =
      type.id == kNumeric && type.modifier >= 4 && ((type.modifier - 4) & 0x7ff) != 0;
  return !is_fraction && std::ranges::count(kNoIds, type.id) == 0 &&
         std::ranges::count(kNoIdCategories, type.category) == 0;
}

// The first rows mostly tell.
bool any_row_passes(Database& database, const Relation& edges,
                    const std::vector<std::size_t>& columns, const TextsTest& test) {
  const auto as_text = [&](std::size_t column) { return edges.references[column] + "::text"; };
  const std::string list = joined(columns, ", ", as_text) + " FROM " + edges.from;
  bool has_passed = false;
  const auto see = [&](Values row) { has_passed = has_passed || test(row); };
  database.stream("SELECT " + list + " LIMIT 1000", see);
  if (!has_passed) database.stream("SELECT DISTINCT " + list, see);
  return has_passed;
}

ValueFacts value_facts(Database& database, const Relation& edges) {
  return {[&](std::size_t column) { return kind_of_type(edges.types[column].id); },
          [&](const std::string& name) { return find_column(edges.names, name); },
          std::bind_front(any_row_passes, std::ref(database), std::cref(edges)),
          [&](std::size_t column) { return std::ranges::count(edges.closed_columns, column) > 0; }};
}

}  // namespace

ValueKind kind_of_type(TypeId type) {
  using namespace type_id;
  constexpr TypeId kNumbers[] = {kSmallint, kInteger, kBigint, kReal, kDouble, kNumeric, kMoney};
  if (std::ranges::count(kNumbers, type) > 0) return ValueKind::kNumber;
  if (type == kTimestamp || type == kTimestampTz) return ValueKind::kTimestamp;
  return type == kDate ? ValueKind::kDate : ValueKind::kOther;
}

std::vector<ValueKind> column_kinds(const Relation& edges) {
  std::vector<ValueKind> kinds;
  for (const ServerType& type : edges.types) kinds.push_back(kind_of_type(type.id));
  return kinds;
}

ColumnFacts column_facts(const Relation& edges) {
  return {edges.names, id_flags,
          [&edges](std::size_t column) { return could_hold_ids(edges.types[column]); },
          [&edges](std::size_t first, std::size_t second) {
            const ServerType& a = edges.types[first];
            const ServerType& b = edges.types[second];
            if ((a.element == 0) != (b.element == 0))
              return a.element == b.id || b.element == a.id ? 1.0 : 0.0;
            return a.id == b.id || (a.category == b.category && a.category != 'U') ? 1.0 : 0.0;
          },
          [&edges] { return edges.foreign_keys; }};
}

IdColumns choose_table_ids(Database& database, const Relation& edges, Analysis& analysis) {
  const ColumnNames source = analysis.options.list("source");
  const ColumnNames target = analysis.options.list("target");
  const auto [ids, refusal] =
      detect_ends(column_facts(edges), value_facts(database, edges), source, target, analysis);
  if (refusal) throw Error(*refusal);
  show_notice({notice_kind::kColumnsRead, "read " + describe_id_columns(edges.names, ids)});
  for (const Notice& notice : ids.notices) show_notice(notice);
  return ids;
}

void choose_table_values(Database& database, const Relation& edges, const IdColumns& ids,
                         CommandLine& args) {
  for (const Notice& notice : detect_values(column_facts(edges), value_facts(database, edges), ids,
                                            args.detects_measures, args.analysis)) {
    show_notice(notice);
  }
}

PlacedValues place_new_row(const Relation& edges, const IdColumns& ids, const CommandLine& args) {
  PlacedValues values;
  const auto is_given = [&](std::size_t column) {
    return std::ranges::count(values, column, &PlacedValues::value_type::first) > 0;
  };
  for (const auto& [name, value] : args.new_row) {
    const std::size_t column = find_column(edges.names, name);
    if (is_given(column)) {
      throw Error(sqlstate::kInvalidParameter, "--row gives column " + shown(name) + " twice",
                  "Give each column one value.");
    }
    values.emplace_back(column, value);
  }
  std::vector<std::size_t> needed = ids.source;
  needed.insert(needed.end(), ids.target.begin(), ids.target.end());
  for (const std::string_view option : {"time", "per", "amount", "where"}) {
    if (option == "amount" && !args.options().has("tolerance")) continue;
    for (const std::string& name : args.options().list(option)) {
      needed.push_back(find_column(edges.names, name));
    }
  }
  for (const std::size_t column : needed) {
    if (is_given(column)) continue;
    throw Error(sqlstate::kInvalidParameter,
                "--row has no value for column " + shown(edges.names[column]),
                "Add --row " + printable(edges.names[column]) + "=VALUE.");
  }
  return values;
}

}  // namespace hccc::cli
