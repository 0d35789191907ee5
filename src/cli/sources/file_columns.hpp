// Chooses a file's id columns, and looks at its first rows for signs that the user means others.
#pragma once

#include "api/detection.hpp"
#include "files/table/table_file.hpp"

namespace hccc::cli {

// Gephi has a column Type, Graphviz an attribute dir, and other tools a column Directed.
bool says_undirected(std::string_view column, std::string_view value);
Notice undirected_edges();

class FileColumns {
 public:
  explicit FileColumns(TableFile& file);
  FileColumns(const FileColumns&) = delete;
  FileColumns& operator=(const FileColumns&) = delete;

  // Says which it took. A file without a header has them first, unless they are named.
  IdColumns choose_ids(Analysis& analysis);
  // The same for the other columns, which become options.
  void choose_values(const IdColumns& ids, bool detects_measures, Analysis& analysis) const;
  // Gives a notice if `time` holds dates alone, and another column their times of day.
  void look_for_clock(std::size_t time) const;
  // In the first rows.
  bool has_spaces(std::size_t column) const { return kinds_[column].has_spaces; }
  // After the last pass, for ids that turned out to share no value.
  void say_no_shared_value(const IdColumns& ids);

 private:
  // Counts of the values in the first rows.
  struct Kinds {
    std::size_t filled = 0;
    std::size_t dates = 0;
    std::size_t times = 0;
    std::size_t clocks = 0;
    std::size_t numbers = 0;
    // Fractions, truth values and long text.
    std::size_t others = 0;
    bool says_undirected = false;
    bool has_spaces = false;
  };

  void count_kinds(Values row);
  bool could_be_id(std::size_t column) const;
  ValueKind kind_of(std::size_t column) const;
  bool any_row(const std::vector<std::size_t>& columns, const TextsTest& test) const;
  double overlap(std::size_t first, std::size_t second);
  void hash_values(Values row, bool knows_kinds);
  void sort_hashes();

  TableFile* file_;
  ColumnFacts facts_;
  ValueFacts values_;
  std::vector<Kinds> kinds_;
  std::vector<bool> has_arrays_;
  ListReader lists_;
  // For each column, the sorted hashes of its first values.
  std::vector<std::vector<std::size_t>> hashes_;
  bool hashed_all_rows_ = false;
  bool may_hash_more_ = true;
};

}  // namespace hccc::cli
