// The server frees a placeholder only once it has found it by name, so a hidden one stays put.
#include <algorithm>
#include <span>
#include <string_view>

#include "postgres/tracking/hidden_settings.hpp"

namespace hccc::pg {
namespace {

constexpr char kHiddenInitial = '\xff';

#if PG_VERSION_NUM < 160000
// The server's own array, which it searches by bisection.
std::span<config_generic*> sorted_settings() {
  return {get_guc_variables(), static_cast<std::size_t>(GetNumConfigOptions())};
}

bool name_precedes(std::string_view a, std::string_view b) {
  const auto folded = [](char c) { return static_cast<char>(pg_ascii_tolower(c)); };
  return std::ranges::lexicographical_compare(a, b, {}, folded, folded);
}
#endif

// In place, since the server's hash table points at the name. Neither RESET ALL nor a parallel
// worker looks at an internal setting.
void set_initial(config_generic& placeholder, char initial, GucContext context) {
  const_cast<char*>(placeholder.name)[0] = initial;
  placeholder.context = context;
#if PG_VERSION_NUM < 160000
  std::ranges::sort(sorted_settings(), name_precedes, &config_generic::name);
#endif
}

}  // namespace

#if PG_VERSION_NUM < 160000
std::vector<config_generic*> all_settings() {
  const std::span<config_generic*> settings = sorted_settings();
  return {settings.begin(), settings.end()};
}

config_generic* find_setting(const char* name) {
  const std::span<config_generic*> settings = sorted_settings();
  const auto found = std::ranges::lower_bound(settings, name, name_precedes, &config_generic::name);
  return found == settings.end() || name_precedes(name, (*found)->name) ? nullptr : *found;
}
#else
std::vector<config_generic*> all_settings() {
  int count = 0;
  config_generic** settings = server([&] { return get_guc_variables(&count); });
  return {settings, settings + count};
}

config_generic* find_setting(const char* name) {
  return ::find_option(name, false, true, ERROR);
}
#endif

void HiddenSettings::hide(config_generic& placeholder) {
  hidden_.push_back({&placeholder, placeholder.name});
  set_initial(placeholder, kHiddenInitial, PGC_INTERNAL);
}

HiddenSettings::~HiddenSettings() {
  for (const auto& [placeholder, name] : hidden_) {
    // No two may have one name. A function may have set it since, or a library defined it.
    if (config_generic* namesake = find_setting(name.c_str())) {
      if (!is_placeholder(*namesake)) continue;
      set_initial(*namesake, kHiddenInitial, PGC_INTERNAL);
    }
    set_initial(*placeholder, name[0], PGC_USERSET);
  }
}

}  // namespace hccc::pg
