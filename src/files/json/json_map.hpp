// A JSON object that maps each name to a list of names, as the rows of a source and a target.
#pragma once

#include <unordered_map>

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

// Gathers the signs from an object's entries, in order. Names and ids are as written.
class MapSurvey {
 public:
  void add_name(std::string_view name);
  // Passes one id of the last name's list.
  void take_id(JsonCursor& cursor);
  void end_list();

  // Unset if there was no list.
  std::optional<MapSigns> signs() const;

 private:
  void note(std::string_view token, unsigned role);

  bool has_a_wrapper_name_ = false;
  std::size_t lists_ = 0;
  std::size_t length_ = 0;
  std::size_t shortest_list_ = SIZE_MAX;
  std::size_t longest_list_ = 0;
  // By the hash of a name, whether it is a key and whether it is in a list.
  std::unordered_map<std::size_t, unsigned> roles_;
  std::string id_;
};

// The text must be one well-formed object of arrays and nulls. An empty list is a row without a
// target.
std::unique_ptr<RowObjects> open_map(const TextSource& source);

}  // namespace files
}  // namespace hccc
