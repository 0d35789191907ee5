#include "cli/sources/row_filter.hpp"

#include <strings.h>

#include "cli/sources/typed_values.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

// Each costs a comparison in every row.
constexpr std::size_t kMostWatchedValues = 16;

// But for letter case, padding and a full stop.
bool is_spelt_alike(std::string_view a, std::string_view b) {
  for (std::string_view* text : {&a, &b}) {
    *text = trimmed(*text);
    if (text->ends_with('.')) text->remove_suffix(1);
  }
  return a.size() == b.size() && strncasecmp(a.data(), b.data(), a.size()) == 0;
}

bool is_compared_as_text(ValueType type) {
  return type == ValueType::kText || type == ValueType::kBoolean;
}

bool decimal_less(const Decimal& a, const Decimal& b) {
  return compare(a, b) < 0;
}

template <class List, class Value, class Less>
bool meets(Comparison comparison, const Value& value, const List& list, Less less) {
  switch (comparison) {
    case Comparison::kBelow:
      return less(value, list[0]);
    case Comparison::kAtMost:
      return !less(list[0], value);
    case Comparison::kAtLeast:
      return !less(value, list[0]);
    case Comparison::kAbove:
      return less(list[0], value);
    default:
      return std::binary_search(list.begin(), list.end(), value, less) ==
             (comparison == Comparison::kAnyOf);
  }
}

}  // namespace

Role role_for(const Condition& condition, const FileOptions& options) {
  if (!condition.is_limit()) return Role::kAny;
  const std::string& limit = condition.values[0];
  if (read_any_number(limit)) return Role::kNumber;
  const bool is_date =
      read_any_moment(limit, options.time_zone) ||
      (options.time_pattern && options.time_pattern->read(limit, options.time_zone));
  return is_date ? Role::kMoment : Role::kAny;
}

RowFilter::RowFilter(std::span<const Condition> conditions, std::span<const TypedColumn> columns,
                     const TableFile& file)
    : file_(&file) {
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    Test& test = tests_.emplace_back(Test{&conditions[i], columns[i].format});
    for (const std::string& value : conditions[i].values) {
      const std::optional<std::string> plain =
          plain_value(file.respelt(columns[i].position, value), test.format, file.options());
      if (!plain) {
        throw Error(sqlstate::kInvalidParameter,
                    "--where cannot compare column " + shown(file.names()[columns[i].position]) +
                        " with " + shown(value),
                    hint_for_value(test.format.type));
      }
      if (is_compared_as_text(test.format.type)) {
        test.texts.push_back(*plain);
      } else {
        test.numbers.push_back(decimal_of(*plain, test.format, file, {}));
      }
    }
    test.watches_spelling = test.format.type == ValueType::kText && !conditions[i].is_limit() &&
                            test.texts.size() <= kMostWatchedValues;
    std::ranges::sort(test.texts);
    std::ranges::sort(test.numbers, decimal_less);
  }
}

bool RowFilter::passes(const Test& test, std::string_view value, FileLine place) const {
  if (is_missing(value)) return test.condition->keeps_null();
  const Comparison comparison = test.condition->comparison;
  if (test.format.type == ValueType::kBoolean) value = typed_truth(value);
  if (is_compared_as_text(test.format.type))
    return meets(comparison, value, test.texts, std::less<>());
  return meets(comparison, decimal_of(value, test.format, *file_, place), test.numbers,
               decimal_less);
}

void RowFilter::check_spelling(Test& test, std::string_view value, FileLine place) const {
  if (is_missing(value) || std::ranges::count(test.texts, value) > 0) return;
  for (const std::string& wanted : test.texts) {
    if (!is_spelt_alike(value, wanted)) continue;
    test.watches_spelling = false;
    return file_->notice(
        place,
        {notice_kind::kSuspectValue,
         "a similar value does not count as " + shown(wanted) + " of --where",
         "Text must be spelt alike. If it means the same, repeat --where with this spelling.",
         shown(value)});
  }
}

bool RowFilter::admits(Values row, FileLine place) {
  bool admitted = true;
  for (std::size_t i = 0; i < tests_.size(); ++i) {
    // A number that is no date is a fault even in a row that an earlier test leaves out.
    if (!admitted && !tests_[i].format.unit) continue;
    if (tests_[i].watches_spelling) check_spelling(tests_[i], row[i], place);
    admitted = passes(tests_[i], row[i], place) && admitted;
  }
  return admitted;
}

}  // namespace hccc::cli
