// Makes a row's two ids from their columns, and watches them for signs of damage.
#pragma once

#include "files/table/table_file.hpp"
#include "graph/id_tables.hpp"

namespace hccc::cli {

// Notices ids that were probably damaged before the file got here. They stay as they are spelt, so
// accounts may be merged or split, and only the user can tell.
class IdWatch {
 public:
  explicit IdWatch(const TableFile& file) : file_(&file) {}

  void check(std::string_view id, FileLine place);
  // Whether some id was not a whole number.
  bool saw_text() const { return others_ > 0; }
  bool saw_padding() const { return saw_padding_; }
  bool saw_leading_zero() const { return saw_leading_zero_; }
  // After the last row.
  void finish();

 private:
  void warn(std::string_view id, FileLine place, const char* fault, const char* advice);

  const TableFile* file_;
  bool warned_ = false;
  bool saw_padding_ = false;
  bool saw_leading_zero_ = false;
  std::uint64_t numbers_ = 0;
  std::uint64_t others_ = 0;
  std::string first_other_;
  FileLine first_other_place_;
};

class IdReader {
 public:
  // Each id has `parts` columns.
  IdReader(const TableFile& file, std::size_t parts);

  // `row` starts with the source's columns and then the target's. An id is missing if any of its
  // columns is. Both are valid until the next call.
  std::pair<std::string_view, std::string_view> ends(Values row, FileLine place);
  // An id that the user gives elsewhere, spelt as ends() would.
  std::string respelt(std::string_view id) const;
  // For each column of an id, whether it has held only integers.
  const std::vector<bool>& integer_parts() const { return integer_parts_; }

  // After the last row, with all the ids that were read.
  void finish(const IdSpace& ids, Context& context);

 private:
  std::string_view id_of(Values parts, FileLine place, std::string& text);

  const TableFile* file_;
  std::vector<IdWatch> watches_;
  std::vector<bool> integer_parts_;
  std::string source_;
  std::string target_;
};

}  // namespace hccc::cli
