#include <algorithm>
#include <cstdlib>

#include "base/names.hpp"
#include "ledger/time_rule.hpp"
#include "postgres/server/options.hpp"

extern "C" {
#include <utils/jsonb.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

enum Kind : unsigned { kString = 1, kNumber = 2, kBoolean = 4, kArray = 8, kOther = 16 };

struct Known {
  std::string_view name;
  unsigned kinds;
  const char* expected;
  const char* example;
  bool listing_only = false;
};

// Functions accept options that cannot change their result, such as `effort` for hccc_verify, so
// that one options value serves a whole analysis.
constexpr Known kKnown[] = {
    {"effort", kNumber, "a number", "10"},
    {"time_limit", kString | kNumber, "an interval", "\"10 seconds\""},
    {"order", kString, "a string", "\"degree\""},
    {"time", kString, "a column name", "\"sent_at\""},
    {"window", kString | kNumber, "an interval or a number", "\"7 days\""},
    {"strict_order", kBoolean, "true or false", "true"},
    {"amount", kString, "a column name", "\"amount\""},
    {"tolerance", kNumber, "a number", "0.1"},
    {"key", kString, "a column name", "\"id\""},
    {"through", kArray | kString | kNumber, "an array of ids", "[17, 42]", true},
    {"max_cycles", kNumber, "a number", "1000", true},
    {"progress", kBoolean, "true or false", "true"},
};

const Known& look_up(const std::string& name, const std::string& function) {
  std::vector<std::string_view> names;
  for (const Known& known : kKnown) {
    const bool applies = !known.listing_only || function == "hccc_cycles";
    if (applies) names.push_back(known.name);
    if (known.name != name) continue;
    if (applies) return known;
    throw Error(sqlstate::kInvalidParameter,
                "option " + in_quotes(name) + " applies to hccc_cycles only", "Leave it out.");
  }
  throw Error(sqlstate::kInvalidParameter, "unknown option " + in_quotes(name),
              suggestion(name, names));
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

Error ill_typed(const Known& known) {
  return {sqlstate::kInvalidParameter,
          "option " + in_quotes(known.name) + " must be " + known.expected,
          "For example: options => '{" + in_quotes(known.name) + ": " + known.example + "}'."};
}

}  // namespace

Options::Options(const Arguments& arguments) {
  const std::optional<Datum> given = arguments.datum("options");
  if (!given) return;
  Jsonb* json = server([&] { return DatumGetJsonbP(*given); });
  if (!JB_ROOT_IS_OBJECT(json)) {
    throw Error(sqlstate::kInvalidParameter, "options must be a JSON object",
                "For example: options => '{\"effort\": 10}'.");
  }
  const std::vector<JsonbValue> pairs = members(&json->root);
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    const Known& known = look_up(scalar_text(pairs[i]), arguments.function_name());
    const JsonbValue& value = pairs[i + 1];
    if (value.type == jbvNull) continue;
    Value& stored = values_[std::string(known.name)];
    stored.kind = kind_of(value);
    if ((stored.kind & known.kinds) == 0) throw ill_typed(known);
    if (stored.kind != kArray) {
      stored.texts.push_back(scalar_text(value));
      continue;
    }
    for (const JsonbValue& element : members(value.val.binary.data)) {
      if ((kind_of(element) & (kString | kNumber)) == 0) throw ill_typed(known);
      stored.texts.push_back(scalar_text(element));
    }
  }
}

bool Options::is_number(std::string_view name) const {
  return has(name) && values_.find(name)->second.kind == kNumber;
}

std::vector<std::string> Options::list(std::string_view name) const {
  return has(name) ? values_.find(name)->second.texts : std::vector<std::string>();
}

std::optional<std::string> Options::text(std::string_view name) const {
  if (!has(name)) return std::nullopt;
  return list(name).at(0);
}

std::optional<double> Options::number(std::string_view name) const {
  const std::optional<std::string> digits = text(name);
  if (!digits) return std::nullopt;
  return std::strtod(digits->c_str(), nullptr);
}

std::optional<double> Options::seconds(std::string_view name) const {
  if (!has(name) || is_number(name)) return number(name);
  return std::strtod(interval(name).text().c_str(), nullptr);
}

Decimal Options::interval(std::string_view name) const {
  const std::string spelling = text(name).value();
  const std::string hint =
      "Option " + in_quotes(name) + " takes an interval such as \"10 seconds\".";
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
