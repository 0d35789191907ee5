#include "cycles/timed/batch_search.hpp"

namespace hccc {

BatchSearch::BatchSearch(const std::shared_ptr<const Timeline>& timeline, CycleRule rule,
                         Context& context)
    : timeline_(timeline.get()),
      rule_(rule),
      context_(&context),
      searches_(search_for_each_lane(timeline, rule, context)) {}

void BatchSearch::admit(VertexId v) {
  for (RingSearch& search : searches_) search.admit(v);
}

Vector<Cycle> BatchSearch::test(std::span<const VertexId> batch) {
  Vector<Cycle> rings(batch.size());
  // A lane takes its vertices in ascending order.
  std::vector<std::size_t> admitted(searches_.size());
  const std::size_t parts =
      searches_.size() == 1 ? 1 : std::min(batch.size(), 64 * searches_.size());
  context_->parallel(searches_.size(), parts, [&](std::size_t part, unsigned lane) {
    RingSearch& search = searches_[lane];
    for (std::size_t i = batch.size() * part / parts; i < batch.size() * (part + 1) / parts; ++i) {
      for (; admitted[lane] < i; ++admitted[lane]) search.admit(batch[admitted[lane]]);
      if (rule_.min_length == 1 && !timeline_->on_edge(batch[i], batch[i]).empty()) {
        rings[i] = {batch[i]};
      } else if (search.find(batch[i], kNoHopLimit, {})) {
        rings[i] = search.vertices();
      }
    }
  });
  for (RingSearch& search : searches_) {
    for (const VertexId v : batch) search.expel(v);
  }
  return rings;
}

}  // namespace hccc
