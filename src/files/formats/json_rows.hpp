// Finds where JSON has its rows: one after the other, in a list inside a wrapper, or by column.
#pragma once

#include "files/formats/json_cursor.hpp"

namespace hccc {
inline namespace files {

// One pass over the rows.
class RowObjects {
 public:
  virtual ~RowObjects() = default;

  // The text of an object. False at the end. Throws Damage.
  virtual bool next(std::string& object) = 0;
  // Where it starts, or its number if the JSON goes by column.
  std::uint64_t line() const { return line_; }

 protected:
  std::uint64_t line_ = 0;
};

struct JsonRows {
  std::function<std::unique_ptr<RowObjects>()> open;
  // The rows lie in a wrapper or in columns.
  bool is_inside = false;
  // Frees what it keeps between passes.
  std::function<void()> forget = {};
};

// Only a file of one object can be a wrapper or hold columns. `names_ids` tells whether the keys of
// an object name the ids.
JsonRows find_json_rows(const TextSource& source,
                        const std::function<bool(const std::string& object)>& names_ids);

}  // namespace files
}  // namespace hccc
