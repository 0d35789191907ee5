// The bytes of a file or a pipe, which can be read more than once. What a pipe delivers is kept for
// later passes: the start in memory, and the rest in a temporary file that has no name.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "base/error.hpp"
#include "base/notice.hpp"

namespace hccc {
inline namespace files {

inline constexpr const char* kBadFile = "22P04";
inline constexpr const char* kIoError = "58030";

// Whether the input is at fault, and not the machine or a flag.
inline bool is_bad_file(const Error& error) {
  return std::string_view(error.code()) == kBadFile;
}

// For input in which there is not even a header.
struct EmptyInput : Error {
  EmptyInput(const std::string& name, const char* message)
      : Error(kBadFile, name + ": " + message, "Check that the export succeeded.") {}
};

// The input's name, and the line unless it is 0.
std::string place_name(const std::string& name, std::uint64_t line);

class RawInput {
 public:
  // "-" is standard input.
  explicit RawInput(const std::string& path);
  // Takes what `produce` writes as it would a pipe.
  RawInput(std::string name, std::function<std::size_t(char* into, std::size_t room)> produce);
  ~RawInput();
  RawInput(const RawInput&) = delete;
  RawInput& operator=(const RawInput&) = delete;

  const std::string& name() const { return name_; }
  // 0 for a pipe, until keep_all.
  std::uint64_t size() const { return size_; }
  // Where the last read ended, and the farthest that any did.
  std::uint64_t position() const { return position_; }
  std::uint64_t reached() const { return reached_; }
  bool is_pipe() const { return !seekable_; }

  // Fills `into` unless the input ends first. Each pass reads in order, from offset 0.
  std::size_t read(std::uint64_t offset, char* into, std::size_t room);
  // Reads a pipe to its end, after which any offset may be read.
  void keep_all();
  // No pass follows the next, so a pipe's bytes need not be kept.
  void expect_last_pass() { keeping_ = false; }
  // Closes a file until the next read, since there may be more files than descriptors.
  void rest();

 private:
  std::size_t read_some(std::uint64_t offset, char* into, std::size_t room);
  void keep(std::string_view bytes);

  std::string name_;
  std::function<std::size_t(char*, std::size_t)> produce_;
  int descriptor_ = -1;
  bool reopens_ = false;
  bool seekable_ = false;
  std::uint64_t start_ = 0;
  std::uint64_t size_ = 0;
  std::uint64_t position_ = 0;
  std::uint64_t reached_ = 0;
  bool keeping_ = true;
  bool ended_ = false;
  std::string head_;
  int spool_ = -1;
  std::uint64_t kept_ = 0;
};

}  // namespace files
}  // namespace hccc
