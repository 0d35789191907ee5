#include "cycles/timed/ring_screen.hpp"

namespace hccc {

RingScreen::RingScreen(const std::shared_ptr<const Timeline>& timeline, CycleRule rule,
                       Context& context)
    : timeline_(timeline.get()),
      rule_(rule),
      context_(&context),
      searches_(search_for_each_lane(timeline, rule, context)) {}

void RingScreen::admit(VertexId v) {
  for (RingSearch& search : searches_) search.admit(v);
}

Vector<Cycle> RingScreen::test(std::span<const VertexId> run) {
  Vector<Cycle> rings(run.size());
  // A lane takes its vertices in ascending order.
  std::vector<std::size_t> admitted(searches_.size());
  const std::size_t parts = searches_.size() == 1 ? 1 : std::min(run.size(), 64 * searches_.size());
  context_->parallel(searches_.size(), parts, [&](std::size_t part, unsigned lane) {
    RingSearch& search = searches_[lane];
    for (std::size_t i = run.size() * part / parts; i < run.size() * (part + 1) / parts; ++i) {
      for (; admitted[lane] < i; ++admitted[lane]) search.admit(run[admitted[lane]]);
      if (rule_.min_length == 1 && !timeline_->on_edge(run[i], run[i]).empty()) {
        rings[i] = {run[i]};
      } else if (search.find(run[i], kNoHopLimit, {})) {
        rings[i] = search.vertices();
      }
    }
  });
  for (RingSearch& search : searches_) {
    for (const VertexId v : run) search.expel(v);
  }
  return rings;
}

}  // namespace hccc
