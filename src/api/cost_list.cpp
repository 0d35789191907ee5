#include "api/cost_list.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/names.hpp"
#include "columns/edge_columns.hpp"

namespace hccc {
namespace {

constexpr double kUnlisted = -1;
// Sums of up to two billion costs must stay finite.
constexpr double kHighestFiniteCost = 1e290;

}  // namespace

std::pair<std::size_t, std::size_t> choose_cost_columns(std::span<const std::string> columns) {
  const auto position = [&](std::string_view name) -> std::size_t {
    return std::ranges::find(columns, name, lower_case) - columns.begin();
  };
  const std::size_t vertex = position("vertex");
  const std::size_t cost = position("cost");
  if (vertex < columns.size() && cost < columns.size()) return {vertex, cost};
  if (columns.size() == 2) return vertex == 1 || cost == 0 ? std::pair(1, 0) : std::pair(0, 1);
  throw Error(sqlstate::kUndefinedColumn,
              "cannot tell which columns of costs hold the vertex and the cost",
              "Give costs exactly two columns, or call them \"vertex\" and \"cost\".",
              column_listing(columns));
}

CostList::CostList(VertexId vertex_count) : costs_(vertex_count, kUnlisted) {}

void CostList::set(VertexId v, std::optional<double> cost,
                   const std::function<std::string()>& name) {
  const auto refuse = [&](const char* code, const char* fault) {
    return Error(code, "the cost of vertex " + in_quotes(name()) + " is " + fault,
                 "A cost is a number from 0 to 1e290, or Infinity to protect the vertex.");
  };
  if (!cost) throw refuse(sqlstate::kNullNotAllowed, "NULL");
  if (std::isnan(*cost)) throw refuse(sqlstate::kInvalidParameter, "NaN");
  if (*cost < 0) throw refuse(sqlstate::kInvalidParameter, "negative");
  if (std::isfinite(*cost) && *cost > kHighestFiniteCost)
    throw refuse(sqlstate::kOutOfRange, "too large");
  if (v == kNoVertex) return;
  if (costs_[v] != kUnlisted && costs_[v] != *cost) {
    throw Error(sqlstate::kInvalidParameter,
                "vertex " + in_quotes(name()) + " has conflicting costs",
                "Keep one cost for each vertex.");
  }
  // Adding zero turns -0 into 0, since costs are sorted by their bits.
  costs_[v] = *cost + 0.0;
}

Vector<double> CostList::finish() {
  std::ranges::replace(costs_, kUnlisted, 1.0);
  return std::move(costs_);
}

}  // namespace hccc
