// Where results go: standard output, or a file that appears only once it is complete.
#pragma once

#include <string>

namespace hccc::cli {

class Output {
 public:
  // "-" is standard output. Throws now if the file cannot be written.
  explicit Output(const std::string& path);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view text);
  void finish();

 private:
  void flush();
  [[noreturn]] void fail() const;

  std::string path_;
  // The file behind any symbolic links, which stay as they are.
  std::string target_;
  // Empty unless the text goes there first.
  std::string temporary_;
  int descriptor_ = -1;
  std::string pending_;
};

}  // namespace hccc::cli
