// Cells that hold a list of ids: JSON arrays, and text with a separator.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace hccc {
inline namespace files {

// How a column spells its lists. A cell in any other form is a list of one.
struct ListForm {
  // A cell that is a JSON array is one.
  bool has_arrays = false;
  std::optional<char> separator = {};
  // Cells stand in brackets and may quote their ids, as in SQL's {a,"b c"} and Python's ['a', 'b'].
  bool has_brackets = false;
};

// The form in which PostgreSQL prints an array.
inline constexpr ListForm kSqlArray{.separator = ',', .has_brackets = true};

bool is_in_brackets(std::string_view cell);
void write_sql_array(std::span<const std::string_view> ids, std::string& array);

class ListReader {
 public:
  ListReader();
  ~ListReader();

  // Valid until the next call, and as long as the cell. A null has a null data().
  std::span<const std::string_view> read(std::string_view cell, const ListForm& form);
  // The same, but unset unless the cell is a valid JSON array of strings, numbers and nulls.
  std::optional<std::span<const std::string_view>> read_json(std::string_view cell);

 private:
  struct Json;

  void split_quoted(std::string_view cell, char separator);

  std::unique_ptr<Json> json_;
  std::string text_;
  std::vector<std::string_view> ids_;
};

}  // namespace files
}  // namespace hccc
