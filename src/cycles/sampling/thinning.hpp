// Makes a depth-first search estimate what it would find, by following only some of its branches
// (Knuth, 1975).
//
// The root has a number of probes, and each node shares its own among its branches by their appeal.
// A branch that gets one or more is followed. One that gets a fraction is followed with that
// probability, and what it finds weighs that much more. With enough probes nothing is left out.
#pragma once

#include <algorithm>

#include "base/random.hpp"
#include "cycles/sampling/estimate.hpp"

namespace hccc {

// A node is known by its depth, which is 0 for the root.
class Thinning {
 public:
  Thinning(double probes, Random& random) : random_(&random), nodes_{{.probes = probes}} {}

  // Comes before the node's branches. `appeal` is the sum of theirs.
  void branch_out(std::size_t depth, double appeal) {
    nodes_.resize(std::max(nodes_.size(), depth + 2));
    nodes_[depth].appeal = appeal;
    nodes_[depth].point = random_->unit();
  }
  // Whether to follow the node's next branch.
  bool follows(std::size_t depth, double appeal) {
    Node& node = nodes_[depth];
    Node& next = nodes_[depth + 1] = node;
    next.probes = node.probes * appeal / node.appeal;
    if (next.probes >= 1) return true;
    const double weight = node.weight / next.probes;
    left_out_ = std::max(left_out_, 1.0);
    if ((node.point -= next.probes) >= 0) return false;
    node.point += 1;
    next.probes = 1;
    next.weight = weight;
    next.lineage = lineages_.after_draw(node.lineage);
    drawn_weight_ += weight;
    ++drawn_;
    return true;
  }
  // For a branch that is followed whatever the probes.
  void follow(std::size_t depth) { nodes_[depth + 1] = nodes_[depth]; }

  // Counts a find at this node.
  void count(std::size_t depth) {
    found_ += nodes_[depth].weight;
    lineages_.add(nodes_[depth].lineage, nodes_[depth].weight);
  }
  Estimate estimate() const {
    return estimate_of(found_, lineages_.variance(),
                       drawn_ > 0 ? drawn_weight_ / drawn_ : left_out_);
  }

 private:
  struct Node {
    double probes = 0;
    double weight = 1;
    std::uint32_t lineage = Lineages::kCertain;
    double appeal = 0;
    // How far the next draw is.
    double point = 0;
  };

  Random* random_;
  Vector<Node> nodes_;
  Lineages lineages_;
  double found_ = 0;
  double left_out_ = 0;
  double drawn_weight_ = 0;
  double drawn_ = 0;
};

}  // namespace hccc
