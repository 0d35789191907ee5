// Reads back the pairs of ids that `hccc rows` wrote as CSV or JSON. Unlike a file of edges, it is
// taken at its word: no id stands for a missing value, a comment or a total.
#pragma once

#include "base/string_list.hpp"
#include "cli/edges/listed_rows.hpp"

namespace hccc::cli {

// Of the edges that are to be checked.
struct BaselineColumns {
  std::span<const std::string> names;
  const IdColumns& ids;
  std::optional<ListEnd> list;
  // Whether an id could start with an apostrophe.
  bool ids_are_text = true;
};

struct Baseline {
  // Source, target, source, target and so on.
  StringList ids;
  // By pair, the number of its row.
  Vector<std::uint64_t> rows;
};

Baseline read_baseline(const std::string& path, const BaselineColumns& columns);

}  // namespace hccc::cli
