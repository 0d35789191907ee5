// One pass over the rows of JSON. Each comes as the text of an object, however the file has it.
#pragma once

#include <cstdint>
#include <string>

namespace hccc {
inline namespace files {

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

}  // namespace files
}  // namespace hccc
