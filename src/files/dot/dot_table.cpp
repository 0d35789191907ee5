// Graphviz's parser runs in a process of its own: it keeps global state, cannot be stopped at a
// limit, and ends the program when memory runs out.
#include "files/dot/dot_table.hpp"

#include <cgraph.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <map>
#include <system_error>
#include <unordered_map>

#include "base/names.hpp"
#include "files/descriptors.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMaxDotBytes = std::size_t{64} << 20;
constexpr std::size_t kMaxDotMemory = std::size_t{1} << 30;

constexpr const char* kEndMark = "hccc_end_of_file";

struct DotGraph {
  // The source, the target, and the attributes of edges.
  std::vector<std::string> columns;
  // A row for each arrow in the file's order, and then for each node that has none. A value ends in
  // a NUL. A row has one for each column.
  std::string rows;
  // Whether some edge is written as a -- b, and has no dir.
  bool is_undirected = false;
};

// The child's exit code. With the first two it has written the graph, and with the third a message.
enum ParserEnd {
  kParsed = 10,
  kUndirected,
  kNotDot,
  kUnfinished,
  kBadDirection,
  kTooDeep,
  kTooLarge,
  kTooWide
};

// Graphviz's callbacks have no room for this. Only the child uses it.
struct ParserState {
  std::string_view unread;
  std::string messages;
  long first_peak_kb = 0;
  // The parser forgets names that start with % at the end of a graph.
  std::unordered_map<void*, std::string> percent_names;
} parser_state;

long peak_kb() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

// A short text can ask for a lot, as {a b c} -> {x y z} does for nine edges.
void limit_memory() {
  parser_state.first_peak_kb = peak_kb();
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int /*signal*/) {
    if (peak_kb() - parser_state.first_peak_kb > long{kMaxDotMemory >> 10}) _exit(kTooLarge);
  };
  sigaction(SIGALRM, &action, nullptr);
  const itimerval often{{0, 10'000}, {0, 10'000}};
  setitimer(ITIMER_REAL, &often, nullptr);
}

void on_new_object(void* /*state*/, int kind, void* object) {
  if (kind == AGNODE && *agnameof(object) == '%')
    parser_state.percent_names[object] = agnameof(object);
  if (kind != AGRAPH) return;
  std::size_t depth = 0;
  for (auto* graph = static_cast<Agraph_t*>(object); graph != nullptr; graph = agparent(graph)) {
    if (++depth > kMaxNesting) _exit(kTooDeep);
  }
}

std::vector<Agraph_t*> read_graphs(const std::string& text) {
  // In a string or a comment that is never closed, the parser stops without a word.
  const std::string marked = text + "\ndigraph " + kEndMark + " {}";
  parser_state.unread = marked;
  agseterrf([](char* message) {
    if (parser_state.messages.size() < kPieceBytes) parser_state.messages += message;
    return 0;
  });
  static Agiodisc_t input = AgIoDisc;
  input.afread = [](void* /*channel*/, char* into, int room) {
    const std::size_t size = parser_state.unread.copy(into, room);
    parser_state.unread.remove_prefix(size);
    return static_cast<int>(size);
  };
  static Agiddisc_t ids = AgIdDisc;
  ids.idregister = on_new_object;
  static Agdisc_t discipline = AgDefaultDisc;
  discipline.io = &input;
  discipline.id = &ids;
  std::vector<Agraph_t*> graphs;
  while (Agraph_t* graph = agread(&parser_state, &discipline)) graphs.push_back(graph);
  return graphs;
}

class DotRows {
 public:
  explicit DotRows(std::span<Agraph_t* const> graphs) {
    for (Agraph_t* graph : graphs) {
      for (Agsym_t* attribute = agnxtattr(graph, AGEDGE, nullptr); attribute != nullptr;
           attribute = agnxtattr(graph, AGEDGE, attribute)) {
        attributes_.try_emplace(attribute->name);
      }
    }
    if (attributes_.size() + 2 > kMaxColumns) _exit(kTooWide);
  }

  bool has_undirected_edge() const { return has_undirected_edge_; }

  std::string header() const {
    std::string names = std::to_string(attributes_.size()) + '\0';
    for (const auto& [name, symbol] : attributes_) names += name + '\0';
    return names;
  }

  void write(Agraph_t* graph, int pipe) {
    for (auto& [name, symbol] : attributes_)
      symbol = agattr(graph, AGEDGE, const_cast<char*>(name.c_str()), nullptr);
    std::vector<Agedge_t*> edges;
    std::vector<Agnode_t*> lone_nodes;
    for (Agnode_t* node = agfstnode(graph); node != nullptr; node = agnxtnode(graph, node)) {
      if (agfstedge(graph, node) == nullptr) lone_nodes.push_back(node);
      for (Agedge_t* edge = agfstout(graph, node); edge != nullptr; edge = agnxtout(graph, edge))
        edges.push_back(edge);
    }
    std::ranges::sort(edges, {}, [](Agedge_t* edge) -> unsigned { return AGSEQ(edge); });
    Agsym_t* const dir = attributes_.contains("dir") ? attributes_["dir"] : nullptr;
    for (Agedge_t* edge : edges) {
      const std::string_view way = dir != nullptr ? agxget(edge, dir) : "";
      if (way.empty() && agisundirected(graph) != 0) has_undirected_edge_ = true;
      if (way == "back" || way == "both") add_row(edge, aghead(edge), agtail(edge));
      if (way.empty() || way == "forward" || way == "none" || way == "both") {
        add_row(edge, agtail(edge), aghead(edge));
      } else if (way != "back") {
        _exit(kBadDirection);
      }
      if (text_.size() > kPieceBytes) write_fully(pipe, std::exchange(text_, {}));
    }
    for (Agnode_t* node : lone_nodes) {
      add(name_of(node));
      text_.append(attributes_.size() + 1, '\0');
    }
    write_fully(pipe, std::exchange(text_, {}));
  }

