// The bytes of a file or a pipe, which can be read more than once. What a pipe delivers is kept for
// later passes: the start in memory, and the rest in a temporary file that has no name.
#pragma once

#include <cstdint>
#include <string>

#include "base/error.hpp"

namespace hccc::cli {

inline constexpr const char* kBadFile = "22P04";
inline constexpr const char* kIoError = "58030";

// Returns false, with errno set, if it fails.
bool write_fully(int descriptor, std::string_view bytes);

class RawInput {
 public:
  // "-" is standard input.
  explicit RawInput(const std::string& path);
  ~RawInput();
  RawInput(const RawInput&) = delete;
  RawInput& operator=(const RawInput&) = delete;

  const std::string& name() const { return name_; }
  // 0 for a pipe.
  std::uint64_t size() const { return size_; }
  // Fills `into` unless the input ends first. Each pass reads in order, from offset 0.
  std::size_t read(std::uint64_t offset, char* into, std::size_t room);
  // No pass follows the next, so a pipe's bytes need not be kept.
  void expect_last_pass() { keeping_ = false; }

  // Starts with the input's name, and the line unless it is 0.
  std::string located(std::uint64_t line, const std::string& message) const;
  Error fault(std::uint64_t line, const std::string& message, const std::string& hint) const {
    return {kBadFile, located(line, message), hint};
  }

 private:
  std::size_t read_some(std::uint64_t offset, char* into, std::size_t room);
  void keep(std::string_view bytes);

  std::string name_;
  int descriptor_;
  bool seekable_ = false;
  std::uint64_t start_ = 0;
  std::uint64_t size_ = 0;
  bool keeping_ = true;
  bool ended_ = false;
  std::string head_;
  int spool_ = -1;
  std::uint64_t kept_ = 0;
};

}  // namespace hccc::cli
