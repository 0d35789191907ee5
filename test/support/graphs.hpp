// Test graphs, and the way from an edge list into the engine.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "cover/solve.hpp"

namespace hccc::test {

using Id = std::int64_t;
using IdSet = std::set<Id>;
using EdgeList = std::vector<std::pair<Id, Id>>;
using Costs = std::map<Id, double>;

// Up to `max_vertices` vertices with scattered ids. The seed also decides the density and how many
// edges are two-way, repeated or self-loops.
EdgeList random_graph(std::uint64_t seed, int max_vertices);
// `edge_count` rows over ids below `vertex_count`, in which low ids are hubs.
EdgeList skewed_graph(std::uint64_t seed, int vertex_count, int edge_count);
// Every min_length, with hop limits from it up to 7, a long one and none.
std::vector<CycleRule> all_rules();
EdgeList ring(const std::vector<Id>& ids);
EdgeList complete_graph(int vertex_count);
// Diamonds in a row, closed into a ring: 2^count cycles of 2 × count hops.
EdgeList diamond_chain(int count);
EdgeList both_ways(EdgeList edges);

// The folder of real graphs: $HCCC_DATA, or else ../shared/data. Unset if there is none.
std::optional<std::string> data_folder();
// The lines of a gzip file in that folder.
std::vector<std::string> read_data_lines(const std::string& file);
// Reads `name`.txt.gz.
EdgeList read_real_graph(const std::string& name);

// Owns what the engine borrows.
struct Loaded {
  explicit Loaded(EdgeList edge_list, Host host = {});

  Input input(const Costs& costs = {});
  Problem problem(CycleRule rule, VertexOrder order = VertexOrder::kDegree);
  std::vector<Id> ids_of(const Problem& problem, std::span<const VertexId> vertices) const;
  IdSet id_set(const Problem& problem, std::span<const VertexId> vertices) const;
  IdSet cover(const SolverSettings& settings, const Costs& costs = {});

  EdgeList edges;
  Context context;
  IntegerIds ids{context};
};

SolverSettings one_pass(CycleRule rule, VertexOrder order = VertexOrder::kDegree);
// Uses threads on graphs of every size.
Host eager_threads(unsigned count);

}  // namespace hccc::test
