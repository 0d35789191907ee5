#include "cli/sources/id_watch.hpp"

#include <algorithm>
#include <array>

#include "cli/sources/id_twins.hpp"
#include "files/text.hpp"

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

}  // namespace

void IdWatch::warn(std::string_view id, Place place, const char* fault, const char* advice) {
  warned_ = true;
  file_->notice(place,
                {notice_kind::kSuspectValue, std::string("an id ") + fault,
                 std::string("Ids match only if they are spelt alike. ") + advice, shown(id)});
}

void IdWatch::check(std::string_view id, Place place) {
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

}  // namespace hccc::cli
