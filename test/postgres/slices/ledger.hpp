// A ledger for tests of slices and shards.
#pragma once

#include <string>

namespace hccc::test {

inline constexpr const char* kLedgerTable =
    "CREATE TABLE ledger (id bigint, sender bigint, receiver bigint, amount numeric, "
    "currency text, sent_at timestamptz);";

// In time order, from the start of 2026 on. The same on every server.
inline std::string ledger_rows(int count, int accounts, const std::string& interval) {
  const auto drawn = [](int seed, int limit) {
    return "abs(hashint8extended(n, " + std::to_string(seed) + ") % " + std::to_string(limit) + ")";
  };
  return "SELECT n AS id, " + drawn(1, accounts) + " AS sender, " + drawn(2, accounts) +
         " AS receiver, 90 + " + drawn(3, 300) +
         " * 0.1 AS amount, ('{CHF,EUR,USD}'::text[])[1 + " + drawn(4, 3) +
         "] AS currency, timestamptz '2026-01-01' + n * interval '" + interval +
         "' AS sent_at FROM generate_series(0::bigint, " + std::to_string(count - 1) + ") n";
}

}  // namespace hccc::test
