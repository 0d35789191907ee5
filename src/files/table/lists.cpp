#include "files/table/lists.hpp"

#include <simdjson.h>

#include "files/json/json_cursor.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {

struct ListReader::Json {
  simdjson::ondemand::parser parser;
};

ListReader::ListReader() : json_(std::make_unique<Json>()) {}
ListReader::~ListReader() = default;

bool is_in_brackets(std::string_view cell) {
  return (cell.starts_with('{') && cell.ends_with('}')) ||
         (cell.starts_with('[') && cell.ends_with(']'));
}

void write_sql_array(std::span<const std::string_view> ids, std::string& array) {
  array = "{";
  for (const std::string_view id : ids) {
    if (array.size() > 1) array += ',';
    if (id.data() == nullptr) {
      array += "NULL";
      continue;
    }
    array += '"';
    for (const char c : id) array.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
    array += '"';
  }
  array += '}';
}

std::optional<std::span<const std::string_view>> ListReader::read_json(std::string_view cell) {
  ids_.clear();
  if (!cell.starts_with('[') || !cell.ends_with(']')) return std::nullopt;
  text_.reserve(cell.size() + simdjson::SIMDJSON_PADDING);
  text_ = cell;
  try {
    simdjson::ondemand::document document =
        json_->parser.iterate(text_.data(), text_.size(), text_.capacity());
    for (simdjson::ondemand::value element : document.get_array()) {
      const std::string_view token = without_trailing_space(element.raw_json_token());
      if (token.starts_with('"')) {
        ids_.push_back(element.get_string());
      } else if (token == "null" || is_json_number(token)) {
        ids_.push_back(token == "null" ? std::string_view() : token);
      } else {
        return std::nullopt;
      }
    }
    // Past the end there is no location.
    if (document.current_location().error() == simdjson::SUCCESS) return std::nullopt;
  } catch (const simdjson::simdjson_error& error) {
    if (error.error() == simdjson::MEMALLOC) throw std::bad_alloc();
    return std::nullopt;
  }
  return ids_;
}

void ListReader::split_quoted(std::string_view cell, char separator) {
  // An array that does not start at 1 has its bounds in front, as in [0:1]={a,b}.
  if (cell.starts_with('[') && cell.ends_with('}')) cell.remove_prefix(cell.find('=') + 1);
  const bool is_sql = cell.starts_with('{');
  cell = cell.substr(1, cell.size() - 2);
  const auto is_gap = [&](char c) {
    return c == separator || c == ' ' || (is_sql && (c == '{' || c == '}'));
  };
  // No id is longer than its spelling, so the text never moves.
  text_.clear();
  text_.reserve(cell.size());
  for (std::size_t at = 0; at < cell.size(); ++at) {
    if (is_gap(cell[at])) continue;
    const char first = cell[at];
    if (first == '"' || (first == '\'' && !is_sql)) {
      const std::size_t start = text_.size();
      for (++at; at < cell.size() && cell[at] != first; ++at) {
        if (cell[at] == '\\' && at + 1 < cell.size()) ++at;
        text_ += cell[at];
      }
      ids_.push_back(std::string_view(text_).substr(start));
      continue;
    }
    std::size_t end = std::min(cell.find(separator, at), cell.size());
    while (is_gap(cell[end - 1])) --end;
    const std::string_view id = cell.substr(at, end - at);
    ids_.push_back(id == "NULL" ? std::string_view() : id);
    at = end - 1;
  }
}

std::span<const std::string_view> ListReader::read(std::string_view cell, const ListForm& form) {
  if ((form.has_arrays || form.has_brackets) && read_json(cell)) return ids_;
  ids_.clear();
  if (!form.separator) return {&ids_.emplace_back(cell), 1};
  if (form.has_brackets && cell.size() >= 2) {
    split_quoted(cell, *form.separator);
    return ids_;
  }
  while (!cell.empty()) {
    const std::size_t end = std::min(cell.find(*form.separator), cell.size());
    std::string_view id = cell.substr(0, end);
    if (id.ends_with('\r')) id.remove_suffix(1);
    id = trimmed(id);
    if (!id.empty()) ids_.push_back(id);
    cell.remove_prefix(std::min(end + 1, cell.size()));
  }
  return ids_;
}

}  // namespace files
}  // namespace hccc
