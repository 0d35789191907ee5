#include "cli/edges/listed_rows.hpp"

namespace hccc::cli {

void ListedRows::pick(bool once, const RowPicker& pick_rows, std::span<const std::uint64_t> edges,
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

}  // namespace hccc::cli
