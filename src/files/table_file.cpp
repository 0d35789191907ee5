#include "files/table_file.hpp"

#include <algorithm>
#include <numeric>

#include "files/formats/record_reader.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc::inline files {
namespace {

constexpr std::size_t kAbsent = HeaderMatch::kAbsent;
constexpr const char* kFieldTooLong = "a field is longer than the limit of 64 KiB";
constexpr const char* kShortenField = "Shorten or remove it, and check that no quote is left open.";

bool all_empty(std::span<const Field> fields) {
  return std::ranges::all_of(fields, [](const Field& field) { return field.text.empty(); });
}

bool is_comment(std::span<const Field> fields, bool fits, char delimiter) {
  const std::string_view first = fields[0].text;
  if (!fits && first == "```") return true;
  if (first.empty() || (first[0] != '#' && first[0] != '%') || fields[0].quoted) return false;
  return !fits || (delimiter == kBlanks && first.size() == 1);
}

}  // namespace

// One pass over the rows of all parts.
class TableFile::Scan {
 public:
  // Unless it `checks`, it passes on any value and gives no notice.
  Scan(TableFile& file, std::span<const std::size_t> columns, bool checks,
       std::uint64_t most_rows = UINT64_MAX)
      : file_(&file),
        columns_(columns),
        checks_(checks),
        rows_left_(most_rows),
        picks_(columns.size()),
        values_(columns.size()) {}

  // False if it stopped at the limit.
  bool run(const OnRow& on_row) {
    const std::vector<TablePart>& parts = file_->parts_;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      if (part > 0 && &parts[part].bytes.origin() != &parts[part - 1].bytes.origin()) {
        bytes_done_ += parts[part - 1].bytes.origin().size();
      }
      const bool complete = read_part(part, on_row);
      if (parts.size() > 1) parts[part].rest();
      if (!complete) return false;
    }
    if (passed_over_ > 0) {
      say(first_passed_over_,
          "skipped a comment or a repeated header (" + counted(passed_over_, "line") + " in all)",
          "");
    }
    return true;
  }

 private:
  // Where a wanted column stands under the current header.
  struct Pick {
    std::size_t place = kAbsent;
    std::size_t most_bytes = kMaxLineBytes;
    bool na_is_missing = false;
  };

  void say(Place place, const std::string& message, const std::string& hint) const {
    if (checks_) file_->notice(place, message, hint);
  }
  std::string column_name(std::size_t i) const { return shown(file_->names_[columns_[i]]); }

  void follow(std::vector<std::string> header, std::size_t width, Place place) {
    header_ = std::move(header);
    width_ = width;
    std::vector<std::size_t> places(file_->names_.size());
    std::iota(places.begin(), places.end(), 0);
    if (file_->has_header() && !header_.empty()) places = file_->headers_.places(header_);
    for (std::size_t i = 0; i < picks_.size(); ++i) {
      const bool required = file_->required_[columns_[i]] && checks_;
      picks_[i].place = places[columns_[i]] < width ? places[columns_[i]] : kAbsent;
      picks_[i].most_bytes = required ? kMaxFieldBytes : kMaxLineBytes;
      if (picks_[i].place != kAbsent) continue;
      if (required) {
        throw file_->fault(place, "the header has no column " + column_name(i),
                           "Give the column the same name in every file, or leave this one out.");
      }
      // Keys come and go in JSON.
      if (!file_->parts_[place.part].layout.rows_only) {
        say(place, "the header has no column " + column_name(i) + ", so its rows lack that value",
            "");
      }
    }
  }

  bool starts_another_file(std::span<const Field> fields, Place place) {
    std::vector<std::string> row;
    for (const Field& field : fields) row.emplace_back(trimmed(field.text));
    if (!file_->headers_.is_header(row, header_)) return false;
    while (row.size() > width_ && row.back().empty()) row.pop_back();
    const std::vector<std::size_t> places = file_->headers_.places(row);
    if (places != file_->headers_.places(header_) && !std::exchange(said_order_, true)) {
      say(place, "another header starts here, and the rows below follow its order", "");
    }
    for (std::size_t at = 0; at < row.size() && columns_.size() == places.size(); ++at) {
      if (row[at].empty() || std::ranges::count(places, at) > 0) continue;
      say(place, "column " + shown(row[at]) + " is not in the first header, and was left out",
          "To keep it, pass the files one by one.");
    }
    const std::size_t width = row.size();
    follow(std::move(row), width, place);
    return true;
  }

  void pick_values(std::span<const Field> fields, Place place) {
    const FileOptions& options = file_->options_;
    for (std::size_t i = 0; i < picks_.size(); ++i) {
      const Pick& pick = picks_[i];
      values_[i] = {};
      if (pick.place == kAbsent) continue;
      const Field& field = fields[pick.place];
      if (options.means_missing(field.text, field.quoted)) continue;
      if (field.text.size() > pick.most_bytes)
        throw file_->fault(place, kFieldTooLong, kShortenField);
      if (!is_plain_ascii(field.text) && checks_) file_->check_text(field.text, place);
      if (pick.na_is_missing && !field.quoted && field.text == "NA") {
        if (std::exchange(said_na_, true)) continue;
        say({}, "took NA without quotes for a missing value, since other text has them",
            "If it is a value, put it in quotes.");
        continue;
      }
      values_[i] = field.text;
    }
  }

  bool read_part(std::size_t index, const OnRow& on_row) {
    const TablePart& part = file_->parts_[index];
    const Layout& layout = part.layout;
    follow(layout.header, layout.width, file_->header_place(index));
    for (Pick& pick : picks_) {
      pick.na_is_missing =
          pick.place < layout.quotes_its_text.size() && layout.quotes_its_text[pick.place];
    }
    const bool has_headers = !layout.rows_only && !layout.header.empty() && file_->has_header();
    const std::unique_ptr<Records> reader = part.open();
    while (reader->line() < layout.lines_above && reader->next()) {
    }
    reader->split_at(layout.delimiter, false);
    for (std::uint64_t records = 1; reader->next(); ++records) {
      if (records % 4096 == 0) {
        file_->context_->set_progress(bytes_done_ + part.bytes.origin().position());
        file_->context_->poll();
      }
      const Place place{index, reader->line()};
      const std::span<const Field> fields = reader->fields();
      if (all_empty(fields)) continue;
      const bool fits = fields.size() >= width_ && all_empty(fields.subspan(width_));
      if ((has_headers && (!fits || file_->headers_.may_be_header(fields)) &&
           starts_another_file(fields, place)) ||
          (!layout.rows_only && is_comment(fields, fits, layout.delimiter))) {
        if (passed_over_++ == 0) first_passed_over_ = place;
        continue;
      }
      if (!fits) {
        throw file_->fault(
            place,
            "the row that starts with " + shown(fields[0].text) + " has " +
                counted(fields.size(), "field") + ", but the table has " +
                counted(width_, "column"),
            "Mend or remove the row. If the table was misread, pass --delimiter or --skip.");
      }
      if (rows_left_-- == 0) return false;
      pick_values(fields, place);
      on_row(values_, place);
    }
    return true;
  }

  TableFile* file_;
  std::span<const std::size_t> columns_;
  bool checks_;
  std::uint64_t rows_left_;
  std::vector<std::string> header_;
  std::size_t width_ = 0;
  std::vector<Pick> picks_;
  std::vector<std::string_view> values_;
  std::uint64_t bytes_done_ = 0;
  std::uint64_t passed_over_ = 0;
  Place first_passed_over_;
  bool said_order_ = false;
  bool said_na_ = false;
};

