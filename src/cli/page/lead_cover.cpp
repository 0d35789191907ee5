#include "cli/page/lead_cover.hpp"

#include "cli/base/console.hpp"

namespace hccc::cli {

// Each lead is a group of its own, so that rows of different leads make no ring.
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

}  // namespace hccc::cli
