// Makes a row's two ids from their columns, and watches them for signs of damage.
#pragma once

#include "cli/sources/id_watch.hpp"
#include "graph/id_tables.hpp"

namespace hccc::cli {

class IdReader {
 public:
  // Each id has `parts` columns.
  IdReader(const TableFile& file, std::size_t parts);

  // `row` starts with the source's columns and then the target's. An id is missing if any of its
  // columns is. Both are valid until the next call.
  std::pair<std::string_view, std::string_view> ends(Values row, Place place);
  // An id that the user gives elsewhere, spelt as ends() would.
  std::string respelt(std::string_view id) const;
  // For each column of an id, whether it has held only integers.
  const std::vector<bool>& integer_parts() const { return integer_parts_; }

  // After the last row, with all the ids that were read.
  void finish(const IdSpace& ids, Context& context);

 private:
  std::string_view id_of(Values parts, Place place, std::string& text);

  const TableFile* file_;
  std::vector<IdWatch> watches_;
  std::vector<bool> integer_parts_;
  std::string source_;
  std::string target_;
};

}  // namespace hccc::cli
