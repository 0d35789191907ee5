// Tells whether a JSON object maps each name to a list of names.
#pragma once

#include <unordered_map>

#include "files/json/json_cursor.hpp"

namespace hccc {
inline namespace files {

// Gathers what tells a map from JSON that goes by column, and from the reply of an API. It takes an
// object's entries in order. Names and ids are as written.
class MapSurvey {
 public:
  void add_name(std::string_view name);
  // Passes one id of the last name's list.
  void take_id(JsonCursor& cursor);
  void end_list();

  bool has_lists() const { return lists_ > 0; }
  // `expects_map` settles a doubt, where the keys name no ids.
  bool is_a_map(bool keys_name_ids, bool expects_map) const;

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

}  // namespace files
}  // namespace hccc
