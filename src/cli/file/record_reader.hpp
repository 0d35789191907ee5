// Splits text into records and fields, as RFC 4180 does, but with any delimiter and any line end.
// Spaces around a field are dropped unless they are inside its quotes.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "cli/file/text_stream.hpp"

namespace hccc::cli {

inline constexpr std::size_t kMaxLineBytes = std::size_t{1} << 20;
inline constexpr std::size_t kMaxFieldBytes = std::size_t{64} << 10;
// As many as a PostgreSQL table can have.
inline constexpr std::size_t kMaxColumns = 1600;

// Stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';
// Makes each line one field, in which quotes mean nothing.
inline constexpr char kWholeLines = '\n';

struct Field {
  std::string_view text;
  bool quoted = false;
};

class RecordReader {
 public:
  RecordReader(RawInput& input, const std::optional<std::string>& encoding);

  // A forgiving reader takes misplaced quotes as text, which suits lines that may be titles.
  void split_at(char delimiter, bool forgiving = false);
  // False at the end. The fields are valid until the next call.
  bool next();
  std::span<Field> fields() { return {fields_.data(), count_}; }
  // Where the record starts, counted from 1.
  std::uint64_t line() const { return line_; }
  std::uint64_t position() const { return stream_.position(); }

 private:
  bool parse();
  const char* parse_plain(const char* at, Field& field) const;
  const char* parse_quoted(const char* at, Field& field);
  const char* skip_padding(const char* at) const;
  void tidy(Field& field);
  void refill();
  Error too_long() const;

  RawInput* input_;
  TextStream stream_;
  // Ends with one line feed that is not the input's, so that scans need no other bound.
  std::string buffer_ = "\n";
  std::size_t start_ = 0;
  bool ended_ = false;
  char delimiter_ = kWholeLines;
  bool forgiving_ = false;
  std::array<bool, 256> ends_field_{};
  std::vector<Field> fields_ = std::vector<Field>(kMaxColumns + 1);
  std::size_t count_ = 0;
  std::uint64_t line_ = 0;
  std::uint64_t next_line_ = 1;
  std::uint64_t quoted_breaks_ = 0;
};

}  // namespace hccc::cli
