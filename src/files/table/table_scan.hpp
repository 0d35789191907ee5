// One pass over the rows of all parts of a table.
#pragma once

#include "files/table/table_file.hpp"

namespace hccc {
inline namespace files {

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
    Place first;
    std::string quoted;

    void add(Place place, Fields fields);
  };

  void say(Place place, const Notice& notice) const;
  void say_tallies() const;
  std::string column_name(std::size_t i) const;
  void follow(std::vector<std::string> header, std::size_t width, Place place);
  bool starts_another_file(Fields fields, Place place);
  bool is_footer(Fields fields, bool fits) const;
  bool take_row(Fields fields, const Layout& layout, Place place);
  void report_formula(std::size_t i, Place place);
  std::string_view checked(std::string_view text, std::size_t most_bytes, std::string* id_room,
                           Place place) const;
  void pick_values(Fields fields, Place place);
  void pick_list(std::size_t i, const Field& field, const Layout& layout, Place place);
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

}  // namespace files
}  // namespace hccc
