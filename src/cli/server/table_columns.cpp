#include "cli/server/table_columns.hpp"

#include "api/lead_columns.hpp"
#include "cli/base/console.hpp"
#include "cli/base/flag_terms.hpp"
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

IdColumns choose_table_ids(const Relation& edges, const Options& options) {
  IdColumns ids =
      choose_id_columns(column_facts(edges), options.list("source"), options.list("target"));
  show_notice({notice_kind::kColumnsRead, "read " + describe_id_columns(edges.names, ids)});
  for (const Notice& notice : ids.notices) show_notice(notice);
  return ids;
}

void choose_lead_columns(const Relation& edges, const IdColumns& ids, Job& job) {
  const auto kind_of = [&](std::size_t column) {
    const bool is_passed_over =
        job.command == Command::kReport && std::ranges::count(edges.closed_columns, column) > 0;
    return is_passed_over ? ValueKind::kOther : kind_of_type(edges.types[column].id);
  };
  show_notice(detect_lead_columns(column_facts(edges), ids, kind_of, job.inquiry.options));
}

PlacedValues place_new_row(const Relation& edges, const IdColumns& ids, const Job& job) {
  PlacedValues values;
  const auto is_given = [&](std::size_t column) {
    return std::ranges::count(values, column, &PlacedValues::value_type::first) > 0;
  };
  for (const auto& [name, value] : job.new_row) {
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
    if (option == "amount" && !job.options().has("tolerance")) continue;
    for (const std::string& name : job.options().list(option)) {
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
