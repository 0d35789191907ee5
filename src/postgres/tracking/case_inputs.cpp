#include "postgres/tracking/case_inputs.hpp"

#include "base/names.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/tracking/run_as.hpp"

namespace hccc::pg {
namespace {

ColumnNames primary_key_of(Oid relation) {
  Statement statement{
      "SELECT attname::text FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum "
      "= "
      "ANY (conkey) WHERE contype = 'p' AND conrelid = "};
  statement.sql += statement.add_value(OIDOID, relation);
  ColumnNames names;
  run_as_store_owner([&] {
    stream_rows(statement, [&](const Datum* values, const bool* /*nulls*/) {
      names.emplace_back(server([&] { return TextDatumGetCString(values[0]); }));
    });
  });
  return names;
}

// The only column, or the one whose name says so.
std::size_t column_of_accounts(const RowSource& source) {
  const ColumnNames& names = source.names();
  if (names.size() == 1) return 0;
  for (const char* wanted : {"account", "vertex"}) {
    const auto found = std::ranges::find(names, wanted, lower_case);
    if (found != names.end()) return found - names.begin();
  }
  throw Error(sqlstate::kUndefinedColumn,
              "cannot tell which column of the trusted table holds the accounts",
              "Give it a single column, or call that one \"account\", if need be in a view.",
              column_listing(names));
}

}  // namespace

void choose_row_key(const RowSource& source, Options& options) {
  if (options.has("key")) return;
  ColumnNames key = primary_key_of(source.relation());
  // A table that is partitioned by time must have that in its key too.
  if (key.size() > 1) {
    std::erase_if(key, [&](const std::string& name) {
      const ValueKind kind = value_kind(source.type(find_column(source.names(), name)).type);
      return kind == ValueKind::kTimestamp || kind == ValueKind::kDate;
    });
  }
  if (key.size() == 1) return options.set("key", key);
  throw Error(sqlstate::kInvalidParameter,
              "tracked leads need a key for each row, and there is no primary key of one column",
              "Name the column that identifies a row, as in options => '{\"key\": \"id\"}'. Join "
              "several into one in a view or query.",
              column_listing(source.names()));
}

void read_case_book(Datum cover, CaseBook& book) {
  enum {
    kCase,
    kHop,
    kLap,
    kSource,
    kTarget,
    kKey,
    kTime,
    kAmount,
    kCurrency,
    kLapAmount,
    kDiffers
  };
  Statement statement{
      "SELECT case_id, hop, lap, source, target, key, time, amount, currency, lap_amount, "
      "difference FROM hccc_store.case_rows WHERE cover = "};
  statement.sql += statement.add_value(UUIDOID, cover) + " ORDER BY case_id, hop";
  run_as_store_owner([&] {
    stream_rows(statement, [&](const Datum* values, const bool* nulls) {
      const auto words = [&](int i) -> std::string_view {
        return server([&] { return TextDatumGetCString(values[i]); });
      };
      const auto number = [&](int i) {
        return nulls[i] ? std::nullopt : std::optional(to_decimal(values[i], NUMERICOID));
      };
      book.add({.case_id = static_cast<CaseId>(DatumGetInt64(values[kCase])),
                .hop = DatumGetUInt32(values[kHop]),
                .lap = DatumGetUInt32(values[kLap]),
                .source = words(kSource),
                .target = words(kTarget),
                .key = nulls[kKey] ? std::nullopt : std::optional(words(kKey)),
                .time = number(kTime),
                .amount = number(kAmount),
                .currency = words(kCurrency),
                .lap_amount = number(kLapAmount),
                .difference = static_cast<Digest>(DatumGetInt64(values[kDiffers]))});
    });
  });
}

Vector<std::uint8_t> read_trusted(Oid relation, const IdColumn& ids, Context& context) {
  context.begin_phase("reading trusted accounts", 0);
  const RowSource source = RowSource::of_relation(relation);
  const std::size_t column = column_of_accounts(source);
  const IdLookup look_up(ids, source.type(column).type);
  Vector<std::uint8_t> is_trusted(ids.space().size());
  source.scan({{column}}, [&](const Datum* values, const bool* nulls) {
    const VertexId v = nulls[0] ? kNoVertex : look_up(values[0]);
    if (v != kNoVertex) is_trusted[v] = 1;
  });
  return is_trusted;
}

}  // namespace hccc::pg
