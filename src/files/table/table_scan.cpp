// One pass over the rows of all parts of a table.
#include <algorithm>
#include <numeric>

#include "files/records/footers.hpp"
#include "files/records/framed_text.hpp"
#include "files/records/record_reader.hpp"
#include "files/table/table_file.hpp"
#include "files/text.hpp"
#include "files/values/id_spelling.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kAbsent = HeaderMatch::kAbsent;

bool all_blank(std::span<const Field> fields) {
  return std::ranges::all_of(fields, [](const Field& field) { return field.is_blank(); });
}

bool is_comment(std::span<const Field> fields, bool fits, char delimiter) {
  const std::string_view first = fields[0].text;
  if (first.empty() || (first[0] != '#' && first[0] != '%') || fields[0].quoted) return false;
  return !fits || (delimiter == kBlanks && first.size() == 1);
}

}  // namespace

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
  bool run(const OnRow& on_row);

 private:
  using Fields = std::span<const Field>;
  // Where a wanted column stands under the current header.
  struct Pick {
    std::size_t place = HeaderMatch::kAbsent;
    std::size_t most_bytes = kMaxLineBytes;
    bool is_required = false;
    bool na_is_missing = false;
    bool is_id = false;
    // For an id that is respelt.
    std::string room;
  };
  // Lines of one kind, for one notice.
  struct Tally {
    std::uint64_t lines = 0;
    FileLine first;
    std::string quoted;

    void add(FileLine place, Fields fields);
  };

  void say(FileLine place, const Notice& notice) const;
  void say_tallies() const;
  std::string column_name(std::size_t i) const;
  void follow(std::vector<std::string> header, std::size_t width, FileLine place);
  bool starts_another_file(Fields fields, FileLine place);
  bool is_footer(Fields fields, bool fits) const;
  bool take_row(Fields fields, const Layout& layout, FileLine place);
  void report_formula(std::size_t i, FileLine place);
  std::string_view checked(std::string_view text, std::size_t most_bytes, std::string* id_room,
                           FileLine place) const;
  void pick_values(Fields fields, FileLine place);
  void pick_list(std::size_t i, const Field& field, const Layout& layout, FileLine place);
  bool read_part(std::size_t index, const OnRow& on_row);

  TableFile* file_;
  std::span<const std::size_t> columns_;
  bool checks_;
  std::uint64_t rows_left_;
  std::vector<std::string> header_;
  std::size_t width_ = 0;
  std::vector<Pick> picks_;
  std::vector<std::size_t> id_places_;
  std::vector<std::string_view> values_;
  ListReader lists_;
  std::vector<std::string> list_room_;
  std::uint64_t bytes_done_ = 0;
  // The line before was empty, or a footer.
  bool follows_gap_ = false;
  Tally comments_;
  Tally footers_;
  Tally notes_;
  bool said_order_ = false;
  bool said_na_ = false;
  bool said_formula_ = false;
};

void TableFile::Scan::Tally::add(FileLine place, Fields fields) {
  if (lines++ > 0) return;
  first = place;
  std::string text;
  for (const Field& field : fields) {
    if (!field.text.empty()) text.append(text.empty() ? "" : " ").append(field.text);
  }
  quoted = shown(text);
}

bool TableFile::Scan::run(const OnRow& on_row) {
  const std::vector<TablePart>& parts = file_->parts_;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (part > 0 && &parts[part].bytes.origin() != &parts[part - 1].bytes.origin()) {
      bytes_done_ += parts[part - 1].bytes.origin().size();
    }
    const bool complete = read_part(part, on_row);
    if (parts.size() > 1) parts[part].rest();
    if (!complete) return false;
  }
  say_tallies();
  return true;
}

void TableFile::Scan::say(FileLine place, const Notice& notice) const {
  if (checks_) file_->notice(place, notice);
}

void TableFile::Scan::say_tallies() const {
  const auto say_if_any = [&](const Tally& tally, const std::string& message, const char* hint) {
    if (tally.lines == 0) return;
    say(tally.first,
        {notice_kind::kPassedOver, message + " (" + counted(tally.lines, "line") + " in all)", hint,
         tally.quoted});
  };
  say_if_any(comments_, "skipped a comment or a repeated header", "");
  say_if_any(footers_, "skipped a line that is no row of the table", "");
  say_if_any(notes_, "left out a note that stands beside the table",
             "To read its column, give that a name in the header.");
}

std::string TableFile::Scan::column_name(std::size_t i) const {
  return shown(file_->names_[columns_[i]]);
}

