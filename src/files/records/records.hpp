// What every format delivers: rows of fields, one at a time.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace hccc {
inline namespace files {

inline constexpr std::size_t kMaxLineBytes = std::size_t{1} << 20;
// For a column's name, and for the values of the columns that make the graph.
inline constexpr std::size_t kMaxFieldBytes = std::size_t{64} << 10;
// As many as a PostgreSQL table can have.
inline constexpr std::size_t kMaxColumns = 1600;
// Of objects and arrays in JSON, and of elements in a workbook.
inline constexpr std::size_t kMaxNesting = 64;

inline constexpr const char* kFieldTooLong = "a field is longer than the limit of 64 KiB";
inline constexpr const char* kShortenField =
    "Shorten or remove it, and check that no quote is left open.";
inline constexpr const char* kRowTooLong = "the row is longer than the limit of 1 MiB";
inline constexpr const char* kShortenRow = "Shorten or remove it.";
inline constexpr const char* kRowTooWide = "the row has more than the limit of 1,600 fields";

// Why a field has no text.
enum class Absence : std::uint8_t {
  kBlank,
  // JSON's null, or an error in a sheet.
  kNull,
  // A formula that was never calculated.
  kNoResult,
};

struct Field {
  std::string_view text;
  bool quoted = false;
  Absence absence = Absence::kBlank;
  // The text is that of a JSON array.
  bool is_array = false;

  bool is_blank() const { return text.empty() && absence == Absence::kBlank; }
};

class Records {
 public:
  virtual ~Records() = default;

  // False at the end. The fields, at least one, are valid until the next call.
  virtual bool next() = 0;
  // Only for text. A forgiving reader takes misplaced quotes as text, which suits titles.
  virtual void split_at(char /*delimiter*/, bool /*forgiving*/) {}

  std::span<Field> fields() { return {fields_.data(), count_}; }
  // Where the record starts, counted from 1.
  std::uint64_t line() const { return line_; }

 protected:
  std::vector<Field> fields_ = std::vector<Field>(kMaxColumns + 1);
  std::size_t count_ = 0;
  std::uint64_t line_ = 0;
};

}  // namespace files
}  // namespace hccc
