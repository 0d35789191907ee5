#include "cli/commands/run.hpp"

#include <filesystem>

#include "api/lead_question.hpp"
#include "base/machine_memory.hpp"
#include "base/sorting.hpp"
#include "cli/base/console.hpp"
#include "cli/base/spelling.hpp"
#include "cli/page/case_file.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

using Cell = std::optional<std::string>;

Cell share_cell(std::optional<double> share) {
  return share ? Cell(number_text(*share)) : std::nullopt;
}

// The baseline's pairs that are still on rings, ascending. Gives a notice if a row has none.
Vector<Edge> known_pairs(const LocalEdges& edges, std::span<const Edge> on_rings,
                         Context& context) {
  const Baseline& baseline = *edges.baseline;
  const Vector<VertexId>& vertices = edges.graph->through();
  Vector<Edge> kept;
  std::uint64_t rows_gone = 0;
  std::string example;
  for (std::size_t first = 0, pair = 0; first < baseline.rows.size(); first = pair) {
    const std::size_t kept_before = kept.size();
    for (; pair < baseline.rows.size() && baseline.rows[pair] == baseline.rows[first]; ++pair) {
      const Edge edge{vertices.at(2 * pair), vertices.at(2 * pair + 1)};
      if (std::ranges::binary_search(on_rings, edge)) kept.push_back(edge);
    }
    if (kept.size() == kept_before && rows_gone++ == 0)
      example = shown(baseline.ids[2 * first]) + " -> " + shown(baseline.ids[2 * first + 1]);
  }
  if (rows_gone > 0) {
    context.notice(
        {notice_kind::kStaleBaseline,
         "old rings are gone, and the baseline can shrink by " + counted(rows_gone, "row") +
             ", such as " + example,
         "Once the check passes, write it again with `hccc rows`, so that they cannot come back."});
  }
  interruptible_sort(kept, context);
  return kept;
}

// For `check --baseline`: a shortest ring that starts with the first new pair, by its ids, or an
// empty one. A ring has a new pair exactly if one of the ring rows does, so no ring is listed.
Ring find_new_ring(const LocalEdges& edges, const Input& input, Context& context) {
  const Ledger& ledger = *input.ledger;
  Vector<RowNumber> rows = ask_rows(input, edges.graph->analysis(), context);
  Vector<Edge> on_rings;
  for (const RowNumber row : rows) on_rings.push_back(ledger.edge(row));
  interruptible_sort(on_rings, context);

  const Vector<Edge> known = known_pairs(edges, on_rings, context);
  std::erase_if(rows,
                [&](RowNumber row) { return std::ranges::binary_search(known, ledger.edge(row)); });
  if (rows.empty()) return {};
  const Buffer<VertexId> place = places_in_order(*input.ids, context);
  const auto key = [&](RowNumber row) {
    return std::tuple(place[ledger.edge(row).source], place[ledger.edge(row).target],
                      ledger.group(row));
  };
  const RowNumber first = std::ranges::min(rows, [&](RowNumber a, RowNumber b) {
    return key(a) != key(b) ? key(a) < key(b) : ledger.shown_before(a, b);
  });
  Ring ring = ask_closes(input, first, {}, edges.graph->analysis(), context);
  if (ring.vertices.empty()) throw std::logic_error("a ring row closes no ring");
  return ring;
}

// Asks one question, and passes the answer on as the extension would give it.
class LocalAnswer {
 public:
  LocalAnswer(const LocalEdges& edges, const Receiver& receiver, Context& context)
      : edges_(edges),
        graph_(*edges.graph),
        analysis_(graph_.analysis()),
        receiver_(receiver),
        context_(context),
        input_(graph_.finish()) {}

  void cover() {
    Vector<VertexId> cover = ask_cover(std::move(input_), analysis_, context_);
    sorter()(cover);
    for (const VertexId v : cover) send({graph_.text(v)});
  }

