// Writes the `hops` column: a jsonb array of objects that all have the same fields.
//
// It lays out the bytes itself, which is several times faster than the server's builder. The layout
// is jsonb's on-disk format, which every server version must keep reading.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/memory.hpp"

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

struct JsonScalar {
  enum Kind : std::uint8_t { kNull, kString, kNumber };
  Kind kind = kNull;
  // A string's characters, or a whole numeric value.
  std::string_view bytes;
};

// In the current memory context. A number that JSON lacks, such as NaN, becomes a string.
JsonScalar json_scalar(std::string_view text, bool is_number);

class HopsJson {
 public:
  // `names` must be in jsonb's order: shorter ones first, then by bytes.
  explicit HopsJson(std::vector<std::string_view> names);

  void begin(std::size_t hop_count);
  // One value for each name.
  void add(std::span<const JsonScalar> values);
  // Lasts until the next begin().
  Datum finish();

 private:
  char* extend(std::size_t bytes);

  std::size_t field_count_;
  // What every object starts with: its header, room for its entries, and its names.
  std::string prefix_;
  Buffer<char> bytes_;
  std::size_t size_ = 0;
  std::size_t data_start_ = 0;
  std::size_t added_ = 0;
};

}  // namespace hccc::pg
