#include <array>
#include <numeric>

#include "base/sorting.hpp"
#include "cli/page/gathering.hpp"

namespace hccc::cli {

std::optional<Decimal> money_of(const Ledger& ledger, RowNumber row) {
  if (!ledger.has_amounts() || ledger.has_currencies() || ledger.amounts().is_null(row))
    return std::nullopt;
  const Decimal amount = ledger.amounts()[row];
  return amount.is_finite() ? std::optional(without_sign(amount)) : std::nullopt;
}

bool outweighs(const CaseFile& file, RowNumber a, RowNumber b) {
  const int order = compare_amounts(money_of(*file.ledger, a), money_of(*file.ledger, b));
  return order != 0 ? order > 0 : file.shown_earlier(a, b);
}

Input input_of(const CaseFile& file, std::span<const RowNumber> rows, Context& context) {
  const Ledger& all = *file.ledger;
  const auto ledger =
      all.rule().restricts() ? std::make_shared<Ledger>(all.without_rows()) : nullptr;
  EdgeCollector collector(context);
  for (const RowNumber row : rows) {
    collector.add(std::array{all.edge(row).source, all.edge(row).target});
    if (ledger) ledger->append(all, row);
  }
  Input input;
  input.ids = file.edges->graph.get();
  input.edges = collector.finish(input.ids->size());
  input.ledger = ledger;
  return input;
}

AccountPairs::AccountPairs(const CaseFile& file, Context& context)
    : file_(&file), starts_(file.accounts.size() + 1) {
  const Ledger& ledger = *file.ledger;
  const auto places = [&](RowNumber row) {
    return std::uint64_t{file.source_place(row)} << 32 | file.target_place(row);
  };
  Vector<RowNumber> rows = file.ring_rows;
  sort_by_key(std::span(rows), places, context);
  for (const RowNumber row : rows) {
    if (pairs_.empty() || places(pairs_.back().chief_row) != places(row)) {
      pairs_.push_back({ledger.edge(row), row, std::nullopt});
      ++starts_[file.source_place(row) + 1];
    }
    AccountPair& pair = pairs_.back();
    if (row != pair.chief_row && outweighs(file, row, pair.chief_row)) pair.chief_row = row;
    if (money_of(ledger, row)) pair.money = pair.money.value_or(Decimal()) + ledger.amounts()[row];
  }
  for (AccountPair& pair : pairs_) {
    if (pair.money) pair.money = without_sign(*pair.money);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

const AccountPair& AccountPairs::between(VertexId source, VertexId target) const {
  const Buffer<VertexId>& place = file_->place;
  const std::size_t first = starts_[place[source]];
  return *std::ranges::lower_bound(
      all().subspan(first, starts_[place[source] + 1] - first), place[target], {},
      [&](const AccountPair& pair) { return place[pair.edge.target]; });
}

}  // namespace hccc::cli
