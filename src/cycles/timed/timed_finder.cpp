#include "cycles/timed/timed_finder.hpp"

#include "cycles/timed/batch_search.hpp"

namespace hccc {
namespace {

class TimedFinder final : public CycleFinder {
 public:
  TimedFinder(std::unique_ptr<CycleFinder> plain, std::shared_ptr<const Timeline> timeline,
              Context& context)
      : plain_(std::move(plain)),
        timeline_(std::move(timeline)),
        search_(timeline_, plain_->rule(), context) {}

  const Graph& graph() const override { return plain_->graph(); }
  CycleRule rule() const override { return plain_->rule(); }
  bool is_free(VertexId v) const override { return plain_->is_free(v); }

  void release(VertexId v) override {
    plain_->release(v);
    search_.admit(v);
  }
  void block(VertexId v) override {
    plain_->block(v);
    search_.expel(v);
  }
  void block_all() override {
    plain_->block_all();
    search_.expel_all();
  }

  using CycleFinder::find;
  bool find(VertexId v, Cycle* cycle, Steering steering) override {
    if (!plain_->find(v, &found_, steering)) return false;
    const auto short_enough =
        cycle != nullptr ? static_cast<std::uint32_t>(found_.size()) : kNoHopLimit;
    if (!search_.is_ring(found_) && !search_.find(v, short_enough, steering)) return false;
    if (cycle != nullptr) *cycle = search_.vertices();
    return true;
  }

  void release_unneeded(std::span<const VertexId> vertices, Context& context) override {
    if (rule().hop_limit > BatchSearch::kMostHops || vertices.size() < vertex_count() / 8) {
      return CycleFinder::release_unneeded(vertices, context);
    }
    BatchSearch search(timeline_, rule(), context);
    Meter meter(context);
    for (VertexId v = 0; v < vertex_count(); ++v) {
      if (is_free(v)) search.admit(v);
      meter.add(1);
    }
    for (std::size_t done = 0; done < vertices.size(); context.set_progress(done)) {
      const std::size_t length = std::min(search.batch_size(), vertices.size() - done);
      for (const Cycle& ring : search.test(vertices.subspan(done, length))) {
        const VertexId v = vertices[done++];
        const auto stands = [&](VertexId u) { return u == v || is_free(u); };
        if (!ring.empty() && (std::ranges::all_of(ring, stands) || find(v))) continue;
        release(v);
        search.admit(v);
      }
    }
  }

  std::unique_ptr<CycleFinder> restricted_to(std::span<const VertexId> vertices,
                                             Context& context) const override {
    return make_timed_finder(
        plain_->restricted_to(vertices, context),
        std::make_shared<Timeline>(timeline_->restricted_to(vertices, context)), context);
  }

  std::uint64_t work() const override { return plain_->work() + search_.work(); }

 private:
  std::unique_ptr<CycleFinder> plain_;
  std::shared_ptr<const Timeline> timeline_;
  RingSearch search_;
  Cycle found_;
};

}  // namespace

std::unique_ptr<CycleFinder> make_timed_finder(std::unique_ptr<CycleFinder> plain,
                                               std::shared_ptr<const Timeline> timeline,
                                               Context& context) {
  return std::make_unique<TimedFinder>(std::move(plain), std::move(timeline), context);
}

}  // namespace hccc
