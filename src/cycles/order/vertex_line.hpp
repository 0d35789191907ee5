// Vertices in a line that changes: a linked list in which labels rise, so that two places compare
// in one step.
#pragma once

#include "graph/adjacency.hpp"

namespace hccc {

class VertexLine {
 public:
  // A vertex that is not in the line has this label.
  static constexpr std::uint64_t kAbsent = 0;

  explicit VertexLine(VertexId vertex_count)
      : head_(vertex_count), labels_(std::size_t{vertex_count} + 2), links_(labels_.size()) {
    labels_[head()] = 1;
    labels_[tail()] = ~std::uint64_t{0};
    links_[head()].next = tail();
    links_[tail()].previous = head();
  }

  // The two ends, which are no vertices.
  VertexId head() const { return head_; }
  VertexId tail() const { return head_ + 1; }
  std::uint64_t label(VertexId v) const { return labels_[v]; }
  VertexId next(VertexId v) const { return links_[v].next; }

  // For an empty line.
  void fill(std::span<const VertexId> vertices, Meter& meter) {
    const std::uint64_t gap = labels_[tail()] / (vertices.size() + 2);
    for (const VertexId v : vertices) {
      const VertexId last = links_[tail()].previous;
      link_after(last, v);
      labels_[v] = labels_[last] + gap;
      meter.add(2);
    }
  }
  // These two return the work that it took to make room.
  std::uint64_t insert_after(VertexId before, VertexId v) {
    link_after(before, v);
    return spread_around(v);
  }
  std::uint64_t insert_before(VertexId after, VertexId v) {
    return insert_after(links_[after].previous, v);
  }
  void remove(VertexId v) {
    links_[links_[v].previous].next = links_[v].next;
    links_[links_[v].next].previous = links_[v].previous;
    labels_[v] = kAbsent;
  }

 private:
  struct Links {
    VertexId previous;
    VertexId next;
  };

  void link_after(VertexId before, VertexId v) {
    const VertexId after = links_[before].next;
    links_[v] = {before, after};
    links_[before].next = links_[after].previous = v;
  }

  // Widens a stretch around `v` until it is roomy, and labels it evenly. Asking more room of longer
  // stretches keeps the average cost logarithmic (Dietz and Sleator).
  std::uint64_t spread_around(VertexId v) {
    VertexId low = links_[v].previous;
    VertexId high = links_[v].next;
    std::uint64_t count = 1;
    while ((labels_[high] - labels_[low]) / (count + 1) < count) {
      count += (low != head() ? 1 : 0) + (high != tail() ? 1 : 0);
      if (low != head()) low = links_[low].previous;
      if (high != tail()) high = links_[high].next;
    }
    const std::uint64_t gap = (labels_[high] - labels_[low]) / (count + 1);
    for (VertexId at = links_[low].next; at != high; at = links_[at].next) {
      labels_[at] = labels_[links_[at].previous] + gap;
    }
    return 2 * (count - 1);
  }

  VertexId head_;
  Buffer<std::uint64_t> labels_;
  Buffer<Links> links_;
};

}  // namespace hccc
