// Writes files of every format in memory, and reads them into text that a test can compare.
#pragma once

#include <gtest/gtest.h>

#include "files/table/column_types.hpp"

namespace hccc {
inline namespace files {

using std::string_literals::operator""s;
using testing::IsSubstring;

class MemoryFiles {
 public:
  explicit MemoryFiles(const std::vector<std::string>& contents);
  ~MemoryFiles();
  MemoryFiles(const MemoryFiles&) = delete;
  MemoryFiles& operator=(const MemoryFiles&) = delete;

  std::vector<std::string> paths;

 private:
  std::vector<int> descriptors_;
};

struct Reading {
  // "a|b/1|2": the names, then each row. A missing value is "-".
  std::string table;
  // Of the last column.
  std::string types;
  // Notices, or the error with its hint.
  std::string messages;
  bool failed = false;
};

// The first two columns are ids, and the others have `role`.
Reading read_files(const std::vector<std::string>& contents, const FileOptions& options = {},
                   Role role = Role::kAny);
inline Reading read_bytes(const std::string& bytes, const FileOptions& options = {},
                          Role role = Role::kAny) {
  return read_files({bytes}, options, role);
}

// Reads the values as a third column, and gives its type and then them, or else the error.
std::string read_column(const std::vector<std::string>& values, const FileOptions& options = {},
                        Role role = Role::kAny);
void expect_refusal(const std::string& bytes, const std::string& words);

std::string repeated(const std::string& text, std::size_t times);

// Each a name and its content.
using Members = std::vector<std::pair<std::string, std::string>>;

// `filter` is gzip, bzip2, xz or zstd.
std::string packed(const std::string& bytes, const char* filter);
inline std::string gzipped(const std::string& bytes) {
  return packed(bytes, "gzip");
}
std::string zipped(const Members& members);
// ASCII text as UTF-16.
std::string widened(const std::string& text, bool big_endian);

std::string text_row(const std::vector<std::string>& cells);
// Each sheet is its rows, and then any <mergeCells>. One called Hidden is. Style 1 is a date, 2 a
// time of day and 3 money.
Members workbook_members(const Members& sheets, const std::vector<std::string>& strings = {},
                         const std::string& properties = "");
inline std::string workbook(const Members& sheets, const std::vector<std::string>& strings = {}) {
  return zipped(workbook_members(sheets, strings));
}

// All hold from|to/007|7/7|a b.
std::vector<std::string> forms_of_one_table();

}  // namespace files
}  // namespace hccc
