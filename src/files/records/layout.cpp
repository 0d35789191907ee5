#include "files/records/layout.hpp"

#include <algorithm>
#include <map>

#include "base/names.hpp"
#include "columns/column_words.hpp"
#include "files/records/footers.hpp"
#include "files/records/record_reader.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kSampleRows = 200;
constexpr std::size_t kSampleBytes = std::size_t{4} << 20;
constexpr std::size_t kMaxTitleRows = 40;

struct SampleRow {
  std::uint64_t line = 0;
  std::uint64_t last_line = 0;
  // Without the empty ones at the end, so there is at least one.
  std::vector<std::string> fields;
  std::vector<bool> quoted;
  std::size_t width = 0;
};
using Rows = std::span<const SampleRow>;

struct Sample {
  char delimiter = ',';
  std::vector<SampleRow> rows;
  // What ended the sample early.
  std::optional<Error> fault;
  bool is_too_wide = false;
};

// The lines above the first that may hold fields.
struct Preamble {
  std::uint64_t lines = 0;
  // Without its marker.
  std::string last_comment;
  std::optional<char> delimiter;
  bool says_undirected = false;
};

bool is_marker(char c) {
  return c == '#' || c == '%';
}

Preamble read_preamble(Records& reader, const FileOptions& options) {
  Preamble preamble;
  for (; reader.next(); ++preamble.lines) {
    std::string_view line = reader.fields()[0].text;
    if (line.empty() || preamble.lines < options.skip.value_or(0)) continue;
    if (line.size() <= 5 && lower_case(line).starts_with("sep=")) {
      preamble.delimiter = line.size() == 5 ? line[4] : '\t';
      continue;
    }
    const std::string_view marker = take_while(line, is_marker);
    if (marker.empty() || (marker.size() == 1 && !line.empty() && line[0] != ' ')) break;
    preamble.last_comment = trimmed(line);
    if (lower_case(preamble.last_comment).starts_with("undirected") ||
        (marker == "%" && line.starts_with(" sym "))) {
      preamble.says_undirected = true;
    }
    // KONECT's first line. Its lists mix spaces and tabs.
    if (marker == "%" && (take(line, " asym") || take(line, " sym") || take(line, " bip"))) {
      preamble.delimiter = kBlanks;
    }
  }
  return preamble;
}

Sample read_sample(const OpenRecords& open, std::uint64_t skip, char delimiter) {
  Sample sample{delimiter, {}, {}};
  const std::unique_ptr<Records> records = open();
  Records& reader = *records;
  while (skip > 0 && reader.next()) --skip;
  reader.split_at(delimiter, true);
  try {
    std::size_t bytes = 0;
    while (sample.rows.size() < kSampleRows && bytes < kSampleBytes && reader.next()) {
      if (!sample.rows.empty() && sample.rows.back().last_line == 0) {
        sample.rows.back().last_line = reader.line() - 1;
      }
      if (is_ruler(reader.fields())) continue;
      SampleRow row{reader.line(), 0, {}, {}, reader.fields().size()};
      for (const Field& field : reader.fields()) {
        bytes += row.fields.emplace_back(trimmed(field.text)).size();
        row.quoted.push_back(field.quoted);
      }
      while (!row.fields.empty() && row.fields.back().empty()) row.fields.pop_back();
      if (!row.fields.empty()) sample.rows.push_back(std::move(row));
    }
  } catch (const Error& error) {
    if (!is_bad_file(error)) throw;
    sample.fault = error;
    sample.is_too_wide = dynamic_cast<const TooManyFields*>(&error) != nullptr;
  }
  return sample;
}

bool is_number_or_date(const std::string& text) {
  return read_any_number(text) || read_any_moment(text);
}

// Below the first row, a header must have no value in it and fit the row after it: a title or a
// payment's reference may well say "from" and "to".
std::optional<std::size_t> find_known_header(Rows rows, const FileOptions& options) {
  for (std::size_t i = 0; i < std::min(rows.size(), options.skip ? 1 : kMaxTitleRows); ++i) {
    const bool fits = i + 1 == rows.size() || rows[i + 1].width == rows[i].width ||
                      rows[i + 1].fields.size() == rows[i].fields.size();
    if (i > 0 && (!fits || std::ranges::any_of(rows[i].fields, is_number_or_date))) continue;
    if (is_known_header(rows[i].fields, options)) return i;
  }
  return std::nullopt;
}

std::size_t rows_split(const Sample& sample) {
  return std::ranges::count_if(sample.rows, [](const SampleRow& row) { return row.width > 1; });
}

bool commas_may_be_decimal(Rows rows) {
  return std::ranges::all_of(rows, [](const SampleRow& row) {
    return std::ranges::all_of(row.fields, [](const std::string& field) {
      return field.find(',') == std::string::npos || is_number_or_date(field);
    });
  });
}

// The wrong delimiter leaves quotes inside fields.
bool has_stray_quotes(const Sample& sample) {
  return std::ranges::any_of(sample.rows, [](const SampleRow& row) {
    for (std::size_t i = 0; i < row.fields.size(); ++i) {
      if (!row.quoted[i] && row.fields[i].find('"') != std::string::npos) return true;
    }
    return false;
  });
}

