#include "files/workbook/merged_cells.hpp"

#include <algorithm>

#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "files/workbook/xml_reader.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMaxMergedRanges = std::size_t{1} << 22;

// Spares most sheets a second parse. XML in UTF-16 shows by its NUL bytes.
bool may_have_merged_cells(const ByteSource& xml) {
  constexpr std::string_view kTag = "mergeCell";
  const ByteStream stream = xml.open();
  std::string piece(kTag.size() + kPieceBytes, ' ');
  while (const std::size_t got = stream(piece.data() + kTag.size(), kPieceBytes)) {
    const std::string_view text(piece.data(), kTag.size() + got);
    if (text.find(kTag) != std::string_view::npos || text.find('\0') != std::string_view::npos)
      return true;
    std::memmove(piece.data(), piece.data() + got, kTag.size());
  }
  return false;
}

// 0 if it is none.
std::uint32_t row_number(std::string_view reference) {
  take_while(reference, is_letter);
  return std::clamp<std::int64_t>(plain_integer(reference).value_or(0), 0, kMaxSheetRows);
}

}  // namespace

std::size_t column_number(std::string_view reference) {
  std::size_t number = 0;
  for (const char c : take_while(reference, is_letter).substr(0, 4))
    number = number * 26 + (c & 31);
  return number;
}

MergedCells MergedCells::read(const ByteSource& xml, const ByteSource& rows,
                              std::uint64_t lines_above) {
  const auto ranges = std::make_shared<Vector<Range>>();
  const auto add_range = [&](std::string_view tag, XmlAttributes attributes) {
    if (tag != "mergeCell") return;
    const std::string_view both = attributes["ref"];
    const std::string_view first = both.substr(0, both.find(':'));
    const Range range{row_number(first), row_number(both.substr(both.find(':') + 1)),
                      static_cast<std::uint32_t>(column_number(first) - 1)};
    if (range.first_row <= lines_above || range.last_row <= range.first_row) return;
    if (ranges->size() == kMaxMergedRanges) {
      throw Damage{"the sheet passes the limit of 4,194,304 merged cells",
                   "Give each row its own values."};
    }
    ranges->push_back(range);
  };
  try {
    if (may_have_merged_cells(xml)) XmlReader(xml, add_range).read_all();
  } catch (const Damage& damage) {
    throw rows.fault(0, damage);
  }
  std::ranges::stable_sort(*ranges, {}, &Range::first_row);
  MergedCells merged;
  merged.ranges_ = ranges;
  return merged;
}

std::size_t MergedCells::fill(std::uint64_t row, std::span<Field> fields) {
  if (empty()) return 0;
  std::erase_if(open_, [&](const auto& entry) { return entry.second.last_row < row; });
  for (; next_ < ranges_->size() && (*ranges_)[next_].first_row <= row; ++next_) {
    const Range& range = (*ranges_)[next_];
    if (range.first_row < row || range.column >= fields.size()) continue;
    const Field& field = fields[range.column];
    open_[range.column] = {range.last_row, std::string(field.text), field.absence};
  }
  std::size_t bytes = 0;
  for (const auto& [column, value] : open_) {
    bytes += value.text.size();
    if (column < fields.size() && fields[column].is_blank())
      fields[column] = {value.text, false, value.absence};
  }
  return bytes;
}

}  // namespace files
}  // namespace hccc
