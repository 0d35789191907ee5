#include "cli/sources/id_reader.hpp"

#include <array>

#include "cli/sources/id_twins.hpp"
#include "files/text.hpp"
#include "files/values/id_spelling.hpp"
#include "files/values/numbers.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

// Such as 7.0 or 1.23457E+15.
bool looks_like_a_float(std::string_view id) {
  const bool has_exponent = id.size() > 4 && id[id.size() - 3] == '+';
  if (!has_exponent && (id.size() < 2 || id.back() != '0' || id[id.size() - 2] != '.'))
    return false;
  id.remove_suffix(has_exponent ? 4 : 2);
  take_while(id, is_digit);
  if (has_exponent && (take(id, ".") || take(id, ","))) take_while(id, is_digit);
  return id.empty();
}

bool has_invisible_character(std::string_view id) {
  if (is_plain_ascii(id)) return false;
  return std::ranges::any_of(std::array{"\u00a0", "\u200b", "\ufeff", "\x1b"}, [&](auto character) {
    return id.find(character) != std::string_view::npos;
  });
}

// For ids of several columns.
Respelling part_by_part(const Respelling& respell) {
  return [respell](std::string_view id, std::string& respelt) {
    std::vector<std::string> parts = split_row_id(id);
    for (std::string& part : parts) respell(std::string(part), part);
    write_row_id(std::vector<std::string_view>(parts.begin(), parts.end()), respelt);
  };
}

}  // namespace

void IdWatch::warn(std::string_view id, FileLine place, const char* fault, const char* advice) {
  warned_ = true;
  file_->notice(place,
                {notice_kind::kSuspectValue, std::string("an id ") + fault,
                 std::string("Ids match only if they are spelt alike. ") + advice, shown(id)});
}

void IdWatch::check(std::string_view id, FileLine place) {
  if (id.empty()) return;
  saw_leading_zero_ = saw_leading_zero_ || has_leading_zero(id);
  if (is_all_digits(id) || (id[0] == '-' && is_all_digits(id.substr(1)))) {
    ++numbers_;
    return;
  }
  if (others_++ == 0) {
    first_other_ = id;
    first_other_place_ = place;
  }
  saw_padding_ = saw_padding_ || trimmed(id) != id;
  if (warned_) return;
  if (looks_like_a_float(id)) {
    warn(id, place, "looks like a number that a program has rewritten",
         "Export the id columns as text.");
  } else if (has_invisible_character(id)) {
    warn(id, place, "holds a no-break space or an invisible character",
         "Remove it if it is stray.");
  }
}

void IdWatch::finish() {
  if (warned_ || others_ == 0 || others_ * 3 > numbers_) return;
  warn(first_other_, first_other_place_, "is not a whole number, unlike most others",
       "If it is no account, remove its row or pass it to --null.");
}

IdReader::IdReader(const TableFile& file, std::size_t parts)
    : file_(&file), watches_(parts, IdWatch(file)), integer_parts_(parts, true) {}

std::string_view IdReader::id_of(Values parts, FileLine place, std::string& text) {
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

std::pair<std::string_view, std::string_view> IdReader::ends(Values row, FileLine place) {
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
