// The rows of the cases that are known, and where each of them is in a ledger that was read later.
//
// A stored row is a ledger's row if their keys and values agree. Failing that, it was corrected to
// a row that has its values under another key, or to one that has its key and half of its values.
// The key alone would not do: a table that was loaded again may have given it to any other row.
#pragma once

#include <functional>

#include "leads/digests.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

using CaseId = std::uint64_t;

// How the ledger's row differs from the stored one. Any other value is a digest of its new values.
inline constexpr Digest kAsFound = 0;
inline constexpr Digest kRowIsGone = 1;

struct StoredRow {
  CaseId case_id = 0;
  // Both count from 1 in each case.
  std::uint32_t hop = 0;
  std::uint32_t lap = 0;
  std::string_view source = {};
  std::string_view target = {};
  std::optional<std::string_view> key = {};
  std::optional<Decimal> time = {};
  std::optional<Decimal> amount = {};
  std::string_view currency = {};
  std::optional<Decimal> lap_amount = {};
  // As of the run before.
  Digest difference = kAsFound;
};

class CaseBook {
 public:
  static constexpr RowNumber kNoRow = kNoVertex;

  struct Entry {
    CaseId case_id;
    std::uint32_t hop;
    std::uint32_t lap;
    // Numbers of accounts until trace(), and then the ledger's vertices or kNoVertex.
    Edge ends;
    Digest key;
    Digest time;
    Digest amount;
    Digest currency;
    Digest earlier_difference;
    // From trace() on.
    Digest difference = kRowIsGone;
    RowNumber row = kNoRow;
  };
  // A ledger's row that is an entry. Rows that look the same are all that entry.
  struct RowMatch {
    RowNumber row;
    std::uint32_t entry;
    friend auto operator<=>(const RowMatch&, const RowMatch&) = default;
  };

  explicit CaseBook(Context& context) : context_(&context), accounts_(context) {}

  // By case, and within each by hop.
  void add(const StoredRow& row);
  // Follows the last add(), for each of the ledger's vertices in turn.
  void name_vertex(std::string_view text);
  // Equal ids may be spelt differently, as 1.0 and 1.00 are. `find` gets each account that no
  // vertex is spelt as, though the run before saw it, and returns its vertex or kNoVertex.
  void find_other_spellings(const std::function<VertexId(std::string_view)>& find);
  // Follows those, and sets each entry's row and difference.
  void trace(const Ledger& ledger);

  std::span<const Entry> entries() const { return entries_; }
  std::span<const Entry> entries_of(CaseId case_id) const;
  std::span<const RowMatch> matches_of(RowNumber row) const;
  std::optional<Decimal> lap_amount(const Entry& entry) const;
  // By vertex, of its spelling.
  std::span<const Digest> vertex_digests() const { return vertex_digests_; }
  // Unset unless a case has the vertex.
  std::optional<std::string_view> stored_spelling(VertexId v) const;

 private:
  class Tracer;

  Context* context_;
  Vector<Entry> entries_;
  NumberColumn lap_amounts_;
  StringIds accounts_;
  Vector<VertexId> vertex_of_account_;
  Vector<VertexId> account_of_vertex_;
  Vector<Digest> vertex_digests_;
  Vector<RowMatch> matches_;
};

}  // namespace hccc
