// Chooses the rows and the accounts that a report has room for.
#include <set>

#include "base/sorting.hpp"
#include "cli/page/gathering.hpp"

namespace hccc::cli {
namespace {

// More would make the page slow to open.
constexpr std::uint64_t kMostPageRows = 200'000;
// Beyond the rows, for the rings and cuts that the page lists.
constexpr std::size_t kMostAddedRows = 10'000;
// And for the further laps of leads, and again for the spare rings.
constexpr std::size_t kMostLapRows = 50'000;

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
Vector<RowNumber> share_of_ring_rows(const CaseFile& file, Context& context) {
  Vector<RowNumber> rows = file.ring_rows;
  if (rows.size() <= kMostPageRows) return rows;
  interruptible_sort(rows, context,
                     [&](RowNumber a, RowNumber b) { return outweighs(file, a, b); });
  Vector<std::uint64_t> quotas = row_quotas(file.accounts);
  Vector<RowNumber> kept;
  for (const RowNumber row : rows) {
    std::uint64_t& left = quotas[file.source_place(row)];
    if (left == 0) continue;
    --left;
    kept.push_back(row);
  }
  return kept;
}

}  // namespace

void choose_page_rows(CaseFile& file, Context& context) {
  const auto earlier = [&](RowNumber a, RowNumber b) { return file.shown_earlier(a, b); };
  file.rows = share_of_ring_rows(file, context);
  interruptible_sort(file.rows, context, earlier);

  std::set<RowNumber, decltype(earlier)> added(earlier);
  const auto add = [&](std::span<const RowNumber> rows, std::size_t most) {
    Vector<RowNumber> missing(rows.begin(), rows.end());
    std::erase_if(missing,
                  [&](RowNumber row) { return added.contains(row) || file.place_on_page(row); });
    if (!missing.empty() && added.size() + missing.size() > most) return false;
    added.insert(missing.begin(), missing.end());
    return true;
  };
  for (const Lead& lead : file.leads) add(lead.laps[0].rows, SIZE_MAX);
  for (const ListedRing& ring : file.largest) add(ring.rows, SIZE_MAX);
  std::erase_if(file.cuts, [&](RowNumber row) { return !add({&row, 1}, kMostAddedRows); });
  for (RingGroup& group : file.groups) {
    std::erase_if(group.listed,
                  [&](const ListedRing& ring) { return !add(ring.rows, kMostAddedRows); });
  }
  const std::size_t most = added.size() + kMostLapRows;
  for (Lead& lead : file.leads) {
    file.lead_row_counts.push_back(lead.row_count());
    std::erase_if(lead.laps, [&](const Lap& lap) { return !add(lap.rows, most); });
  }
  const std::size_t most_with_spares = added.size() + kMostLapRows;
  std::erase_if(file.spare_rings,
                [&](const ListedRing& ring) { return !add(ring.rows, most_with_spares); });
  for (const RowNumber row : added) {
    if (!std::ranges::binary_search(file.ring_rows, row)) file.only_on_leads.push_back(row);
  }
  const auto first_added = file.rows.insert(file.rows.end(), added.begin(), added.end());
  std::ranges::inplace_merge(file.rows, first_added, earlier);
}

void choose_page_accounts(CaseFile& file, Context& context) {
  Vector<bool> has_account(file.accounts.size());
  Vector<bool> has_group(file.groups.size());
  const auto keep = [&](VertexId place) {
    has_account[place] = true;
    const auto group = file.accounts[place].ring_group;
    if (group > 0) has_group[group - 1] = has_account[file.groups[group - 1].leader] = true;
  };
  for (VertexId place = 0; place < std::min(file.all.accounts, kMostPageAccounts); ++place)
    keep(place);
  for (const RowNumber row : file.rows) {
    keep(file.source_place(row));
    keep(file.target_place(row));
  }
  const auto places_in = [&](const Vector<bool>& kept) {
    Vector<VertexId> places = numbers_below(static_cast<VertexId>(kept.size()), context);
    std::erase_if(places, [&](VertexId place) { return !kept[place]; });
    return places;
  };
  file.page_accounts = places_in(has_account);
  file.page_groups = places_in(has_group);
}

void read_shown_cells(CaseFile& file, std::size_t columns, Context& context) {
  Vector<RowNumber> as_read = file.rows;
  interruptible_sort(as_read, context, std::less());
  Vector<std::uint64_t> origins;
  for (const RowNumber row : as_read) origins.push_back(file.ledger->origin(row));
  Vector<std::optional<std::string>> cells;
  file.edges->own_rows(origins, [&](Values values) {
    for (const std::string_view value : values) cells.push_back(text_of(value));
  });
  const auto cells_of = [&](RowNumber row) {
    const std::size_t at = std::ranges::lower_bound(as_read, row) - as_read.begin();
    return std::span(cells).subspan(at * columns, columns);
  };
  interruptible_sort(file.rows, context, [&](RowNumber a, RowNumber b) {
    if (file.shown_earlier(a, b)) return true;
    return !file.shown_earlier(b, a) &&
           std::ranges::lexicographical_compare(cells_of(a), cells_of(b));
  });
  for (const RowNumber row : file.rows) {
    std::ranges::move(cells_of(row), std::back_inserter(file.shown_cells));
  }
}

}  // namespace hccc::cli
