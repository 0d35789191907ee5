#include "cycles/order/ordered_pass.hpp"

#include "cycles/order/reach_sweep.hpp"

namespace hccc {

void run_ordered_pass(std::span<const VertexId> elements, CycleFinder& finder,
                      bool reports_progress, Meter& meter, Context& context,
                      std::uint64_t patience) {
  const Graph& graph = finder.graph();
  const FreeLists& lists = *finder.free_lists();
  const std::size_t total = elements.size();
  const auto report = [&](std::size_t left) {
    if (reports_progress) context.set_progress(total - left);
  };
  const auto search_plainly = [&](std::uint64_t most_work) {
    for (std::uint64_t work = 0; !elements.empty() && work < most_work;) {
      const std::uint64_t before = finder.work();
      const bool needed = finder.find(elements.front());
      work += finder.work() - before;
      if (!needed) finder.release(elements.front());
      elements = elements.subspan(1);
      report(elements.size());
    }
  };
  const std::uint64_t set_up = patience * sweep_work(graph, 0);
  search_plainly(set_up);
  if (elements.empty()) return;
  FreeOrder order(lists, graph.vertex_count(), finder.rule(), meter);
  if (!order.sort_topologically()) return search_plainly(std::numeric_limits<std::uint64_t>::max());

  // The next is the last.
  Vector<VertexId> open(elements.rbegin(), elements.rend());
  Addition addition;
  // Since the last look at the means.
  std::uint64_t wasted = 0;
  std::size_t tested = 0;
  std::size_t failed = 0;
  // The last landmarks dropped too few elements to pay for themselves.
  bool landmarks_fail = false;
  while (!open.empty()) {
    const VertexId element = open.back();
    open.pop_back();
    ++tested;
    lists.describe(element, addition, meter);
    const std::uint64_t before = meter.total();
    if (order.make_room(addition)) {
      finder.release(element);
    } else {
      wasted += meter.total() - before;
      ++failed;
    }
    report(open.size());
    if (wasted <= set_up) continue;
    const std::uint64_t in_store = wasted / tested * open.size();
    const std::uint64_t for_all = patience * sweep_work(graph, open.size());
    if (in_store >= 2 * set_up) {
      const bool all = for_all < 2 * set_up || (landmarks_fail && in_store >= for_all);
      const std::size_t before_sweeps = open.size();
      drop_cyclic(open, all ? Sweeps::kAll : Sweeps::kLandmarks, graph, lists, order, meter,
                  context);
      landmarks_fail = !all && before_sweeps - open.size() < 2 * failed;
    }
    wasted = tested = failed = 0;
  }
}

}  // namespace hccc
