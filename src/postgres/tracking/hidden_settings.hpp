// Making a custom setting look as if the session had never set it.
//
// RESET leaves '', where current_setting(name, true) was NULL before, and a policy may tell the two
// apart. The server cannot remove such a placeholder, so it goes under another name for a while.
#pragma once

#include <vector>

#include "postgres/server/crossings.hpp"

extern "C" {
#include <utils/guc.h>
#include <utils/guc_tables.h>
}

namespace hccc::pg {

// With the placeholders, which pg_settings leaves out.
std::vector<config_generic*> all_settings();
// Null if there is none. It cannot fail.
config_generic* find_setting(const char* name);

inline bool is_placeholder(const config_generic& setting) {
  return (setting.flags & GUC_CUSTOM_PLACEHOLDER) != 0;
}

class HiddenSettings {
 public:
  HiddenSettings() = default;
  ~HiddenSettings();
  HiddenSettings(const HiddenSettings&) = delete;
  HiddenSettings& operator=(const HiddenSettings&) = delete;

  void hide(config_generic& placeholder);

 private:
  struct Hidden {
    config_generic* placeholder;
    std::string name;
  };
  std::vector<Hidden> hidden_;
};

}  // namespace hccc::pg
