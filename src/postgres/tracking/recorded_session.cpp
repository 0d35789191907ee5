#include <algorithm>
#include <set>

#include "postgres/tracking/recorded_session.hpp"

#include "postgres/tracking/run_as.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <commands/extension.h>
#include <utils/backend_status.h>
}

namespace hccc::pg {
namespace {

constexpr const char* kRecordedSettings[] = {
    "TimeZone",
    "timezone_abbreviations",
    "DateStyle",
    "IntervalStyle",
    "bytea_output",
    "lc_monetary",
    "lc_numeric",
    "lc_time",
    "default_text_search_config",
    "standard_conforming_strings",
    "backslash_quote",
    "array_nulls",
    "transform_null_equals",
    "quote_all_identifiers",
    "xmlbinary",
    "xmloption",
    "gin_fuzzy_search_limit",
    "application_name",
    "role",
    "is_superuser",
    RecordedSession::kLogin,
};

// "$user" and schemas that do not exist yet could come to mean something else.
const char* resolved_search_path() {
  StringInfoData path;
  initStringInfo(&path);
  const List* schemas = fetch_search_path(true);
  for (int i = 0; i < list_length(schemas); ++i) {
    const Oid schema = list_nth_oid(schemas, i);
    const char* name = get_namespace_name(schema);
    if (name != nullptr && !isAnyTempNamespace(schema))
      appendStringInfo(&path, "%s, ", quote_identifier(name));
  }
  appendStringInfoString(&path, "pg_temp");
  return path.data;
}

// hccc_store.hand_on adds this entry.
constexpr const char* kHandedOn = "handed_on";

std::string setting_key(std::string name) {
  std::ranges::transform(name, name.begin(), pg_ascii_tolower);
  return name;
}

bool is_custom(const char* name) {
  return strchr(name, '.') != nullptr;
}

bool is_server_wide(const config_generic& setting) {
  return setting.context <= PGC_SIGHUP;
}

// By the session, or for its role or database.
bool is_set_for_session(const config_generic& setting) {
  return setting.source >= PGC_S_GLOBAL;
}

std::string setting_value(const char* name) {
  const char* value = server([&]() -> const char* {
    // A background worker has a login, but may lack the setting.
    if (strcmp(name, RecordedSession::kLogin) == 0)
      return GetUserNameFromId(GetSessionUserId(), true);
    return GetConfigOption(name, true, false);
  });
  return value != nullptr ? value : "";
}

const char* built_in_value(config_generic& setting) {
  switch (setting.vartype) {
    case PGC_BOOL:
      return reinterpret_cast<config_bool&>(setting).boot_val ? "on" : "off";
    case PGC_INT:
      return psprintf("%d", reinterpret_cast<config_int&>(setting).boot_val);
    case PGC_REAL:
      return psprintf("%.17g", reinterpret_cast<config_real&>(setting).boot_val);
    case PGC_ENUM: {
      auto& choice = reinterpret_cast<config_enum&>(setting);
      return config_enum_lookup_by_value(&choice, choice.boot_val);
    }
    default: {
      const char* text = reinterpret_cast<config_string&>(setting).boot_val;
      return text != nullptr ? text : "";
    }
  }
}

// Whether the setting has the value afterwards. A library that was not loaded when a custom setting
// was recorded may refuse it now, which must not stop a cover that never reads it.
bool restore_setting(const char* name, const char* value) {
  const config_generic* setting = find_setting(name);
  if (setting != nullptr) {
    if (setting_value(name) == value) return true;
    if (setting->context != PGC_USERSET || (setting->flags & GUC_NOT_WHILE_SEC_REST) != 0)
      return false;
  }
  return server([&] {
    return set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true,
                             is_custom(name) ? DEBUG1 : ERROR, false) > 0;
  });
}

void load_libraries_of(const std::string& extension) {
  const Oid id = server([&] { return get_extension_oid(extension.c_str(), true); });
  if (id == InvalidOid) return;
  Statement statement{
      "SELECT min(p.oid) FROM pg_proc p JOIN pg_depend ON (classid, objid) = (p.tableoid, p.oid) "
      "WHERE probin IS NOT NULL AND deptype = 'e' AND refobjid = "};
  statement.sql += statement.add_value(OIDOID, id) + " GROUP BY probin";
  read_store(statement, [](const Datum* values, const bool* /*nulls*/) {
    FmgrInfo function;
    server([&] { fmgr_info(DatumGetObjectId(values[0]), &function); });
  });
}

}  // namespace

