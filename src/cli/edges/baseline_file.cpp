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
      read_rows(*part.open(), part.layout.header, false);
      return;
    }
    RecordReader records(text_, true);
    records.split_at(',', false);
    records.next();
    ColumnNames header;
    for (const Field& field : records.fields()) header.emplace_back(unguarded(field.text));
    read_rows(records, header, true);
  }

  Baseline finish() { return std::move(baseline_); }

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

  void read_rows(Records& records, const ColumnNames& header, bool is_csv) {
    const std::vector<std::size_t> places = id_places(header);
    for (std::uint64_t row = 0; records.next(); ++row) {
      const std::span<const Field> fields = records.fields();
      if (fields.size() == 1 && fields[0].is_blank()) continue;
      const auto is_id = [&](std::size_t place) {
        return (fields[place].quoted || !fields[place].text.empty()) &&
               is_valid_text(fields[place].text);
      };
      if (fields.size() < header.size() || !std::ranges::all_of(places, is_id))
        throw text_.bytes.fault(records.line(), "this is no row of a baseline", kWriteBaseline);
      std::vector<std::string_view> written;
      written.reserve(places.size());
      for (const std::size_t place : places) written.push_back(fields[place].text);
      std::vector<std::string_view> bare = written;
      if (is_csv) std::ranges::transform(bare, bare.begin(), unguarded);
      add_pairs(bare, row);
      // The apostrophe before a formula may also belong to the id.
      if (bare != written && columns_.ids_are_text) add_pairs(written, row);
    }
  }

  void add_pairs(std::span<const std::string_view> cells, std::uint64_t row) {
    const std::size_t parts = cells.size() / 2;
    std::string ends[2] = {std::string(cells[0]), std::string(cells[1])};
    for (std::size_t end = 0; parts > 1 && end < 2; ++end)
      write_row_id(cells.subspan(end * parts, parts), ends[end]);
    const ListEnd list = columns_.list.value_or(ListEnd());
    const std::string_view cell = ends[list.end];
    const auto add_listed = [&](const ListForm& form) {
      for (const std::string_view id : lists_.read(cell, form)) {
        if (is_missing(id)) continue;
        for (std::size_t end = 0; end < 2; ++end)
          baseline_.ids.push_back(end == list.end ? id : ends[end]);
        baseline_.rows.push_back(row);
      }
    };
    const ListForm form = list.form.value_or(ListForm());
    add_listed(form);
    // The baseline may be of the table that the file was dumped from.
    if (columns_.list && !form.has_brackets && cell.ends_with('}') && cell.find_first_of("{[") == 0)
      add_listed(kSqlArray);
  }

  TextSource text_;
  const BaselineColumns& columns_;
  ListReader lists_;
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
