#include "cli/page/case_file.hpp"

#include <array>

#include "base/sorting.hpp"

namespace hccc::cli {
namespace {

// More would make the page slow to open.
constexpr std::uint64_t kMostPageRows = 200'000;
constexpr std::uint64_t kMostCountedRings = 500'000;
constexpr std::uint64_t kMostCountedHops = 5'000'000;

Inquiry asking(Inquiry inquiry, Question question) {
  inquiry.question = question;
  return inquiry;
}

void add_ring_row(RowTotals& totals, const Ledger& ledger, RowNumber row) {
  ++totals.rows;
  if (ledger.has_times()) totals.period.include(ledger.times()[row]);
  if (!ledger.has_amounts() || ledger.amounts().is_null(row)) return;
  const Decimal amount = ledger.amounts()[row];
  if (amount.is_finite()) totals.amount = totals.amount.value_or(Decimal()) + amount;
}

RingGroup& group_of(CaseFile& file, VertexId v) {
  return file.groups[file.accounts[file.place[v]].ring_group - 1];
}

// Every ring is made of ring rows, so the others need not be searched again.
void count_rings(CaseFile& file, std::span<const RowNumber> ring_rows, const Inquiry& inquiry,
                 Context& context) {
  const auto ledger = std::make_shared<Ledger>(file.ledger->rule(), LedgerExtras{});
  EdgeCollector collector(context);
  for (const RowNumber row : ring_rows) {
    const std::array ends{file.ledger->edge(row).source, file.ledger->edge(row).target};
    collector.add(ends);
    ledger->add_values(file.ledger->values(row));
    ledger->add_ends(ends);
  }
  Input input;
  input.ids = file.edges->graph.get();
  input.edges = collector.finish(input.ids->size());
  input.ledger = ledger;
  struct Enough : std::exception {};
  std::uint64_t hops = 0;
  try {
    ask_cycles(std::move(input), {}, asking(inquiry, kCycles), context, [&](const Ring& ring) {
      if (file.all.rings == kMostCountedRings || hops > kMostCountedHops) throw Enough();
      ++file.all.rings;
      ++group_of(file, ring.vertices[0]).rings;
      hops += ring.vertices.size();
    });
  } catch (const Enough&) {
    file.rings_are_exact = false;
  }
}

// How many of its rows each account keeps. The best ranked keep all, up to half of the room, and
// the others share the rest evenly.
Vector<std::uint64_t> row_quotas(std::span<const RingVertex> accounts) {
  Vector<std::uint64_t> quotas;
  std::uint64_t room = kMostPageRows;
  for (const RingVertex& account : accounts) {
    if (room < kMostPageRows / 2 + account.ring_rows) break;
    quotas.push_back(account.ring_rows);
    room -= account.ring_rows;
  }
  const std::size_t first_sharing = quotas.size();
  quotas.resize(accounts.size());
  Vector<std::size_t> wanting;
  for (std::size_t i = first_sharing; i < accounts.size(); ++i) wanting.push_back(i);
  while (room > 0 && !wanting.empty()) {
    for (const std::size_t i : wanting) {
      if (room == 0) break;
      ++quotas[i];
      --room;
    }
    std::erase_if(wanting, [&](std::size_t i) { return quotas[i] == accounts[i].ring_rows; });
  }
  return quotas;
}

// An account that cannot keep all its rows keeps the largest.
Vector<RowNumber> rows_for_page(const CaseFile& file, Vector<RowNumber> rows, Context& context) {
  const Ledger& ledger = *file.ledger;
  const auto by_time = [&](RowNumber a, RowNumber b) {
    if (const int order = ledger.has_times() ? compare(ledger.times()[a], ledger.times()[b]) : 0)
      return order < 0;
    const auto ends = [&](RowNumber row) {
      return std::array{file.place[ledger.edge(row).source], file.place[ledger.edge(row).target],
                        ledger.group(row)};
    };
    return ends(a) != ends(b) ? ends(a) < ends(b) : ledger.shown_before(a, b);
  };
  if (rows.size() > kMostPageRows) {
    const auto has_amount = [&](RowNumber row) {
      return ledger.has_amounts() && ledger.amounts().is_known(row);
    };
    interruptible_sort(rows, context, [&](RowNumber a, RowNumber b) {
      if (has_amount(a) != has_amount(b)) return has_amount(a);
      const int order = has_amount(a) ? compare(ledger.amounts()[b], ledger.amounts()[a]) : 0;
      return order != 0 ? order < 0 : by_time(a, b);
    });
    Vector<std::uint64_t> quotas = row_quotas(file.accounts);
    Vector<RowNumber> kept;
    for (const RowNumber row : rows) {
      std::uint64_t& left = quotas[file.place[ledger.edge(row).source]];
      if (left == 0) continue;
      --left;
      kept.push_back(row);
    }
    rows = std::move(kept);
  }
  interruptible_sort(rows, context, by_time);
  return rows;
}

}  // namespace

Question case_file_questions(const Job& job) {
  const bool profiles =
      job.with_profile && (job.options().has("time") || job.options().has("amount"));
  // kExplain keeps the rows' keys.
  return static_cast<Question>(kVertices | kExplain | (profiles ? kProfile : 0U));
}

CaseFile gather_case_file(const LocalEdges& edges, Context& context) {
  const Inquiry& inquiry = edges.graph->inquiry();
  Input input = edges.graph->finish();
  CaseFile file;
  file.edges = &edges;
  file.ledger = input.ledger;
  const Ledger& ledger = *file.ledger;
  VertexReport report = ask_vertices(std::move(input), asking(inquiry, kVertices), context);
  file.summary = report.summary;
  file.accounts = std::move(report.rings.vertices);
  // After the cover, whose time limit it would use up.
  if ((inquiry.question & kProfile) != 0) {
    Input rows;
    rows.ids = edges.graph.get();
    rows.ledger = file.ledger;
    file.profile = ask_profile(rows, asking(inquiry, kProfile), context);
  }

  file.place = Buffer<VertexId>(edges.graph->size());
  for (VertexId i = 0; i < file.accounts.size(); ++i) {
    file.place[file.accounts[i].vertex] = i;
    if (file.accounts[i].ring_group > file.groups.size()) file.groups.emplace_back();
  }
  for (const RowNumber row : report.rings.rows) {
    add_ring_row(file.all.totals, ledger, row);
    add_ring_row(group_of(file, ledger.edge(row).source).totals, ledger, row);
  }
  if (!file.accounts.empty()) count_rings(file, report.rings.rows, inquiry, context);
  file.rows = rows_for_page(file, std::move(report.rings.rows), context);
  return file;
}

}  // namespace hccc::cli
