#include "cli/file/table_file.hpp"

#include <algorithm>
#include <set>

#include "base/names.hpp"
#include "cli/file/numbers.hpp"
#include "cli/file/record_reader.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

std::string loose_name(std::string_view name) {
  std::string loose = lower_case(trimmed(name));
  std::ranges::replace(loose, ' ', '_');
  return loose;
}

bool all_empty(std::span<const Field> fields) {
  return std::ranges::all_of(fields, [](const Field& field) { return field.text.empty(); });
}

// Files that were joined end to end repeat their header, perhaps with its byte-order mark.
bool repeats_header(std::span<const Field> fields, const std::vector<std::string>& header) {
  if (header.empty() || fields.size() < header.size() || fields[1].text != header[1]) return false;
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (!fields[i].text.ends_with(header[i]) || (i > 0 && fields[i].text != header[i]))
      return false;
  }
  return fields[0].text == header[0] || fields[0].text.starts_with("\ufeff");
}

bool is_comment(std::span<const Field> fields, bool fits, char delimiter) {
  const std::string_view first = fields[0].text;
  if (!fits && first == "```") return true;
  if (fields[0].quoted || (!first.starts_with('#') && !first.starts_with('%'))) return false;
  return !fits || (delimiter == kBlanks && first.size() == 1);
}

}  // namespace

std::string example_flags(const std::string& source, const std::string& target) {
  const auto word = [](const std::string& name) {
    const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
    return std::ranges::all_of(name, is_plain) ? name : "'" + name + "'";
  };
  return "--source " + word(source) + " --target " + word(target);
}

TableFile::TableFile(const std::string& path, FileOptions options, Context& context)
    : input_(path),
      options_(std::move(options)),
      context_(&context),
      layout_(find_layout(input_, options_)) {
  std::set<std::string> taken;
  for (std::size_t i = 0; i < layout_.width; ++i) {
    std::string_view written = has_header() ? layout_.header[i] : std::string_view();
    check_text(written, layout_.lines_above == UINT64_MAX ? 1 : layout_.lines_above);
    if (i == 0 && written.size() > 1) take(written, "#");
    std::string name = written.empty() ? "column" + std::to_string(i + 1) : std::string(written);
    while (!taken.insert(loose_name(name)).second) name.append("_").append(std::to_string(i + 1));
    names_.push_back(std::move(name));
  }
  if (layout_.title_lines > 0) {
    notice(0, "skipped " + counted(layout_.title_lines, "line") + " above the table",
           "To choose where the table starts, pass --skip with the number of lines above it.");
  }
}

void TableFile::notice(std::uint64_t line, const std::string& message,
                       const std::string& hint) const {
  context_->notice(input_.located(line, message), hint);
}

void TableFile::check_text(std::string_view text, std::uint64_t line) const {
  if (is_valid_text(text)) return;
  if (text.find('\0') != std::string_view::npos) {
    throw input_.fault(line, shown(text) + " holds a NUL byte",
                       "Remove it, as with `tr -d '\\0'`, or check --encoding.");
  }
  throw input_.fault(line, shown(text) + " is not valid UTF-8",
                     "Name the file's encoding, as in --encoding windows-1252 for Western Europe.");
}

std::size_t TableFile::column(const std::string& name) const {
  const auto found = std::ranges::find(names_, loose_name(name), loose_name);
  if (found != names_.end()) return found - names_.begin();
  const auto position = static_cast<std::size_t>(plain_integer(name).value_or(0));
  return position >= 1 && position <= names_.size() ? position - 1 : find_column(names_, name);
}

EdgeColumns TableFile::edge_columns(const std::optional<std::string>& source,
                                    const std::optional<std::string>& target) const {
  if (!has_header() && !source && !target) {
    if (names_.size() > 2) {
      notice(0, "there is no header, so the first two columns are the source and the target",
             "To choose others, give their positions, as in --source 2 --target 3.");
    }
    return {0, 1};
  }
  const auto exact = [&](const std::optional<std::string>& name) {
    return name ? std::optional(names_[column(*name)]) : std::nullopt;
  };
  return choose_edge_columns(names_, exact(source), exact(target), example_flags);
}

void TableFile::scan(std::span<const std::size_t> columns, Pass pass, const OnRow& on_row) {
  if (pass == Pass::kLast) input_.expect_last_pass();
  context_->begin_phase(pass == Pass::kLast ? "reading the file" : "checking the file",
                        input_.size());
  RecordReader reader(input_, options_.encoding);
  while (reader.line() < layout_.lines_above && reader.next()) {
  }
  reader.split_at(layout_.delimiter);
  std::vector<std::string_view> values(columns.size());
  std::uint64_t passed_over = 0;
  std::uint64_t first_passed_over = 0;
  for (std::uint64_t records = 1; reader.next(); ++records) {
    if (records % 4096 == 0) {
      context_->set_progress(reader.position());
      context_->poll();
    }
    const std::span<const Field> fields = reader.fields();
    if (all_empty(fields)) continue;
    const bool fits = fields.size() >= layout_.width && all_empty(fields.subspan(layout_.width));
    if (is_comment(fields, fits, layout_.delimiter) || repeats_header(fields, layout_.header)) {
      if (passed_over++ == 0) first_passed_over = reader.line();
      continue;
    }
    if (!fits) {
      throw input_.fault(
          reader.line(),
          "the row that starts with " + shown(fields[0].text) + " has " +
              counted(fields.size(), "field") + ", but the table has " +
              counted(layout_.width, "column"),
          "Mend or remove the row. If the table was misread, pass --delimiter or --skip.");
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Field& field = fields[columns[i]];
      if (!is_plain_ascii(field.text)) check_text(field.text, reader.line());
      const bool missing = field.text.empty() ||
                           (!field.quoted && std::ranges::count(options_.nulls, field.text) > 0);
      values[i] = missing ? std::string_view() : field.text;
    }
    on_row(values, reader.line());
  }
  if (passed_over > 0 && pass == Pass::kLast) {
    notice(first_passed_over,
           "skipped a comment or a repeated header (" + counted(passed_over, "line") + " in all)",
           "");
  }
}

}  // namespace hccc::cli
