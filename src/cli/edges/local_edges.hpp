// A file or table that has been read, to be solved here.
#pragma once

#include "api/questions.hpp"
#include "cli/edges/baseline_file.hpp"
#include "cli/edges/listed_rows.hpp"
#include "cli/edges/local_graph.hpp"
#include "columns/edge_columns.hpp"

namespace hccc::cli {

struct StoredCase {
  std::string id;
  std::string state;
  // Of the latest verdict. The time is in ISO 8601.
  std::optional<std::string> note;
  std::optional<std::string> decided_by;
  std::optional<std::string> decided_at;
  // Of its amount. Empty where all are in one unit.
  std::string currency;
  // The rows that the ledger no longer has as they were found.
  std::uint64_t changed_rows = 0;
  // Its laps have no amounts, and its ring is still empty.
  Lead lead;
};

// The cases of tracked leads, as a report shows them in place of leads.
struct TrackedCases {
  std::string name;
  std::string last_run;
  // Also those that the page has no room for.
  std::uint64_t count = 0;
  std::uint64_t open_count = 0;
  // The open ones first and the cleared ones last, and then by falling score.
  Vector<StoredCase> cases;
};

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
