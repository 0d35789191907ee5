#include "postgres/tracking/definition_run.hpp"

#include "base/names.hpp"
#include "postgres/tracking/run_as.hpp"

extern "C" {
#include <catalog/pg_authid.h>
#include <utils/json.h>
}

namespace hccc::pg {
namespace {

// What a call of hccc_track needs, beyond the arguments of a run, to leave the cover as it is.
std::string stored_arguments(const Arguments& arguments) {
  Statement statement{
      "SELECT quote_literal(retention) FROM hccc_store.covers WHERE retention IS NOT NULL"};
  statement.sql += " AND name = " + statement.add_value(TEXTOID, arguments.datum("name").value());
  statement.sql += " AND owner::oid = " + statement.add_value(OIDOID, GetUserId());
  std::string sql;
  read_store(statement, [&](const Datum* values, const bool* /*nulls*/) {
    sql.append(", retention => ").append(server([&] { return TextDatumGetCString(values[0]); }));
  });
  return sql + ", replace => true";
}

std::string json_text(const std::string& text) {
  return server([&] {
    StringInfoData json;
    initStringInfo(&json);
    escape_json(&json, text.c_str());
    return json.data;
  });
}

// One name alone, or an array of several.
std::string json_names(const std::vector<std::string>& names) {
  const std::string list = joined(names, ", ", json_text);
  return names.size() == 1 ? list : "[" + list + "]";
}

// Empty if a name does not tell its column from the others, as in a query that names none.
ColumnNames names_of_end(const ColumnNames& all, std::span<const std::size_t> columns) {
  ColumnNames names;
  for (const std::size_t column : columns) {
    if (std::ranges::count(all, all[column]) > 1) return {};
    names.push_back(all[column]);
  }
  return names;
}

}  // namespace

void run_as_definition_owner(FunctionCallInfo fcinfo, const std::function<void()>& body) {
  const Arguments arguments(fcinfo);
  const std::optional<Oid> owner = arguments.relation("owner");
  const std::optional<Datum> settings = arguments.datum("settings");
  // The bootstrap superuser owns the store, and can lose its attribute on PostgreSQL 15.
  const bool is_trusted =
      GetUserId() == BOOTSTRAP_SUPERUSERID || server([] { return superuser(); });
  if (!is_trusted || !owner || !settings) {
    throw Error(
        "42501", "permission denied to run a stored definition",
        "Call hccc_refresh. If that fails too, run ALTER EXTENSION hccc UPDATE as a superuser.");
  }
  run_confined(*owner, *settings, body);
}

DefinitionRun::DefinitionRun(SqlCall& call) : call_(&call), given_(call.analysis.options) {
  call.further_arguments = [&call] { return stored_arguments(call.arguments); };
  call.on_notice = [this](const Notice& notice) {
    if (std::ranges::count(notices_, notice) == 0) notices_.push_back(notice);
  };
}

DefinitionRun::~DefinitionRun() {
  call_->on_notice = nullptr;
}

void DefinitionRun::refuse_empty_selection(const EdgeTable& table) const {
  if (!given_.has("where") ||
      std::ranges::count(notices_, notice_kind::kNothingRead, &Notice::kind) == 0)
    return;
  bool has_rows = false;
  RowSource::of_edges(call_->arguments)
      .scan_as_stored(
          {{table.ends().parts().source[0]}},
          [&](const Datum* /*values*/, const bool* /*nulls*/) { has_rows = true; }, has_rows);
  if (!has_rows) return;
  throw Error(kNoRowsRead, "no row meets the conditions of option \"where\"",
              "Check the spelling and the letter case of its values. Any earlier result is kept.");
}

std::string DefinitionRun::notes() const {
  const auto object = [](const Notice& notice) {
    return fmt::format(R"({{"kind": {}, "message": {}, "hint": {}}})", json_text(notice.kind),
                       json_text(notice.text()), json_text(notice.hint));
  };
  return "[" + joined(notices_, ", ", object) + "]";
}

std::string DefinitionRun::detected(const EdgeTable& table) const {
  std::vector<std::string> members;
  const auto add = [&](const std::string& name, const std::string& json) {
    if (given_.is_open(name) && !call_->arguments.datum(name))
      members.push_back(json_text(name) + ": " + json);
  };
  const ColumnNames source = names_of_end(table.source().names(), table.ends().parts().source);
  const ColumnNames target = names_of_end(table.source().names(), table.ends().parts().target);
  if (!source.empty() && !target.empty()) {
    add("source", json_names(source));
    add("target", json_names(target));
  }
  const Options& options = call_->analysis.options;
  for (const Option& option : all_options()) {
    const std::string name(option.name);
    if (options.has(name)) {
      add(name, json_names(options.list(name)));
    } else if (option.can_be_off && option.is_accepted_by(call_->analysis.question) &&
               (name != "currency" || options.has("amount"))) {
      add(name, "false");
    }
  }
  return "{" + joined(members) + "}";
}

}  // namespace hccc::pg
