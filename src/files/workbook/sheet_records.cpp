#include "files/workbook/sheet_records.hpp"

#include <unicode/unistr.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "files/values/time_columns.hpp"
#include "files/workbook/xml_reader.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr double kDaysFrom1900To1904 = 1462;

// Any UTF-16 code unit may be escaped, as in _x000D_. An underscore before such a code is _x005F_.
std::string unescaped(std::string text) {
  if (text.find("_x") == std::string::npos) return text;
  icu::UnicodeString plain;
  std::string_view rest = text;
  for (std::size_t at = 0; (at = rest.find("_x", at)) != std::string_view::npos;) {
    std::uint16_t unit = 0;
    if (rest.size() < at + 7 || rest[at + 6] != '_' ||
        std::from_chars(&rest[at + 2], &rest[at + 6], unit, 16).ptr != &rest[at + 6]) {
      ++at;
      continue;
    }
    plain.append(icu::UnicodeString::fromUTF8(rest.substr(0, at)))
        .append(static_cast<char16_t>(unit));
    rest.remove_prefix(std::exchange(at, 0) + 7);
  }
  std::string result;
  return plain.toUTF8String(result).append(rest);
}

std::string number_cell(std::string_view stored, bool is_moment, const CellMeanings& meanings) {
  std::string text(stored);
  double value = 0;
  const char* const end = stored.data() + stored.size();
  const auto [stop, error] = std::from_chars(stored.data(), end, value);
  if (error != std::errc() || stop != end) return text;
  if (is_moment && value >= 0) {
    const double serial = value + (meanings.counts_from_1904 ? kDaysFrom1900To1904 : 0);
    if (std::optional<Moment> moment = moment_in_unit(serial, TimeUnit::kDays)) {
      const bool only_clock = value < 1;
      moment->has_time = only_clock || moment->micros % kMicrosPerDay != 0;
      write_moment(*moment, text);
      return only_clock ? text.substr(text.find('T') + 1) : text;
    }
  }
  // Excel stores 19.99 as 19.989999999999998. More digits than a double has come from another
  // program, and a large number keeps its exponent so that a damaged id is noticed.
  const std::string_view mantissa = stored.substr(0, stored.find_first_of("eE"));
  const std::size_t first = std::min(mantissa.find_first_of("123456789"), mantissa.size());
  if (std::abs(value) < 1e15 && std::ranges::count_if(mantissa.substr(first), is_digit) <= 17) {
    char digits[400];
    text.assign(digits,
                std::to_chars(digits, std::end(digits), value, std::chars_format::fixed).ptr);
  }
  std::ranges::replace(text, '.', meanings.decimal);
  return text;
}

class SheetRecords final : public Records {
 public:
  SheetRecords(const ByteSource& xml, ByteSource rows, std::shared_ptr<const CellMeanings> meanings,
               MergedCells merged)
      : rows_(std::move(rows)),
        meanings_(std::move(meanings)),
        merged_(std::move(merged)),
        reader_(
            xml, [this](std::string_view tag, XmlAttributes attributes) { start(tag, attributes); },
            [this](std::string_view tag, std::string_view text) { end(tag, text); }) {}

  bool next() override {
    try {
      while (ready_.empty() && reader_.read_piece()) {
      }
    } catch (const Damage& damage) {
      throw rows_.fault(open_.number, damage);
    }
    if (ready_.empty()) return false;
    fields_[0] = {};
    count_ = 1;
    // Empty rows are not stored.
    if (++line_ < ready_.front().number) return true;
    shown_ = std::move(ready_.front());
    ready_.pop_front();
    count_ = width_ = std::max(width_, shown_.cells.back().column);
    std::fill_n(fields_.begin(), count_, Field());
    for (const Cell& cell : shown_.cells) {
      fields_[cell.column - 1] = {trimmed(cell.text()), false, cell.absence};
    }
    const std::size_t filled_bytes = merged_.fill(line_, fields());
    if (filled_bytes > kMaxLineBytes) throw rows_.fault(line_, kRowTooLong, kShortenRow);
    rows_.count_expansion(text_bytes_ += shown_.bytes + filled_bytes + count_);
    return true;
  }

 private:
  struct Cell {
    std::size_t column = 0;
    std::string_view shared;
    std::string own;
    Absence absence = Absence::kBlank;

    std::string_view text() const { return own.empty() ? shared : own; }
  };
  struct Row {
    std::uint64_t number = 0;
    std::vector<Cell> cells;
    std::size_t bytes = 0;
  };

