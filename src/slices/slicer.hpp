// The front door of this folder: holds a ledger with a window under the memory cap, in the cheapest
// way that will do. The ledger stays whole, or ends up with its ring rows alone. README.md has the
// ways, and says why all questions get the same cover.
#pragma once

#include "ledger/input.hpp"
#include "slices/ring_row_filter.hpp"
#include "slices/spill.hpp"

namespace hccc {

// Gets the rows that were kept so far. No other row with an origin below `settled` will be.
using OnRound = std::function<void(const Ledger& kept, std::uint64_t settled)>;

struct SliceHost {
  TempFileOpener open_file;
  // Whether the host can read the very same rows again, in time order. Empty means no.
  std::function<bool()> can_read_again = {};
  OnRound on_round = {};
};

// What the question needs of the ledger, besides its ring rows.
struct SliceSettings {
  // As the user gave it, for messages.
  std::string window;
  CycleRule lengths;
  // The number of distinct pairs among all rows.
  bool counts_pairs;
  // Each row's place in the order of reading.
  bool names_rows;
  // The rows of rings at looser tolerances than the ledger's.
  bool keeps_ladder_rows;
};

// Its calls run on the context's own thread, while no worker adds to the ledger.
class Slicer {
 public:
  // The ledger's rule has a window.
  Slicer(SliceSettings settings, Ledger& ledger, SliceHost host, Context& context)
      : ledger_(&ledger),
        host_(std::move(host)),
        context_(&context),
        settings_(std::move(settings)) {}

  // Every few thousand rows.
  void step(VertexId vertex_count);
  // After the last row, and again with `is_final` once the host has freed what reading took. Leaves
  // the rows that the question needs in the ledger.
  void settle(VertexId vertex_count, bool is_final);
  // If so, step() and settle() do nothing until restart().
  bool wants_time_order() const { return state_ == State::kWantsOrder; }
  // Empties the ledger, for rows in time order.
  void restart();

  // Null if the ledger is whole.
  const RingRowFilter* filter() const { return is_sliced_ ? &*filter_ : nullptr; }
  // What would be at fault if memory ran out now.
  Shortage shortage() const;
  // Adds what the ledger no longer tells. `finish` gets each further ledger that it adds.
  void complete(Input& input, const std::function<void(Ledger&)>& finish);

 private:
  enum class State {
    kHolding,     // all rows so far are in memory
    kFiltering,   // rounds run while the rows are read
    kSorting,     // rows go to a file, to be filtered as they come back
    kWantsOrder,  // the host is to read again
    kPostponed,   // whole until the final settle(), which decides again
    kCrowded,     // whole for good, since slices would not help
    kSettled,
  };

  bool can_read_again();
  bool fills_memory() const;
  bool is_small() const;
  std::size_t round_rows() const;
  void run_round(bool is_last);
  void get_into_order();
  void spill();
  void settle_origins();
  void split_off_ladder();

  Ledger* ledger_;
  SliceHost host_;
  Context* context_;
  SliceSettings settings_;
  std::size_t budget_ = memory_available();

  State state_ = State::kHolding;
  std::optional<bool> can_read_again_;
  bool is_in_order_ = false;
  bool is_sliced_ = false;
  bool is_crowded_ = false;
  VertexId vertex_count_ = 0;
  std::size_t row_bytes_ = 0;
  std::size_t next_round_ = 0;
  std::optional<RingRowFilter> filter_;
  std::optional<RowSorter> sorter_;
  std::optional<PairCounter> pairs_;
  std::optional<std::uint64_t> pair_count_;
  std::shared_ptr<Ledger> ladder_ledger_;
};

}  // namespace hccc
