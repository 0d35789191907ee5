#include "cover/edges/edge_weights.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/sorting.hpp"

namespace hccc {
namespace {

// Sums of any number of rows stay finite.
constexpr double kMostWeight = 1e290;

// Unset unless each weight is a whole number of 1/scale, and a double holds their sum exactly.
std::optional<double> decimal_sum(std::span<const double> weights, double scale, Meter& meter) {
  double units = 0;
  for (const double weight : weights) {
    meter.add(2);
    const double own = std::round(weight * scale);
    units += own;
    if (own / scale != weight || !(units < 0x1p53)) return std::nullopt;
  }
  return units / scale;
}

double sum_of_rows(std::span<double> weights, Meter& meter, Context& context) {
  if (weights.size() == 1) return weights[0];
  for (const double scale : {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}) {
    if (const std::optional<double> sum = decimal_sum(weights, scale, meter)) return *sum;
  }
  interruptible_sort(weights, context);
  long double sum = 0;
  for (const double weight : weights) sum += weight;
  return static_cast<double>(sum);
}

}  // namespace

Vector<double> edge_weights(Vector<WeightedEdge> rows, const Problem& vertices,
                            const EdgeFinder& finder, Context& context) {
  if (rows.empty()) return {};
  context.begin_phase("adding up weights", 0);
  Meter meter(context);
  const Vector<VertexId> number =
      vertices.from_input(numbers_below(vertices.ids->size(), context), context);
  // A counting sort by edge. From here on, a row's source holds its edge.
  auto ends = resident_buffer<std::size_t>(finder.vertex_count(), context);
  for (WeightedEdge& row : rows) {
    if (row.weight > kMostWeight && !std::isinf(row.weight)) {
      throw Error(sqlstate::kOutOfRange, "a row's weight is above 1e290",
                  "Use a lower weight, or Infinity to protect the edge.");
    }
    const Edge edge{number[row.edge.source], number[row.edge.target]};
    const bool is_kept = edge.source != kNoVertex && edge.target != kNoVertex;
    const EdgeId e = row.edge.source = is_kept ? finder.id_of(edge) : kNoVertex;
    if (e != kNoVertex) ++ends[e];
    meter.add(8);
  }
  std::size_t total = 0;
  for (std::size_t& end : ends) {
    total += std::exchange(end, total);
    meter.add(1);
  }
  auto grouped = resident_buffer<double>(total, context);
  for (const WeightedEdge& row : rows) {
    if (row.edge.source != kNoVertex) grouped[ends[row.edge.source]++] = row.weight;
    meter.add(2);
  }
  rows = Vector<WeightedEdge>();

  Vector<double> weights;
  weights.reserve(ends.size());
  std::size_t begin = 0;
  for (const std::size_t end : ends) {
    weights.push_back(sum_of_rows({grouped.data() + begin, end - begin}, meter, context));
    begin = end;
    meter.add(1);
  }
  return weights;
}

}  // namespace hccc