void TableFile::Scan::follow(std::vector<std::string> header, std::size_t width, FileLine place) {
  header_ = std::move(header);
  width_ = width;
  std::vector<std::size_t> places(file_->names_.size());
  std::iota(places.begin(), places.end(), 0);
  if (file_->has_header() && !header_.empty()) places = file_->headers_.places(header_);
  id_places_.clear();
  for (const std::size_t column : file_->id_columns_) {
    if (places[column] < width) id_places_.push_back(places[column]);
  }
  for (std::size_t i = 0; i < picks_.size(); ++i) {
    Pick& pick = picks_[i];
    pick.is_required = file_->required_[columns_[i]] && checks_;
    pick.is_id = file_->holds_ids(columns_[i]) && checks_;
    pick.place = places[columns_[i]] < width ? places[columns_[i]] : kAbsent;
    const bool is_short = pick.is_required && !file_->reads_as_lists(columns_[i]);
    pick.most_bytes = is_short ? kMaxFieldBytes : kMaxLineBytes;
    if (pick.place != kAbsent) continue;
    if (pick.is_required) {
      throw file_->fault(place, "the header has no column " + column_name(i),
                         "Give the column the same name in every file, or leave this one out.");
    }
    // Keys come and go in JSON.
    if (!file_->parts_[place.part].layout.rows_only) {
      say(place, {notice_kind::kFormOfFile,
                  "the header has no column " + column_name(i) + ", so its rows lack that value"});
    }
  }
}

bool TableFile::Scan::starts_another_file(Fields fields, FileLine place) {
  std::vector<std::string> row;
  for (const Field& field : fields) row.emplace_back(trimmed(field.text));
  if (!file_->headers_.is_header(row, header_)) return false;
  while (row.size() > width_ && row.back().empty()) row.pop_back();
  const std::vector<std::size_t> places = file_->headers_.places(row);
  if (places != file_->headers_.places(header_) && !std::exchange(said_order_, true)) {
    say(place, {notice_kind::kFormOfFile,
                "another header starts here, and the rows below follow its order"});
  }
  for (std::size_t at = 0; at < row.size() && columns_.size() == places.size(); ++at) {
    if (row[at].empty() || std::ranges::count(places, at) > 0) continue;
    say(place, {notice_kind::kFormOfFile, "left out a column that is not in the first header",
                "To keep it, pass the files one by one.", shown(row[at])});
  }
  const std::size_t width = row.size();
  follow(std::move(row), width, place);
  return true;
}

// Only a line that could be no edge is one, but for those that no id looks like.
bool TableFile::Scan::is_footer(Fields fields, bool fits) const {
  if (fields[0].text.starts_with('-') && is_ruler(fields)) return true;
  const auto is_absent = [&](std::size_t place) { return fields[place].text.empty(); };
  if (fits && std::ranges::none_of(id_places_, is_absent)) {
    const std::string_view first = fields[0].text;
    return first.starts_with('(') && !first.ends_with(')') && counts_rows(fields);
  }
  return counts_rows(fields) || is_total(fields) || (follows_gap_ && is_captioned_remark(fields));
}

// False if the line is passed over. Throws if it is neither that nor a row.
bool TableFile::Scan::take_row(Fields fields, const Layout& layout, FileLine place) {
  if (all_blank(fields)) {
    follows_gap_ = true;
    return false;
  }
  if (layout.rows_only) return true;
  bool fits = fields.size() >= width_ && all_blank(fields.subspan(width_));
  const bool has_headers = !layout.header.empty() && file_->has_header();
  if ((has_headers && (!fits || file_->headers_.may_be_header(fields)) &&
       starts_another_file(fields, place)) ||
      is_comment(fields, fits || layout.has_cells, layout.delimiter)) {
    comments_.add(place, fields);
    return false;
  }
  if (!fits && layout.has_cells && fields.size() > width_) {
    notes_.add(place, fields.subspan(width_));
    fields = fields.first(width_);
    if (all_blank(fields)) return false;
    fits = true;
  }
  follows_gap_ = is_footer(fields, fits) || (!fits && is_page_title(fields, layout));
  if (follows_gap_) {
    footers_.add(place, fields);
    return false;
  }
  if (fits) return true;
  throw file_->fault(
      place,
      "the row that starts with " + shown(fields[0].text) + " has " +
          counted(fields.size(), "field") + ", but the table has " + counted(width_, "column"),
      "Mend or remove the row. If the table was misread, pass --delimiter or --skip.");
}

