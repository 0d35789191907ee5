#include "cover/arrangement/net_weights.hpp"

#include <cmath>

namespace hccc {
namespace {

// The median of a sample of the weights that are positive and finite.
double usual_weight(const Graph& graph, const NetWeights::Weigh& weigh) {
  Vector<double> sample;
  for (VertexId v = 0; v < graph.vertex_count(); v += graph.vertex_count() / 1024 + 1) {
    const double weight = graph.out.degree(v) == 0 ? 0 : weigh(v, 0);
    if (weight > 0 && std::isfinite(weight)) sample.push_back(weight);
  }
  std::ranges::sort(sample);
  return sample.empty() ? 1 : sample[sample.size() / 2];
}

float as_pull(double weight, double unit) {
  if (std::isinf(weight)) return NetWeights::kUnbreakable;
  return weight == 0 ? 0 : static_cast<float>(std::clamp(weight / unit, 1e-24, 1e24));
}

}  // namespace

NetWeights::NetWeights(const Graph& graph, const Weigh& weigh, Context& context)
    : ends_(graph.vertex_count()), pulls_(resident_buffer<Pull>(2 * graph.edge_count(), context)) {
  Meter meter(context);
  for (VertexId v = 0; v < vertex_count(); ++v) {
    ends_[v] = graph.out.offsets[v] + graph.in.offsets[v];
    meter.add(1);
  }
  const double unit = weigh ? usual_weight(graph, weigh) : 1;
  for (VertexId v = 0; v < vertex_count(); ++v) {
    const std::span<const VertexId> targets = graph.out[v];
    for (std::size_t i = 0; i < targets.size(); ++i) {
      const float amount = weigh ? as_pull(weigh(v, i), unit) : 1;
      pulls_[ends_[v]++] = {targets[i], amount};
      if (weigh) pulls_[ends_[targets[i]]++] = {v, -amount};
    }
    // Equal weights spare the scattered writes.
    if (!weigh) {
      for (const VertexId source : graph.in[v]) pulls_[ends_[v]++] = {source, -1};
    }
    meter.add(2 * targets.size() + 1);
  }
  cancel_opposites(meter);
}

void NetWeights::cancel_opposites(Meter& meter) {
  Buffer<float> sums(vertex_count());
  EdgeIndex kept = 0;
  EdgeIndex begin = 0;
  for (EdgeIndex& end : ends_) {
    const std::span<const Pull> own(pulls_.data() + begin, end - begin);
    for (const Pull pull : own) sums[pull.other] += pull.amount;
    for (const Pull pull : own) {
      const float sum = std::exchange(sums[pull.other], 0);
      if (sum != 0) pulls_[kept++] = {pull.other, sum};
    }
    begin = std::exchange(end, kept);
    meter.add(own.size() + 1);
  }
  pulls_.resize(kept);
}

}  // namespace hccc
