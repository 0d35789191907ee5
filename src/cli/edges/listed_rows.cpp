#include "cli/edges/listed_rows.hpp"

namespace hccc::cli {

void ListedRows::pick(std::span<const std::uint64_t> edges, bool once, const RowPicker& pick_rows,
                      const std::function<void(Values)>& on_row) const {
  Vector<std::uint64_t> rows;
  Vector<std::uint32_t> repeats;
  std::uint64_t row_count = 0;
  for (std::uint64_t at = 0; !edges.empty(); ++at) {
    row_count += is_row_[at] ? 1 : 0;
    if (is_row_[at] || at - row_count != edges.front()) continue;
    edges = edges.subspan(1);
    if (rows.empty() || rows.back() != row_count - 1) {
      rows.push_back(row_count - 1);
      repeats.push_back(1);
    } else if (!once) {
      ++repeats.back();
    }
  }
  std::size_t next = 0;
  pick_rows(rows, [&](Values values) {
    for (std::uint32_t left = repeats[next++]; left > 0; --left) on_row(values);
  });
}

RowPicker picker_by_edge(std::shared_ptr<const ListedRows> rows, bool once, RowPicker pick_rows) {
  return [rows = std::move(rows), once, pick_rows = std::move(pick_rows)](
             auto edges, const auto& on_row) { rows->pick(edges, once, pick_rows, on_row); };
}

}  // namespace hccc::cli
