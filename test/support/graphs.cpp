#include "support/graphs.hpp"

#include <zlib.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace hccc::test {

EdgeList random_graph(std::uint64_t seed, int max_vertices) {
  Random random(seed);
  std::vector<Id> ids(2 + random.below(max_vertices - 1));
  for (std::size_t i = 0; i < ids.size(); ++i)
    ids[i] = static_cast<Id>(i * 1000 + random.below(1000)) - 3000;
  const double two_way = std::array{0.0, 0.3, 0.7, 1.0}[random.below(4)];
  EdgeList edges;
  for (std::size_t rows = 1 + random.below(ids.size() * 3); rows > 0; --rows) {
    const Id source = ids[random.below(ids.size())];
    const Id target = ids[random.below(ids.size())];
    edges.emplace_back(source, target);
    if (random.unit() < two_way) edges.emplace_back(target, source);
  }
  random.shuffle(edges);
  return edges;
}

EdgeList skewed_graph(std::uint64_t seed, int vertex_count, int edge_count) {
  Random random(seed);
  const auto pick = [&] {
    const double unit = random.unit();
    return static_cast<Id>(unit * unit * unit * vertex_count);
  };
  EdgeList edges(edge_count);
  for (auto& edge : edges) edge = {pick(), pick()};
  return edges;
}

std::vector<CycleRule> all_rules() {
  std::vector<CycleRule> rules;
  for (std::uint32_t shortest = 1; shortest <= 3; ++shortest) {
    for (std::uint32_t k = shortest; k <= 7; ++k) rules.push_back({shortest, k});
    rules.push_back({shortest, 100});
    rules.push_back({shortest, kNoHopLimit});
  }
  return rules;
}

EdgeList ring(const std::vector<Id>& ids) {
  EdgeList edges;
  for (std::size_t i = 0; i < ids.size(); ++i)
    edges.emplace_back(ids[i], ids[(i + 1) % ids.size()]);
  return edges;
}

EdgeList complete_graph(int vertex_count) {
  EdgeList edges;
  for (Id a = 0; a < vertex_count; ++a) {
    for (Id b = 0; b < a; ++b) edges.emplace_back(a, b);
  }
  return both_ways(edges);
}

EdgeList diamond_chain(int count) {
  EdgeList edges;
  for (Id i = 0; i < count; ++i) {
    for (const Id side : {3 * i + 1, 3 * i + 2}) {
      edges.emplace_back(3 * i, side);
      edges.emplace_back(side, 3 * ((i + 1) % count));
    }
  }
  return edges;
}

EdgeList both_ways(EdgeList edges) {
  for (std::size_t i = edges.size(); i-- > 0;) edges.push_back({edges[i].second, edges[i].first});
  return edges;
}

std::optional<std::string> data_folder() {
  const char* given = std::getenv("HCCC_DATA");
  const std::string folder = given != nullptr ? given : "../shared/data";
  return std::filesystem::is_directory(folder) ? std::optional(folder) : std::nullopt;
}

std::vector<std::string> read_data_lines(const std::string& file) {
  gzFile stream = gzopen((data_folder().value() + "/" + file).c_str(), "rb");
  if (stream == nullptr) throw std::runtime_error("cannot open " + file);
  std::vector<std::string> lines;
  std::array<char, 1024> line{};
  while (gzgets(stream, line.data(), line.size()) != nullptr) {
    std::string& text = lines.emplace_back(line.data());
    text.erase(text.find_last_not_of("\r\n") + 1);
  }
  gzclose(stream);
  return lines;
}

EdgeList read_real_graph(const std::string& name) {
  EdgeList edges;
  for (const std::string& line : read_data_lines(name + ".txt.gz")) {
    if (line.empty() || line[0] == '#') continue;
    char* rest = nullptr;
    const Id source = std::strtoll(line.c_str(), &rest, 10);
    edges.emplace_back(source, std::strtoll(rest, nullptr, 10));
  }
  return edges;
}

Loaded::Loaded(EdgeList edge_list, Host host)
    : edges(std::move(edge_list)), context(std::move(host)) {}

Input Loaded::input(const Costs& costs) {
  EdgeCollector collector(context);
  for (const auto& [source, target] : edges) {
    collector.add(std::array{ids.intern(source), ids.intern(target)});
    collector.compact_if_due(ids.size());
  }
  Input result;
  result.ids = &ids;
  result.edges = collector.finish(ids.size());
  if (!costs.empty()) result.costs.assign(ids.size(), 1);
  for (const auto& [id, cost] : costs) {
    if (ids.find(id) != kNoVertex) result.costs[ids.find(id)] = cost;
  }
  return result;
}

Problem Loaded::problem(CycleRule rule, VertexOrder order) {
  return make_problem(input(), rule, order, context);
}

std::vector<Id> Loaded::ids_of(const Problem& problem, std::span<const VertexId> vertices) const {
  std::vector<Id> result;
  for (const VertexId v : vertices) result.push_back(ids[problem.input_vertex[v]]);
  return result;
}

IdSet Loaded::id_set(const Problem& problem, std::span<const VertexId> vertices) const {
  const std::vector<Id> list = ids_of(problem, vertices);
  return {list.begin(), list.end()};
}

IdSet Loaded::cover(const SolverSettings& settings, const Costs& costs) {
  const Solved solved = solve(input(costs), settings, context);
  return id_set(solved.problem, solved.solution.cover);
}

SolverSettings one_pass(CycleRule rule, VertexOrder order) {
  SolverSettings settings;
  settings.rule = rule;
  settings.order = order;
  settings.effort = 0;
  return settings;
}

Host eager_threads(unsigned count) {
  Host host;
  host.max_threads = count;
  host.parallel_threshold = 0;
  return host;
}

}  // namespace hccc::test