// Blanks are the last resort, since they also stand inside names and times.
Sample choose_delimiter(const ByteSource& input, const OpenRecords& open,
                        const FileOptions& options, std::uint64_t skip) {
  std::vector<Sample> samples;
  std::optional<Error> too_wide;
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    Sample sample = read_sample(open, skip, delimiter);
    if (find_known_header(sample.rows, options)) return sample;
    if (sample.is_too_wide && sample.rows.size() < kMaxTitleRows) too_wide = sample.fault;
    if (rows_split(sample) * 2 >= std::max<std::size_t>(sample.rows.size(), 1)) {
      samples.push_back(std::move(sample));
    }
  }
  if (samples.empty() && too_wide) throw Error(*too_wide);
  if (samples.empty()) return read_sample(open, skip, kBlanks);
  std::ranges::stable_sort(samples, std::greater(), rows_split);
  const Sample& best = samples[0];
  if (samples.size() > 1 && best.delimiter != '\t' && rows_split(samples[1]) == rows_split(best) &&
      (samples[1].delimiter != ',' || !commas_may_be_decimal(best.rows))) {
    const auto fits_quotes = [&](const Sample& sample) {
      return rows_split(sample) == rows_split(best) && !has_stray_quotes(sample);
    };
    if (std::ranges::count_if(samples, fits_quotes) == 1)
      return *std::ranges::find_if(samples, fits_quotes);
    throw input.fault(best.rows[0].line,
                      "cannot tell whether " + in_quotes({&best.delimiter, 1}) + " or " +
                          in_quotes({&samples[1].delimiter, 1}) + " separates the fields",
                      "Say which, as in --delimiter ';'.");
  }
  return best;
}

std::size_t usual_width(Rows rows) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t usual = rows[0].width;
  for (const SampleRow& row : rows) {
    if (++counts[row.width] > counts[usual]) usual = row.width;
  }
  return usual;
}

// Lines such as "#comment" at the top, unless ids start with that character too.
std::size_t count_tight_comments(Rows rows) {
  const auto is_marked = [](const std::string& text) {
    return !text.empty() && is_marker(text[0]);
  };
  std::size_t count = 0;
  while (count < rows.size() && is_marked(rows[count].fields[0])) ++count;
  for (const SampleRow& row : rows.subspan(count)) {
    if (std::ranges::any_of(row.fields, is_marked)) return 0;
  }
  return count < rows.size() ? count : 0;
}

// The first row that is as wide as the table and mostly filled. Spreadsheets pad titles with
// commas.
std::size_t first_full_row(Rows rows) {
  const std::size_t width = usual_width(rows);
  const std::size_t extent = std::min(width, rows[rows.size() / 2].fields.size());
  for (std::size_t i = 0; i < std::min(rows.size(), kMaxTitleRows); ++i) {
    const std::vector<std::string>& fields = rows[i].fields;
    const std::size_t filled = fields.size() - std::ranges::count(fields, "");
    if (fields.size() <= width && filled >= 2 && filled + 1 >= extent) return i;
  }
  return 0;
}

// Unset if nothing tells the first row from the others, and nothing shows that it is one of them.
std::optional<bool> starts_with_header(Rows rows, const FileOptions& options) {
  const std::vector<std::string>& first = rows[0].fields;
  if (std::ranges::any_of(first, is_number_or_date)) return false;
  const auto is_null = [&](const std::string& text) {
    return !text.empty() && options.means_missing(text, false);
  };
  if (std::ranges::any_of(first, is_null)) return false;
  const auto letters = [](std::string text) {
    std::erase_if(text, is_digit);
    return text;
  };
  bool heads_values = false;
  for (std::size_t column = 0; column < first.size(); ++column) {
    const std::string& name = first[column];
    std::size_t filled = 0;
    std::size_t values = 0;
    std::size_t alike = 0;
    for (const SampleRow& row : rows.subspan(1)) {
      if (row.fields == first) continue;
      if (!name.empty() && std::ranges::count(row.fields, name) > 0) return false;
      if (column >= row.fields.size() || row.fields[column].empty()) continue;
      const std::string& field = row.fields[column];
      ++filled;
      values += is_number_or_date(field) ? 1 : 0;
      alike += letters(field) == letters(name) || field.size() == name.size() ? 1 : 0;
    }
    if (values * 2 > filled) {
      heads_values = heads_values || !name.empty();
    } else if (has_digit(name) && alike * 2 > filled) {
      return false;
    }
  }
  return heads_values ? std::optional(true) : std::nullopt;
}

// SNAP names the columns in the last comment.
std::vector<std::string> names_in_comment(std::string_view comment, const Layout& layout,
                                          const FileOptions& options) {
  const std::string_view gaps = layout.delimiter == kBlanks
                                    ? std::string_view(" \t")
                                    : std::string_view(&layout.delimiter, 1);
  std::vector<std::string> names;
  while (!comment.empty() && names.size() <= layout.width) {
    const std::size_t length = std::min(comment.find_first_of(gaps), comment.size());
    names.emplace_back(trimmed(comment.substr(0, length)));
    comment = trimmed(comment.substr(std::min(length + 1, comment.size())));
  }
  if (names.size() != layout.width || !is_known_header(names, options)) names.clear();
  return names;
}

