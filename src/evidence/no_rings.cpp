#include "evidence/no_rings.hpp"

#include "base/names.hpp"
#include "base/terms.hpp"
#include "cycles/plain/plain_finder.hpp"
#include "graph/disjoint_sets.hpp"
#include "graph/edge_collector.hpp"

namespace hccc {
namespace {

struct CycleKinds {
  bool two_way_pairs = false;
  bool three_hops_or_more = false;
};

// Every edge of `core` is inside a strong component. So an edge with no way straight back is on a
// longer cycle, and so is a two-way edge between vertices that others of those connect.
CycleKinds kinds_of_cycles(const Graph& core, Context& context) {
  Meter meter(context);
  CycleKinds kinds;
  Buffer<VertexId> pays_plus_one(core.vertex_count());
  DisjointSets connected(core.vertex_count());
  for (VertexId v = 0; v < core.vertex_count(); ++v) {
    for (const VertexId source : core.in[v]) pays_plus_one[source] = v + 1;
    for (const VertexId target : core.out[v]) {
      meter.add(4);
      const bool is_two_way = pays_plus_one[target] == v + 1;
      kinds.two_way_pairs = kinds.two_way_pairs || is_two_way;
      if (is_two_way && target < v) continue;
      if (!is_two_way || connected.root(v) == connected.root(target))
        kinds.three_hops_or_more = true;
      if (is_two_way) connected.join(v, target);
    }
    if (kinds.two_way_pairs && kinds.three_hops_or_more) break;
  }
  return kinds;
}

bool has_a_cycle(CycleFinder& finder) {
  for (VertexId v = 0; v < finder.vertex_count(); ++v) {
    if (finder.find(v)) return true;
    finder.release(v);
  }
  return false;
}

std::string looser_rules(const RowRule& rule) {
  std::vector<std::string> ways;
  const auto add = [&](bool applies, const std::string& way) {
    if (applies) ways.push_back(way);
  };
  add(rule.tolerance.has_value(), "a larger tolerance");
  add(rule.window.has_value(), "a longer window");
  add(rule.strict, "leaving out " + term::option("strict_order"));
  add(rule.timed && !rule.any_order,
      rule.window ? term::option("any_order") : "leaving out " + term::option("time"));
  add(rule.grouped, "leaving out " + term::option("per"));
  return joined(ways);
}

void advise(CycleKinds kinds, CycleRule lengths, const RowRule& rule, Context& context) {
  const bool pairs = kinds.two_way_pairs && lengths.min_length > 2;
  const bool longer = kinds.three_hops_or_more || (kinds.two_way_pairs && lengths.hop_limit < 2);
  if (!pairs && !longer) return;
  std::string hint;
  if (pairs) hint = term::min_length(2) + " counts pairs that point at each other. ";
  if (longer)
    hint += term::either("A larger k, or k => NULL", "A larger -k, or -k none") +
            ", counts the longer cycles. ";
  if (rule.restricts()) hint += "They may also need a looser rule. ";
  hint.pop_back();
  context.notice({notice_kind::kOtherCycles,
                  "there are no rings, but there are cycles of other lengths", hint});
}

}  // namespace

void explain_no_rings(const Problem& problem, Context& context) {
  const CycleRule lengths = problem.finder->rule();
  if (problem.is_timed) return explain_no_rings({*problem.ledger, *problem.ids, lengths}, context);
  advise(kinds_of_cycles(problem.finder->graph(), context), lengths, {}, context);
}

void explain_no_rings(const RowSearch& search, Context& context) {
  const Ledger& ledger = search.ledger;
  EdgeSet edges = distinct_edges(
      ledger.size(), [&](std::size_t row) { return ledger.edge(static_cast<RowNumber>(row)); },
      search.ids.size(), context);
  Core core = make_core(std::move(edges), search.ids, VertexOrder::kDegree, false, {}, context);
  const CycleKinds kinds = kinds_of_cycles(core.graph, context);
  if (!ledger.rule().restricts() ||
      !has_a_cycle(*make_plain_finder(std::move(core.graph), search.lengths, context))) {
    return advise(kinds, search.lengths, ledger.rule(), context);
  }
  const bool pairs = kinds.two_way_pairs && search.lengths.min_length > 2;
  context.notice(
      {notice_kind::kOtherCycles, "there are cycles, but the rows of none obey the rule",
       "Try a looser rule: " + looser_rules(ledger.rule()) + "." +
           (pairs ? " " + term::min_length(2) + " counts pairs that point at each other." : "")});
}

void explain_no_rings(const RowRule& rule, Context& context) {
  context.notice({notice_kind::kOtherCycles,
                  "there are no rings, and too many rows to look for other cycles",
                  "Try other lengths, or a looser rule: " + looser_rules(rule) + "."});
}

}  // namespace hccc
