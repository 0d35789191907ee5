// hccc_shard_rows: a shard's side of input/shard_scan.hpp.
#include <array>

#include "api/questions.hpp"
#include "api/shard_rule.hpp"
#include "columns/edge_columns.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/input/row_store.hpp"
#include "postgres/output/results.hpp"
#include "postgres/server/datums.hpp"

namespace hccc::pg {
namespace {

// Says which rows go to the coordinator whether or not they are on a ring here: those outside the
// interior, and those that it will count as skipped.
class BorderTest {
 public:
  BorderTest(const EdgeTable& table, const SqlCall& call) : source_(&table.source()) {
    const auto column = [&](const std::string& name) {
      return needed_.emplace_back(find_column(source_->names(), name));
    };
    const Options& options = call.analysis.options;
    needed_ = table.ends().parts().source;
    std::ranges::copy(table.ends().parts().target, std::back_inserter(needed_));
    for (const std::string& name : options.list("per")) column(name);
    if (const auto name = options.text("time")) time_ = column(*name);
    if (const auto name = options.text("amount")) amount_ = column(*name);
    if (const auto after = call.arguments.datum("after"))
      interior_.after = to_decimal(*after, NUMERICOID);
    if (const auto before = call.arguments.datum("before"))
      interior_.before = to_decimal(*before, NUMERICOID);
  }

  // Takes all columns of the source.
  bool operator()(const Datum* values, const bool* nulls) const {
    const auto number = [&](std::size_t i) { return to_decimal(values[i], source_->type(i).type); };
    return std::ranges::any_of(needed_, [&](std::size_t i) { return nulls[i]; }) ||
           (time_ && !interior_.holds(number(*time_))) || (amount_ && number(*amount_).is_nan());
  }

 private:
  const RowSource* source_;
  std::vector<std::size_t> needed_;
  std::optional<std::size_t> time_;
  std::optional<std::size_t> amount_;
  Interior interior_;
};

// Spells a row's fields as the server does for a client, so that postgres_fdw gets the same text as
// from the table itself.
class FieldTexts {
 public:
  explicit FieldTexts(TupleDesc shape) : outputs_(shape->natts), texts_(shape->natts) {
    server([&] {
      for (int i = 0; i < shape->natts; ++i) {
        Oid function = InvalidOid;
        bool is_varlena = false;
        getTypeOutputInfo(TupleDescAttr(shape, i)->atttypid, &function, &is_varlena);
        fmgr_info(function, &outputs_[i]);
      }
    });
  }

  Datum operator()(const Datum* values, const bool* nulls) {
    return server([&] {
      int count = static_cast<int>(texts_.size());
      int first = 1;
      for (int i = 0; i < count; ++i) {
        if (!nulls[i]) texts_[i] = CStringGetTextDatum(OutputFunctionCall(&outputs_[i], values[i]));
      }
      return PointerGetDatum(construct_md_array(texts_.data(), const_cast<bool*>(nulls), 1, &count,
                                                &first, TEXTOID, -1, false, TYPALIGN_INT));
    });
  }

 private:
  std::vector<FmgrInfo> outputs_;
  std::vector<Datum> texts_;
};

TupleDesc shape_of(const RowSource& source) {
  return server([&] {
    const int count = static_cast<int>(source.names().size());
    TupleDesc shape = CreateTemplateTupleDesc(count);
    for (int i = 0; i < count; ++i) {
      TupleDescInitEntry(shape, static_cast<AttrNumber>(i + 1), nullptr, source.type(i).type,
                         source.type(i).modifier, 0);
    }
    return shape;
  });
}

// No coordinator sends these. BorderTest cannot read money, and the store is not told of lists.
void refuse_other_uses(const EdgeTable& table, const Options& options) {
  const auto is_money = [&](const char* option) {
    const std::optional<std::string> name = options.text(option);
    return name && table.source().type(find_column(table.source().names(), *name)).type == MONEYOID;
  };
  if (!table.ends().list_end() && !is_money("time") && !is_money("amount")) return;
  throw Error(sqlstate::kTypeMismatch, "hccc_shard_rows takes neither lists of ids nor money",
              "Call hccc_rows instead.");
}

}  // namespace

HCCC_FUNCTION(hccc_shard_rows) {
  SqlCall call(fcinfo, kRows);
  EdgeTable table(call);
  refuse_other_uses(table, call.analysis.options);
  const BorderTest is_sent_anyway(table, call);
  TupleDesc shape = shape_of(table.source());
  FieldTexts texts(shape);
  ResultSet result(fcinfo);
  const auto send = [&](const Datum* values, const bool* nulls) {
    result.add([&] { return std::array{Field(texts(values, nulls))}; });
  };

  Tuplestorestate* ring_rows = server([] { return tuplestore_begin_heap(false, false, work_mem); });
  RowStore store(shape, ring_rows, false);
  ReadHooks hooks{.store = &store};
  hooks.watch = [&, skip = table.selection().size()](const Datum* values, const bool* nulls) {
    if (is_sent_anyway(values + skip, nulls + skip)) send(values + skip, nulls + skip);
  };
  hooks.restart = [&] {
    server(
        [&] { tuplestore_clear(reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)->setResult); });
  };
  const Vector<RowNumber> rows = ask_rows(table.load(hooks), call.analysis, call.context);
  store.hand_over(table.ledger(), rows);

  TupleTableSlot* slot =
      server([&] { return MakeSingleTupleTableSlot(shape, &TTSOpsMinimalTuple); });
  ScratchMemory scratch;
  while (server([&] { return tuplestore_gettupleslot(ring_rows, true, false, slot); })) {
    service_interrupts();
    server([&] { slot_getallattrs(slot); });
    scratch.run([&] {
      if (!is_sent_anyway(slot->tts_values, slot->tts_isnull))
        send(slot->tts_values, slot->tts_isnull);
    });
  }
  server([&] {
    ExecDropSingleTupleTableSlot(slot);
    tuplestore_end(ring_rows);
  });
  return 0;
}

}  // namespace hccc::pg
