// Matches columns by name among the headers of several files, whether those are given one by one or
// joined end to end.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>

#include "files/records/records.hpp"

namespace hccc {
inline namespace files {

// In lower case, with underscores for spaces, and without the marks that may start a file.
std::string loose_name(std::string_view name);

class HeaderMatch {
 public:
  static constexpr std::size_t kAbsent = SIZE_MAX;

  // Makes each name that is not known yet a column. A name that a header has twice is two columns.
  void learn(std::span<const std::string> header);
  // As first written.
  const std::vector<std::string>& columns() const { return columns_; }
  // For each column, where the header has it, or kAbsent.
  std::vector<std::size_t> places(std::span<const std::string> header) const;

  // A test that is cheap enough for every row, and that a header passes if it starts with a column.
  bool may_be_header(std::span<const Field> fields) const {
    return fields.size() > 1 && (may_be_name(fields[0].text) || may_be_name(fields[1].text));
  }
  // Whether the row repeats all or most of the names of `current`, in any order.
  bool is_header(std::span<const std::string> row, std::span<const std::string> current) const;

 private:
  static std::size_t slot(std::string_view text) {
    return ((text.size() * 32 + (text.front() & 31)) * 64 + ((text.back() | 32) & 127)) % kSlots;
  }
  bool may_be_name(std::string_view text) const { return !text.empty() && slots_[slot(text)]; }

  static constexpr std::size_t kSlots = 1 << 15;
  std::vector<std::string> columns_;
  // By loose name, in the order of their appearance.
  std::map<std::string, std::vector<std::size_t>> by_name_;
  std::vector<bool> slots_ = std::vector<bool>(kSlots);
};

}  // namespace files
}  // namespace hccc
