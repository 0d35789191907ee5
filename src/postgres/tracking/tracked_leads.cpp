// hccc_store.find_cases: one run of tracked leads, as the definition's owner. Part 66-case-run.sql
// describes the rows that it returns, and stores them.
#include <cmath>

#include "postgres/output/results.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/tracking/case_inputs.hpp"
#include "postgres/tracking/definition_run.hpp"
#include "postgres/tracking/run_as.hpp"
#include "postgres/tracking/search_state.hpp"

extern "C" {
#include <utils/date.h>
#include <utils/timestamp.h>
}

namespace hccc::pg {
namespace {

enum FindingColumn : std::size_t {
  kCaseId,
  kHop,
  kDifference,
  kKey,
  kSender,
  kReceiver,
  kAmount,
  kCurrency,
  kTime,
  kAt,
  kLap,
  kLapAmount,
  kScore,
  kByChance,
  kReason,
  kFindingColumns
};
using Finding = std::array<Field, kFindingColumns>;

// As a timestamptz, in the time zone of the session that tracked. Unset if times are bare numbers.
Field moment_field(const Decimal& time, Oid type) {
  if (value_kind(type) == ValueKind::kNumber) return std::nullopt;
  const Datum moment = moment_datum(time, type);
  if (type == TIMESTAMPTZOID) return moment;
  return server([&] {
    int overflow = 0;
    return TimestampTzGetDatum(
        type == DATEOID ? date2timestamptz_opt_overflow(DatumGetDateADT(moment), &overflow)
                        : timestamp2timestamptz_opt_overflow(DatumGetTimestamp(moment), &overflow));
  });
}

class LeadRun {
 public:
  LeadRun(SqlCall& call, RowSource source)
      : call_(&call),
        run_(call),
        table_(call, with_row_key(std::move(source))),
        writer_(table_.ids(), TEXTOID),
        history_(call.context) {}

  void write(ResultSet& result) {
    const Arguments& arguments = call_->arguments;
    const Clock::time_point start = Clock::now();
    read_case_book(arguments.datum("cover_id").value(), history_.book);
    history_.seed = digest_of_text(arguments.text("definition").value_or(""));
    read_search_state(arguments.text("search_state").value_or(""), history_);
    const Input input = table_.load({.look_up = [&] { look_up_accounts(); }});
    refuse_lack_of_rows(input);
    const double load_ms = milliseconds_since(start);

    CaseRule rule{.is_trusted = is_trusted_};
    if (const auto share = arguments.datum("chance_share")) {
      rule.chance_share = DatumGetFloat8(*share);
      rule.allows_for_excess = false;
    }
    ask_cases(input, table_.values().groups(), table_.values().kinds().time, history_, rule,
              call_->analysis, call_->context, [&](const Filing& filing) {
                result.add([&] { return added(*input.ledger, filing); });
              });
    for (const CaseBook::Entry& entry : history_.book.entries()) {
      if (entry.difference != entry.earlier_difference)
        result.add([&] { return changed(*input.ledger, entry); });
      service_interrupts();
    }
    result.add([&] { return summary(input, load_ms, milliseconds_since(start) - load_ms); });
  }

 private:
  RowSource with_row_key(RowSource source) const {
    choose_row_key(source, call_->analysis.options);
    return source;
  }

  void look_up_accounts() {
    const IdColumn& ids = table_.ids();
    ScratchMemory scratch;
    for (VertexId v = 0; v < ids.space().size(); ++v) {
      scratch.run([&] {
        const Datum id = writer_.id(v);
        history_.book.name_vertex(server([&] { return TextDatumGetCString(id); }));
      });
      service_interrupts();
    }
    // A fresh run may follow a change of type, after which a stored id would not convert.
    if (!history_.periods.empty()) {
      history_.book.find_other_spellings([&](std::string_view account) {
        const std::string text(account);
        VertexId v = kNoVertex;
        scratch.run([&] {
          v = server([&] { return ids.find_text(text.c_str()); },
                     "The stored ids do not fit the type that the columns have now. Refresh once "
                     "with fresh => true.");
        });
        return v;
      });
    }
    if (const std::optional<Oid> trusted = call_->arguments.relation("trusted"))
      is_trusted_ = read_trusted(*trusted, ids, call_->context);
  }

