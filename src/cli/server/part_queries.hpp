// The statements that stream a table to be solved here. Edges, costs and named vertices all come
// as rows of one shape: the part, two ids, the values of `per` if there are any, and further
// values. An id or a `per` value that only the server can order comes as its rank. The spellings of
// such values then lead the row, in the order of their columns.
#pragma once

#include "base/string_list.hpp"
#include "cli/server/server_ids.hpp"

namespace hccc::cli {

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

// The text of the values that come as ranks, of the ids or of one column of `per`.
class RankSpellings {
 public:
  // Passes over a NULL.
  void add(std::string_view rank, std::string_view spelling);
  // Follows the last add(). Returns a rank that no row has.
  std::string add_unranked(std::string_view spelling);
  std::string_view of(std::string_view rank) const;

 private:
  StringList spellings_;
  // By rank: the place in spellings_, from 1.
  Vector<std::size_t> places_;
};

// The first query is that of the edges, and has the most values.
std::vector<std::string> part_statements(std::span<const PartQuery> queries, const ServerIds& ids,
                                         std::span<const ServerIds> per);

}  // namespace hccc::cli
