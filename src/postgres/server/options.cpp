#include "postgres/server/options.hpp"

#include "api/rule_options.hpp"
#include "base/names.hpp"

extern "C" {
#include <utils/jsonb.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

enum Kind : unsigned { kString = 1, kNumber = 2, kBoolean = 4, kArray = 8, kOther = 16 };

// What the value may be, and each element if it is an array.
unsigned json_kinds(OptionType type) {
  switch (type) {
    case OptionType::kFlag:
      return kBoolean;
    case OptionType::kColumns:
      return kString | kArray;
    case OptionType::kWhole:
      return kNumber;
    case OptionType::kSpan:
    case OptionType::kDuration:
      return kString | kNumber;
    case OptionType::kShares:
      return kNumber | kArray;
    case OptionType::kIds:
      return kString | kNumber | kArray;
    default:
      return kString;
  }
}

Kind kind_of(const JsonbValue& value) {
  if (value.type == jbvString) return kString;
  if (value.type == jbvNumeric) return kNumber;
  if (value.type == jbvBool) return kBoolean;
  return value.type == jbvBinary && JsonContainerIsArray(value.val.binary.data) ? kArray : kOther;
}

std::string scalar_text(const JsonbValue& value) {
  if (value.type == jbvString) return std::string(value.val.string.val, value.val.string.len);
  if (value.type == jbvBool) return value.val.boolean ? "true" : "false";
  return server([&] {
    return DatumGetCString(DirectFunctionCall1(numeric_out, NumericGetDatum(value.val.numeric)));
  });
}

// An object gives key, value, key, value and so on.
std::vector<JsonbValue> members(JsonbContainer* container) {
  std::vector<JsonbValue> found;
  server([&] {
    JsonbIterator* iterator = JsonbIteratorInit(container);
    JsonbValue value;
    for (auto token = WJB_BEGIN_ARRAY; token != WJB_DONE;) {
      token = JsonbIteratorNext(&iterator, &value, true);
      if (token == WJB_KEY || token == WJB_VALUE || token == WJB_ELEM) found.push_back(value);
    }
  });
  return found;
}

std::vector<std::string> option_texts(const Option& option, const JsonbValue& value) {
  const unsigned kinds = json_kinds(option.type);
  const bool is_list = (kind_of(value) & kinds) == kArray;
  std::vector<std::string> texts;
  for (const JsonbValue& element : is_list ? members(value.val.binary.data) : std::vector{value}) {
    if ((kind_of(element) & kinds & ~kArray) == 0) throw wrong_value(option);
    texts.push_back(scalar_text(element));
  }
  if (option.type == OptionType::kDuration && kind_of(value) == kString) {
    texts[0] = read_interval(option.name, texts[0]).text();
  }
  return texts;
}

bool is_object(const JsonbValue& value) {
  return value.type == jbvBinary && JsonContainerIsObject(value.val.binary.data);
}

// `value` is a scalar, null or an array of those.
Condition listed(const Option& option, Condition condition, const JsonbValue& value) {
  const bool is_list = kind_of(value) == kArray;
  for (const JsonbValue& element : is_list ? members(value.val.binary.data) : std::vector{value}) {
    if (element.type == jbvBinary) throw wrong_value(option);
    if (element.type == jbvNull) {
      condition.lists_null = true;
    } else {
      condition.values.push_back(scalar_text(element));
    }
  }
  return condition;
}

void read_conditions(const Option& option, const JsonbValue& object, Options& options) {
  if (!is_object(object)) throw wrong_value(option);
  const std::vector<JsonbValue> columns = members(object.val.binary.data);
  for (std::size_t i = 0; i < columns.size(); i += 2) {
    const std::string column = scalar_text(columns[i]);
    if (!is_object(columns[i + 1])) {
      options.add_condition(listed(option, {column}, columns[i + 1]));
      continue;
    }
    const std::vector<JsonbValue> signs = members(columns[i + 1].val.binary.data);
    if (signs.empty()) throw wrong_value(option);
    for (std::size_t j = 0; j < signs.size(); j += 2) {
      const std::string sign = scalar_text(signs[j]);
      const std::optional<Comparison> comparison = comparison_of(sign);
      if (!comparison) {
        throw Error(sqlstate::kInvalidParameter,
                    "unknown comparison " + in_quotes(sign) + " for column " + in_quotes(column),
                    "Use =, !=, <, <=, >= or >. For any other condition, make a view.");
      }
      options.add_condition(listed(option, {column, *comparison}, signs[j + 1]));
    }
  }
}

std::vector<std::string> rate_texts(const Option& option, const JsonbValue& object) {
  if (!is_object(object)) throw wrong_value(option);
  const std::vector<JsonbValue> pairs = members(object.val.binary.data);
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    if ((kind_of(pairs[i + 1]) & (kNumber | kString)) == 0) throw wrong_value(option);
    texts.push_back(scalar_text(pairs[i]) + "=" + scalar_text(pairs[i + 1]));
  }
  return texts;
}

}  // namespace

Options read_options(std::optional<Datum> json, Question question) {
  Options options;
  if (!json) return options;
  Jsonb* object = server([&] { return DatumGetJsonbP(*json); });
  if (!JB_ROOT_IS_OBJECT(object)) {
    throw Error(sqlstate::kInvalidParameter, "options must be a JSON object",
                "For example: options => '{\"effort\": 10}'.");
  }
  const std::vector<JsonbValue> pairs = members(&object->root);
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    const Option& option = find_option(scalar_text(pairs[i]), question);
    if (pairs[i + 1].type == jbvNull) continue;
    if (option.type == OptionType::kConditions) {
      read_conditions(option, pairs[i + 1], options);
    } else if (option.type == OptionType::kRates) {
      options.set(option, rate_texts(option, pairs[i + 1]));
    } else if (option.can_be_off && pairs[i + 1].type == jbvBool && !pairs[i + 1].val.boolean) {
      options.turn_off(option.name);
    } else {
      options.set(option, option_texts(option, pairs[i + 1]));
    }
  }
  return options;
}

Decimal read_interval(std::string_view option, const std::string& spelling) {
  const std::string hint =
      "Option " + in_quotes(option) + " takes an interval such as \"10 seconds\".";
  const Interval* span = server(
      [&] {
        return DatumGetIntervalP(DirectFunctionCall3(interval_in, CStringGetDatum(spelling.c_str()),
                                                     ObjectIdGetDatum(InvalidOid),
                                                     Int32GetDatum(-1)));
      },
      hint.c_str());
  return interval_seconds(span->month, span->day, span->time);
}

}  // namespace hccc::pg
