#include "cli/edges/baseline_file.hpp"

#include "cli/output/spreadsheet.hpp"
#include "files/json/json_table.hpp"
#include "files/records/record_reader.hpp"
#include "files/text.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

constexpr const char* kWriteBaseline =
    "Write it with `hccc rows --format csv` or `--format json`, and the flags of this check.";

std::string_view unguarded(std::string_view cell) {
  return cell.starts_with('\'') && is_formula(cell.substr(1)) ? cell.substr(1) : cell;
}

class BaselineReader {
 public:
  BaselineReader(const std::string& path, const BaselineColumns& columns)
      : text_{ByteSource(path), std::nullopt, [](const auto&... /*notice*/) {}}, columns_(columns) {
    const std::string start = first_text(text_);
    if (start.find_first_not_of(" \r\n") == std::string::npos) return;
    if (starts_like_json(start)) {
      const TablePart part = json_table(text_, {});
      may_be_guarded_ = false;
      read_rows(*part.open(), part.layout.header);
      return;
    }
    RecordReader records(text_, true);
    records.split_at(',', false);
    records.next();
    ColumnNames header;
    for (const Field& field : records.fields()) header.emplace_back(unguarded(field.text));
    read_rows(records, header);
  }

  Baseline finish() {
    add_reading(may_be_guarded_);
    baseline_.second_reading = baseline_.rows.size();
    if (may_be_guarded_ && has_apostrophe_ && columns_.ids_are_text) add_reading(false);
    return std::move(baseline_);
  }

 private:
  std::vector<std::size_t> id_places(const ColumnNames& header) const {
    std::vector<std::size_t> places;
    for (const std::vector<std::size_t>& end : {columns_.ids.source, columns_.ids.target}) {
      for (const std::size_t column : end) {
        const std::string& name = columns_.names[column];
        // A query's columns may share a name.
        auto found = column < header.size() && header[column] == name
                         ? header.begin() + static_cast<std::ptrdiff_t>(column)
                         : std::ranges::find(header, loose_name(name), loose_name);
        if (found == header.end())
          throw text_.bytes.fault(0, "the baseline has no column " + shown(name), kWriteBaseline);
        places.push_back(found - header.begin());
      }
    }
    return places;
  }

  void read_rows(Records& records, const ColumnNames& header) {
    const std::vector<std::size_t> places = id_places(header);
    while (records.next()) {
      const std::span<const Field> fields = records.fields();
      if (fields.size() == 1 && fields[0].is_blank()) continue;
      const auto is_id = [&](std::size_t place) {
        return (fields[place].quoted || !fields[place].text.empty()) &&
               is_valid_text(fields[place].text);
      };
      if (fields.size() < header.size() || !std::ranges::all_of(places, is_id))
        throw text_.bytes.fault(records.line(), "this is no row of a baseline", kWriteBaseline);
      for (const std::size_t place : places) {
        const std::string_view cell = fields[place].text;
        cells_.push_back(cell);
        if (unguarded(cell) != cell) {
          has_apostrophe_ = true;
        } else if (is_formula(cell)) {
          may_be_guarded_ = false;
        }
      }
    }
  }

  void add_reading(bool is_guarded) {
    const std::size_t parts = columns_.ids.source.size();
    const ListEnd list = columns_.list.value_or(ListEnd());
    std::vector<std::string_view> cells(2 * parts);
    std::string joined[2];
    ListReader lists;
    for (std::size_t row = 0; row * cells.size() < cells_.size(); ++row) {
      for (std::size_t i = 0; i < cells.size(); ++i) {
        cells[i] = cells_[row * cells.size() + i];
        if (is_guarded) cells[i] = unguarded(cells[i]);
      }
      std::string_view ends[2] = {cells[0], cells[1]};
      for (std::size_t end = 0; parts > 1 && end < 2; ++end) {
        write_row_id(std::span(cells).subspan(end * parts, parts), joined[end]);
        ends[end] = joined[end];
      }
      const std::string_view cell = ends[list.end];
      const auto add_pairs = [&](const ListForm& form) {
        for (const std::string_view id : lists.read(cell, form)) {
          if (is_missing(id)) continue;
          ends[list.end] = id;
          for (const std::string_view end : ends) baseline_.ids.push_back(end);
          baseline_.rows.push_back(row);
        }
      };
      add_pairs(list.form.value_or(ListForm()));
      // The baseline may be of the table that the file was dumped from.
      const bool is_sql_array = cell.ends_with('}') && cell.find_first_of("{[") == 0;
      if (columns_.list && is_sql_array && !list.form.value_or(ListForm()).has_brackets)
        add_pairs(kSqlArray);
    }
  }

  TextSource text_;
  const BaselineColumns& columns_;
  // Those of the ids, row by row.
  StringList cells_;
  // Until a cell lacks the apostrophe that it would have had without --raw.
  bool may_be_guarded_ = true;
  bool has_apostrophe_ = false;
  Baseline baseline_;
};

}  // namespace

Baseline read_baseline(const std::string& path, const BaselineColumns& columns) {
  try {
    return BaselineReader(path, columns).finish();
  } catch (const EmptyInput&) {
    return {};
  }
}

}  // namespace hccc::cli
