// Runs Graphviz's parser, in a process of its own: it keeps global state, cannot be stopped at a
// limit, and ends the program when memory runs out.
#pragma once

#include <string>
#include <vector>

namespace hccc {
inline namespace files {

struct DotGraph {
  // The source, the target, and the attributes of edges.
  std::vector<std::string> columns;
  // A row for each arrow in the file's order, and then for each node that has none. A value ends in
  // a NUL. A row has one for each column.
  std::string rows;
  // Whether some edge is written as a -- b, and has no dir.
  bool is_undirected = false;
};

// Several graphs in one text make one. The text has no NUL. Throws Damage.
DotGraph parse_dot(const std::string& text);

}  // namespace files
}  // namespace hccc
