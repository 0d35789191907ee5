// Checks the costs that a user gives, and gathers them by vertex.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "graph/adjacency.hpp"

namespace hccc {

// The positions of the vertex and the cost: the columns of those names, or the only two.
std::pair<std::size_t, std::size_t> choose_cost_columns(std::span<const std::string> columns);

class CostList {
 public:
  explicit CostList(VertexId vertex_count);

  // `v` is kNoVertex for an id that no edge has. `name` spells the id for an error.
  void set(VertexId v, std::optional<double> cost, const std::function<std::string()>& name);
  // Unlisted vertices cost 1.
  Vector<double> finish();

 private:
  Vector<double> costs_;
};

}  // namespace hccc
