#include "files/dot/dot_table.hpp"

#include "base/names.hpp"
#include "files/dot/dot_parser.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMaxDotBytes = std::size_t{64} << 20;

void skip_past(std::string_view& text, std::string_view end) {
  text.remove_prefix(std::min(text.find(end), text.size()));
  take(text, end);
}

void skip_dot_gaps(std::string_view& text) {
  for (;;) {
    take_while(text, [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); });
    if (take(text, "/*")) {
      skip_past(text, "*/");
    } else if (take(text, "//") || take(text, "#")) {
      skip_past(text, "\n");
    } else {
      return;
    }
  }
}

// In lower case.
std::string take_dot_word(std::string_view& text) {
  skip_dot_gaps(text);
  // With signs that a name must not have, so that the parser gets to say so.
  return lower_case(take_while(text, [](char c) {
    return is_letter(c) || is_digit(c) || is_beyond_ascii(c) || c == '_' || c == '.' || c == '-';
  }));
}

DotGraph read_dot(const TextSource& source) {
  try {
    std::string text;
    TextStream stream(source);
    for (std::string_view piece; !(piece = stream.next()).empty();) {
      if (text.append(piece).size() <= kMaxDotBytes) continue;
      throw Damage{"the graph is longer than the limit of 64 MiB", "Export the edges as CSV."};
    }
    if (text.find('\0') != std::string::npos)
      throw Damage{"the graph holds a NUL byte", "Remove it, or check --encoding."};
    return parse_dot(text);
  } catch (const Damage& damage) {
    throw source.bytes.fault(0, damage);
  }
}

class DotRecords final : public Records {
 public:
  explicit DotRecords(std::shared_ptr<const DotGraph> graph)
      : graph_(std::move(graph)), unread_(graph_->rows) {
    count_ = graph_->columns.size();
  }

  bool next() override {
    if (unread_.empty()) return false;
    ++line_;
    for (Field& field : fields()) {
      field = {unread_.data(), true};
      unread_.remove_prefix(field.text.size() + 1);
    }
    return true;
  }

 private:
  std::shared_ptr<const DotGraph> graph_;
  std::string_view unread_;
};

}  // namespace

bool starts_like_dot(std::string_view text) {
  std::string word = take_dot_word(text);
  if (word == "strict") word = take_dot_word(text);
  if (word != "digraph" && word != "graph") return false;
  if (take_dot_word(text).empty() && take(text, "\"")) {
    while (!text.empty() && !take(text, "\"")) {
      if (!take(text, "\\\"") && !take(text, "\\\\")) text.remove_prefix(1);
    }
  }
  skip_dot_gaps(text);
  return text.starts_with('{');
}

TablePart dot_table(const TextSource& source) {
  const Reloadable<DotGraph> graph([source] { return read_dot(source); });
  if (graph.get()->rows.empty()) throw EmptyInput(source.bytes.name(), "the graph has no node");
  Layout layout;
  layout.header = graph.get()->columns;
  layout.width = layout.header.size();
  layout.rows_only = layout.is_graph = true;
  layout.says_undirected = graph.get()->is_undirected;
  return {source.bytes, layout, [graph] { return std::make_unique<DotRecords>(graph.get()); },
          [graph] { graph.forget(); }};
}

}  // namespace files
}  // namespace hccc
