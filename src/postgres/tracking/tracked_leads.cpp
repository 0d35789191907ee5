// hccc_store.find_cases: one run of tracked leads, as the definition's owner. Part 66-case-run.sql
// describes the rows that it returns, and stores them.
#include <bit>
#include <charconv>
#include <cmath>

#include "api/case_question.hpp"
#include "base/names.hpp"
#include "postgres/output/results.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/tracking/definition_run.hpp"
#include "postgres/tracking/run_as.hpp"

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

ColumnNames primary_key_of(Oid relation) {
  Statement statement{
      "SELECT attname::text FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid "
      "AND attnum = ANY (conkey) WHERE contype = 'p' AND conrelid = "};
  statement.sql += statement.add_value(OIDOID, relation);
  ColumnNames names;
  read_store(statement, [&](const Datum* values, const bool* /*nulls*/) {
    names.emplace_back(server([&] { return TextDatumGetCString(values[0]); }));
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

// Unless the option `key` is given, sets it to the table's primary key. Throws if there is none.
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

// Reads the store, as its owner. It runs none of a user's code.
void read_case_book(Datum cover, CaseBook& book) {
  // In the order of a finding's columns.
  Statement statement{
      "SELECT case_id, hop, difference, key, source, target, amount, currency, time, NULL, lap, "
      "lap_amount FROM hccc_store.case_rows WHERE cover = "};
  statement.sql += statement.add_value(UUIDOID, cover) + " ORDER BY case_id, hop";
  read_store(statement, [&](const Datum* values, const bool* nulls) {
    const auto words = [&](int i) -> std::string_view {
      return server([&] { return TextDatumGetCString(values[i]); });
    };
    const auto number = [&](int i) {
      return nulls[i] ? std::nullopt : std::optional(to_decimal(values[i], NUMERICOID));
    };
    book.add({.case_id = static_cast<CaseId>(DatumGetInt64(values[kCaseId])),
              .hop = DatumGetUInt32(values[kHop]),
              .lap = DatumGetUInt32(values[kLap]),
              .source = words(kSender),
              .target = words(kReceiver),
              .key = nulls[kKey] ? std::nullopt : std::optional(words(kKey)),
              .time = number(kTime),
              .amount = number(kAmount),
              .currency = words(kCurrency),
              .lap_amount = number(kLapAmount),
              .difference = static_cast<Digest>(DatumGetInt64(values[kDifference]))});
  });
}

// By vertex, whether the table lists it. It needs ids that can still be found.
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

// What one search for leads hands to the next, as the text that the store keeps: the kept chance
// and the periods, as 64-bit words in hexadecimal, each followed by a space. An empty text has
// neither.
std::string search_state_of(const CaseHistory& history) {
  std::string state;
  const auto put = [&](auto value) {
    state += fmt::format("{:x} ", std::bit_cast<std::uint64_t>(value));
  };
  const KeptChance& chance = history.chance;
  put(chance.rows);
  put(chance.later_rows);
  put(chance.sample.shuffles);
  put(chance.sample.sightings);
  put(std::int64_t{chance.sample.level});
  put(std::uint64_t{chance.sample.scores.size()});
  for (const double score : chance.sample.scores) put(score);
  for (const PeriodSum& period : history.periods) {
    put(period.end);
    put(period.sum);
  }
  return state;
}

void read_search_state(std::string_view state, CaseHistory& history) {
  const auto next = [&] {
    std::uint64_t word = 0;
    const char* end = std::from_chars(state.data(), state.data() + state.size(), word, 16).ptr;
    state.remove_prefix(std::min<std::size_t>(end - state.data() + 1, state.size()));
    return word;
  };
  KeptChance& chance = history.chance;
  chance.rows = next();
  chance.later_rows = next();
  chance.sample.shuffles = next();
  chance.sample.sightings = std::bit_cast<double>(next());
  chance.sample.level = static_cast<int>(next());
  for (std::uint64_t scores = next(); scores > 0 && !state.empty(); --scores)
    chance.sample.scores.push_back(std::bit_cast<double>(next()));
  while (!state.empty()) history.periods.push_back({next(), next()});
}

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
    const auto duration = [](double ms) { return Decimal(std::llround(ms * 1000), -3).text(); };
    Finding finding;
    finding[kReason] = text_datum(fmt::format(
        R"({{"search_state": "{}", "notes": {}, "detected": {}, "vertices": {}, "rows": {}, )"
        R"("rows_skipped": {}, "load_ms": {}, "search_ms": {}, "peak_bytes": {}}})",
        search_state_of(history_), run_.notes(), run_.detected(table_), input.ids->size(),
        input.ledger->size(), input.rows_skipped, duration(load_ms), duration(search_ms),
        call_->memory.peak_bytes()));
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
