#include <map>

#include "cli/server/server_work.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

constexpr int kMostPageCases = 1000;

class CaseReader {
 public:
  CaseReader(Database& database, const CommandLine& args, std::string schema)
      : database_(database), args_(args), schema_(std::move(schema)) {
    tracked_->name = args.tracked_leads.value();
    choose_owner();
  }

  LocalEdges read(Context& context) {
    context.begin_phase("reading cases", 0);
    const std::string listed = fmt::format(
        "SELECT * FROM {} ORDER BY state = 'cleared', state <> 'open', score DESC, case_id LIMIT "
        "{}",
        view("hccc_cases"), kMostPageCases);
    const std::vector<std::string> counts = database_.rows(
        "SELECT count(*), count(*) FILTER (WHERE state = 'open') FROM " + view("hccc_cases"))[0];
    tracked_->count = std::stoull(counts[0]);
    tracked_->open_count = std::stoull(counts[1]);
    database_.stream(
        "SELECT case_id, state, note, decided_by, to_char(decided_at AT TIME ZONE 'UTC', "
        "'YYYY-MM-DD\"T\"HH24:MI:SS.MS\"Z\"'), score, by_chance, amount, reason, currency FROM (" +
            listed + ") listed",
        [&](Values row) { add_case(row); });

    const std::string rows =
        view("hccc_case_rows") + " AND case_id IN (SELECT case_id FROM (" + listed + ") listed)";
    LocalEdges edges = without_rows(rows, context);
    Meter meter(context);
    database_.stream(
        "SELECT case_id, lap, status, key, source, target, amount, coalesce(currency, ''), "
        "coalesce(at_number, extract(epoch FROM at)) FROM " +
            rows + " ORDER BY case_id, lap, hop",
        [&](Values row) {
          add_row(row, *edges.graph);
          meter.add(16);
        });
    database_.commit();
    edges.tracked = tracked_;
    return edges;
  }

 private:
  std::string view(const char* name) const { return schema_ + "." + name + condition_; }

  void choose_owner() {
    const std::string name = shown(tracked_->name);
    condition_ =
        where_tracked(database_, schema_, tracked_->name, args_.leads_owner,
                      {"42704", "no leads that you may read are tracked as " + name,
                       "Track them with hccc_track_leads, or have their owner share them."},
                      {sqlstate::kInvalidParameter, "several roles track " + name,
                       "Name the role whose cases you mean in --tracked-owner."});
    tracked_->last_run = database_.value("SELECT max(run) FROM " + view("hccc_runs"));
    // The cover of tracked leads is empty while they have no case.
    if (database_.value("SELECT EXISTS (SELECT FROM " + view("hccc_current") +
                        ") AND NOT EXISTS (SELECT FROM " + view("hccc_cases") + ")") == "t") {
      throw Error(sqlstate::kWrongObjectType, name + " tracks a cover, which has no cases",
                  "Name tracked leads, or report on the cover's table.");
    }
  }

  void add_case(Values row) {
    place_of_case_.emplace(row[0], tracked_->cases.size());
    StoredCase& stored = tracked_->cases.emplace_back();
    stored.id = row[0];
    stored.state = row[1];
    stored.note = text_of(row[2]);
    stored.decided_by = text_of(row[3]);
    stored.decided_at = text_of(row[4]);
    stored.lead.score = std::strtod(std::string(row[5]).c_str(), nullptr);
    stored.lead.by_chance = std::strtod(std::string(row[6]).c_str(), nullptr);
    stored.lead.amount = number_of(row[7]);
    stored.lead.reason.assign(row[8].begin(), row[8].end());
    stored.currency = text_of(row[9]).value_or("");
  }

  static std::optional<Decimal> number_of(std::string_view value) {
    return is_missing(value) ? std::nullopt : Decimal::parse(value);
  }

  // Each case is a value of `per`, so no ring mixes the rows of two.
  LocalEdges without_rows(const std::string& rows, Context& context) const {
    const std::vector<std::string> filled = database_.rows(
        "SELECT count(at) > 0, count(at_number) > 0, count(currency) > 0 FROM " + rows)[0];
    const bool has_numbers = filled[1] == "t";
    Analysis analysis = args_.analysis;
    analysis.k.reset();
    analysis.options.set("per", {"case"});
    analysis.options.set("key", {"key"});
    analysis.options.set("amount", {"amount"});
    if (filled[0] == "t" || has_numbers) analysis.options.set("time", {"at"});
    if (filled[2] == "t") analysis.options.set("currency", {"currency"});
    GraphShape shape;
    shape.kinds.time = has_numbers ? ValueKind::kNumber : ValueKind::kTimestamp;
    shape.kinds.amount = ValueKind::kNumber;
    shape.times_have_zones = !has_numbers;
    shape.per.emplace_back();
    return {std::make_unique<LocalGraph>(std::move(analysis), std::move(shape), context),
            {"source", "target"},
            {{0}, {1}}};
  }

  // The graph skips none, so the rows keep their numbers.
  void add_row(Values row, LocalGraph& graph) {
    enum { kCase, kLap, kStatus, kKey, kSource, kTarget, kAmount, kCurrency, kTime };
    StoredCase& stored = tracked_->cases[place_of_case_.at(std::string(row[kCase]))];
    if (stored.lead.laps.empty() || row[kLap] != last_lap_) stored.lead.laps.emplace_back();
    last_lap_ = row[kLap];
    stored.lead.laps.back().rows.push_back(row_count_++);
    if (row[kStatus] != "as found") ++stored.changed_rows;
    RowValues values{number_of(row[kTime]), number_of(row[kAmount]), std::nullopt};
    if (!is_missing(row[kKey])) values.key = row[kKey];
    BookedValues booked;
    booked.texts = row.subspan(kCurrency, graph.intake().payment_columns().texts.size());
    graph.add_row(row[kSource], row[kTarget], values, booked, row.subspan(kCase, 1));
  }

  Database& database_;
  const CommandLine& args_;
  std::string schema_;
  std::string condition_;
  std::shared_ptr<TrackedCases> tracked_ = std::make_shared<TrackedCases>();
  std::map<std::string, std::size_t> place_of_case_;
  std::string last_lap_;
  RowNumber row_count_ = 0;
};

}  // namespace

LocalEdges read_case_edges(Database& database, const CommandLine& args, const std::string& schema,
                           Context& context) {
  return CaseReader(database, args, schema).read(context);
}

}  // namespace hccc::cli