  void edge_cover() {
    for (const Edge edge : ask_edge_cover(std::move(input_), sorter(), analysis_, context_)) {
      send({graph_.text(edge.source), graph_.text(edge.target)});
    }
  }

  void order() {
    Analysis analysis = analysis_;
    analysis.targets_go_first = edges_.ids.target_is_prerequisite;
    ask_order(std::move(input_), sorter(), analysis, context_, [&](auto batch) {
      for (const OrderedVertex& entry : batch) {
        send({std::to_string(entry.rank), graph_.text(entry.vertex), std::to_string(entry.level),
              entry.tangle > 0 ? Cell(std::to_string(entry.tangle)) : std::nullopt});
      }
    });
  }

  void summary(const MemoryScope& memory) {
    const CoverSummary summary = ask_summary(std::move(input_), analysis_, context_);
    receiver_.summary({summary, memory.peak_bytes()});
  }

  void explain() {
    ask_explain(std::move(input_), analysis_, context_, [&](const Evidence& evidence) {
      receiver_.finding({evidence.rank, graph_.text(evidence.vertex), evidence.cycles,
                         evidence.cycles_exact, graph_.hops(evidence.witness)});
    });
  }

  void cycles() {
    ask_cycles(std::move(input_), graph_.through(), analysis_, context_,
               [&](const Ring& ring) { send_ring(ring); });
  }

  std::vector<LapHop> hops_of(const Lead& lead) const {
    const Ledger& ledger = *input_.ledger;
    std::vector<LapHop> hops;
    for (std::size_t lap = 0; lap < lead.laps.size(); ++lap) {
      for (const RowNumber row : lead.laps[lap].rows) {
        if (!ledger.shows_hops() && hops.size() == lead.ring.rows.size()) return hops;
        const Edge edge = ledger.edge(row);
        hops.push_back({graph_.hops({{edge.source}, {row}})[0], graph_.text(edge.target), lap + 1});
        const std::string_view currency = ledger.currency_name(ledger.currency(row));
        if (hops.back().hop.amount && !currency.empty()) hops.back().currency = currency;
      }
    }
    return hops;
  }

  void leads() {
    std::uint64_t rank = 0;
    for (const Lead& lead : ask_leads(input_, graph_.shape().kinds.time, analysis_, context_)) {
      receiver_.lead({++rank, lead.score, lead.by_chance, lead.ring.rows.size(), hops_of(lead),
                      lead.amount ? Cell(lead.amount->text()) : std::nullopt,
                      std::string(lead.reason.begin(), lead.reason.end())});
    }
  }

  void closes() {
    if (!edges_.took_new_row) return;
    send_ring(ask_closes(input_, input_.ledger->size() - 1, graph_.through(), analysis_, context_));
  }

  void rows() {
    Vector<std::uint64_t> rows;
    for (const RowNumber row : ask_rows(input_, analysis_, context_))
      rows.push_back(input_.ledger->origin(row));
    receiver_.columns(edges_.names, edges_.ids, edges_.kinds);
    edges_.own_rows(rows, receiver_.row);
  }

  void draw_rows() {
    for (const RowNumber row : ask_rows(input_, analysis_, context_)) {
      const auto [source, target] = input_.ledger->edge(row);
      receiver_.edge(graph_.hops({{source}, {row}})[0], graph_.text(target));
    }
  }

  void new_ring() { send_ring(find_new_ring(edges_, input_, context_)); }

  void vertices() {
    const VertexReport report = ask_vertices(std::move(input_), analysis_, context_);
    std::uint64_t rank = 0;
    for (const RingVertex& entry : report.rings.vertices) {
      send({std::to_string(++rank), graph_.text(entry.vertex), std::to_string(entry.ring_group),
            truth_text(entry.in_cover), std::to_string(entry.ring_rows),
            entry.amount ? Cell(entry.amount->text()) : std::nullopt, share_cell(entry.tolerance)});
    }
  }

