// A JSON object that maps each name to a list of names, as the rows of a source and a target.
#pragma once

#include "files/json/json_cursor.hpp"
#include "files/json/row_objects.hpp"

namespace hccc {
inline namespace files {

// What tells a map from JSON that goes by column, and from the reply of an API.
struct MapSigns {
  // Half of the names, or more, stand in some list.
  bool lists_most_names = false;
  bool lists_a_name = false;
  // There are several lists, all of one length.
  bool is_even = false;
  std::size_t longest_list = 0;
  // Such as "result" or "errors".
  bool has_a_wrapper_name = false;
};

// Unset unless the text is one object of arrays and nulls, and the arrays hold only ids.
std::optional<MapSigns> survey_map(const TextSource& source);
// An empty list is a row without a target.
std::unique_ptr<RowObjects> open_map(const TextSource& source);

}  // namespace files
}  // namespace hccc