  // Only a table that is empty is no sign of a mistake.
  void refuse_lack_of_rows(const Input& input) const {
    run_.refuse_empty_selection(table_);
    if (input.ledger->size() > 0) return;
    if (input.rows_skipped > 0) {
      throw Error(kNoRowsRead, "every row was skipped, so there is nothing to search",
                  "Look for a column in use that holds only NULLs. Any earlier result is kept.");
    }
    if (table_.source().relation() == InvalidOid) {
      throw Error(kNoRowsRead, "the query gives no rows, so there is nothing to search",
                  "Check its conditions. Any earlier result is kept.");
    }
  }

  // An account that a case has keeps its spelling.
  Datum account(VertexId v) const {
    const std::optional<std::string_view> stored = history_.book.stored_spelling(v);
    return stored ? text_datum(*stored) : writer_.id(v);
  }

  Finding with_row(const Ledger& ledger, RowNumber row) const {
    const RowValues values = ledger.values(row);
    Finding finding;
    if (values.key) finding[kKey] = text_datum(*values.key);
    finding[kSender] = account(ledger.edge(row).source);
    finding[kReceiver] = account(ledger.edge(row).target);
    finding[kAmount] = numeric_field(values.amount);
    finding[kCurrency] = text_datum(ledger.currency_name(values.currency));
    finding[kTime] = numeric_field(values.time);
    if (values.time) finding[kAt] = moment_field(*values.time, table_.values().time_type());
    return finding;
  }

  Finding added(const Ledger& ledger, const Filing& filing) const {
    Finding finding = with_row(ledger, filing.row);
    finding[kCaseId] = bigint(filing.case_id);
    if (filing.hop > 0) finding[kHop] = UInt32GetDatum(filing.hop);
    finding[kLap] = UInt32GetDatum(filing.lap);
    // An infinity would hide every later lap.
    if (filing.lap_amount && filing.lap_amount->is_finite())
      finding[kLapAmount] = numeric_datum(*filing.lap_amount);
    finding[kScore] = Float8GetDatum(filing.lead->score);
    finding[kByChance] = Float8GetDatum(filing.lead->by_chance);
    finding[kReason] = text_datum({filing.lead->reason.data(), filing.lead->reason.size()});
    return finding;
  }

  Finding changed(const Ledger& ledger, const CaseBook::Entry& entry) const {
    Finding finding = entry.row == CaseBook::kNoRow ? Finding() : with_row(ledger, entry.row);
    finding[kCaseId] = bigint(entry.case_id);
    finding[kHop] = UInt32GetDatum(entry.hop);
    finding[kDifference] = bigint(entry.difference);
    return finding;
  }

  Finding summary(const Input& input, double load_ms, double search_ms) const {
    std::string json = "{\"search_state\": " + json_text(search_state_of(history_));
    const auto add = [&](const std::string& name, const std::string& value) {
      json += ", " + json_text(name) + ": " + value;
    };
    const auto duration = [](double ms) { return Decimal(std::llround(ms * 1000), -3).text(); };
    add("notes", run_.notes());
    add("detected", run_.detected(table_));
    add("vertices", std::to_string(input.ids->size()));
    add("rows", std::to_string(input.ledger->size()));
    add("rows_skipped", std::to_string(input.rows_skipped));
    add("load_ms", duration(load_ms));
    add("search_ms", duration(search_ms));
    add("peak_bytes", std::to_string(call_->memory.peak_bytes()));
    Finding finding;
    finding[kReason] = text_datum(json + "}");
    return finding;
  }

  SqlCall* call_;
  DefinitionRun run_;
  EdgeTable table_;
  IdWriter writer_;
  CaseHistory history_;
  Vector<std::uint8_t> is_trusted_;
};

}  // namespace

HCCC_FUNCTION(hccc_find_cases) {
  run_as_definition_owner(fcinfo, [&] {
    SqlCall call(fcinfo, kLeads);
    prepare_for_cases(call.analysis, !call.arguments.datum("search_state"));
    call.given_options = call.arguments.datum("all_options");
    LeadRun run(call, RowSource::of_edges(call.arguments));
    refuse_temporary_relations();
    ResultSet result(fcinfo);
    run.write(result);
  });
  return 0;
}

}  // namespace hccc::pg
