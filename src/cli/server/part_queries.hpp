// The statements that stream a table to be solved here. Edges, costs and named vertices all come
// as rows of one shape: the part, two ids, the values of `per` if there are any, and further
// values.
#pragma once

#include "cli/server/server_ids.hpp"

namespace hccc::cli {

// Where the server must rank ids or `per` values, each starts with this many digits.
inline constexpr std::size_t kRankDigits = 12;

// What a streamed row holds, in the order in which the rows arrive. kVertices are those of
// --through, of a baseline or of a tracked cover.
enum class Part { kEdges, kNewRow, kCosts, kVertices };

struct PartQuery {
  Part part;
  std::string from;
  // All as SQL.
  std::string first_id;
  std::string second_id;
  std::vector<std::string> values = {};
  // Empty for NULLs.
  std::vector<std::string> per = {};
};

// The first query is that of the edges, and has the most values.
std::vector<std::string> part_statements(std::span<const PartQuery> queries, const ServerIds& ids,
                                         std::span<const ServerIds> per);

}  // namespace hccc::cli
