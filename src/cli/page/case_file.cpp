#include "cli/page/case_file.hpp"

#include <array>

#include "api/lead_question.hpp"
#include "cli/base/console.hpp"
#include "cli/page/gathering.hpp"

namespace hccc::cli {
namespace {

constexpr std::size_t kMostPageLeads = 1000;

// Without the time, unless that is a rule.
Analysis asking(Analysis analysis, Question question) {
  analysis.question = question;
  if (analysis.time_only_informs) analysis.options.erase("time");
  return analysis;
}

bool is_ledger(const Options& options) {
  return options.has("time") || options.has("amount");
}

// Whoever gives no rule is to miss neither the pairs that trade back and forth, nor any cycle of
// dependencies.
Analysis rule_of_groups(const CommandLine& args, Analysis analysis) {
  if (args.has_rule()) return analysis;
  const bool is_plain_graph = !is_ledger(analysis.options) && !analysis.options.has("per");
  analysis.min_length = is_plain_graph ? 1 : 2;
  if (is_plain_graph) analysis.k.reset();
  return analysis;
}

std::optional<Analysis> rule_of_leads(const CommandLine& args, Analysis analysis) {
  if (!args.with_profile || !is_ledger(analysis.options)) return std::nullopt;
  analysis.question = kLeads;
  analysis.options.erase("rank_by");
  analysis.options.set("max_cycles", {std::to_string(kMostPageLeads + 1)});
  analysis.min_length = args.has_min_length ? std::max<std::int64_t>(analysis.min_length, 2) : 2;
  const std::int64_t asked = args.has_k ? analysis.k.value_or(INT64_MAX) : INT64_MAX;
  analysis.k = std::min(asked, kUsualLeadLength);
  return analysis.k < analysis.min_length ? std::nullopt : std::optional(analysis);
}

void add_ring_row(RowTotals& totals, const Ledger& ledger, RowNumber row) {
  ++totals.rows;
  if (ledger.has_times() && !ledger.times().is_null(row))
    totals.period.include(ledger.times()[row]);
}

void add_money(CaseFile& file, const AccountPairs& pairs) {
  for (const AccountPair& pair : pairs.all()) {
    if (!pair.money) continue;
    for (RingGroup* group : {&file.all, &file.groups[file.group_of(pair.chief_row)]})
      group->totals.amount = group->totals.amount.value_or(Decimal()) + *pair.money;
  }
}

// The rest of the report needs less memory, and is worth having alone.
void add_leads(CaseFile& file, const Input& rows, Context& context) {
  try {
    const HushedNotices hush(notice_kind::kCutShort);
    file.leads = ask_leads(rows, file.edges->graph->shape().kinds.time, *file.lead_rule, context);
    file.has_more_leads = file.leads.size() > kMostPageLeads;
    if (file.has_more_leads) file.leads.pop_back();
  } catch (const Error& error) {
    if (std::string_view(error.code()) != sqlstate::kOutOfMemory) throw;
    file.lead_rule.reset();
    show_notice({notice_kind::kPartialReport,
                 "the leads need more memory than is allowed, so the report has none",
                 "Raise --max-memory, or keep a period with --where."});
  }
}

// A case's first lap begins with its best ring.
void add_cases(CaseFile& file) {
  for (const StoredCase& stored : file.edges->tracked->cases) {
    Lead& lead = file.leads.emplace_back(stored.lead);
    for (const RowNumber row : lead.laps[0].rows) {
      lead.ring.rows.push_back(row);
      lead.ring.vertices.push_back(file.ledger->edge(row).source);
      if (file.ledger->edge(row).target == lead.ring.vertices[0]) break;
    }
  }
}

void place_accounts(CaseFile& file) {
  file.place = Buffer<VertexId>(file.edges->graph->size());
  std::fill_n(file.place.data(), file.place.size(), kNoVertex);
  for (VertexId i = 0; i < file.accounts.size(); ++i) {
    file.place[file.accounts[i].vertex] = i;
    if (file.accounts[i].ring_group > file.groups.size()) file.groups.emplace_back().leader = i;
    ++file.groups[file.accounts[i].ring_group - 1].accounts;
    ++file.all.accounts;
  }
  for (const Lead& lead : file.leads) {
    for (const Lap& lap : lead.laps) {
      for (const RowNumber row : lap.rows) {
        const VertexId v = file.ledger->edge(row).source;
        if (file.place[v] != kNoVertex) continue;
        file.place[v] = static_cast<VertexId>(file.accounts.size());
        file.accounts.emplace_back().vertex = v;
      }
    }
  }
}

// Puts into the cover a few accounts that touch every lap and branch of the leads beyond chance, or
// of all leads if none is, and takes the others out. Each lead is a group of its own, so that rows
// of different leads make no ring.
void cover_leads(CaseFile& file, Vector<double> costs, Context& context) {
  const auto is_strong = [&](const Lead& lead) {
    if (!file.edges->tracked) return lead.by_chance == 0;
    return file.edges->tracked->cases[&lead - file.leads.data()].state != "cleared";
  };
  const bool has_strong = std::ranges::any_of(file.leads, is_strong);
  RowRule by_lead;
  by_lead.grouped = true;
  const auto ledger = std::make_shared<Ledger>(by_lead, LedgerExtras());
  RowValues values;
  for (VertexId i = 0; i < file.leads.size(); ++i) {
    if (has_strong && !is_strong(file.leads[i])) continue;
    values.group = i;
    for (const Lap& lap : file.leads[i].laps) {
      for (const RowNumber row : lap.rows) ledger->append(file.ledger->edge(row), values, row);
    }
  }
  Input input;
  input.ids = file.edges->graph.get();
  input.ledger = ledger;
  input.costs = std::move(costs);
  Analysis analysis;
  analysis.k.reset();
  analysis.min_length = 2;
  analysis.has_costs = !input.costs.empty();
  const HushedNotices hush;
  for (RingVertex& account : file.accounts) account.in_cover = false;
  for (const VertexId v : ask_cover(std::move(input), analysis, context))
    file.accounts[file.place[v]].in_cover = true;
}

void add_cuts(CaseFile& file, const AccountPairs& pairs, Context& context) {
  Analysis analysis = asking(file.rule, kEdgeCover);
  analysis.algorithm = "auto";
  analysis.has_costs = false;
  analysis.wants_summary = false;
  analysis.options.erase("time_limit");
  const auto by_rank = [&](std::span<VertexId> vertices) {
    std::ranges::sort(vertices, {}, [&](VertexId v) { return file.place[v]; });
  };
  for (const Edge edge :
       ask_edge_cover(input_of(file, file.ring_rows, context), by_rank, analysis, context)) {
    file.cuts.push_back(pairs.between(edge.source, edge.target).chief_row);
  }
  file.cut_count = file.cuts.size();
}

}  // namespace

bool CaseFile::shown_earlier(RowNumber a, RowNumber b) const {
  if (ledger->has_times()) {
    const NumberColumn& times = ledger->times();
    if (times.is_null(a) != times.is_null(b)) return times.is_null(b);
    if (const int order = times.is_null(a) ? 0 : compare(times[a], times[b])) return order < 0;
  }
  const auto ends = [&](RowNumber row) {
    return std::array{source_place(row), target_place(row), ledger->group(row)};
  };
  return ends(a) != ends(b) ? ends(a) < ends(b) : ledger->shown_before(a, b);
}

std::optional<std::size_t> CaseFile::place_on_page(RowNumber row) const {
  const auto earlier = [&](RowNumber a, RowNumber b) { return shown_earlier(a, b); };
  const auto found = std::ranges::lower_bound(rows, row, earlier);
  if (found == rows.end() || earlier(row, *found)) return std::nullopt;
  return found - rows.begin();
}

CommandLine reading_for_report(CommandLine args) {
  Analysis& analysis = args.analysis;
  const bool profiles = args.with_profile && is_ledger(analysis.options);
  analysis.question = profiles ? kReportWithProfile : kReport;
  analysis.time_only_informs = args.detects_measures = !args.has_time_or_tolerance();
  return args;
}

CaseFile gather_case_file(const CommandLine& reading, const LocalEdges& edges, Context& context) {
  Input input = edges.graph->finish();
  CaseFile file;
  file.edges = &edges;
  file.ledger = input.ledger;
  file.rule = rule_of_groups(reading, edges.graph->analysis());
  file.lead_rule = rule_of_leads(reading, edges.graph->analysis());
  const Ledger& ledger = *file.ledger;
  Vector<double> costs = input.costs;
  VertexReport report = ask_vertices(std::move(input), asking(file.rule, kVertices), context);
  file.summary = report.summary;
  file.accounts = std::move(report.rings.vertices);
  file.ring_rows = std::move(report.rings.rows);

  // After the cover, whose time limit they would use up.
  Input rows;
  rows.ids = edges.graph.get();
  rows.ledger = file.ledger;
  if (file.rule.has(Trait::kComparesWithChance)) {
    file.profile = ask_profile(rows, asking(file.rule, kProfile), context);
  }
  if (file.lead_rule) add_leads(file, rows, context);
  if (edges.tracked) add_cases(file);

  place_accounts(file);
  if (!file.leads.empty() && !reading.has_rule()) cover_leads(file, std::move(costs), context);
  for (const RowNumber row : file.ring_rows) {
    add_ring_row(file.all.totals, ledger, row);
    add_ring_row(file.groups[file.group_of(row)].totals, ledger, row);
  }
  if (!file.ring_rows.empty()) {
    const HushedNotices hush;
    const AccountPairs pairs(file, context);
    add_money(file, pairs);
    list_rings(file, pairs, asking(file.rule, kCycles), context);
    if (!is_ledger(file.rule.options) && !ledger.rule().restricts()) add_cuts(file, pairs, context);
  }
  choose_page_rows(file, context);
  choose_page_accounts(file, context);
  if (!reading.shown.empty()) read_shown_cells(file, reading.shown.size(), context);
  return file;
}

}  // namespace hccc::cli
