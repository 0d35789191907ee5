// Cells that are merged over several rows. A sheet stores the value in the first row only, and
// lists the ranges after all its rows.
#pragma once

#include <map>

#include "base/memory.hpp"
#include "files/bytes/byte_source.hpp"
#include "files/records/records.hpp"

namespace hccc {
inline namespace files {

// As in Excel.
inline constexpr std::uint64_t kMaxSheetRows = std::uint64_t{1} << 20;

// 1 for "A7", 27 for "AA7", and 0 without letters.
std::size_t column_number(std::string_view reference);

// A copy shares the ranges, and serves one pass.
class MergedCells {
 public:
  // Those that start below `lines_above`. `rows` names the sheet in errors.
  static MergedCells read(const ByteSource& xml, const ByteSource& rows, std::uint64_t lines_above);

  bool empty() const { return !ranges_ || ranges_->empty(); }
  // Takes each row that has a value, in order. Fills the blank fields in the first column of each
  // range, and returns the bytes of the ranges' values.
  std::size_t fill(std::uint64_t row, std::span<Field> fields);

 private:
  struct Range {
    std::uint32_t first_row;
    std::uint32_t last_row;
    std::uint32_t column;  // from 0
  };
  struct Value {
    std::uint64_t last_row;
    std::string text;
    Absence absence;
  };

  // By first row.
  std::shared_ptr<const Vector<Range>> ranges_;
  std::size_t next_ = 0;
  // By column.
  std::map<std::size_t, Value> open_;
};

}  // namespace files
}  // namespace hccc
