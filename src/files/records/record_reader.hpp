// Splits text into records and fields, as RFC 4180 does, but with any delimiter and any line end.
// Spaces around a field are dropped unless they are inside its quotes.
//
// Where quotes break that rule, it goes on in another dialect, unless a field before would have
// been read differently in it. So the result is that of one dialect for the whole file.
#pragma once

#include <array>

#include "files/bytes/text_stream.hpp"
#include "files/records/records.hpp"

namespace hccc {
inline namespace files {

// Stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';
// Makes each line one field, in which quotes mean nothing.
inline constexpr char kWholeLines = '\n';

// For a row with more than kMaxColumns fields, which another delimiter may not give.
struct TooManyFields : Error {
  explicit TooManyFields(const Error& error) : Error(error) {}
};

class RecordReader final : public Records {
 public:
  // Starts with kWholeLines. A verbatim reader leaves a field such as ="007" as it is.
  explicit RecordReader(const TextSource& source, bool verbatim = false);

  void split_at(char delimiter, bool forgiving) override;
  bool next() override;

 private:
  enum class Quoting {
    kDoubled,
    // Also as \". Other backslashes stay as they are.
    kBackslash,
    // Between tabs: quotes are text unless they enclose a field, which holds no tab or line break.
    kBare,
  };
  // Where a quoted field ends.
  struct Closing {
    // The buffer's end if there is none.
    const char* quote = nullptr;
    // Null unless the quote ends a field.
    const char* after = nullptr;
    std::uint64_t breaks = 0;
    bool has_backslash = false;
  };

  bool parse();
  const char* parse_plain(const char* at, Field& field) const;
  Closing find_closing(const char* at, Quoting quoting) const;
  bool may_close_later(const Closing& closing) const;
  void switch_to(Quoting quoting, const char* message);
  const char* parse_quoted(const char* at, Field& field);
  const char* skip_padding(const char* at) const;
  void tidy(Field& field);
  void refill();
  Error too_long() const;

  ByteSource input_;
  Notify notify_;
  TextStream stream_;
  // Ends with one line feed that is not the input's, so that scans need no other bound.
  std::string buffer_ = "\n";
  std::size_t start_ = 0;
  bool verbatim_;
  bool ended_ = false;
  char delimiter_ = kWholeLines;
  bool forgiving_ = false;
  Quoting quoting_ = Quoting::kDoubled;
  bool may_be_backslash_ = true;
  bool may_be_bare_ = true;
  std::array<bool, 256> ends_field_{};
  std::uint64_t next_line_ = 1;
  std::uint64_t quoted_breaks_ = 0;
};

}  // namespace files
}  // namespace hccc
