// Finds the rows behind a graph's edges, where a row with a list gives any number of them.
#pragma once

#include "base/memory.hpp"
#include "files/table/table_file.hpp"

namespace hccc::cli {

// The end of the edges that holds lists of ids.
struct ListEnd {
  // 0 for the source, 1 for the target.
  std::size_t end = 1;
  // Unset for a graph file, whose rows have one target or none.
  std::optional<ListForm> form = {};
};

// Passes on the rows with these ascending numbers, which count from 0.
using RowPicker =
    std::function<void(std::span<const std::uint64_t>, const std::function<void(Values)>&)>;

class ListedRows {
 public:
  void add_row() { is_row_.push_back(true); }
  // Of the last row.
  void add_edge() { is_row_.push_back(false); }

  // Passes on the row of each of these edges, or with `once` each such row once.
  void pick(bool once, const RowPicker& pick_rows, std::span<const std::uint64_t> edges,
            const std::function<void(Values)>& on_row) const;

 private:
  // Each row, and then its edges.
  Vector<bool> is_row_;
};

}  // namespace hccc::cli
