// Notices ids that were probably damaged before the file got here. They stay as they are spelt, so
// accounts may be merged or split, and only the user can tell.
#pragma once

#include "files/table/table_file.hpp"

namespace hccc::cli {

class IdWatch {
 public:
  explicit IdWatch(const TableFile& file) : file_(&file) {}

  void check(std::string_view id, Place place);
  // Whether some id was not a whole number.
  bool saw_text() const { return others_ > 0; }
  bool saw_padding() const { return saw_padding_; }
  bool saw_leading_zero() const { return saw_leading_zero_; }
  // After the last row.
  void finish();

 private:
  void warn(std::string_view id, Place place, const char* fault, const char* advice);

  const TableFile* file_;
  bool warned_ = false;
  bool saw_padding_ = false;
  bool saw_leading_zero_ = false;
  std::uint64_t numbers_ = 0;
  std::uint64_t others_ = 0;
  std::string first_other_;
  Place first_other_place_;
};

}  // namespace hccc::cli