  void profile() {
    for (const ProfileStep& step : ask_profile(input_, analysis_, context_)) {
      send({share_cell(step.tolerance), std::to_string(step.real.vertices),
            std::to_string(step.real.ring_rows), std::to_string(step.by_chance.vertices),
            std::to_string(step.by_chance.ring_rows)});
    }
  }

 private:
  VertexSorter sorter() const {
    if (edges_.sort_for_output) return edges_.sort_for_output;
    return [this](std::span<VertexId> vertices) { graph_.sort(vertices); };
  }

  void send(std::initializer_list<Cell> cells) {
    values_.clear();
    for (const Cell& cell : cells)
      values_.push_back(cell ? std::string_view(*cell) : std::string_view());
    receiver_.row(values_);
  }

  void send_ring(const Ring& ring) const {
    if (!ring.vertices.empty()) receiver_.finding({.hops = graph_.hops(ring)});
  }

  const LocalEdges& edges_;
  LocalGraph& graph_;
  const Analysis& analysis_;
  const Receiver& receiver_;
  Context& context_;
  Input input_;
  std::vector<std::string_view> values_;
};

// A bad value in a column that nobody asked for must not cost the whole report.
LocalEdges read_for_report(CommandLine& args, const EdgeReading& read) {
  try {
    return read(args);
  } catch (const Error& error) {
    const auto can_be_read_again = [](const std::string& path) {
      std::error_code absent;
      return std::filesystem::is_regular_file(path, absent) ||
             std::filesystem::is_directory(path, absent);
    };
    const std::string_view code = error.code();
    if (!args.detects_measures || !(code.starts_with("22") || code == sqlstate::kTypeMismatch) ||
        args.files.empty() || !std::ranges::all_of(args.files, can_be_read_again)) {
      throw;
    }
    args.detects_measures = false;
    LocalEdges edges = read(args);
    show_notice(
        {notice_kind::kPartialReport,
         "the report goes without the columns that were detected, since one has a bad value",
         error.hint(), error.what()});
    return edges;
  }
}

void solve_locally(const CommandLine& args, const EdgeReading& read, const Receiver& receiver,
                   Context& context) {
  const MemoryScope memory(args.max_memory.value_or(machine_memory() / 4 * 3));
  if (args.command == Command::kReport) {
    CommandLine reading = reading_for_report(args);
    const LocalEdges edges = read_for_report(reading, read);
    return receiver.case_file(gather_case_file(reading, edges, context));
  }
  CommandLine reading = args;
  if (args.needs_ring_edges()) reading.analysis.question = kRingEdges;
  const LocalEdges edges = read(reading);
  if (args.baseline && edges.graph->analysis().options.has("direction")) {
    throw Error(sqlstate::kNotSupported, "a baseline cannot be compared with a statement",
                "Export the transfers with a sender and a receiver, or leave --baseline out.");
  }
  LocalAnswer answer(edges, receiver, context);
  switch (reading.analysis.question) {
    case kRingEdges:
      return args.baseline ? answer.new_ring() : answer.draw_rows();
    case kCover:
      return answer.cover();
    case kEdgeCover:
      return answer.edge_cover();
    case kOrder:
      return answer.order();
    case kSummary:
      return answer.summary(memory);
    case kExplain:
      return answer.explain();
    case kLeads:
      return answer.leads();
    case kCloses:
      return answer.closes();
    case kRows:
      return answer.rows();
    case kVertices:
      return answer.vertices();
    case kProfile:
      return answer.profile();
    default:
      return answer.cycles();
  }
}

}  // namespace

void run_locally(const CommandLine& args, const EdgeReading& read, const Receiver& receiver,
                 Context& context) {
  try {
    solve_locally(args, read, receiver, context);
  } catch (const Error& error) {
    const bool could_slice =
        args.command == Command::kReport && args.with_profile && args.options().has("window");
    if (!could_slice || std::string_view(error.code()) != sqlstate::kOutOfMemory) throw;
    throw Error(error.code(), error.what(),
                error.hint() + " With --no-profile, fewer rows stay in memory.", error.detail());
  }
}

}  // namespace hccc::cli
