// The statements that stream a table to be solved here. Edges, costs and named vertices all come
// as rows of one shape: the part, two ids, the `per` value if there is one, and further values.
#pragma once

#include "cli/server/server_ids.hpp"

namespace hccc::cli {

// Where the server must rank ids or `per` values, each starts with this many digits.
inline constexpr std::size_t kRankDigits = 12;

// In the order in which their rows arrive.
enum class Part { kEdges, kNewRow, kCosts, kVertices };

struct PartQuery {
  Part part;
  std::string from;
  // All as SQL.
  std::string first_id;
  std::string second_id;
  std::vector<std::string> values = {};
  std::string per = "NULL";
};

// The first query is that of the edges, and has the most values.
std::vector<std::string> part_statements(std::span<const PartQuery> queries, const ServerIds& ids,
                                         const std::optional<ServerIds>& per);

}  // namespace hccc::cli
