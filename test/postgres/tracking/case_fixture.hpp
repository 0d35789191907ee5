// What the tests of cases share: a ledger of chance payments, and a way to send money round it.
#pragma once

#include "postgres/tracking/fixture.hpp"

namespace hccc::test {

// The payments run through January 2026, and close no cycle. lap() returns its first row's key.
inline constexpr const char* kPayments = R"(
    CREATE TABLE payments (id serial PRIMARY KEY, sender text, receiver text, amount numeric,
                           sent_at timestamptz);
    SELECT setseed(0.5);
    INSERT INTO payments (sender, receiver, amount, sent_at)
    SELECT 'payer' || (random() * 200)::int, 'shop' || (random() * 50)::int,
           round(exp(random() * 14)::numeric, 2), timestamptz '2026-01-01' + random() * interval '30 days'
    FROM generate_series(1, 2000);
    CREATE FUNCTION lap(ring text[], total numeric, start timestamptz) RETURNS int LANGUAGE sql AS $$
        WITH paid AS (
            INSERT INTO payments (sender, receiver, amount, sent_at)
            SELECT ring[hop], ring[hop % cardinality(ring) + 1], total + cardinality(ring) - hop,
                   start + hop * interval '1 minute'
            FROM generate_subscripts(ring, 1) hop RETURNING id)
        SELECT min(id) FROM paid $$;)";

// Rows 2001 to 2003.
inline constexpr const char* kFirstLap = "SELECT lap('{ann,bob,cy}', 9000, '2026-01-10');";

inline Rows cases_of(Session& session, const std::string& columns) {
  return session.rows("SELECT " + columns + " FROM hccc_cases ORDER BY name, case_id");
}

inline Rows log_of(Session& session, const std::string& columns, int case_id = 1) {
  return session.rows("SELECT " + columns + " FROM hccc_case_log WHERE case_id = " +
                      std::to_string(case_id) + " ORDER BY at");
}

// Every row of the three views of cases.
inline Rows all_case_views(Session& session) {
  return session.rows(
      "SELECT v::text FROM hccc_cases v UNION ALL SELECT v::text FROM hccc_case_rows v UNION ALL "
      "SELECT v::text FROM hccc_case_log v ORDER BY 1");
}

}  // namespace hccc::test
