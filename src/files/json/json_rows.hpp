// Finds where JSON has its rows: one after the other, in a list inside a wrapper, by column, or
// in a map.
#pragma once

#include "files/json/json_cursor.hpp"

namespace hccc {
inline namespace files {

// One pass over the rows. Each comes as the text of an object, however the file has it.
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
  // The rows lie in a wrapper, in columns or in a map.
  bool is_inside = false;
  // Frees what it keeps between passes.
  std::function<void()> forget = {};
  bool is_map = false;
  bool is_one_object = false;
};

// Only a file of one object can be a wrapper or a map, or hold columns. `names_ids` tells whether
// the keys of an object name the ids. `expects_map` settles a doubt, where the keys name none.
JsonRows find_json_rows(const TextSource& source,
                        const std::function<bool(const std::string& object)>& names_ids,
                        bool expects_map);

}  // namespace files
}  // namespace hccc
