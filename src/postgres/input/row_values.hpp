// The time, amount and key columns: from SQL values to the engine's, and back into JSON.
#pragma once

#include <array>
#include <memory>

#include "ledger/ledger.hpp"
#include "postgres/input/row_source.hpp"
#include "postgres/output/hops_json.hpp"
#include "postgres/server/cast.hpp"
#include "postgres/server/options.hpp"

namespace hccc::pg {

ValueKind value_kind(Oid base_type);

class ValueColumns {
 public:
  // Checks the options against the columns, and reads no row.
  ValueColumns(const RowSource& source, const Options& options, Hops hops);

  // Null if no column needs reading.
  const std::shared_ptr<Ledger>& ledger() const { return ledger_; }
  const std::vector<Selection>& selection() const { return selection_; }
  // Takes the selected columns of one row. False if the row must be skipped.
  bool add_row(const Datum* values, const bool* nulls);

  // Spelt as to_jsonb would, in the current memory context.
  JsonScalar time_json(const Decimal& time) const;

 private:
  std::string_view key_text(Datum key);

  std::shared_ptr<Ledger> ledger_;
  std::vector<Selection> selection_;
  // As they are read.
  Oid time_type_ = InvalidOid;
  Oid amount_type_ = InvalidOid;
  Oid key_type_ = InvalidOid;
  std::optional<TextCast> key_cast_;
  std::string key_;
};

}  // namespace hccc::pg
