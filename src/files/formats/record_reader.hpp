// Splits text into records and fields, as RFC 4180 does, but with any delimiter and any line end.
// Spaces around a field are dropped unless they are inside its quotes.
#pragma once

#include <array>

#include "files/formats/records.hpp"
#include "files/formats/text_stream.hpp"

namespace hccc::inline files {

// Stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';
// Makes each line one field, in which quotes mean nothing.
inline constexpr char kWholeLines = '\n';

class RecordReader final : public Records {
 public:
  // Starts with kWholeLines.
  explicit RecordReader(const TextSource& source);

  void split_at(char delimiter, bool forgiving) override;
  bool next() override;

 private:
  bool parse();
  const char* parse_plain(const char* at, Field& field) const;
  const char* parse_quoted(const char* at, Field& field);
  const char* skip_padding(const char* at) const;
  void tidy(Field& field);
  void refill();
  Error too_long() const;

  ByteSource input_;
  TextStream stream_;
  // Ends with one line feed that is not the input's, so that scans need no other bound.
  std::string buffer_ = "\n";
  std::size_t start_ = 0;
  bool ended_ = false;
  char delimiter_ = kWholeLines;
  bool forgiving_ = false;
  std::array<bool, 256> ends_field_{};
  std::uint64_t next_line_ = 1;
  std::uint64_t quoted_breaks_ = 0;
};

}  // namespace hccc::inline files
