// Running code as another role. After an error the server's own clean-up restores the role and the
// settings, so none of this needs a destructor.
#pragma once

#include <functional>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// The session's settings that can change what a query means or how an id is spelt, as a text[] of
// name=value. Its search path names the schemas as they resolve now, with pg_temp last.
Datum capture_settings();

// For our own SQL: as the owner of the schema hccc_store, with only pg_catalog on the search path.
void run_as_store_owner(const std::function<void()>& body);

// For a user's SQL: read-only, under captured settings, and as a security-restricted operation like
// REFRESH MATERIALIZED VIEW. So it can neither regain the caller's role nor leave a setting, a
// temporary object or a deferred trigger behind for the caller to run into.
void run_confined(Oid role, Datum captured_settings, const std::function<void()>& body);

// Inside run_confined: throws if a temporary relation has been opened, which only this session has.
void refuse_temporary_relations();

}  // namespace hccc::pg
