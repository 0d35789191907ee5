// What a report shows, gathered from one reading of the rows and one search for a cover.
#pragma once

#include "cli/edges/local_edges.hpp"

namespace hccc::cli {

// More would make the page slow to open.
inline constexpr VertexId kMostPageAccounts = 200'000;

struct RowTotals {
  std::uint64_t rows = 0;
  // The money of their pairs.
  std::optional<Decimal> amount;
  Period period;
};

struct ListedRing {
  // The money that goes all the way round. Where no rule tells rows apart, a hop carries all rows
  // between its two accounts.
  std::optional<Decimal> amount;
  // One for each hop, in order.
  Vector<RowNumber> rows;
};

struct RingGroup {
  std::uint64_t rings = 0;
  VertexId accounts = 0;
  // The place of its best ranked account.
  VertexId leader = 0;
  RowTotals totals;
  // The best first.
  Vector<ListedRing> listed;
};

struct CaseFile {
  const LocalEdges* edges = nullptr;
  std::shared_ptr<const Ledger> ledger;
  // The rule of the groups and the cover, with the columns that were detected.
  Analysis rule;
  CoverSummary summary;
  // Every vertex on a ring, by rank, then those that are only on a lead. And each one's place.
  Vector<RingVertex> accounts;
  Buffer<VertexId> place;
  // By rank.
  Vector<RingGroup> groups;
  // Over all groups. Counting stops at a limit, and then no group's count is whole.
  RingGroup all;
  bool rings_are_exact = true;
  Vector<ListedRing> largest;
  bool largest_are_exact = true;
  // Under a rule on rows, one through each account that no listed ring has.
  Vector<ListedRing> spare_rings;
  // Unset if none were sought.
  std::optional<Analysis> lead_rule;
  Vector<Lead> leads;
  // By lead, with the rows of the laps that the page has no room for.
  Vector<std::size_t> lead_row_counts;
  bool has_more_leads = false;
  // A row for each edge to cut, and their number before the page ran out of room. Only for a graph
  // with neither times nor amounts.
  Vector<RowNumber> cuts;
  std::optional<std::uint64_t> cut_count;
  std::vector<ProfileStep> profile;

  // Ascending.
  Vector<RowNumber> ring_rows;
  // Those that the page has room for, by shown_earlier.
  Vector<RowNumber> rows;
  // Those among them that are no ring rows.
  Vector<RowNumber> only_on_leads;
  // The places of the accounts and of the groups that the page has room for, ascending.
  Vector<VertexId> page_accounts;
  Vector<VertexId> page_groups;
  // For each of the page's rows in turn, the value in each column of --show.
  Vector<std::optional<std::string>> shown_cells;

  VertexId source_place(RowNumber row) const { return place[ledger->edge(row).source]; }
  VertexId target_place(RowNumber row) const { return place[ledger->edge(row).target]; }
  // From 0, for a ring row.
  std::size_t group_of(RowNumber row) const { return accounts[source_place(row)].ring_group - 1; }
  // By time, and in no way by the order of reading. If neither is earlier, they look the same.
  bool shown_earlier(RowNumber a, RowNumber b) const;
  // The place in `rows` of the first that looks the same. Unset if there is none.
  std::optional<std::size_t> place_on_page(RowNumber row) const;
};

// The command line, changed so that the graph keeps all that the report will ask about.
CommandLine reading_for_report(CommandLine args);
CaseFile gather_case_file(const CommandLine& reading, const LocalEdges& edges, Context& context);

}  // namespace hccc::cli
