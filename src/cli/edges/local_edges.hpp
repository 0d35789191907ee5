// A file or table that has been read, to be solved here.
#pragma once

#include "cli/edges/baseline_file.hpp"
#include "cli/edges/listed_rows.hpp"
#include "cli/edges/local_graph.hpp"
#include "cli/edges/tracked_cases.hpp"
#include "columns/edge_columns.hpp"

namespace hccc::cli {

struct LocalEdges {
  // Holds the edges, the costs and the vertices of --through or of the baseline.
  std::unique_ptr<LocalGraph> graph;
  // All columns, and those of the ids.
  ColumnNames names;
  IdColumns ids;
  // By column. Empty if own_rows spells the values as a file does.
  std::vector<ValueKind> kinds = {};
  // Passes on the rows with these ascending numbers: all columns for `rows`, and else those of
  // --show. Rows count from 0, leaving out those that the graph skipped. A row with a list has a
  // number for each edge, and comes once for `rows`, and else once for each number. It may be
  // called once.
  RowPicker own_rows = {};
  // For `closes`: whether the graph took CommandLine::new_row, as its last row.
  bool took_new_row = false;
  // Set if ids are listed in another order than the graph's.
  VertexSorter sort_for_output = {};
  std::shared_ptr<const Baseline> baseline = {};
  // Set if the rows are those of cases.
  std::shared_ptr<const TrackedCases> tracked = {};
};

}  // namespace hccc::cli