// Columns at the end that have no name and no value are only trailing delimiters.
std::size_t table_width(Rows rows) {
  std::size_t width = rows[0].fields.size();
  for (const SampleRow& row : rows) width = std::max(width, row.fields.size());
  return std::min(width, rows[0].width);
}

std::optional<std::size_t> find_header(const ByteSource& input, Rows rows,
                                       const FileOptions& options) {
  if (options.header == false) return std::nullopt;
  if (const auto known = find_known_header(rows, options)) return known;
  const std::size_t at = options.skip ? 0 : first_full_row(rows);
  const std::optional<bool> header =
      options.header ? true : starts_with_header(rows.subspan(at), options);
  if (header) return *header ? std::optional(at) : std::nullopt;
  if (has_customary_pair(rows[at].fields)) return at;
  throw input.fault(rows[at].line,
                    "cannot tell whether the row that starts with " + shown(rows[at].fields[0]) +
                        " names the columns or holds data",
                    "Pass --header or --no-header.");
}

// R puts all text in quotes, names included, and leaves numbers and NA bare.
std::vector<bool> columns_with_quoted_text(Rows rows, std::size_t width) {
  std::vector<bool> quoted(width);
  for (std::size_t column = 0; column < width; ++column) {
    for (const SampleRow& row : rows) {
      if (column >= row.fields.size() || row.fields[column].empty()) continue;
      const std::string& text = row.fields[column];
      if (row.quoted[column]) {
        quoted[column] = true;
      } else if (text != "NA" && text != "TRUE" && text != "FALSE" && !is_number_or_date(text) &&
                 !text.starts_with("\ufeff")) {
        quoted[column] = false;
        break;
      }
    }
  }
  return quoted;
}

Layout layout_of(const ByteSource& input, const Sample& sample, const Preamble& preamble,
                 const FileOptions& options) {
  Rows rows = sample.rows;
  if (sample.fault && rows.size() < 2) throw Error(*sample.fault);
  if (rows.empty()) throw EmptyInput(input.name(), "there is no header and no row");
  if (rows_split(sample) == 0) {
    throw input.fault(rows[0].line, "there is only one column, " + shown(rows[0].fields[0]),
                      "If something separates the fields, name it, as in --delimiter ':'.");
  }

  Layout layout;
  layout.delimiter = sample.delimiter;
  const bool header_first = options.header == true || is_known_header(rows[0].fields, options);
  if (!options.skip && !header_first) layout.title_lines = count_tight_comments(rows);
  rows = rows.subspan(layout.title_lines);
  const std::optional<std::size_t> header = find_header(input, rows, options);
  rows = rows.subspan(header.value_or(0));
  layout.title_lines += header.value_or(0);
  layout.width = std::max<std::size_t>(table_width(rows), 2);
  if (header) {
    layout.header = rows[0].fields;
    layout.header_is_known = is_known_header(layout.header, options);
    layout.header.resize(layout.width);
    layout.lines_above = rows[0].last_line > 0 ? rows[0].last_line : UINT64_MAX;
  } else {
    layout.lines_above = rows[0].line - 1;
    if (options.header != false) {
      layout.header = names_in_comment(preamble.last_comment, layout, options);
    }
  }
  layout.quotes_its_text = columns_with_quoted_text(rows, layout.width);
  layout.says_undirected = preamble.says_undirected;
  return layout;
}

}  // namespace

bool is_known_header(const std::vector<std::string>& fields, const FileOptions& options) {
  if (fields.size() < 2) return false;
  const auto is_present = [&](const std::string& name) {
    return std::ranges::count(fields, lower_case(name), lower_case) > 0;
  };
  for (const std::vector<std::string>* known : {&options.named_columns, &options.first_header}) {
    if (known->size() > 1 && std::ranges::all_of(*known, is_present)) return true;
  }
  // Ids such as payer-1 and payee-1 must not pass.
  std::vector<std::string> names;
  std::ranges::remove_copy_if(fields, std::back_inserter(names), has_digit);
  return has_known_pair(names);
}

Layout find_text_layout(const ByteSource& input, const OpenRecords& open,
                        const FileOptions& options) {
  const Preamble preamble = read_preamble(*open(), options);
  const std::optional<char> delimiter = options.delimiter ? options.delimiter : preamble.delimiter;
  return layout_of(input,
                   delimiter ? read_sample(open, preamble.lines, *delimiter)
                             : choose_delimiter(input, open, options, preamble.lines),
                   preamble, options);
}

Layout find_cell_layout(const ByteSource& input, const OpenRecords& open,
                        const FileOptions& options) {
  Layout layout = layout_of(input, read_sample(open, options.skip.value_or(0), ','), {}, options);
  layout.has_cells = true;
  return layout;
}

}  // namespace files
}  // namespace hccc
