#include "postgres/input/row_values.hpp"

#include "columns/edge_columns.hpp"
#include "postgres/server/datums.hpp"

namespace hccc::pg {
namespace {

// Money is read as numeric, which knows where its point is.
Selection value_column(const RowSource& source, const std::optional<std::string>& name) {
  if (!name) return {0};
  const std::size_t column = find_column(source.names(), *name);
  const Oid type = source.type(column).type;
  return {column, type == MONEYOID ? NUMERICOID : type};
}

std::unique_ptr<IdColumn> make_per_column(const ColumnType& type, Context& context) {
  try {
    return make_id_column(common_id_type(type, type), context);
  } catch (const Error& error) {
    throw Error(error.code(),
                "cannot compare values of type " + type_name(type.type) + " for option \"per\"",
                "Cast the column to a type that has equality, such as text, in a view or query.");
  }
}

}  // namespace

ValueKind value_kind(Oid base_type) {
  constexpr Oid kNumbers[] = {INT2OID,   INT4OID,    INT8OID, FLOAT4OID,
                              FLOAT8OID, NUMERICOID, MONEYOID};
  if (std::ranges::count(kNumbers, base_type) > 0) return ValueKind::kNumber;
  if (base_type == TIMESTAMPOID || base_type == TIMESTAMPTZOID) return ValueKind::kTimestamp;
  return base_type == DATEOID ? ValueKind::kDate : ValueKind::kOther;
}

ValueColumns::ValueColumns(const RowSource& source, const Options& options, Context& context)
    : source_(&source),
      time_(value_column(source, options.text("time"))),
      amount_(value_column(source, options.text("amount"))),
      second_amount_(options.list("amount").size() > 1
                         ? value_column(source, options.list("amount")[1])
                         : Selection{0}),
      key_(value_column(source, options.text("key"))),
      weight_(value_column(source, options.text("weight"))) {
  std::vector<const IdSpace*> parts;
  for (const std::string& name : options.list("per")) {
    const Selection& per = per_.emplace_back(value_column(source, name));
    per_values_.push_back(
        make_per_column({per.cast_to, -1, source.type(per.column).collation}, context));
    parts.push_back(&per_values_.back()->space());
  }
  group_parts_.resize(parts.size());
  if (!parts.empty()) groups_.emplace(std::move(parts), context);
}

ColumnKinds ValueColumns::kinds() const {
  const bool second_suits = second_amount_.cast_to == InvalidOid ||
                            value_kind(second_amount_.cast_to) == ValueKind::kNumber;
  return {value_kind(time_.cast_to), second_suits ? value_kind(amount_.cast_to) : ValueKind::kOther,
          value_kind(key_.cast_to), value_kind(weight_.cast_to)};
}

void ValueColumns::select_for(const Intake& intake) {
  const PaymentColumns& payment = intake.payment_columns();
  if (payment.amounts.empty()) amount_ = second_amount_ = {0};
  if (!intake.ledger().has_keys()) key_ = {0};
  if (!intake.has_weights() || payment.gives_weights) weight_ = {0};
  if (key_.cast_to != InvalidOid && kinds().key != ValueKind::kNumber)
    key_cast_.emplace(key_.cast_to);
  for (const Selection& column : {time_, amount_, second_amount_, key_, weight_}) {
    if (column.cast_to != InvalidOid) selection_.push_back(column);
  }
  for (const std::string& name : payment.texts)
    selection_.push_back({find_column(source_->names(), name), TEXTOID});
  texts_.resize(payment.texts.size());
  booked_.texts = texts_;
  selection_.insert(selection_.end(), per_.begin(), per_.end());
}

std::string_view ValueColumns::key_text(Datum key) {
  if (key_cast_) return (*key_cast_)(key);
  return key_text_ = to_decimal(key, key_.cast_to).text();
}

std::optional<VertexId> ValueColumns::group_of(const Datum* values, const bool* nulls) {
  if (std::count(nulls, nulls + per_.size(), true) > 0) return std::nullopt;
  for (std::size_t i = 0; i < per_.size(); ++i) {
    IdColumn& column = *per_values_[i];
    column.stage(values[i], values[i]);
    column.intern_staged(group_ends_);
    group_parts_[i] = group_ends_[0];
  }
  return groups_.value().intern(group_parts_);
}

RowValues ValueColumns::convert(const Datum* values, const bool* nulls) {
  int at = -1;
  const auto has_next = [&](const Selection& column) {
    return column.cast_to != InvalidOid && !nulls[++at];
  };
  RowValues row;
  if (has_next(time_)) row.time = to_decimal(values[at], time_.cast_to);
  if (has_next(amount_)) row.amount = to_decimal(values[at], amount_.cast_to);
  if (second_amount_.cast_to != InvalidOid) {
    booked_.second_amount.reset();
    if (has_next(second_amount_))
      booked_.second_amount = to_decimal(values[at], second_amount_.cast_to);
  }
  if (has_next(key_)) row.key = key_text(values[at]);
  if (has_next(weight_)) {
    row.weight = weight_.cast_to == FLOAT8OID ? DatumGetFloat8(values[at])
                                              : to_decimal(values[at], weight_.cast_to).to_double();
  }
  for (std::string_view& text : texts_)
    text = nulls[++at] ? std::string_view() : bytes_of(values[at]);
  if (groups_) row.group = group_of(values + at + 1, nulls + at + 1);
  return row;
}

}  // namespace hccc::pg
