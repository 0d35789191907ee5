#include "postgres/input/example_call.hpp"

#include "api/lead_question.hpp"
#include "postgres/server/cast.hpp"

extern "C" {
#include <utils/json.h>
#include <utils/jsonb.h>
}

namespace hccc::pg {
namespace {

constexpr std::size_t kLongestShownArgument = 2000;

std::string sql_literal(const std::string& text) {
  return server([&] { return quote_literal_cstr(text.c_str()); });
}

std::string literal_of(Datum value, Oid type) {
  return sql_literal(server([&] {
    Oid output = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(type, &output, &is_varlena);
    return OidOutputFunctionCall(output, value);
  }));
}

std::string unless_long(const std::string& sql, const char* stand_in) {
  return sql.size() <= kLongestShownArgument ? sql : stand_in;
}

std::string json_array(const ColumnNames& names) {
  std::string json;
  for (const std::string& name : names) {
    json.append(json.empty() ? "[" : ", ").append(server([&] {
      StringInfoData text;
      initStringInfo(&text);
      escape_json(&text, name.c_str());
      return text.data;
    }));
  }
  return json + "]";
}

// The options that were given, with these ends in place of theirs, or with none.
std::string options_literal(const SqlCall& call, const ColumnNames& source,
                            const ColumnNames& target) {
  const std::string ends = source.empty() ? "{}"
                                          : "{\"source\": " + json_array(source) +
                                                ", \"target\": " + json_array(target) + "}";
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

class ExampleCall {
 public:
  explicit ExampleCall(const SqlCall& call) : call_(&call), arguments_(&call.arguments) {}

  std::string with_ends(const ColumnNames& source, const ColumnNames& target) {
    add_rows();
    add_lengths();
    const bool as_arguments = source.size() == 1;
    if (as_arguments) {
      add("source => " + sql_literal(source[0]));
      add("target => " + sql_literal(target[0]));
    }
    if (const auto costs = arguments_->datum("costs")) {
      add("costs => " + literal_of(*costs, REGCLASSOID));
    }
    const std::string options =
        as_arguments ? options_literal(*call_, {}, {}) : options_literal(*call_, source, target);
    if (options != "'{}'") add("options => " + options);
    if (arguments_->declares("id_type") && arguments_->type("id_type") != TEXTOID) {
      add("id_type => NULL::" + type_name(arguments_->type("id_type")));
    }
    if (call_->further_arguments) list_ += call_->further_arguments();
    const char* tracking = is_for_leads() ? "hccc_track_leads" : "hccc_track";
    return (is_tracked() ? tracking : arguments_->function_name()) + "(" + list_ + ")";
  }

 private:
  // A tracked cover is solved by a function that users cannot call, and that has no defaults.
  bool is_tracked() const { return arguments_->declares("owner"); }
  bool is_for_leads() const { return call_->analysis.question == kLeads; }
  bool is_required(const char* name) const {
    return !is_tracked() && arguments_->declares(name) && !arguments_->default_value(name);
  }
  void add(const std::string& argument) {
    list_.append(list_.empty() ? "" : ", ").append(argument);
  }

  void add_rows() {
    if (is_tracked()) add(sql_literal(arguments_->text("name").value_or("")));
    if (const auto cover = arguments_->datum("cover")) {
      const Oid type = arguments_->type("cover");
      add(unless_long(literal_of(*cover, type) + "::" + type_name(type), "cover"));
    }
    if (arguments_->declares("row_type")) add("NULL::" + type_name(arguments_->type("row_type")));
    if (const auto edges = arguments_->datum("edges")) {
      add(literal_of(*edges, REGCLASSOID));
    } else if (is_required("edges")) {
      add("NULL");
    }
    if (const auto row = arguments_->datum("new_row")) {
      add(unless_long(literal_of(*row, JSONBOID), "new_row"));
    }
    if (const auto query = arguments_->text("query")) {
      add("query => " + unless_long(sql_literal(*query), "'...'"));
    }
  }

  void add_lengths() {
    const Analysis& given = call_->analysis;
    const Analysis usual;
    const auto spelt = [](std::optional<std::int64_t> k) {
      return k ? std::to_string(*k) : "NULL";
    };
    const auto usual_k =
        is_tracked() ? spelt(is_for_leads() ? kUsualLeadLength : usual.k) : default_k();
    if (spelt(given.k) != usual_k) add("k => " + spelt(given.k));
    if (given.algorithm != usual.algorithm) add("algorithm => " + sql_literal(given.algorithm));
    if (given.min_length != given.usual_min_length()) {
      add("min_length => " + spelt(given.min_length));
    }
  }

  // Unset if it must be given.
  std::optional<std::string> default_k() const {
    if (!arguments_->declares("k")) return "NULL";
    const std::optional<std::string> sql = arguments_->default_value("k");
    return sql == "NULL::integer" ? "NULL" : sql;
  }

  const SqlCall* call_;
  const Arguments* arguments_;
  std::string list_;
};

}  // namespace

std::string example_call(const SqlCall& call, const ColumnNames& source,
                         const ColumnNames& target) {
  if (call.analysis.question == kCloses && !call.arguments.declares("new_row")) {
    return "hccc_guard(" + options_literal(call, source, target) + ")";
  }
  return ExampleCall(call).with_ends(source, target);
}

}  // namespace hccc::pg
