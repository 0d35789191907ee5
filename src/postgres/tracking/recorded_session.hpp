// What a tracked cover keeps of the session that tracked it, as a text[] of name=value: the
// settings that change what a query means or how an id is spelt, every custom setting, and who was
// logged in.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "postgres/tracking/hidden_settings.hpp"

namespace hccc::pg {

// Its search path names the schemas as they resolve now, with pg_temp last.
Datum record_session();

// Gives this session the recorded settings, up to the end of the current nest level of settings.
// Those that only a superuser may set, and the login, stay as they are.
class RecordedSession {
 public:
  explicit RecordedSession(Datum record);

  // Releases before 1.3.0 recorded neither the custom settings nor the login.
  bool is_complete() const { return is_restored_.contains(kLogin); }
  // REASSIGN OWNED has given the cover to another role than the one that tracked it.
  bool is_handed_on() const { return is_handed_on_; }
  // Whether reading this setting is known to give what it gave to hccc_track.
  bool shows_as_tracked(const std::string& setting) const;

  static constexpr const char* kLogin = "session_authorization";

 private:
  // The custom settings that this session has, and the recorded one had not.
  std::vector<config_generic*> unrecorded_settings() const;

  // By the lower-case name of each recorded setting.
  std::map<std::string, bool> is_restored_;
  bool is_handed_on_ = false;
  HiddenSettings hidden_;
};

// Stops a run whose rows could differ from those that hccc_track saw, because it reads a part of
// the session that its record does not restore.
void watch_session_reads(const RecordedSession& session, const std::function<void()>& body);

}  // namespace hccc::pg
