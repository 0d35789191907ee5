#include "slices/ring_row_filter.hpp"

#include "base/sorting.hpp"
#include "evidence/ring_rows.hpp"
#include "ledger/shortage.hpp"

namespace hccc {
namespace {

// What the test of a slice usually takes at most. If it takes more, slices shrink.
constexpr std::size_t kTestBytesPerRow = 160;
// Small enough for the cache, and large enough for threads.
constexpr std::size_t kGoodSliceRows = std::size_t{1} << 16;
constexpr std::size_t kLeastSliceRows = 64;

constexpr std::uint8_t kKeep = 1;
constexpr std::uint8_t kRetire = 2;

// Vertices whose ids are still being read. Which rows are on rings does not depend on ids.
class BareVertices final : public IdSpace {
 public:
  explicit BareVertices(VertexId count) : count_(count) {}
  VertexId size() const override { return count_; }
  void sort(std::span<VertexId> vertices) const override { std::ranges::sort(vertices); }
  std::string text(VertexId v) const override { return std::to_string(v); }

 private:
  VertexId count_;
};

}  // namespace

Vector<RowNumber> ring_rows_among(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                                  CycleRule lengths, VertexId vertex_count, Context& context) {
  return ring_rows({ledger, BareVertices(vertex_count), lengths}, rule, std::move(rows), context);
}

RingRowFilter::RingRowFilter(Ledger& open, RowRule rule, CycleRule lengths, Context& context)
    : open_(&open),
      rule_(std::move(rule)),
      lengths_(lengths),
      context_(&context),
      meter_(context),
      kept_(open.without_rows()) {}

bool RingRowFilter::run(Round round, VertexId vertex_count) {
  const NumberColumn& times = open_->times();
  const RowNumber size = open_->size();
  const auto first_new = static_cast<RowNumber>(marks_.size());
  if (first_new < size && compare(times[earliest_from(first_new)], horizon_) < 0) return false;
  std::optional<Decimal> horizon;
  if (round != Round::kLast) {
    if (first_new == size) return true;
    const RowNumber slack = round == Round::kSorted ? 0 : (size - first_new) / 8;
    horizon = times[earliest_from(size - 1 - slack)];
  }
  Vector<RowNumber> by_time = in_time_order(horizon);
  if (round == Round::kRoughlySorted && by_time.size() < size / 2 && !is_sorted()) return false;
  const std::size_t done = horizon ? count_out_of_reach(by_time, *horizon) : by_time.size();
  if (done == 0) return true;

  marks_.resize(size);
  mark_rings(by_time, vertex_count);
  const auto is_finite = [&](RowNumber row) {
    meter_.add(64);
    return times[row].is_finite();
  };
  const auto first = std::ranges::find_if(by_time, is_finite);
  if (first != by_time.end()) {
    period_.include(times[*first]);
    period_.include(times[*std::find_if(by_time.rbegin(), by_time.rend(), is_finite)]);
  }
  by_time.resize(done);
  retire(std::move(by_time));
  if (horizon) horizon_ = *horizon;
  return true;
}

RowNumber RingRowFilter::earliest_from(RowNumber first) {
  RowNumber earliest = first;
  for (RowNumber row = first + 1; row < open_->size(); ++row) {
    if (open_->times().is_less(row, earliest, meter_)) earliest = row;
  }
  return earliest;
}

bool RingRowFilter::is_sorted() {
  for (RowNumber row = 1; row < open_->size(); ++row) {
    if (open_->times().is_less(row, row - 1, meter_)) return false;
  }
  return true;
}

// The rows before the horizon.
Vector<RowNumber> RingRowFilter::in_time_order(const std::optional<Decimal>& horizon) {
  const NumberColumn& times = open_->times();
  Vector<RowNumber> rows;
  rows.reserve(open_->size());
  for (RowNumber row = 0; row < open_->size(); ++row) {
    if (!horizon || compare(times[row], *horizon) < 0) rows.push_back(row);
    meter_.add(8);
  }
  // The radix sort is quicker, but needs room.
  const auto less = [&](RowNumber a, RowNumber b) { return times.is_less(a, b, meter_); };
  if (memory_available() > 28 * rows.size() + 2 * kHugePage) {
    times.sort(rows, *context_);
  } else if (!std::ranges::is_sorted(rows, less)) {
    std::ranges::sort(rows, less);
  }
  return rows;
}

std::size_t RingRowFilter::count_out_of_reach(std::span<const RowNumber> by_time,
                                              const Decimal& time) const {
  const Decimal reach = time.is_finite() ? time + -rule_.window.value() : time;
  const auto is_before = [&](RowNumber row) { return compare(open_->times()[row], reach) < 0; };
  return std::ranges::partition_point(by_time, is_before) - by_time.begin();
}

void RingRowFilter::mark_rings(std::span<const RowNumber> by_time, VertexId vertex_count) {
  std::size_t room = memory_available() / kTestBytesPerRow;
  for (std::size_t done = 0; done < by_time.size();) {
    const std::size_t begin = count_out_of_reach(by_time, open_->times()[by_time[done]]);
    const std::size_t overlap = done - begin;
    // The overlap is tested twice, and each test has arrays over all vertices and all open rows.
    const std::size_t wanted = std::max(
        {kGoodSliceRows, 8 * overlap, std::size_t{vertex_count}, std::size_t{open_->size()} / 64});
    // So small a step is slow, but takes less memory than a question about the whole ledger.
    // Whether slices are used then does not depend on the question's columns.
    const std::size_t least = std::max(overlap + overlap / 8 + 1, kLeastSliceRows);
    slice_rows_ = std::min(std::clamp(room, least, wanted), by_time.size() - begin);
    const std::span<const RowNumber> slice = by_time.subspan(begin, slice_rows_);
    try {
      for (const RowNumber row : ring_rows_among(*open_, rule_, {slice.begin(), slice.end()},
                                                 lengths_, vertex_count, *context_)) {
        marks_[row] = kKeep;
      }
      done = begin + slice_rows_;
    } catch (const Error& error) {
      if (!passes_cap(error) || slice_rows_ <= least) throw;
      room = slice_rows_ / 2;
    }
  }
}

void RingRowFilter::retire(Vector<RowNumber> rows) {
  const std::size_t count = rows.size();
  for (const RowNumber row : rows) {
    marks_[row] |= kRetire;
    meter_.add(1);
  }
  rows = Vector<RowNumber>();
  Vector<std::uint8_t> marks;
  for (RowNumber row = 0; row < marks_.size(); ++row) {
    if (marks_[row] == (kRetire | kKeep)) kept_.append(*open_, row);
    if ((marks_[row] & kRetire) == 0) {
      rows.push_back(row);
      marks.push_back(marks_[row]);
    }
    meter_.add(marks_[row] == kRetire ? 1 : 16);
  }
  open_->keep_only(rows, *context_);
  marks_ = std::move(marks);
  retired_rows_ += count;
}

}  // namespace hccc
