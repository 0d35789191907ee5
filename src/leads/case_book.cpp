#include "leads/case_book.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

// Of a value that is not there.
constexpr Digest kNoValue = 0;

Digest digest_of_key(const std::optional<std::string_view>& key) {
  return key ? digest_of_text(*key) : kNoValue;
}

Digest digest_of_currency(std::string_view currency) {
  return currency.empty() ? kNoValue : digest_of_text(currency);
}

// Of items that are sorted by that field.
template <class Item, class Value>
std::span<const Item> all_with(const Vector<Item>& items, Value Item::*field, Value value) {
  const auto first = std::ranges::lower_bound(items, value, {}, field);
  return {first,
          std::find_if(first, items.end(), [&](const Item& item) { return item.*field != value; })};
}

}  // namespace

// Matches entries with rows in three rounds, each among those that are left.
class CaseBook::Tracer {
 public:
  Tracer(CaseBook& book, const Ledger& ledger)
      : book_(&book), ledger_(&ledger), meter_(*book.context_) {
    for (RowNumber row = 0; row < ledger.size(); ++row) {
      const Edge edge = ledger.edge(row);
      if (book.stored_spelling(edge.source) || book.stored_spelling(edge.target))
        unmatched_.push_back(row);
      meter_.add(2);
    }
  }

  void run() {
    const auto always = [](const Entry& /*stored*/, const Entry& /*now*/) { return true; };
    match([&](const Entry& e) { return joined_digests(e.key, values_of(e)); }, always);
    match([&](const Entry& e) { return values_of(e); },
          [](const Entry& stored, const Entry& /*now*/) { return stored.time != kNoValue; });
    match([](const Entry& e) { return e.key; }, is_half_alike);
    interruptible_sort(book_->matches_, *book_->context_);
  }

 private:
  static bool is_half_alike(const Entry& a, const Entry& b) {
    const int alike = int{a.ends.source == b.ends.source} + int{a.ends.target == b.ends.target} +
                      int{a.time == b.time} + int{a.amount == b.amount};
    return a.key != kNoValue && alike >= 2;
  }

  Digest values_of(const Entry& entry) const {
    const auto account = [&](VertexId v) {
      return v == kNoVertex ? kNoValue : book_->vertex_digests_[v];
    };
    return joined_digests(joined_digests(account(entry.ends.source), account(entry.ends.target)),
                          joined_digests(entry.time, entry.amount));
  }

  Entry entry_of(RowNumber row) const {
    const RowValues values = ledger_->values(row);
    Entry entry{};
    entry.ends = ledger_->edge(row);
    entry.key = digest_of_key(values.key);
    entry.time = digest_of_number(values.time);
    entry.amount = digest_of_number(values.amount);
    entry.currency = digest_of_currency(ledger_->currency_name(values.currency));
    return entry;
  }

  // A ledger in one currency does not name it.
  Digest difference_of(const Entry& stored, const Entry& now) const {
    const bool has_its_unit =
        stored.currency == now.currency || stored.currency == kNoValue || now.currency == kNoValue;
    if (has_its_unit && stored.key == now.key && values_of(stored) == values_of(now))
      return kAsFound;
    const Digest digest = joined_digests(now.key, values_of(now));
    return std::max(has_its_unit ? digest : joined_digests(digest, now.currency), kRowIsGone + 1);
  }

  template <class Signature, class Fits>
  void match(Signature signature, Fits fits) {
    using Wanted = std::pair<Digest, std::uint32_t>;
    Vector<Wanted> wanted;
    for (std::uint32_t i = 0; i < book_->entries_.size(); ++i) {
      if (book_->entries_[i].row == kNoRow) wanted.emplace_back(signature(book_->entries_[i]), i);
      meter_.add(4);
    }
    if (wanted.empty()) return;
    interruptible_sort(wanted, *book_->context_);
    std::erase_if(unmatched_, [&](RowNumber row) {
      const Entry now = entry_of(row);
      const std::size_t before = book_->matches_.size();
      for (const auto& [digest, i] : all_with(wanted, &Wanted::first, signature(now))) {
        if (fits(book_->entries_[i], now)) add_match(i, row, now);
        meter_.add(4);
      }
      meter_.add(32);
      return book_->matches_.size() > before;
    });
  }

  // Among several rows, the least difference decides, and so not their order.
  void add_match(std::uint32_t i, RowNumber row, const Entry& now) {
    Entry& stored = book_->entries_[i];
    const Digest difference = difference_of(stored, now);
    if (stored.row == kNoRow || difference < stored.difference) {
      stored.row = row;
      stored.difference = difference;
    }
    book_->matches_.push_back({row, i});
  }

  CaseBook* book_;
  const Ledger* ledger_;
  Meter meter_;
  // The rows with an account of some case.
  Vector<RowNumber> unmatched_;
};

void CaseBook::add(const StoredRow& row) {
  const Edge ends{accounts_.intern(row.source), accounts_.intern(row.target)};
  entries_.push_back({row.case_id, row.hop, row.lap, ends, digest_of_key(row.key),
                      digest_of_number(row.time), digest_of_number(row.amount),
                      digest_of_currency(row.currency), row.difference});
  lap_amounts_.push_back(row.lap_amount);
  vertex_of_account_.resize(accounts_.size(), kNoVertex);
}

void CaseBook::name_vertex(std::string_view text) {
  const VertexId account = accounts_.find(text);
  if (account != kNoVertex)
    vertex_of_account_[account] = static_cast<VertexId>(account_of_vertex_.size());
  account_of_vertex_.push_back(account);
  vertex_digests_.push_back(digest_of_text(text));
}

void CaseBook::find_other_spellings(const std::function<VertexId(std::string_view)>& find) {
  Meter meter(*context_);
  for (const Entry& entry : entries_) {
    for (const VertexId account : {entry.ends.source, entry.ends.target}) {
      meter.add(1);
      if (entry.earlier_difference != kAsFound || vertex_of_account_[account] != kNoVertex)
        continue;
      const VertexId v = vertex_of_account_[account] = find(accounts_[account]);
      if (v != kNoVertex && account_of_vertex_[v] == kNoVertex) account_of_vertex_[v] = account;
      meter.add(64);
    }
  }
}

void CaseBook::trace(const Ledger& ledger) {
  if (entries_.empty()) return;
  Meter meter(*context_);
  for (Entry& entry : entries_) {
    entry.ends = {vertex_of_account_[entry.ends.source], vertex_of_account_[entry.ends.target]};
    meter.add(2);
  }
  Tracer(*this, ledger).run();
}

std::span<const CaseBook::Entry> CaseBook::entries_of(CaseId case_id) const {
  return all_with(entries_, &Entry::case_id, case_id);
}

std::span<const CaseBook::RowMatch> CaseBook::matches_of(RowNumber row) const {
  return all_with(matches_, &RowMatch::row, row);
}

std::optional<Decimal> CaseBook::lap_amount(const Entry& entry) const {
  const auto i = static_cast<RowNumber>(&entry - entries_.data());
  return lap_amounts_.is_null(i) ? std::nullopt : std::optional(lap_amounts_[i]);
}

std::optional<std::string_view> CaseBook::stored_spelling(VertexId v) const {
  if (account_of_vertex_[v] == kNoVertex) return std::nullopt;
  return accounts_[account_of_vertex_[v]];
}

}  // namespace hccc
