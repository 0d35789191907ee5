// What a ledger that is larger than memory leaves in temporary files: two kinds of record over the
// one store of ledger/runs.hpp.
#pragma once

#include "ledger/ledger.hpp"
#include "ledger/runs.hpp"

namespace hccc {

// Counts the distinct pairs of source and target in many ledgers. A row takes 2 to 5 bytes of the
// file, unless its ledger has the pair twice.
class PairCounter {
 public:
  PairCounter(const TempFileOpener& open, Context& context) : context_(&context), runs_(open) {}

  void add(const Ledger& ledger, VertexId vertex_count);
  // Either one ends the counter.
  std::uint64_t count(VertexId vertex_count);
  void discard() { runs_.discard(); }

 private:
  Context* context_;
  Runs runs_;
};

// Puts the rows of many ledgers into time order.
class RowSorter {
 public:
  RowSorter(const TempFileOpener& open, Context& context) : context_(&context), runs_(open) {}

  // Sorts them in runs of up to `run_rows`.
  void add(const Ledger& ledger, std::size_t run_rows);
  // Appends all rows to `into`, and calls `after_row` for each. Ends the sorter.
  void merge(Ledger& into, const std::function<void()>& after_row);

 private:
  Context* context_;
  Runs runs_;
};

}  // namespace hccc