  void start(std::string_view tag, XmlAttributes attributes) {
    rich_.start(tag);
    if (tag == "c") {
      const std::size_t stated = column_number(attributes["r"]);
      if (stated > 0 && stated <= column_) throw Damage{"the cells are out of order", kSaveAgain};
      column_ = stated > 0 ? stated : column_ + 1;
      type_ = attributes["t"];
      const auto style = static_cast<std::size_t>(plain_integer(attributes["s"]).value_or(0));
      is_moment_ = style < meanings_->shows_moment.size() && meanings_->shows_moment[style];
      stored_.clear();
      has_value_ = has_formula_ = false;
    } else if (tag == "f") {
      has_formula_ = true;
    } else if (tag == "row") {
      const std::uint64_t number = plain_integer(attributes["r"]).value_or(open_.number + 1);
      if (number <= open_.number) throw Damage{"the rows are out of order", kSaveAgain};
      if (number > kMaxSheetRows)
        throw Damage{"the sheet passes the limit of 1,048,576 rows", kSaveAgain};
      open_ = {number, {}, 0};
      column_ = 0;
    } else if (tag == "dimension") {
      const std::string_view range = attributes["ref"];
      const std::size_t stated = column_number(range.substr(range.find(':') + 1));
      if (stated <= kMaxColumns) width_ = stated;
    }
  }

  void end(std::string_view tag, std::string_view text) {
    rich_.end(tag, text);
    if (tag == "v") {
      stored_ = text;
      has_value_ = true;
    } else if (tag == "c") {
      Cell cell = finished_cell();
      if (cell.text().empty() && (cell.absence == Absence::kBlank || column_ > kMaxColumns)) return;
      open_.bytes += cell.text().size();
      if (column_ == 0 || open_.number == 0)
        throw Damage{"a cell lies outside the rows", kSaveAgain};
      if (column_ > kMaxColumns) throw Damage{kRowTooWide, "Export fewer columns."};
      if (open_.bytes > kMaxLineBytes) throw Damage{kRowTooLong, kShortenRow};
      open_.cells.push_back(std::move(cell));
    } else if (tag == "row" && !open_.cells.empty()) {
      ready_.push_back(std::exchange(open_, {open_.number, {}, 0}));
    }
  }

  Cell finished_cell() {
    Cell cell{column_, {}, rich_.take()};
    // Such as #N/A.
    if (type_ == "e") cell.absence = Absence::kNull;
    // Only a result of the type text can be empty.
    if (has_formula_ && stored_.empty() && cell.own.empty() && (type_ != "str" || !has_value_)) {
      cell.absence = Absence::kNoResult;
    }
    if (type_ == "inlineStr" || type_ == "e" || stored_.empty()) return cell;
    if (type_ == "s") {
      const auto index = static_cast<std::size_t>(plain_integer(stored_).value_or(-1));
      if (index >= meanings_->strings.size())
        throw Damage{"a cell's text is not there", kSaveAgain};
      cell.shared = meanings_->strings[index];
    } else if (type_ == "b") {
      cell.shared = stored_ == "0" ? "false" : "true";
    } else if (type_ == "str" || type_ == "d") {
      cell.own = unescaped(stored_);
    } else {
      cell.own = number_cell(stored_, is_moment_, *meanings_);
    }
    return cell;
  }

  ByteSource rows_;
  std::shared_ptr<const CellMeanings> meanings_;
  MergedCells merged_;
  XmlReader reader_;
  // The cell that is being parsed.
  std::size_t column_ = 0;
  std::string type_;
  bool is_moment_ = false;
  std::string stored_;
  bool has_value_ = false;
  bool has_formula_ = false;
  RichText rich_;
  Row open_;
  std::deque<Row> ready_;
  Row shown_;
  // Rows are filled up to the widest so far.
  std::size_t width_ = 0;
  std::uint64_t text_bytes_ = 0;
};

}  // namespace

void RichText::start(std::string_view tag) {
  if (tag == "rPh") in_pronunciation_ = true;
}

void RichText::end(std::string_view tag, std::string_view text) {
  if (tag == "rPh") in_pronunciation_ = false;
  if (tag != "t" || in_pronunciation_) return;
  text_.append(text);
  if (text_.size() > kMaxLineBytes) throw Damage{kRowTooLong, kShortenRow};
}

std::string RichText::take() {
  return unescaped(std::exchange(text_, {}));
}

std::unique_ptr<Records> sheet_records(const ByteSource& xml, const ByteSource& rows,
                                       std::shared_ptr<const CellMeanings> meanings,
                                       MergedCells merged) {
  return std::make_unique<SheetRecords>(xml, rows, std::move(meanings), std::move(merged));
}

}  // namespace files
}  // namespace hccc