void TableFile::Scan::report_formula(std::size_t i, FileLine place) {
  constexpr const char* kCalculate =
      "Open the workbook in a spreadsheet program and save it, which stores the results.";
  if (said_formula_ && !picks_[i].is_required) return;
  const std::string message = "a formula in column " + column_name(i) + " has no stored result";
  if (picks_[i].is_required) throw file_->fault(place, message, kCalculate);
  said_formula_ = true;
  say(place, {notice_kind::kFormOfFile, message + ", and such cells count as missing", kCalculate});
}

// `id_room` is null for other values than ids.
std::string_view TableFile::Scan::checked(std::string_view text, std::size_t most_bytes,
                                          std::string* id_room, FileLine place) const {
  if (text.size() > most_bytes) throw file_->fault(place, kFieldTooLong, kShortenField);
  if (!is_plain_ascii(text) && checks_) file_->check_text(text, place);
  return id_room != nullptr ? one_spelling(text, file_->options_.fold_case, *id_room) : text;
}

void TableFile::Scan::pick_values(Fields fields, FileLine place) {
  const FileOptions& options = file_->options_;
  for (std::size_t i = 0; i < picks_.size(); ++i) {
    Pick& pick = picks_[i];
    values_[i] = {};
    if (pick.place == kAbsent) continue;
    const Field& field = fields[pick.place];
    if (options.means_missing(field.text, field.quoted)) {
      if (field.absence == Absence::kNoResult) report_formula(i, place);
      continue;
    }
    if (pick.na_is_missing && !field.quoted && field.text == "NA") {
      if (std::exchange(said_na_, true)) continue;
      say({}, {notice_kind::kFormOfFile,
               "took NA without quotes for a missing value, since other text has them",
               "If it is a value, put it in quotes."});
      continue;
    }
    values_[i] = field.text;
    // Most values need nothing more.
    if (field.text.size() > pick.most_bytes || !is_plain_ascii(field.text) || options.fold_case ||
        may_be_address_with_capitals(field.text)) [[unlikely]]
      values_[i] = checked(field.text, pick.most_bytes, pick.is_id ? &pick.room : nullptr, place);
  }
}

void TableFile::Scan::pick_list(std::size_t i, const Field& field, const Layout& layout,
                                FileLine place) {
  ListForm form = file_->lists_->second;
  std::vector<std::string_view>& list = file_->list_;
  if (is_missing(values_[i])) {
    const bool is_empty = layout.is_graph ? field.text.empty() : form.separator && field.is_blank();
    return list.assign(is_empty ? 0 : 1, {});
  }
  // Here a string that looks like an array can be told from one.
  form.has_arrays = false;
  const std::optional<Values> ids =
      field.is_array ? lists_.read_json(field.text) : lists_.read(field.text, form);
  if (!ids) {
    throw file_->fault(place, shown(field.text) + " is no list of ids",
                       "A list may hold only strings, numbers and nulls.");
  }
  list.assign(ids->begin(), ids->end());
  const bool quoted = field.is_array || form.has_brackets || !form.separator;
  list_room_.resize(std::max(list_room_.size(), list.size()));
  for (std::size_t at = 0; at < list.size(); ++at) {
    list[at] = file_->options_.means_missing(list[at], quoted)
                   ? std::string_view()
                   : checked(list[at], kMaxFieldBytes, &list_room_[at], place);
  }
}

bool TableFile::Scan::read_part(std::size_t index, const OnRow& on_row) {
  const TablePart& part = file_->parts_[index];
  const Layout& layout = part.layout;
  follow(layout.header, layout.width, file_->header_place(index));
  for (Pick& pick : picks_) {
    pick.na_is_missing =
        pick.place < layout.quotes_its_text.size() && layout.quotes_its_text[pick.place];
  }
  const auto listed = static_cast<std::size_t>(
      std::ranges::find_if(columns_, [&](std::size_t c) { return file_->reads_as_lists(c); }) -
      columns_.begin());
  const bool has_lists = checks_ && listed < columns_.size();
  const std::unique_ptr<Records> reader = part.open();
  while (reader->line() < layout.lines_above && reader->next()) {
  }
  reader->split_at(layout.delimiter, false);
  follows_gap_ = false;
  for (std::uint64_t records = 0; reader->next(); ++records) {
    if (records % 4096 == 0) {
      file_->context_->set_progress(bytes_done_ + part.bytes.origin().position());
      file_->context_->poll();
    }
    const FileLine place{index, reader->line()};
    if (!take_row(reader->fields(), layout, place)) continue;
    if (rows_left_-- == 0) return false;
    pick_values(reader->fields(), place);
    if (has_lists) pick_list(listed, reader->fields()[picks_[listed].place], layout, place);
    on_row(values_, place);
  }
  return true;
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
    if (!is_bad_file(error)) throw;
    return false;
  }
}

}  // namespace files
}  // namespace hccc
