#include "slices/slicer.hpp"

#include "base/names.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"
#include "evidence/ladder.hpp"
#include "graph/edge_collector.hpp"

namespace hccc {
namespace {

// Enough for any question about a whole ledger in which every row is on a ring.
constexpr std::size_t kMostBytesPerRow = 256;
constexpr std::size_t kToleranceBytesPerRow = 64;
constexpr std::size_t kMostBytesPerVertex = 64;
// No question about a whole ledger takes less than this, beside the ledger itself.
constexpr std::size_t kLeastBytesPerRow = 20;
constexpr std::size_t kLeastBytesPerVertex = 16;

constexpr std::size_t kLeastRoundRows = 1024;

std::uint64_t count_pairs(const Ledger& ledger, VertexId vertex_count, Context& context) {
  const auto edge_at = [&](std::size_t row) { return ledger.edge(static_cast<RowNumber>(row)); };
  return distinct_edges(ledger.size(), edge_at, vertex_count, context).edge_count();
}

// Whether the middle half of the rows lies within one window, so that slices would save little.
bool is_crowded(const Ledger& ledger, Context& context) {
  if (ledger.size() == 0) return false;
  Meter meter(context);
  const auto earlier = [&](RowNumber a, RowNumber b) {
    return ledger.times().is_less(a, b, meter);
  };
  Vector<RowNumber> rows = numbers_below(ledger.size(), context);
  const auto quartile = [&](std::size_t place) {
    std::ranges::nth_element(rows, rows.begin() + static_cast<std::ptrdiff_t>(place), earlier);
    return ledger.times()[rows[place]];
  };
  const Decimal first = quartile(rows.size() / 4);
  const Decimal last = first.is_finite() ? first + ledger.rule().window.value() : first;
  return compare(quartile(rows.size() - 1 - rows.size() / 4), last) <= 0;
}

}  // namespace

// Asks once, since rows are dropped on the strength of the answer.
bool Slicer::can_read_again() {
  if (!can_read_again_) can_read_again_ = host_.can_read_again && host_.can_read_again();
  return *can_read_again_;
}

// Short columns double, or are rounded up to a huge page, and all may do so before the next step.
bool Slicer::fills_memory() const {
  const std::size_t growth = std::min(ledger_->bytes(), 6 * kHugePage);
  return memory_available() < kLeastBytesPerRow * ledger_->size() +
                                  kLeastBytesPerVertex * vertex_count_ + budget_ / 16 + growth;
}

// The second test matters only where keys or ids are very long.
bool Slicer::is_small() const {
  const std::size_t per_row =
      kMostBytesPerRow + (ledger_->rule().tolerance ? kToleranceBytesPerRow : 0);
  return per_row * ledger_->size() + kMostBytesPerVertex * vertex_count_ <= budget_ &&
         per_row / 2 * ledger_->size() <= memory_available();
}

// Leaves most of the memory to the tests.
std::size_t Slicer::round_rows() const {
  return std::max(memory_available() / (2 * row_bytes_ + 128), kLeastRoundRows);
}

void Slicer::step(VertexId vertex_count) {
  vertex_count_ = vertex_count;
  if (ledger_->size() == 0) return;
  row_bytes_ = ledger_->bytes() / ledger_->size();
  try {
    if (state_ == State::kHolding) {
      if (!fills_memory()) return;
      state_ = is_crowded(*ledger_, *context_) ? State::kPostponed : State::kFiltering;
      if (state_ == State::kFiltering && !can_read_again()) get_into_order();
    }
    if (ledger_->size() < next_round_) return;
    if (state_ == State::kFiltering) run_round(false);
    if (state_ == State::kSorting) spill();
    // The open rows are in the order of their reading.
    if (state_ == State::kFiltering && host_.on_round) {
      host_.on_round(filter_->kept(), ledger_->origin(0));
    }
  } catch (const Error& error) {
    shortage().rethrow(error);
  }
}

void Slicer::settle(VertexId vertex_count, bool is_final) {
  vertex_count_ = vertex_count;
  if (state_ == State::kSettled || state_ == State::kWantsOrder) return;
  try {
    const bool is_large = state_ == State::kHolding && !is_small();
    if (is_large && is_crowded(*ledger_, *context_)) state_ = State::kCrowded;
    const bool filters = state_ == State::kFiltering || (state_ == State::kHolding && is_large);
    if (settings_.counts_pairs && state_ == State::kHolding) {
      pair_count_ = count_pairs(*ledger_, vertex_count_, *context_);
    }
    if (filters) run_round(true);
    if (state_ == State::kSorting) {
      spill();
      state_ = State::kFiltering;
      is_in_order_ = true;
      context_->begin_phase("merging rows", 0);
      sorter_->merge(*ledger_, [&] {
        if (state_ == State::kFiltering && ledger_->size() >= next_round_) run_round(false);
      });
      if (state_ == State::kFiltering) run_round(true);
    }
    if (state_ == State::kPostponed && is_final) {
      if (is_crowded(*ledger_, *context_)) {
        state_ = State::kCrowded;
      } else {
        run_round(true);
      }
    }
    if (state_ == State::kWantsOrder || (state_ == State::kPostponed && !is_final)) return;
    is_crowded_ = state_ == State::kCrowded;
    if (pairs_) {
      if (is_crowded_) pairs_->add(*ledger_, vertex_count_);
      pair_count_ = pairs_->count(vertex_count_);
    } else if (settings_.counts_pairs && !pair_count_) {
      pair_count_ = count_pairs(*ledger_, vertex_count_, *context_);
    }
    if (is_sliced_) *ledger_ = filter_->take_kept();
    if (is_sliced_ || sorter_) settle_origins();
    if (is_sliced_ && settings_.keeps_ladder_rows) split_off_ladder();
  } catch (const Error& error) {
    shortage().rethrow(error);
  }
  state_ = State::kSettled;
}

void Slicer::run_round(bool is_last) {
  if (!filter_) {
    const RowRule& own = ledger_->rule();
    filter_.emplace(*ledger_, settings_.keeps_ladder_rows ? loosened_for_ladder(own) : own,
                    settings_.lengths, *context_);
  }
  const RingRowFilter::Round usual =
      is_in_order_ ? RingRowFilter::Round::kSorted : RingRowFilter::Round::kRoughlySorted;
  if (settings_.counts_pairs && !pair_count_) {
    if (!pairs_) pairs_.emplace(host_.open_file, *context_);
    pairs_->add(*ledger_, vertex_count_);
  }
  try {
    if (!filter_->run(is_last ? RingRowFilter::Round::kLast : usual, vertex_count_))
      return get_into_order();
  } catch (const Error& error) {
    if (!passes_cap(error)) throw;
    const bool is_last_try = state_ == State::kPostponed;
    // Rounds are short once the rows come in order, which leaves more room for a slice.
    if (!is_last_try && !is_in_order_ && filter_->slice_rows() < ledger_->size() / 4)
      return get_into_order();
    if (filter_->has_dropped_rows()) throw;
    filter_.reset();
    // The question itself may yet take less than a test of every row.
    state_ = is_last_try ? State::kCrowded : State::kPostponed;
    return;
  }
  is_sliced_ = is_last;
  next_round_ = ledger_->size() + std::max<std::size_t>(round_rows(), ledger_->size());
  context_->begin_phase("reading rows", 0);
}

void Slicer::get_into_order() {
  if (is_in_order_) throw std::logic_error("sorted rows are not in time order");
  // Without a second reading, rows are sorted before any is dropped.
  filter_.reset();
  state_ = can_read_again() ? State::kWantsOrder : State::kSorting;
}

void Slicer::spill() {
  if (!sorter_) sorter_.emplace(host_.open_file, *context_);
  // A sort takes 28 bytes a row.
  sorter_->add(*ledger_, std::max(memory_available() / 48, kLeastRoundRows));
  ledger_->keep_only({}, *context_);
  next_round_ = round_rows();
}

void Slicer::restart() {
  if (pairs_) pairs_->discard();
  pairs_.reset();
  *ledger_ = ledger_->without_rows();
  state_ = State::kFiltering;
  is_in_order_ = true;
}

void Slicer::settle_origins() {
  if (!settings_.names_rows) return ledger_->forget_origins();
  Vector<RowNumber> rows = numbers_below(ledger_->size(), *context_);
  const auto origin = [&](RowNumber row) { return ledger_->origin(row); };
  sort_by_key(rows, origin, *context_);
  ledger_->keep_only(rows, *context_);
}

// The cover must come from the call's own ring rows, as it does in every other function.
void Slicer::split_off_ladder() {
  const Vector<RowNumber> rows = numbers_below(ledger_->size(), *context_);
  const Vector<RowNumber> own =
      ring_rows_among(*ledger_, ledger_->rule(), rows, settings_.lengths, vertex_count_, *context_);
  ladder_ledger_ = std::make_shared<Ledger>(ledger_->without_rows());
  Meter meter(*context_);
  for (const bool is_own : {true, false}) {
    for (const RowNumber row : rows) {
      if (std::ranges::binary_search(own, row) == is_own) ladder_ledger_->append(*ledger_, row);
      meter.add(32);
    }
  }
  ledger_->keep_only(own, *context_);
}

Shortage Slicer::shortage() const {
  if (kMostBytesPerVertex * vertex_count_ > budget_ / 2) return {};
  if (is_sliced_ || (filter_ && filter_->kept().bytes() > budget_ / 4)) {
    return {"the rows that are on rings within a window of " + in_quotes(settings_.window) +
                " do not fit",
            "Raise " + term::max_memory() + ", or tighten the rule, as with " +
                term::option("tolerance") + "."};
  }
  if (state_ == State::kSettled && !is_crowded_) return {};
  return {"the rows of two windows of " + in_quotes(settings_.window) + " do not fit",
          "Raise " + term::max_memory() + ", or shorten " + term::option("window") + "."};
}

void Slicer::complete(Input& input, const std::function<void(Ledger&)>& finish) {
  if (ladder_ledger_) finish(*ladder_ledger_);
  input.is_sliced = is_sliced_;
  input.ladder_ledger = std::move(ladder_ledger_);
  input.pair_count = pair_count_;
  input.shortage = shortage();
}

}  // namespace hccc
