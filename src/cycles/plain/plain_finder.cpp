#include "cycles/plain/plain_finder.hpp"

#include <optional>

#include "cycles/plain/two_origin_search.hpp"
#include "cycles/plain/weak_components.hpp"

namespace hccc {
namespace {

// Up to this hop limit a search is too short for WeakComponents to pay.
constexpr std::uint32_t kLongHopLimit = 32;

class PlainFinder final : public CycleFinder {
 public:
  PlainFinder(Graph graph, CycleRule rule, Context& context, BatchSizes sizes)
      : rule_(rule),
        sizes_(sizes),
        free_(std::move(graph), context),
        search_(free_, rule, context) {
    // With 2-cycles counted, the search itself ends as soon as its smaller side is exhausted.
    if (rule.hop_limit > kLongHopLimit && rule.min_length == 3) components_.emplace(free_, context);
  }

  const Graph& graph() const override { return free_.graph(); }
  CycleRule rule() const override { return rule_; }
  bool counts_every_cycle() const override { return true; }
  bool is_free(VertexId v) const override { return free_.is_free(v); }

  void release(VertexId v) override {
    free_.release(v);
    if (components_) components_->join(v);
  }
  void block(VertexId v) override { free_.block(v); }
  void block_all() override {
    free_.block_all();
    if (components_) components_->reset();
  }

  using CycleFinder::find;
  bool find(VertexId v, Cycle* cycle, Steering steering) override {
    if (components_ && components_->separates(v)) return false;
    return search_.find(v, cycle, steering);
  }

  void release_unneeded(std::span<const VertexId> vertices, Context& context) override {
    if (graph().edge_count() >= sizes_.graph_edges && rule_.hop_limit <= kLongHopLimit &&
        std::ranges::is_sorted(vertices)) {
      release_in_batches(vertices, free_, *this, context, sizes_);
    } else {
      CycleFinder::release_unneeded(vertices, context);
    }
  }

  std::unique_ptr<CycleFinder> restricted_to(std::span<const VertexId> vertices,
                                             Context& context) const override {
    return make_plain_finder(induced_subgraph(graph(), vertices, context), rule_, context);
  }

  std::uint64_t work() const override {
    return free_.work() + search_.work() + (components_ ? components_->work() : 0);
  }

 private:
  CycleRule rule_;
  BatchSizes sizes_;
  FreeGraph free_;
  TwoOriginSearch search_;
  std::optional<WeakComponents> components_;
};

}  // namespace

std::unique_ptr<CycleFinder> make_plain_finder(Graph graph, CycleRule rule, Context& context,
                                               BatchSizes sizes) {
  return std::make_unique<PlainFinder>(std::move(graph), rule, context, sizes);
}

}  // namespace hccc
