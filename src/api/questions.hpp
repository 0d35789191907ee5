// The questions that a host can ask. Each takes the rows that an Intake gathered for the same
// analysis, and answers in the input's vertices and rows.
#pragma once

#include <functional>

#include "api/analysis.hpp"
#include "evidence/results.hpp"
#include "ledger/input.hpp"

namespace hccc {

// The columns of hccc_summary, but for the peak of memory, which the host's MemoryScope knows.
struct CoverSummary {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  std::uint64_t rows_skipped = 0;
  std::uint64_t cover_size = 0;
  double cover_cost = 0;
  double lower_bound = 0;
  bool optimal = false;
  double load_ms = 0;
  double solve_ms = 0;
  double bound_ms = 0;
};

struct Verification {
  // A cycle that the cover misses. Empty if it is valid.
  Vector<VertexId> uncovered;
  // The position of the first vertex that a valid cover can do without.
  std::optional<std::size_t> redundant;
};

struct VertexReport {
  CoverSummary summary;
  RingEvidence rings;
};

// The row of hccc_order.
struct OrderedVertex {
  std::uint64_t rank;
  VertexId vertex;
  std::uint32_t level;
  // 0 if it is on no cycle.
  std::uint32_t tangle;
};

using OnEvidence = std::function<void(const Evidence&)>;
using OnRing = std::function<void(const Ring&)>;
// Puts distinct vertices into the order in which the host shows them.
using VertexSorter = std::function<void(std::span<VertexId>)>;

// In no particular order.
Vector<VertexId> ask_cover(Input input, const Analysis& analysis, Context& context);
// Of the vertex cover, or of the edge cover if the analysis says so.
CoverSummary ask_summary(Input input, const Analysis& analysis, Context& context);
// The cover by rank.
CoverSummary ask_explain(Input input, const Analysis& analysis, Context& context,
                         const OnEvidence& receive);
// The same for a cover that stays close to an earlier one.
CoverSummary ask_refresh(Input input, Precedent& precedent, const Analysis& analysis,
                         Context& context, const OnEvidence& receive);
// `through` holds the vertices of that option, and kNoVertex for ids that no edge has.
void ask_cycles(Input input, std::span<const VertexId> through, const Analysis& analysis,
                Context& context, const OnRing& receive);
// Short rings that together pass through every vertex that is on one.
void ask_ring_of_each(Input input, const Analysis& analysis, Context& context,
                      const OnRing& receive);
// `cover` holds kNoVertex for ids that no edge has.
Verification ask_verify(Input input, std::span<const VertexId> cover, const Analysis& analysis,
                        Context& context);
// By source, then by target.
Vector<Edge> ask_edge_cover(Input input, const VertexSorter& sort, const Analysis& analysis,
                            Context& context);
// Passes on every vertex by rank, a few at a time, so that a host can overlap its cache misses.
void ask_order(Input input, const VertexSorter& sort, const Analysis& analysis, Context& context,
               const std::function<void(std::span<const OrderedVertex>)>& receive);

// The ledger's ring rows, ascending. So are their origins.
Vector<RowNumber> ask_rows(const Input& input, const Analysis& analysis, Context& context);
VertexReport ask_vertices(Input input, const Analysis& analysis, Context& context);
std::vector<ProfileStep> ask_profile(const Input& input, const Analysis& analysis,
                                     Context& context);
// A shortest ring that starts with the ledger's `row` and holds no vertex of `ignored`. Empty if
// there is none.
Ring ask_closes(const Input& input, RowNumber row, std::span<const VertexId> ignored,
                const Analysis& analysis, Context& context);

}  // namespace hccc
