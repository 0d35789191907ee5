#include <cstring>

#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/date.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {

Decimal to_decimal(Datum value, Oid type) {
  switch (type) {
    case INT2OID:
      return Decimal(DatumGetInt16(value));
    case INT4OID:
      return Decimal(DatumGetInt32(value));
    case INT8OID:
      return Decimal(DatumGetInt64(value));
    case FLOAT4OID:
      return Decimal::of_float(DatumGetFloat4(value));
    case FLOAT8OID:
      return Decimal::of_float(DatumGetFloat8(value));
    case DATEOID: {
      const DateADT day = DatumGetDateADT(value);
      return DATE_NOT_FINITE(day) ? Decimal::infinity(day < 0) : Decimal(int64{day} * SECS_PER_DAY);
    }
    case TIMESTAMPOID:
    case TIMESTAMPTZOID: {
      const Timestamp moment = DatumGetTimestamp(value);
      return TIMESTAMP_NOT_FINITE(moment) ? Decimal::infinity(moment < 0) : Decimal(moment, -6);
    }
    default:
      if (std::optional<Decimal> number = short_numeric(value)) return std::move(*number);
      return Decimal::parse(
                 server([&] { return DatumGetCString(DirectFunctionCall1(numeric_out, value)); }))
          .value();
  }
}

// Reads the on-disk format, which every server version must keep reading: a header with the sign,
// the scale and the weight, then digits in base 10,000.
std::optional<Decimal> short_numeric(Datum value) {
  const auto* stored = reinterpret_cast<const varlena*>(DatumGetPointer(value));
  if (VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored)) return std::nullopt;
  const auto word = [&](int i) {
    std::uint16_t bits = 0;
    if (2 * i < static_cast<int>(VARSIZE_ANY_EXHDR(stored)))
      std::memcpy(&bits, VARDATA_ANY(stored) + 2 * i, 2);
    return bits;
  };
  const unsigned header = word(0);
  if (header >> 14 != 2) return std::nullopt;
  const int scale = static_cast<int>(header >> 7 & 63);
  const int weight = static_cast<int>(header & 63) - static_cast<int>(header & 64);
  const int digits = weight + 1 + (scale + 3) / 4;
  if (digits > 4) return std::nullopt;
  std::int64_t coefficient = 0;
  for (int i = 0; i < digits; ++i) coefficient = coefficient * 10'000 + word(1 + i);
  for (int spare = -scale & 3; spare > 0; --spare) coefficient /= 10;
  return Decimal((header & 0x2000) != 0 ? -coefficient : coefficient, -scale);
}

Datum moment_datum(const Decimal& time, Oid type) {
  if (type == DATEOID) {
    if (time.is_finite()) return DateADTGetDatum(time.coefficient() / SECS_PER_DAY);
    return DateADTGetDatum(time.is_negative() ? DATEVAL_NOBEGIN : DATEVAL_NOEND);
  }
  if (time.is_finite()) return TimestampGetDatum(time.coefficient());
  return TimestampGetDatum(time.is_negative() ? DT_NOBEGIN : DT_NOEND);
}

Datum numeric_datum(const Decimal& value) {
  const std::string text = value.text();
  return server([&] {
    return DirectFunctionCall3(numeric_in, CStringGetDatum(text.c_str()),
                               ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
  });
}

Datum text_datum(std::string_view text) {
  return server([&] {
    return PointerGetDatum(cstring_to_text_with_len(text.data(), static_cast<int>(text.size())));
  });
}

Datum array_datum(std::span<const Datum> elements, Oid element_type) {
  return server([&] {
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    get_typlenbyvalalign(element_type, &length, &by_value, &alignment);
    return PointerGetDatum(construct_array(const_cast<Datum*>(elements.data()),
                                           static_cast<int>(elements.size()), element_type, length,
                                           by_value, alignment));
  });
}

}  // namespace hccc::pg