Datum record_session() {
  ArrayBuildState* entries = nullptr;
  const auto add = [&](const char* name, const std::string& value) {
    server([&] {
      entries =
          accumArrayResult(entries, CStringGetTextDatum(psprintf("%s=%s", name, value.c_str())),
                           false, TEXTOID, CurrentMemoryContext);
    });
  };
  add("search_path", server(resolved_search_path));
  for (const char* name : kRecordedSettings) add(name, setting_value(name));
  for (const config_generic* setting : all_settings()) {
    if (!is_custom(setting->name) || is_server_wide(*setting) ||
        (setting->flags & GUC_SUPERUSER_ONLY) != 0) {
      continue;
    }
    if (is_placeholder(*setting) || setting->source != PGC_S_DEFAULT)
      add(setting->name, setting_value(setting->name));
  }
  return server([&] { return makeArrayResult(entries, CurrentMemoryContext); });
}

RecordedSession::RecordedSession(Datum record) {
  Datum* entries = nullptr;
  int count = 0;
  server([&] {
    deconstruct_array(DatumGetArrayTypeP(record), TEXTOID, -1, false, TYPALIGN_INT, &entries,
                      nullptr, &count);
  });
  const std::string application = setting_value("application_name");
  for (int i = 0; i < count; ++i) {
    const std::string entry = server([&] { return TextDatumGetCString(entries[i]); });
    const std::size_t equals = entry.find('=');
    const std::string name = entry.substr(0, equals);
    if (name == kHandedOn) {
      is_handed_on_ = true;
    } else {
      is_restored_[setting_key(name)] =
          restore_setting(name.c_str(), entry.substr(equals + 1).c_str());
    }
  }
  // pg_stat_activity goes on showing who refreshes.
  server([&] { pgstat_report_appname(application.c_str()); });
  if (!is_complete()) return;
  // A library must find its placeholders when it loads, so none may load while they are hidden.
  std::set<std::string> prefixes;
  for (const config_generic* setting : unrecorded_settings()) {
    if (is_placeholder(*setting)) prefixes.emplace(setting->name, strcspn(setting->name, "."));
  }
  std::ranges::for_each(prefixes, load_libraries_of);
  for (config_generic* setting : unrecorded_settings()) {
    is_restored_[setting_key(setting->name)] =
        restore_setting(setting->name, server([&] { return built_in_value(*setting); }));
    if (is_placeholder(*setting)) hidden_.hide(*setting);
  }
}

std::vector<config_generic*> RecordedSession::unrecorded_settings() const {
  std::vector<config_generic*> settings = all_settings();
  std::erase_if(settings, [&](const config_generic* setting) {
    return !is_custom(setting->name) || setting->context != PGC_USERSET ||
           !(is_placeholder(*setting) || is_set_for_session(*setting)) ||
           is_restored_.contains(setting_key(setting->name));
  });
  return settings;
}

bool RecordedSession::shows_as_tracked(const std::string& setting) const {
  const std::string key = setting_key(setting);
  if (const auto found = is_restored_.find(key); found != is_restored_.end()) return found->second;
  const config_generic* known = find_setting(key.c_str());
  if (known != nullptr && is_server_wide(*known)) return key != "is_superuser";
  return is_complete() &&
         (known == nullptr || is_placeholder(*known) || !is_set_for_session(*known));
}

}  // namespace hccc::pg