 private:
  static const char* name_of(Agnode_t* node) {
    const auto kept = parser_state.percent_names.find(node);
    return kept != parser_state.percent_names.end() ? kept->second.c_str() : agnameof(node);
  }
  void add(const char* value) { text_.append(value) += '\0'; }
  void add_row(Agedge_t* edge, Agnode_t* source, Agnode_t* target) {
    add(name_of(source));
    add(name_of(target));
    for (const auto& [name, symbol] : attributes_)
      add(symbol != nullptr ? agxget(edge, symbol) : "");
  }

  std::map<std::string, Agsym_t*> attributes_;
  std::string text_;
  bool has_undirected_edge_ = false;
};

// Writes the number of attributes, their names and the rows, with a NUL after each.
[[noreturn]] void run_parser(const std::string& text, int pipe) noexcept {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_IGN);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  limit_memory();
  const std::vector<Agraph_t*> graphs = read_graphs(text);
  if (!parser_state.messages.empty()) {
    write_fully(pipe, parser_state.messages);
    _exit(kNotDot);
  }
  if (graphs.empty() || std::string_view(agnameof(graphs.back())) != kEndMark) _exit(kUnfinished);
  DotRows rows(graphs);
  write_fully(pipe, rows.header());
  for (Agraph_t* graph : graphs) rows.write(graph, pipe);
  _exit(rows.has_undirected_edge() ? kUndirected : kParsed);
}

// Returns what the child wrote.
std::string ask_parser(const std::string& text, int& end) {
  // If it was inherited as ignored, the exit code would be lost.
  std::signal(SIGCHLD, SIG_DFL);
  int ends[2] = {};
  const pid_t child = pipe(ends) == 0 ? fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  close(ends[child == 0 ? 0 : 1]);
  if (child == 0) run_parser(text, ends[1]);
  std::string answer;
  std::string piece(kPieceBytes, '\0');
  while (answer.size() <= kMaxDotMemory) {
    const ssize_t size = read(ends[0], piece.data(), piece.size());
    if (size == 0 || (size < 0 && errno != EINTR)) break;
    answer.append(piece, 0, std::max<ssize_t>(size, 0));
  }
  if (answer.size() > kMaxDotMemory) kill(child, SIGKILL);
  close(ends[0]);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  end = answer.size() > kMaxDotMemory ? kTooLarge : WIFEXITED(status) ? WEXITSTATUS(status) : 0;
  return answer;
}

// Several graphs in one text make one. The text has no NUL. Throws Damage.
DotGraph parse_dot(const std::string& text) {
  constexpr const char* kExportPairs = "Export the edges as CSV, which has no such limit.";
  int end = 0;
  std::string answer = ask_parser(text, end);
  const char* next = answer.c_str();
  const auto take_value = [&] { return std::string(std::exchange(next, next + strlen(next) + 1)); };
  switch (end) {
    case kParsed:
    case kUndirected:
      break;
    case kNotDot:
      throw Damage{
          "the graph is not valid DOT. Graphviz says: " +
              printable(trimmed(answer.substr(0, std::min<std::size_t>(answer.find('\n'), 200)))),
          "An id needs quotes unless it is a number or a plain word. Break a chain of "
          "thousands of edges, as in a -> b -> c, into shorter ones."};
    case kUnfinished:
      throw Damage{"the graph is not valid DOT: Graphviz stops before the end of the file",
                   "Look for a quote, a comment or an angle bracket that is never closed."};
    case kBadDirection:
      throw Damage{"an edge's dir is not forward, back, both or none",
                   "Mend it, or remove the attribute."};
    case kTooDeep:
      throw Damage{"the subgraphs nest deeper than the limit of 64", kExportPairs};
    case kTooLarge:
      throw Damage{"the graph takes more than the limit of 1 GiB", kExportPairs};
    case kTooWide:
      throw Damage{kRowTooWide, "Remove some of the edges' attributes."};
    default:
      throw Damage{"Graphviz's parser failed on this graph", "Export the edges as CSV."};
  }
  DotGraph graph;
  graph.is_undirected = end == kUndirected;
  graph.columns = {"source", "target"};
  for (int left = std::stoi(take_value()); left > 0; --left) graph.columns.push_back(take_value());
  graph.rows = std::move(answer.erase(0, next - answer.c_str()));
  return graph;
}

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
