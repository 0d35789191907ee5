#include "files/records/framed_text.hpp"

#include <algorithm>

#include "files/records/record_reader.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMostLinesAboveFrame = 40;
constexpr std::size_t kSampledFrameLines = 200;

// A page starts with a form feed.
std::string_view without_margin(std::string_view line) {
  take(line, "\f");
  return trimmed(line);
}

bool is_frame_edge(std::string_view line) {
  return line.find_first_not_of("-+|: ") == std::string_view::npos &&
         (line.find("--") != std::string_view::npos || line.find(":-") != std::string_view::npos);
}

bool is_between_bars(std::string_view line) {
  return line.size() > 1 && line.front() == '|' && line.back() == '|';
}

std::string title_letters(std::string_view line) {
  std::string letters(line);
  std::erase_if(letters, [](char c) { return !is_letter(c) && !is_beyond_ascii(c); });
  return letters;
}

// The letters of each line above the frame. Unset if there is no frame, or if it is only a box
// above another table, or stands inside a quoted field.
std::optional<std::vector<std::string>> titles_above_frame(std::string_view text) {
  std::vector<std::string> titles;
  bool is_in_quotes = false;
  std::size_t edges = 0;
  std::size_t rows = 0;
  std::size_t others = 0;
  while (!text.empty() && edges + rows + others < kSampledFrameLines) {
    const std::string_view line =
        without_margin(take_while(text, [](char c) { return c != '\n' && c != '\r'; }));
    take_while(text, [](char c) { return c == '\n' || c == '\r'; });
    if (line.empty()) continue;
    if (is_frame_edge(line)) {
      ++edges;
    } else if (is_between_bars(line)) {
      if (rows == 0 && is_in_quotes) return std::nullopt;
      rows += std::ranges::count(line, '|') > 2 ? 1 : 0;
    } else if (rows > 0) {
      ++others;
    } else {
      if (titles.size() == kMostLinesAboveFrame) return std::nullopt;
      is_in_quotes = is_in_quotes != (std::ranges::count(line, '"') % 2 == 1);
      titles.push_back(title_letters(line));
    }
  }
  if (rows == 0 || edges == 0 || rows + edges <= others) return std::nullopt;
  std::erase(titles, "");
  return titles;
}

// An edge of the frame is an empty record, and a line outside the frame is one field.
class FramedRecords final : public Records {
 public:
  explicit FramedRecords(const TextSource& text) : input_(text.bytes), lines_(text) {}

  void split_at(char /*delimiter*/, bool forgiving) override {
    splits_ = true;
    forgiving_ = forgiving;
  }

  bool next() override {
    if (!lines_.next()) return false;
    line_ = lines_.line();
    const std::string_view line = without_margin(lines_.fields()[0].text);
    count_ = 1;
    fields_[0] = {is_frame_edge(line) ? line.substr(0, 0) : line};
    if (!splits_ || !fields_[0].text.starts_with('|')) return true;
    if (is_between_bars(line)) {
      split(line.substr(1));
    } else if (!forgiving_) {
      throw input_.fault(line_, "the row does not end with a bar, as the others do",
                         "Export the table again, wide enough for each row to fit on one line.");
    }
    return true;
  }

 private:
  // Each cell ends with a bar.
  void split(std::string_view cells) {
    for (count_ = 0; !cells.empty(); cells.remove_prefix(1)) {
      if (count_ == kMaxColumns) throw input_.fault(line_, kRowTooWide, "Export fewer columns.");
      fields_[count_++] = {trimmed(take_while(cells, [](char c) { return c != '|'; }))};
    }
  }

  ByteSource input_;
  RecordReader lines_;
  bool splits_ = false;
  bool forgiving_ = false;
};

}  // namespace

std::optional<TablePart> framed_table(const TextSource& text, std::string_view start,
                                      FileOptions options) {
  if (options.delimiter.value_or('|') != '|') return std::nullopt;
  std::optional<std::vector<std::string>> titles = titles_above_frame(start);
  if (!titles) return std::nullopt;
  options.delimiter = '|';
  const OpenRecords open = [text] { return std::make_unique<FramedRecords>(text); };
  TablePart part{text.bytes, find_text_layout(text.bytes, open, options), open};
  part.layout.page_titles = std::move(*titles);
  return part;
}

bool is_page_title(std::span<const Field> fields, const Layout& layout) {
  return fields.size() == 1 &&
         std::ranges::count(layout.page_titles, title_letters(fields[0].text)) > 0;
}

}  // namespace files
}  // namespace hccc
