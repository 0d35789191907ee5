#include "cli/output/dot_printer.hpp"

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

DotPrinter::DotPrinter(Output& output) : output_(&output) {
  output.write("digraph hccc {\n");
}

void DotPrinter::write_once(const std::string& line) {
  if (written_.insert(line).second) output_->write(line);
}

// First writes the nodes that Graphviz would not show as they are spelt.
std::string DotPrinter::edge_line(const HopText& hop, const std::string& target) {
  for (const std::string& id : {hop.source, target}) {
    if (id.find_first_of("\\&") != std::string::npos || id.starts_with('%'))
      write_once("  " + dot_string(id) + label_attribute(id) + ";\n");
  }
  const std::string values = hop.values_text();
  return "  " + dot_string(hop.source) + " -> " + dot_string(target) +
         (values.empty() ? "" : label_attribute(values)) + ";\n";
}

void DotPrinter::write_ring(const std::vector<HopText>& hops) {
  ++count_;
  for (std::size_t i = 0; i < hops.size(); ++i)
    write_once(edge_line(hops[i], hops[(i + 1) % hops.size()].source));
}

Receiver DotPrinter::receiver() {
  Receiver receiver;
  receiver.edge = [this](const HopText& hop, const std::string& target) {
    ++count_;
    output_->write(edge_line(hop, target));
  };
  receiver.row = [edge = receiver.edge](Values cut) {
    edge({std::string(cut[0]), {}, {}, {}}, std::string(cut[1]));
  };
  receiver.finding = [this](const Finding& finding) { write_ring(finding.hops); };
  receiver.lead = [this](const RankedLead& lead) {
    ++count_;
    for (const LapHop& row : lead.hops) write_once(edge_line(row.with_unit(), row.target));
  };
  return receiver;
}

std::uint64_t DotPrinter::finish() {
  output_->write("}\n");
  return count_;
}

}  // namespace hccc::cli
