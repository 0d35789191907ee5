// How a server's ids can be compared here exactly as the extension compares them there. This only
// chooses the SQL that spells them: LocalGraph numbers them, as it does those of a file.
#pragma once

#include "api/questions.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

// PostgreSQL's fixed numbers for its own types.
namespace type_id {
inline constexpr TypeId kBigint = 20, kSmallint = 21, kInteger = 23, kText = 25, kJson = 114,
                        kReal = 700, kDouble = 701, kMoney = 790, kChar = 1042, kVarchar = 1043,
                        kDate = 1082, kTimestamp = 1114, kTimestampTz = 1184, kNumeric = 1700,
                        kRecord = 2249, kUuid = 2950, kJsonb = 3802;
}

struct ServerIds {
  enum class Order {
    kByValue,
    // Of the id's text, which is equal where the ids are.
    kByBytes,
    // Only the server can tell, as for numeric, citext or rows.
    kByRank,
  };
  Order order = Order::kByRank;
  // The type in which ids are compared. Empty for rows that have no named type.
  std::string type;
  // The two columns as SQL, in that type.
  std::string source;
  std::string target;
  // COLLATE clauses, or empty: the one to rank by, and the one to list by if that is another.
  std::string rank_collation;
  std::string list_collation;

  // For ids of several columns, one for each. The ids are then rows, and kByBytes holds for each
  // part that is not kByValue.
  std::vector<ServerIds> parts;

  bool is_ranked() const { return order == Order::kByRank; }
  // An id of any other type, converted through its text.
  std::string converted(const std::string& sql) const {
    return type.empty() ? sql : sql + "::text::" + type;
  }
};

ServerIds describe_ids(Database& database, const Relation& edges, const IdColumns& ends);

// Lists text in the order of its collation, which only the server knows. Empty if no id has text.
// It refers to `database` and `space`.
VertexSorter sorter_on_server(Database& database, const ServerIds& ids, const IdSpace& space);

}  // namespace hccc::cli
