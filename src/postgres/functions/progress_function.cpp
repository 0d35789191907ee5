// hccc_get_progress, which the view hccc_progress reads.
#include <array>

#include "postgres/output/results.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/server/progress.hpp"

extern "C" {
#include <catalog/pg_authid.h>
#include <utils/acl.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

// From 1. Null if there is none.
const LocalPgBackendStatus* backend_at(int index) {
#if PG_VERSION_NUM >= 160000
  return server([&] { return pgstat_get_local_beentry_by_index(index); });
#else
  return server([&] { return pgstat_fetch_stat_local_beentry(index); });
#endif
}

// The rule of the server's own progress views.
bool may_see_details(const PgBackendStatus& backend) {
  return server([&] {
    return has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS) ||
           has_privs_of_role(GetUserId(), backend.st_userid);
  });
}

}  // namespace

HCCC_FUNCTION(hccc_get_progress) {
  ResultSet result(fcinfo);
  const int count = server([] { return pgstat_fetch_stat_numbackends(); });
  for (int index = 1; index <= count; ++index) {
    const LocalPgBackendStatus* entry = backend_at(index);
    if (entry == nullptr) continue;
    const PgBackendStatus& backend = entry->backendStatus;
    const std::optional<Progress> progress = progress_of(backend);
    if (!progress) continue;
    result.add([&] {
      std::array<Field, 6> row{Int32GetDatum(backend.st_procpid),
                               ObjectIdGetDatum(backend.st_databaseid)};
      if (!may_see_details(backend)) return row;
      row[2] = TimestampTzGetDatum(progress->started_at);
      row[3] = text_datum(progress->phase);
      row[4] = bigint(progress->done);
      if (progress->total > 0) row[5] = bigint(progress->total);
      return row;
    });
  }
  return 0;
}

}  // namespace hccc::pg
