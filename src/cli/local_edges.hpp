// A file or table that has been read, to be solved here.
#pragma once

#include "cli/local_graph.hpp"
#include "columns/edge_columns.hpp"

namespace hccc::cli {

struct LocalEdges {
  // Holds the edges, the costs and the vertices of --through.
  std::unique_ptr<LocalGraph> graph;
  // All columns, and those of the ids.
  ColumnNames names;
  IdColumns ids;
  // Passes on the rows with these ascending numbers: all columns for `rows`, and else those of
  // --show. Rows count from 0, leaving out those that the graph skipped.
  std::function<void(std::span<const std::uint64_t>, const std::function<void(Values)>&)> own_rows =
      {};
  // For `closes`: whether the graph took Job::new_row, as its last row.
  bool took_new_row = false;
  // Set if ids are listed in another order than the graph's.
  VertexSorter sort_for_output = {};
};

}  // namespace hccc::cli
