// Between SQL values and the engine's. New values are in the current memory context.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "ledger/decimal.hpp"
#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// Of a number, a date or a timestamp. The last two become seconds from the server's own epoch.
Decimal to_decimal(Datum value, Oid type);
// A numeric of up to 16 digits, without a call to the server. Unset for any other.
std::optional<Decimal> short_numeric(Datum value);

// Of text, or of any other type that is a length and then bytes. They last as long as the value, or
// the current memory context.
inline std::string_view bytes_of(Datum value) {
  const char* bytes = DatumGetPointer(value);
  if (VARATT_IS_COMPRESSED(bytes) || VARATT_IS_EXTERNAL(bytes)) [[unlikely]]
    bytes = server([value] { return reinterpret_cast<char*>(PG_DETOAST_DATUM_PACKED(value)); });
  return {VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)};
}

// The date or timestamp for which to_decimal() gave `time`.
Datum moment_datum(const Decimal& time, Oid type);
Datum numeric_datum(const Decimal& value);
// Also serves for any other type that is a length and then bytes.
Datum text_datum(std::string_view text);
// Of one dimension, without NULLs.
Datum array_datum(std::span<const Datum> elements, Oid element_type);

}  // namespace hccc::pg
