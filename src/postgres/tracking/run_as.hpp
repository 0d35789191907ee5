// Running code as another role. After an error the server's own clean-up restores the role and the
// settings, so none of this needs a destructor.
#pragma once

#include "postgres/input/row_source.hpp"

namespace hccc::pg {

// For our own SQL: as the owner of the schema hccc_store, with only pg_catalog on the search path.
void run_as_store_owner(const std::function<void()>& body);
void read_store(const Statement& statement, const RowSource::OnRow& on_row);

// For a user's SQL: read-only, as in the recorded session, and as a security-restricted operation
// like REFRESH MATERIALIZED VIEW. So it can neither regain the caller's role nor leave a setting, a
// temporary object or a deferred trigger behind for the caller to run into.
void run_confined(Oid role, Datum recorded_session, const std::function<void()>& body);

// Inside run_confined: throws if a temporary relation has been opened, which only this session has.
void refuse_temporary_relations();

}  // namespace hccc::pg
