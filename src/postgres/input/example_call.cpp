#include "postgres/input/example_call.hpp"

#include "api/lead_question.hpp"
#include "base/names.hpp"
#include "postgres/server/cast.hpp"
#include "postgres/server/statement.hpp"

extern "C" {
#include <utils/json.h>
#include <utils/jsonb.h>
}

namespace hccc::pg {
namespace {

constexpr std::size_t kLongestShownArgument = 2000;

std::string literal_of(Datum value, Oid type) {
  return text_literal(server([&] {
    Oid output = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(type, &output, &is_varlena);
    return OidOutputFunctionCall(output, value);
  }));
}

std::string unless_long(const std::string& sql, const char* stand_in) {
  return sql.size() <= kLongestShownArgument ? sql : stand_in;
}

std::string json_strings(const ColumnNames& names) {
  return joined(names, ", ", [](const std::string& name) {
    return server([&] {
      StringInfoData text;
      initStringInfo(&text);
      escape_json(&text, name.c_str());
      return text.data;
    });
  });
}

// The options that were given, with these ends in place of theirs, or with none.
std::string options_literal(const SqlCall& call, const ColumnNames& source,
                            const ColumnNames& target) {
  const std::string ends = source.empty() ? "{}"
                                          : fmt::format(R"({{"source": [{}], "target": [{}]}})",
                                                        json_strings(source), json_strings(target));
  const Datum options = server([&] {
    const Datum added = DirectFunctionCall1(jsonb_in, CStringGetDatum(ends.c_str()));
    Datum kept = call.given_options.value_or(added);
    for (const char* end : {"source", "target"}) {
      kept = DirectFunctionCall2(jsonb_delete, kept, CStringGetTextDatum(end));
    }
    return DirectFunctionCall2(jsonb_concat, kept, added);
  });
  return literal_of(options, JSONBOID);
}

// A tracked cover is solved by a function that users cannot call, and that has no defaults.
bool is_tracked(const Arguments& arguments) {
  return arguments.declares("owner");
}

void add_row_arguments(const Arguments& arguments, std::vector<std::string>& list) {
  if (is_tracked(arguments)) list.push_back(text_literal(arguments.text("name").value_or("")));
  if (const auto cover = arguments.datum("cover")) {
    const Oid type = arguments.type("cover");
    list.push_back(unless_long(literal_of(*cover, type) + "::" + type_name(type), "cover"));
  }
  if (arguments.declares("row_type"))
    list.push_back("NULL::" + type_name(arguments.type("row_type")));
  if (const auto edges = arguments.datum("edges")) {
    list.push_back(literal_of(*edges, REGCLASSOID));
  } else if (!is_tracked(arguments) && arguments.declares("edges") &&
             !arguments.default_value("edges")) {
    list.emplace_back("NULL");
  }
  if (const auto row = arguments.datum("new_row"))
    list.push_back(unless_long(literal_of(*row, JSONBOID), "new_row"));
  if (const auto query = arguments.text("query"))
    list.push_back("query => " + unless_long(text_literal(*query), "'...'"));
}

std::string spelt_length(std::optional<std::int64_t> length) {
  return length ? std::to_string(*length) : "NULL";
}

// Unset if it must be given.
std::optional<std::string> default_k(const SqlCall& call) {
  if (is_tracked(call.arguments))
    return spelt_length(call.analysis.question == kLeads ? kUsualLeadLength : Analysis().k);
  if (!call.arguments.declares("k")) return "NULL";
  const std::optional<std::string> sql = call.arguments.default_value("k");
  return sql == "NULL::integer" ? "NULL" : sql;
}

}  // namespace

std::string example_call(const SqlCall& call, const ColumnNames& source,
                         const ColumnNames& target) {
  if (call.analysis.question == kCloses && !call.arguments.declares("new_row")) {
    return "hccc_guard(" + options_literal(call, source, target) + ")";
  }
  const Arguments& arguments = call.arguments;
  const Analysis& given = call.analysis;
  std::vector<std::string> list;
  add_row_arguments(arguments, list);
  if (spelt_length(given.k) != default_k(call)) list.push_back("k => " + spelt_length(given.k));
  if (given.algorithm != Analysis().algorithm)
    list.push_back("algorithm => " + text_literal(given.algorithm));
  if (given.min_length != given.usual_min_length())
    list.push_back("min_length => " + spelt_length(given.min_length));
  const bool as_arguments = source.size() == 1;
  if (as_arguments) {
    list.push_back("source => " + text_literal(source[0]));
    list.push_back("target => " + text_literal(target[0]));
  }
  if (const auto costs = arguments.datum("costs"))
    list.push_back("costs => " + literal_of(*costs, REGCLASSOID));
  const std::string options =
      as_arguments ? options_literal(call, {}, {}) : options_literal(call, source, target);
  if (options != "'{}'") list.push_back("options => " + options);
  if (arguments.declares("id_type") && arguments.type("id_type") != TEXTOID)
    list.push_back("id_type => NULL::" + type_name(arguments.type("id_type")));
  const char* tracking = given.question == kLeads ? "hccc_track_leads" : "hccc_track";
  return fmt::format("{}({}{})", is_tracked(arguments) ? tracking : arguments.function_name(),
                     joined(list), call.further_arguments ? call.further_arguments() : "");
}

}  // namespace hccc::pg
