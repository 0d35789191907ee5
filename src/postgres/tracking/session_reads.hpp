// Stops a run whose rows could differ from those that hccc_track saw, because it reads a part of
// the session that its record does not restore.
//
// A definition can read the session in a policy, a view or a function at any depth, also in SQL
// that it puts together as it runs. All of that passes the planner, so each plan is looked at.
#pragma once

#include <functional>

#include "postgres/tracking/recorded_session.hpp"

namespace hccc::pg {

void watch_session_reads(const RecordedSession& session, const std::function<void()>& body);

}  // namespace hccc::pg
