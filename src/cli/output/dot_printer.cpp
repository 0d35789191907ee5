#include <unordered_set>

#include "cli/output/printer.hpp"

namespace hccc::cli {
namespace {

// Graphviz's scanner takes at most 16 KiB in one pair of quotes.
constexpr std::size_t kLongestPiece = 4000;

// Graphviz reads it back byte for byte. Its quotes have no escape for a backslash before a quote or
// a line break, and may drop a line break, so those two are joined in from angle brackets.
std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  std::size_t piece_start = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const char next = i + 1 < text.size() ? text[i + 1] : '"';
    if (quoted.size() - piece_start > kLongestPiece && (c & 0xc0) != 0x80) {
      piece_start = quoted.append("\" + \"").size();
    }
    if (c == '\n' || (c == '\\' && (next == '"' || next == '\n'))) {
      quoted.append("\" + <").append(1, c).append("> + \"");
    } else if (c == '\\' && next == '\\') {
      quoted.append(text.substr(i++, 2));
    } else {
      quoted.append(c == '"' ? 1 : 0, '\\') += c;
    }
  }
  return quoted + '"';
}

// In a label, a backslash starts a command and an ampersand an entity.
std::string label_attribute(std::string_view text) {
  std::string label;
  for (const char c : text) {
    label += c == '\\' ? "\\\\" : c == '&' ? "&amp;" : c == '\n' ? "\\n" : std::string(1, c);
  }
  return " [label=" + dot_string(label) + "]";
}

}  // namespace

std::uint64_t print_graph(Output& output, const Producer& produce) {
  // Rings share their hops, and edges their nodes.
  std::unordered_set<std::string> written;
  const auto write_once = [&](const std::string& line) {
    if (written.insert(line).second) output.write(line);
  };
  // First writes the nodes that Graphviz would not show as they are spelt.
  const auto edge_line = [&](const HopText& hop, const std::string& target) {
    for (const std::string& id : {hop.source, target}) {
      if (id.find_first_of("\\&") != std::string::npos || id.starts_with('%'))
        write_once("  " + dot_string(id) + label_attribute(id) + ";\n");
    }
    const std::string values = hop.values_text();
    return "  " + dot_string(hop.source) + " -> " + dot_string(target) +
           (values.empty() ? "" : label_attribute(values)) + ";\n";
  };
  std::uint64_t count = 0;
  Receiver receiver;
  receiver.edge = [&](const HopText& hop, const std::string& target) {
    ++count;
    output.write(edge_line(hop, target));
  };
  receiver.row = [&](Values cut) {
    receiver.edge({std::string(cut[0]), {}, {}, {}}, std::string(cut[1]));
  };
  receiver.finding = [&](const Finding& finding) {
    ++count;
    for (const LapHop& row : as_lap(finding.hops)) write_once(edge_line(row.hop, row.target));
  };
  receiver.lead = [&](const RankedLead& lead) {
    ++count;
    for (const LapHop& row : lead.hops) write_once(edge_line(row.with_unit(), row.target));
  };
  output.write("digraph hccc {\n");
  produce(receiver);
  output.write("}\n");
  return count;
}

}  // namespace hccc::cli
