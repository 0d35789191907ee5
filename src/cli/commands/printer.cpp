#include "cli/commands/printer.hpp"

#include <algorithm>
#include <cmath>

#include "base/names.hpp"
#include "cli/file/numbers.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

constexpr std::size_t kRowsForWidths = 10'000;

// Whether a spreadsheet would run the text, or turn it into a number or a date that reads
// otherwise.
bool spreadsheet_would_change(std::string_view text) {
  // From twelve digits on they show, and save, an exponent.
  if (plain_integer(text)) return text.size() > 11;
  if (text.find_first_of("'\t\r\n") == 0 || trimmed(text).find_first_of("=+-@") == 0) return true;
  std::string word = lower_case(text);
  if (word == "true" || word == "false") return true;
  if (std::ranges::none_of(text, is_digit)) return false;
  const bool starts_with_letter = is_letter(text[0]);
  std::erase_if(word, [](char c) {
    return is_digit(c) || std::string_view(" .,/:+-%$()").find(c) != std::string_view::npos;
  });
  if (starts_with_letter) return month_number(word) > 0;
  const auto is_word = [&](const char* known) { return word == known; };
  return month_number(word) > 0 ||
         std::ranges::any_of(std::array{"", "e", "t", "a", "p", "am", "pm", "€", "£", "¥"},
                             is_word);
}

std::size_t display_width(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; });
}

std::string truth(bool value) {
  return value ? "true" : "false";
}

std::vector<std::string> summary_row(const Summary& s) {
  const auto duration = [](double ms) { return number_text(std::round(ms * 1000) / 1000); };
  return {std::to_string(s.vertices),
          std::to_string(s.edges),
          std::to_string(s.rows_skipped),
          std::to_string(s.cover_size),
          number_text(s.cover_cost),
          number_text(s.lower_bound),
          truth(s.optimal),
          duration(s.load_ms),
          duration(s.solve_ms),
          duration(s.bound_ms),
          std::to_string(s.peak_bytes)};
}

// "a -> b -> a", with each hop's values inside its arrow.
std::string ring_text(const std::vector<Hop>& hops) {
  std::string text;
  for (const Hop& hop : hops) {
    std::vector<std::string_view> values;
    for (const auto* value : {&hop.key, &hop.time, &hop.amount}) {
      if (*value) values.emplace_back(**value);
    }
    text.append(hop.source).append(values.empty() ? " -> " : " -[" + joined(values) + "]-> ");
  }
  return hops.empty() ? text : text + hops[0].source;
}

}  // namespace

Printer::Printer(const Job& job, Output& output) : job_(&job), output_(&output) {
  if (job.command == Command::kCover) {
    columns_ = {{"vertex", kText}};
  } else if (job.command == Command::kExplain) {
    columns_ = {{"rank", kPlain}, {"vertex", kText}, {"cycles", kPlain}, {"cycles_exact", kPlain}};
    add_ring_columns("witness");
  } else if (job.command == Command::kCycles) {
    columns_ = {{"length", kPlain}};
    add_ring_columns("cycle");
  } else {
    for (const char* name :
         {"vertices", "edges", "rows_skipped", "cover_size", "cover_cost", "lower_bound", "optimal",
          "load_ms", "solve_ms", "bound_ms", "peak_bytes"}) {
      columns_.push_back({name, kPlain});
    }
  }
  // The output holds it back, so a job that fails early prints nothing.
  if (job.format == Format::kCsv) print_csv(header());
}

void Printer::add_ring_columns(const char* name) {
  columns_.push_back({name, job_->format == Format::kJson ? kPlain : kText});
  if (job_->format == Format::kJson) columns_.push_back({"hops", kPlain});
}