TableFile::TableFile(std::span<const std::string> paths, FileOptions options, Context& context)
    : options_(std::move(options)),
      context_(&context),
      parts_(
          find_parts(paths, options_, [this](const std::string& message, const std::string& hint) {
            say_once(message, hint);
          })) {
  for (std::size_t part = 0; part < parts_.size(); ++part) learn_columns(part);
  std::set<std::string> taken;
  for (std::size_t i = 0; i < headers_.columns().size(); ++i) {
    std::string_view written = headers_.columns()[i];
    if (i == 0 && written.size() > 1) take(written, "#");
    std::string name = written.empty() ? "column" + std::to_string(i + 1) : std::string(written);
    while (!taken.insert(loose_name(name)).second) name.append("_").append(std::to_string(i + 1));
    names_.push_back(std::move(name));
  }
  required_.resize(names_.size());
}

Place TableFile::header_place(std::size_t part) const {
  const std::uint64_t line = parts_[part].layout.lines_above;
  return {part, line == 0 || line == UINT64_MAX ? 1 : line};
}

void TableFile::learn_columns(std::size_t part) {
  const Layout& layout = parts_[part].layout;
  const Place place = header_place(part);
  const std::string first = parts_[0].bytes.name();
  if (layout.title_lines > 0) {
    say_once(files::located(parts_[part].bytes.name(), 0,
                            "skipped " + counted(layout.title_lines, "line") + " above the table"),
             "To choose where the table starts, pass --skip with the number of lines above it.");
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
    if (has_header()) notice(place, "there is no header, so the columns are those of " + first, "");
    return;
  }
  const std::vector<std::size_t> places = headers_.places(layout.header);
  if (places.size() - std::ranges::count(places, kAbsent) < 2) {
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

std::string TableFile::located(Place place, const std::string& message) const {
  const std::string& name = parts_[place.part].bytes.name();
  if (place || parts_.size() == 1) return files::located(name, place.line, message);
  return files::located(name + " and " + counted(parts_.size() - 1, "other"), 0, message);
}

std::string TableFile::line_name(Place place) const {
  return "line " + std::to_string(place.line) +
         (parts_.size() > 1 ? " of " + parts_[place.part].bytes.name() : "");
}

void TableFile::say_once(const std::string& message, const std::string& hint) const {
  if (said_.insert(message).second) context_->notice(message, hint);
}

void TableFile::notice(Place place, const std::string& message, const std::string& hint) const {
  say_once(located(place, message), hint);
}

Error TableFile::fault(Place place, const std::string& message, const std::string& hint) const {
  return {kBadFile, located(place, message), hint};
}

Error TableFile::changed(Place place) const {
  return fault(place, "the file changed while it was read",
               "Wait until it is complete, and try again.");
}

void TableFile::check_text(std::string_view text, Place place) const {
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

void TableFile::scan(std::span<const std::size_t> columns, Pass pass, const OnRow& on_row) {
  std::uint64_t bytes = 0;
  const RawInput* last = nullptr;
  for (const TablePart& part : parts_) {
    RawInput& input = part.bytes.origin();
    if (pass != Pass::kEarlier) input.expect_last_pass();
    if (std::exchange(last, &input) != &input) bytes += input.size();
  }
  context_->begin_phase(pass != Pass::kEarlier ? "reading the file" : "checking the file", bytes);
  Scan(*this, columns, pass != Pass::kUnchecked).run(on_row);
  if (pass != Pass::kEarlier) parts_.back().rest();
}

bool TableFile::peek(std::uint64_t most_rows, const OnRow& on_row) {
  std::vector<std::size_t> columns(names_.size());
  std::iota(columns.begin(), columns.end(), 0);
  try {
    return Scan(*this, columns, false, most_rows).run(on_row);
  } catch (const Error& error) {
    if (std::string_view(error.code()) != kBadFile) throw;
    return false;
  }
}

}  // namespace hccc::inline files
