// Decides which two columns of a table or file hold an edge's ends.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hccc {

struct EdgeColumns {
  std::size_t source;
  std::size_t target;
};

// Spells, for a hint, how the user would name these two columns.
using ExampleCall =
    std::function<std::string(const std::string& source, const std::string& target)>;

// The column called `name`; failing that, the only one called so in another letter case.
std::size_t find_column(std::span<const std::string> columns, std::string_view name);

// Uses the names that are given and detects the others. Throws rather than guess.
EdgeColumns choose_edge_columns(std::span<const std::string> columns,
                                const std::optional<std::string>& source,
                                const std::optional<std::string>& target,
                                const ExampleCall& example);

}  // namespace hccc
