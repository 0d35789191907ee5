#include <cmath>

#include "base/names.hpp"
#include "columns/edge_columns.hpp"
#include "postgres/guard/guard_argument.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/server/options.hpp"

extern "C" {
#include <utils/jsonb.h>
}

namespace hccc::pg {
namespace {

constexpr const char* kArgumentHint =
    R"(Give the trigger one JSON object, as in hccc_guard('{"source": "id", "target": "parent_id"}').)";

Jsonb* argument_object(const char* argument) {
  Jsonb* object = server(
      [&] { return DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(argument))); },
      kArgumentHint);
  if (JB_ROOT_IS_OBJECT(object)) return object;
  throw Error(sqlstate::kInvalidParameter, "the argument of hccc_guard must be a JSON object",
              kArgumentHint);
}

// Takes the key out of the object. Null if it is not there.
const JsonbValue* take_key(Jsonb*& object, const char* key) {
  return server([&] {
    const JsonbValue* value =
        getKeyJsonValueFromContainer(&object->root, key, static_cast<int>(strlen(key)), nullptr);
    if (value == nullptr) return value;
    object = DatumGetJsonbP(
        DirectFunctionCall2(jsonb_delete, JsonbPGetDatum(object), CStringGetTextDatum(key)));
    return value;
  });
}

bool is_given(const JsonbValue* value) {
  return value != nullptr && value->type != jbvNull;
}

std::int64_t length_in(const JsonbValue& value, const char* key) {
  const double number = value.type != jbvNumeric ? NAN : server([&] {
    return DatumGetFloat8(
        DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(value.val.numeric)));
  });
  if (number == std::floor(number) && std::abs(number) <= INT32_MAX)
    return static_cast<std::int64_t>(number);
  throw Error(sqlstate::kInvalidParameter, in_quotes(key) + " must be an integer or null",
              kArgumentHint);
}

// Builds jsonb token by token.
class JsonBuilder {
 public:
  void add(JsonbIteratorToken token, JsonbValue value = {}) {
    const bool has_value = token == WJB_KEY || token == WJB_VALUE || token == WJB_ELEM;
    last_ = server([&] { return pushJsonbValue(&state_, token, has_value ? &value : nullptr); });
  }
  void add_text(JsonbIteratorToken token, const std::string& text) {
    JsonbValue value{};
    value.type = jbvString;
    value.val.string.len = static_cast<int>(text.size());
    value.val.string.val = server([&] { return pstrdup(text.c_str()); });
    add(token, value);
  }
  void add_length(const char* key, std::optional<std::int64_t> length) {
    add_text(WJB_KEY, key);
    JsonbValue value{};
    value.type = length ? jbvNumeric : jbvNull;
    if (length) value.val.numeric = server([&] { return int64_to_numeric(*length); });
    add(WJB_VALUE, value);
  }
  void add_columns(const char* key, const std::vector<std::string>& names) {
    add_text(WJB_KEY, key);
    if (names.size() == 1) return add_text(WJB_VALUE, names[0]);
    add(WJB_BEGIN_ARRAY);
    for (const std::string& name : names) add_text(WJB_ELEM, name);
    add(WJB_END_ARRAY);
  }
  // All of the object but its end, so that keys can follow. A later key replaces an earlier one.
  void add_renamed(Jsonb* object, const Renaming& rename);

  const char* finish() {
    add(WJB_END_OBJECT);
    return server([&] { return JsonbToCString(nullptr, &JsonbValueToJsonb(last_)->root, 0); });
  }

 private:
  JsonbParseState* state_ = nullptr;
  JsonbValue* last_ = nullptr;
};

void JsonBuilder::add_renamed(Jsonb* object, const Renaming& rename) {
  JsonbIterator* tokens = server([&] { return JsonbIteratorInit(&object->root); });
  OptionType type = OptionType::kName;
  for (int depth = 0;;) {
    JsonbValue value{};
    const JsonbIteratorToken token =
        server([&] { return JsonbIteratorNext(&tokens, &value, false); });
    if (token == WJB_BEGIN_OBJECT || token == WJB_BEGIN_ARRAY) ++depth;
    if ((token == WJB_END_OBJECT || token == WJB_END_ARRAY) && --depth == 0) return;
    if (value.type != jbvString) {
      add(token, value);
      continue;
    }
    const std::string text(value.val.string.val, value.val.string.len);
    if (token == WJB_KEY && depth == 1) {
      const auto option = std::ranges::find(all_options(), text, &Option::name);
      type = option != all_options().end() ? option->type : OptionType::kName;
    }
    const bool is_column = token == WJB_KEY
                               ? type == OptionType::kConditions && depth == 2
                               : type == OptionType::kColumn || type == OptionType::kColumns;
    add_text(token, is_column ? rename(text) : text);
  }
}

}  // namespace

GuardArgument::GuardArgument(const StoredTrigger& guard) {
  if (guard.argument_count > 1) {
    throw Error(sqlstate::kInvalidParameter, "hccc_guard takes one argument", kArgumentHint);
  }
  Jsonb* object = argument_object(guard.argument);
  json = JsonbPGetDatum(object);
  const JsonbValue* k = take_key(object, "k");
  const JsonbValue* min_length = take_key(object, "min_length");
  if (const JsonbValue* checks = take_key(object, "check_existing"); is_given(checks)) {
    if (checks->type != jbvBool) {
      throw Error(sqlstate::kInvalidParameter, "\"check_existing\" must be true or false",
                  R"(To leave the rows that are there unchecked, add "check_existing": false.)");
    }
    checks_existing_rows = checks->val.boolean;
  }
  analysis.question = kCloses;
  analysis.options = read_options(JsonbPGetDatum(object), kCloses);
  analysis.options.set("hops", {"false"});
  if (k != nullptr) analysis.k = is_given(k) ? std::optional(length_in(*k, "k")) : std::nullopt;
  if (is_given(min_length)) analysis.min_length = length_in(*min_length, "min_length");
  const std::pair narrow(analysis.k, analysis.min_length);
  analysis.use_lengths_of_a_gate(k != nullptr, is_given(min_length));
  is_widened_by_default = narrow != std::pair(analysis.k, analysis.min_length);
  check_analysis(analysis);
}

const char* with_columns_renamed(const StoredTrigger& guard, const Renaming& rename) {
  JsonBuilder builder;
  builder.add_renamed(argument_object(guard.argument), rename);
  return builder.finish();
}

const char* spelt_out(const GuardArgument& argument, std::span<const std::string> columns,
                      const std::vector<std::string>& source,
                      const std::vector<std::string>& target) {
  const auto exact = [&](const std::string& name) { return columns[find_column(columns, name)]; };
  // As keys of one object, the second would replace the first.
  std::map<std::string, std::string> spellings;
  for (const Condition& condition : argument.analysis.options.conditions()) {
    const auto& [column, spelling] =
        *spellings.emplace(exact(condition.column), condition.column).first;
    if (spelling == condition.column) continue;
    throw Error(sqlstate::kInvalidParameter,
                "option \"where\" spells column " + in_quotes(column) + " in two ways",
                "Give all conditions on a column under one key.");
  }
  JsonBuilder builder;
  builder.add_renamed(server([&] { return DatumGetJsonbP(argument.json); }), exact);
  builder.add_length("k", argument.analysis.k);
  builder.add_length("min_length", argument.analysis.min_length);
  builder.add_columns("source", source);
  builder.add_columns("target", target);
  return builder.finish();
}

}  // namespace hccc::pg
