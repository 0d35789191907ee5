#include "postgres/input/row_values.hpp"
#include "api/edge_columns.hpp"

extern "C" {
#include <utils/date.h>
#include <utils/json.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

// Dates and timestamps become seconds from the server's own epoch, so that none can overflow.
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
      return Decimal::parse(
                 server([&] { return DatumGetCString(DirectFunctionCall1(numeric_out, value)); }))
          .value();
  }
}

Datum to_moment(const Decimal& time, Oid type) {
  if (type == DATEOID) {
    if (time.is_finite()) return DateADTGetDatum(time.coefficient() / SECS_PER_DAY);
    return DateADTGetDatum(time.is_negative() ? DATEVAL_NOBEGIN : DATEVAL_NOEND);
  }
  if (time.is_finite()) return TimestampGetDatum(time.coefficient());
  return TimestampGetDatum(time.is_negative() ? DT_NOBEGIN : DT_NOEND);
}

RowOptions row_options(const Options& options) {
  return {.time = options.text("time"),
          .window = options.text("window"),
          .strict_order = options.flag("strict_order"),
          .amount = options.text("amount"),
          .tolerance = options.text("tolerance"),
          .key = options.text("key")};
}

}  // namespace

ValueKind value_kind(Oid base_type) {
  constexpr Oid kNumbers[] = {INT2OID,   INT4OID,    INT8OID, FLOAT4OID,
                              FLOAT8OID, NUMERICOID, MONEYOID};
  if (std::ranges::count(kNumbers, base_type) > 0) return ValueKind::kNumber;
  if (base_type == TIMESTAMPOID || base_type == TIMESTAMPTZOID) return ValueKind::kTimestamp;
  return base_type == DATEOID ? ValueKind::kDate : ValueKind::kOther;
}

ValueColumns::ValueColumns(const RowSource& source, const Options& options, Hops hops) {
  const RowOptions named = row_options(options);
  check_row_options(named);
  // Money is read as numeric, which knows where its point is.
  const auto locate = [&](const std::optional<std::string>& name) -> Selection {
    if (!name) return {0};
    const std::size_t column = find_column(source.names(), *name);
    const Oid type = source.type(column).type;
    return {column, type == MONEYOID ? NUMERICOID : type};
  };
  const Selection time = locate(named.time);
  const Selection amount = locate(named.amount);
  const Selection key = locate(named.key);
  time_type_ = time.cast_to;
  amount_type_ = amount.cast_to;
  key_type_ = key.cast_to;

  ledger_ = std::make_shared<Ledger>(
      named, ColumnKinds{value_kind(time_type_), value_kind(amount_type_), value_kind(key_type_)},
      [&](const std::string& /*window*/) { return options.interval("window"); }, hops);
  if (ledger_->has_times()) selection_.push_back(time);
  if (ledger_->has_amounts()) selection_.push_back(amount);
  if (ledger_->has_keys()) {
    selection_.push_back(key);
    key_cast_.emplace(key_type_);
  }
  if (selection_.empty()) ledger_ = nullptr;
}

std::string_view ValueColumns::key_text(Datum key) {
  if (!ledger_->keys_are_numbers()) return (*key_cast_)(key);
  return key_ = to_decimal(key, key_type_).text();
}

bool ValueColumns::add_row(const Datum* values, const bool* nulls) {
  RowValues row;
  std::size_t at = 0;
  const auto next_number = [&](Oid type) {
    const std::size_t column = at++;
    return nulls[column] ? std::nullopt : std::optional(to_decimal(values[column], type));
  };
  if (ledger_->has_times()) row.time = next_number(time_type_);
  if (ledger_->has_amounts()) row.amount = next_number(amount_type_);
  if (ledger_->has_keys() && !nulls[at]) row.key = key_text(values[at]);
  return ledger_->add_values(row);
}

JsonScalar ValueColumns::time_json(const Decimal& time) const {
  if (value_kind(time_type_) == ValueKind::kNumber) return json_scalar(time.text(), true);
  const Datum moment = to_moment(time, time_type_);
  return {JsonScalar::kString,
          server([&] { return JsonEncodeDateTime(nullptr, moment, time_type_, nullptr); })};
}

}  // namespace hccc::pg
