#include "files/table/table_file.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "files/table/part_finder.hpp"
#include "files/text.hpp"
#include "files/values/id_spelling.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {

TableFile::TableFile(std::span<const std::string> paths, FileOptions options, Context& context)
    : options_(std::move(options)),
      context_(&context),
      parts_(find_parts(
          paths, options_, [this](const Notice& notice) { say_once(notice); }, context)) {
  for (std::size_t part = 0; part < parts_.size(); ++part) learn_columns(part);
  std::set<std::string> taken;
  for (std::size_t i = 0; i < headers_.columns().size(); ++i) {
    std::string_view written = headers_.columns()[i];
    if (i == 0 && written.size() > 1) take(written, "#");
    std::string name = written.empty() ? fmt::format("column{}", i + 1) : std::string(written);
    while (!taken.insert(loose_name(name)).second) name += fmt::format("_{}", i + 1);
    names_.push_back(std::move(name));
  }
  required_.resize(names_.size());
}

FileLine TableFile::header_place(std::size_t part) const {
  const std::uint64_t line = parts_[part].layout.lines_above;
  return {part, line == 0 || line == UINT64_MAX ? 1 : line};
}

void TableFile::learn_columns(std::size_t part) {
  const Layout& layout = parts_[part].layout;
  const FileLine place = header_place(part);
  const std::string first = parts_[0].bytes.name();
  if (layout.title_lines > 0) {
    say_once(
        {.kind = notice_kind::kPassedOver,
         .message = "skipped " + counted(layout.title_lines, "line") + " above the table",
         .hint = "To choose where the table starts, pass --skip with the number of lines above it.",
         .place = parts_[part].bytes.name()});
  }
  for (const std::string& name : layout.header) {
    if (name.size() > kMaxFieldBytes) throw fault(place, kFieldTooLong, kShortenField);
    check_text(name, place);
  }
  if (part == 0) return headers_.learn(has_header() ? layout.header : ColumnNames(layout.width));
  if (layout.header.empty() || !has_header()) {
    if (!layout.header.empty() || layout.width != parts_[0].layout.width) {
      throw fault(place, "cannot match the columns with those of " + first,
                  "Give every file a header, or give all of them the same columns.");
    }
    if (has_header())
      notice(place, {notice_kind::kFormOfFile,
                     "there is no header, so the columns are those of the first file"});
    return;
  }
  const std::vector<std::size_t> places = headers_.places(layout.header);
  if (places.size() - std::ranges::count(places, HeaderMatch::kAbsent) < 2) {
    throw fault(place, "the header does not match that of " + first,
                "Pass only files with the same columns. For one file of a zip archive, pipe in "
                "`unzip -p ARCHIVE FILE`.");
  }
  headers_.learn(layout.header);
  if (headers_.columns().size() > kMaxColumns) {
    throw fault(place, "the files have more than the limit of 1,600 columns",
                "Export fewer columns.");
  }
}

std::string TableFile::name_of(FileLine place) const {
  const std::string& name = parts_[place.part].bytes.name();
  if (place || parts_.size() == 1) return place_name(name, place.line);
  return name + " and " + counted(parts_.size() - 1, "other");
}

std::string TableFile::line_name(FileLine place) const {
  if (parts_.size() == 1) return fmt::format("line {}", place.line);
  return fmt::format("line {} of {}", place.line, parts_[place.part].bytes.name());
}

void TableFile::say_once(const Notice& notice) const {
  if (said_.insert(notice.text()).second) context_->notice(notice);
}

void TableFile::notice(FileLine place, Notice notice) const {
  notice.place = name_of(place);
  say_once(notice);
}

Error TableFile::fault(FileLine place, const std::string& message, const std::string& hint) const {
  return {kBadFile, name_of(place) + ": " + message, hint};
}

Error TableFile::changed(FileLine place) const {
  return fault(place, "the file changed while it was read",
               "Wait until it is complete, and try again.");
}

void TableFile::check_text(std::string_view text, FileLine place) const {
  if (is_valid_text(text)) return;
  if (text.find('\0') != std::string_view::npos) {
    throw fault(place, shown(text) + " holds a NUL byte",
                "Remove it, as with `tr -d '\\0'`, or check --encoding.");
  }
  throw fault(place, shown(text) + " is not in the encoding of the rest of the file",
              "Mend it, or name the encoding, as in --encoding windows-1252 for Western Europe.");
}

std::size_t TableFile::column(const std::string& name) const {
  const auto found = std::ranges::find(names_, loose_name(name), loose_name);
  if (found != names_.end()) return found - names_.begin();
  const auto position = static_cast<std::size_t>(plain_integer(name).value_or(0));
  return position >= 1 && position <= names_.size() ? position - 1 : find_column(names_, name);
}

std::string TableFile::respelt(std::size_t column, std::string_view value) const {
  std::string room;
  return std::string(holds_ids(column) && is_valid_text(value)
                         ? one_spelling(value, options_.fold_case, room)
                         : value);
}

bool TableFile::has_arrays(std::size_t column) const {
  return std::ranges::any_of(parts_, [&](const TablePart& part) {
    const std::vector<bool>& arrays = part.layout.has_arrays;
    if (arrays.empty()) return false;
    const std::size_t place = headers_.places(part.layout.header)[column];
    return place < arrays.size() && arrays[place];
  });
}

}  // namespace files
}  // namespace hccc
