#include "cli/sources/id_reader.hpp"

#include "cli/sources/id_twins.hpp"
#include "files/text.hpp"
#include "files/values/id_spelling.hpp"
#include "files/values/numbers.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

// For ids of several columns.
Respelling part_by_part(const Respelling& respell) {
  return [respell](std::string_view id, std::string& respelt) {
    std::vector<std::string> parts = split_row_id(id);
    for (std::string& part : parts) respell(std::string(part), part);
    write_row_id(std::vector<std::string_view>(parts.begin(), parts.end()), respelt);
  };
}

}  // namespace

IdReader::IdReader(const TableFile& file, std::size_t parts)
    : file_(&file), watches_(parts, IdWatch(file)), integer_parts_(parts, true) {}

std::string_view IdReader::id_of(Values parts, Place place, std::string& text) {
  for (std::size_t i = 0; i < parts.size(); ++i) watches_[i].check(parts[i], place);
  if (parts.size() == 1) return parts[0];
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (integer_parts_[i] && !is_missing(parts[i]) && !plain_integer(parts[i]))
      integer_parts_[i] = false;
  }
  if (std::ranges::any_of(parts, is_missing)) return {};
  write_row_id(parts, text);
  return text;
}

std::pair<std::string_view, std::string_view> IdReader::ends(Values row, Place place) {
  const std::size_t parts = watches_.size();
  return {id_of(row.first(parts), place, source_),
          id_of(row.subspan(parts, parts), place, target_)};
}

std::string IdReader::respelt(std::string_view id) const {
  std::string text(id);
  if (!is_valid_text(id)) return text;
  const Respelling respell = [&](std::string_view part, std::string& to) {
    std::string room;
    to = one_spelling(part, file_->options().fold_case, room);
  };
  const bool is_row = watches_.size() > 1 && id.starts_with('(') && id.ends_with(')');
  (is_row ? part_by_part(respell) : respell)(id, text);
  return text;
}

void IdReader::finish(const IdSpace& ids, Context& context) {
  for (IdWatch& watch : watches_) watch.finish();
  const auto look_for = [&](bool (IdWatch::*is_possible)() const, const Respelling& respell,
                            const char* difference, const char* hint) {
    if (std::ranges::none_of(watches_, is_possible)) return;
    const auto twins =
        find_twins(ids, watches_.size() > 1 ? part_by_part(respell) : respell, context);
    if (!twins) return;
    file_->notice({}, {notice_kind::kSuspectValue,
                       std::string("two ids differ only in ") + difference + ", and count as two",
                       hint, shown(twins->first) + " and " + shown(twins->second)});
  };
  if (!file_->options().fold_case)
    look_for(&IdWatch::saw_text, fold_case, "letter case", "To join such ids, pass --fold-case.");
  look_for(&IdWatch::saw_padding, drop_padding, "the spaces around them",
           "Spaces inside quotes are part of an id. To join such ids, trim them in the export.");
  look_for(&IdWatch::saw_leading_zero, drop_leading_zeros, "leading zeros",
           "To join such ids, export both columns as text of one length.");
}

}  // namespace hccc::cli