void Printer::add_ring(const std::vector<Hop>& hops, Row& row) const {
  if (job_->format != Format::kJson) return row.push_back(ring_text(hops));
  std::string ids = "[";
  std::string objects = "[";
  const auto add_value = [&](const char* name, bool named,
                             const std::optional<std::string>& value) {
    if (named) objects += ", " + in_quotes(name) + ": " + (value ? json_string(*value) : "null");
  };
  for (std::size_t i = 0; i < hops.size(); ++i) {
    const std::string source = json_string(hops[i].source);
    ids.append(i > 0 ? ", " : "").append(source);
    objects.append(i > 0 ? ", " : "").append("{\"source\": ").append(source);
    add_value("target", true, hops[(i + 1) % hops.size()].source);
    add_value("key", job_->options().has("key"), hops[i].key);
    add_value("time", job_->options().has("time"), hops[i].time);
    add_value("amount", job_->options().has("amount"), hops[i].amount);
    objects += '}';
  }
  row.push_back(ids + ']');
  row.push_back(job_->inquiry.shows_hops() ? objects + ']' : "null");
}

Receiver Printer::receiver() {
  Receiver receiver;
  receiver.vertex = [this](std::string_view id) { print({std::string(id)}); };
  receiver.summary = [this](const Summary& summary) { print(summary_row(summary)); };
  receiver.finding = [this](const Finding& finding) {
    Row row = {std::to_string(finding.hops.size())};
    if (job_->command == Command::kExplain) {
      row = {std::to_string(finding.rank), finding.vertex, std::to_string(finding.cycles),
             truth(finding.cycles_exact)};
    }
    add_ring(finding.hops, row);
    print(std::move(row));
  };
  return receiver;
}

Printer::Row Printer::header() const {
  Row names;
  for (const Column& column : columns_) names.push_back(column.name);
  return names;
}

void Printer::print(Row row) {
  if (job_->format == Format::kCsv) {
    print_csv(row);
  } else if (job_->format == Format::kJson) {
    print_json(row);
  } else {
    for (std::string& cell : row) cell = printable(cell);
    held_.push_back(std::move(row));
    if (held_.size() == kRowsForWidths) release_held_rows();
  }
  ++printed_;
}

void Printer::print_csv(const Row& row) {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::string& cell = row[i];
    const bool guarded = columns_[i].kind == kText && !job_->raw && spreadsheet_would_change(cell);
    // Some spreadsheets split at semicolons or tabs too.
    const bool quoted = cell.empty() || cell.find_first_of("\",;\t\r\n") != std::string::npos ||
                        trimmed(cell).size() < cell.size();
    line.append(i > 0 ? "," : "").append(quoted ? "\"" : "").append(guarded ? "'" : "");
    for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
    line.append(quoted ? "\"" : "");
  }
  output_->write(line += '\n');
}

void Printer::print_json(const Row& row) {
  std::string line = printed_ == 0 ? "[\n  {" : ",\n  {";
  for (std::size_t i = 0; i < row.size(); ++i) {
    line.append(i > 0 ? ", " : "").append(in_quotes(columns_[i].name)).append(": ");
    line.append(columns_[i].kind == kText ? json_string(row[i]) : row[i]);
  }
  output_->write(line += '}');
}

void Printer::print_aligned(const Row& row) {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::size_t gap = widths_[i] - std::min(widths_[i], display_width(row[i]));
    const bool to_the_right = columns_[i].kind == kPlain;
    line.append(i > 0 ? "  " : "").append(to_the_right ? gap : 0, ' ').append(row[i]);
    if (!to_the_right && i + 1 < row.size()) line.append(gap, ' ');
  }
  output_->write(line += '\n');
}

void Printer::release_held_rows() {
  if (widths_.empty()) {
    Row rule;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      std::size_t width = columns_[i].name.size();
      for (const Row& row : held_) width = std::max(width, display_width(row[i]));
      widths_.push_back(std::min<std::size_t>(width, 66));
      rule.emplace_back(widths_.back(), '-');
    }
    print_aligned(header());
    print_aligned(rule);
  }
  for (const Row& row : held_) print_aligned(row);
  held_.clear();
}

void Printer::finish() {
  if (job_->format == Format::kJson) output_->write(printed_ == 0 ? "[]\n" : "\n]\n");
  if (job_->format == Format::kTable) release_held_rows();
}

}  // namespace hccc::cli
