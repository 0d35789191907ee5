#include "cli/page/report.hpp"

#include <set>
#include <unordered_set>

#include "base/names.hpp"
#include "cli/base/console.hpp"
#include "cli/base/spelling.hpp"
#include "cli/output/spreadsheet.hpp"
#include "cli/page/provenance.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "files/values/time_columns.hpp"

namespace hccc::cli {
namespace {

// Flags, unlike ids, have not been checked for stray bytes.
std::string text_or_null(const std::optional<std::string>& text) {
  if (!text) return "null";
  return json_string(is_valid_text(*text) ? *text : printable(*text));
}

std::string amount_json(const std::optional<Decimal>& amount) {
  return amount ? json_string(amount->text()) : "null";
}

// Each item is JSON.
std::string json_list(const std::vector<std::string>& items) {
  std::string json;
  for (const std::string& item : items) json.append(json.empty() ? "" : ",").append(item);
  return "[" + json + "]";
}

std::string json_object(std::initializer_list<std::pair<const char*, std::string>> members) {
  std::string json;
  for (const auto& [name, value] : members) {
    json.append(json.empty() ? "" : ",").append(in_quotes(name)).append(":").append(value);
  }
  return "{" + json + "}";
}

std::string base_name(std::string path) {
  if (path == "-") return "standard input";
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return path.substr(path.rfind('/') + 1);
}

class PageData {
 public:
  PageData(const CommandLine& args, const CaseFile& file, Output& output)
      : args_(args),
        file_(file),
        options_(file.rule.options),
        graph_(*file.edges->graph),
        output_(output),
        unit_(epoch_unit()) {}

  void write() {
    output_.write("{\"settings\":" + settings());
    write_member("read", reading());
    write_member("made", making());
    write_member("cover", cover());
    write_member("all", group(file_.all, 0));
    write_member("groupCount", std::to_string(file_.groups.size()));
    write_member("ringsAreExact", truth_text(file_.rings_are_exact));
    write_member("largestAreExact", truth_text(file_.largest_are_exact));
    write_member("hasMoreLeads", truth_text(file_.has_more_leads));
    write_member("cutCount", file_.cut_count ? std::to_string(*file_.cut_count) : "null");
    write_list("notices", notices_so_far(), [&](const Notice& notice) {
      // The quote may be from a row that is not on the page.
      return json_list({text_or_null(without_folder(notice.place)), text_or_null(notice.message),
                        text_or_null(notice.hint)});
    });
    write_list("profile", file_.profile, [](const ProfileStep& step) {
      return json_list({step.tolerance ? number_text(*step.tolerance) : "null",
                        std::to_string(step.real.vertices), std::to_string(step.real.ring_rows),
                        std::to_string(step.by_chance.vertices),
                        std::to_string(step.by_chance.ring_rows)});
    });
    write_list("groups", file_.page_groups, [&](VertexId i) { return group(file_.groups[i], i); });
    write_list("accounts", file_.page_accounts, [&](VertexId place) { return account(place); });
    write_list("rows", file_.rows,
               [&](const RowNumber& number) { return row(&number - file_.rows.data()); });
    write_rings();
    write_member("tracked", tracked());
    write_list("guarded", guarded_, [](const std::string& json) { return json; });
    output_.write("}");
  }

  void write_earlier(const EarlierMarks& earlier) {
    std::unordered_set<std::string> ids;
    for (const VertexId place : file_.page_accounts)
      ids.insert(graph_.text(file_.accounts[place].vertex));
    write_lines(earlier.lines(headings(), [&](const std::string& id) { return ids.contains(id); }));
  }

  // For the next report to compare with.
  void write_seen() {
    const Ledger& ledger = *file_.ledger;
    const std::string made = time_of_making();
    std::vector<MarkLine> lines;
    for (std::size_t i = 0; i < file_.leads.size(); ++i) {
      const std::string item = "Lead " + std::to_string(i + 1) + " of " + made;
      for (std::size_t lap = 0; lap < file_.leads[i].laps.size(); ++lap) {
        for (const RowNumber row : file_.leads[i].laps[lap].rows) {
          const RowValues values = ledger.values(row);
          lines.push_back(
              {{item, "open", "", "", std::to_string(lap + 1), graph_.text(ledger.edge(row).source),
                graph_.text(ledger.edge(row).target), values.time ? time_text(*values.time) : "",
                values.amount ? values.amount->text() : "",
                std::string(ledger.currency_name(values.currency))}});
        }
      }
    }
    write_lines(lines);
  }

 private:
  void write_member(const char* name, const std::string& json) {
    output_.write(",\n" + in_quotes(name) + ":" + json);
  }

  template <class Items, class ToJson>
  void write_array(const Items& items, ToJson to_json) {
    output_.write("[");
    const char* separator = "\n";
    for (const auto& item : items) output_.write(std::exchange(separator, ",\n") + to_json(item));
    output_.write("]");
  }

  template <class Items, class ToJson>
  void write_list(const char* name, const Items& items, ToJson to_json) {
    write_member(name, "");
    write_array(items, to_json);
  }

  void write_lines(const std::vector<MarkLine>& lines) {
    write_array(lines, [](const MarkLine& line) {
      std::vector<std::string> cells;
      std::ranges::transform(line.cells, std::back_inserter(cells), json_string);
      return json_list(cells);
    });
  }

  // These name rows by their places.
  void write_rings() {
    const auto ring = [&](const ListedRing& listed) {
      return json_list({amount_json(listed.amount), places(listed.rows)});
    };
    const auto rings = [&](VertexId place) {
      std::vector<std::string> items;
      std::ranges::transform(file_.groups[place].listed, std::back_inserter(items), ring);
      return json_list(items);
    };
    write_list("rings", file_.page_groups, rings);
    write_list("largest", file_.largest, ring);
    write_list("spareRings", file_.spare_rings, ring);
    write_list("leads", file_.leads, [&](const Lead& lead) {
      std::vector<std::string> laps;
      for (const Lap& lap : lead.laps) {
        laps.push_back(json_list({amount_json(lap.amount), places(lap.rows)}));
      }
      return json_list({number_text(lead.score), number_text(lead.by_chance),
                        amount_json(lead.amount),
                        json_string({lead.reason.data(), lead.reason.size()}),
                        std::to_string(lead.ring.rows.size()), json_list(laps),
                        std::to_string(file_.lead_row_counts[&lead - file_.leads.data()])});
    });
    write_member("cuts", places(file_.cuts));
    write_member("onlyOnLeads", places(file_.only_on_leads));
  }

  std::string places(std::span<const RowNumber> rows) const {
    std::vector<std::string> items;
    for (const RowNumber number : rows)
      items.push_back(std::to_string(file_.place_on_page(number).value()));
    return json_list(items);
  }

  std::string without_folder(const std::string& place) const {
    for (const std::string& path : args_.files) {
      if (path != "-" && place.starts_with(path))
        return place.substr(path.find_last_of('/', path.size() - 2) + 1);
    }
    return place;
  }

  // The cases are in the order of the leads.
  std::string tracked() const {
    if (!file_.edges->tracked) return "null";
    const TrackedCases& stored = *file_.edges->tracked;
    std::vector<std::string> cases;
    cases.reserve(stored.cases.size());
    for (const StoredCase& entry : stored.cases) {
      cases.push_back(json_list({entry.id, json_string(entry.state), text_or_null(entry.note),
                                 text_or_null(entry.decided_by), text_or_null(entry.decided_at),
                                 std::to_string(entry.changed_rows), json_string(entry.currency)}));
    }
    return json_object({{"name", text_or_null(stored.name)},
                        {"run", stored.last_run},
                        {"count", std::to_string(stored.count)},
                        {"openCount", std::to_string(stored.open_count)},
                        {"cases", json_list(cases)}});
  }

  std::string making() const {
    return json_object({{"time", json_string(time_of_making())},
                        {"version", json_string(HCCC_VERSION)},
                        {"command", text_or_null(command_again(args_))}});
  }

  // Text that the page may save as CSV.
  std::string cell(const std::optional<std::string>& text) {
    std::string json = text_or_null(text);
    if (text && spreadsheet_would_change(*text)) guarded_.insert(json);
    return json;
  }

  static long double count_of(const Decimal& time) {
    return std::strtold(time.text().c_str(), nullptr);
  }

  // The unit of times that are numbers, if all of them are dates in it.
  std::optional<TimeUnit> epoch_unit() const {
    const Period period = graph_.intake().period();
    if (graph_.shape().kinds.time != ValueKind::kNumber || period.empty()) return std::nullopt;
    std::optional<TimeUnit> unit = args_.file_options.time_unit;
    if (!unit) unit = detect_time_unit(count_of(period.first), count_of(period.last));
    const auto is_date = [&](const Decimal& time) {
      return moment_in_unit(count_of(time), *unit).has_value();
    };
    const auto has_date = [&](RowNumber row) {
      return file_.ledger->times().is_null(row) || is_date(file_.ledger->times()[row]);
    };
    const bool fits = unit && is_date(period.first) && is_date(period.last) &&
                      (unit != TimeUnit::kDigits || std::ranges::all_of(file_.rows, has_date));
    return fits ? unit : std::nullopt;
  }

  std::optional<Moment> moment_of(const Decimal& time) const {
    const GraphShape& shape = graph_.shape();
    if (shape.kinds.time == ValueKind::kNumber)
      return unit_ ? moment_in_unit(count_of(time), *unit_) : std::nullopt;
    const std::optional<Moment> moment = moment_in_unit(count_of(time), TimeUnit::kSeconds);
    if (!moment) return std::nullopt;
    return Moment{moment->micros, shape.kinds.time != ValueKind::kDate, shape.times_have_zones};
  }

  std::string time_text(const Decimal& time) const {
    std::string text = lower_case(time.text());
    if (const std::optional<Moment> moment = moment_of(time)) write_moment(*moment, text);
    return text;
  }

  std::string time_json(const std::optional<Decimal>& time) const {
    return time ? json_string(time_text(*time)) : "null";
  }

  std::string period_json(const Period& period) const {
    return period.empty() ? "null" : json_list({time_json(period.first), time_json(period.last)});
  }

  // Its own, where a flag gave a position.
  std::string column_name(const std::string& given) const {
    const ColumnNames& names = file_.edges->names;
    const auto position = static_cast<std::size_t>(plain_integer(given).value_or(0));
    const bool is_position =
        position > 0 && position <= names.size() && std::ranges::count(names, given) == 0;
    return is_position ? names[position - 1] : given;
  }

  static std::string heading(const std::vector<std::string>& names) {
    std::string text;
    for (const std::string& name : names) text.append(text.empty() ? "" : " + ").append(name);
    return text;
  }

  std::string heading_of(const char* option) const {
    std::vector<std::string> list;
    for (const std::string& given : options_.list(option)) list.push_back(column_name(given));
    return heading(list);
  }

  std::string heading_of(const std::vector<std::size_t>& positions) const {
    std::vector<std::string> list;
    list.reserve(positions.size());
    for (const std::size_t position : positions) list.push_back(file_.edges->names[position]);
    return heading(list);
  }

  // Of the source, the target, the time, the amount and the currency.
  std::array<std::string, 5> headings() const {
    const IdColumns& ids = file_.edges->ids;
    // The incoming rows of a statement have been turned round.
    const bool is_statement = options_.has("direction");
    return {is_statement ? "sender" : heading_of(ids.source),
            is_statement ? "receiver" : heading_of(ids.target), heading_of("time"),
            heading_of("amount"), file_.ledger->has_currencies() ? heading_of("currency") : ""};
  }

  std::string columns() {
    const auto json = [&](const std::string& text) { return text.empty() ? "null" : cell(text); };
    const auto [source, target, time, amount, currency] = headings();
    return json_object({{"source", cell(source)},
                        {"target", cell(target)},
                        {"time", json(time)},
                        {"amount", json(amount)},
                        {"currency", json(currency)},
                        {"per", json(heading_of("per"))},
                        {"key", json(heading_of("key"))},
                        {"shown", shown_columns()}});
  }

  // By number. Only those of the page's rows are named.
  std::string currencies() {
    const Ledger& ledger = *file_.ledger;
    if (!ledger.has_currencies())
      return json_list({text_or_null(graph_.intake().common_currency())});
    std::vector<std::string> names(ledger.currency_count(), "null");
    for (const RowNumber row : file_.rows) {
      const CurrencyId currency = ledger.currency(row);
      if (names[currency] == "null")
        names[currency] = cell(std::string(ledger.currency_name(currency)));
    }
    return json_list(names);
  }

  std::string shown_columns() {
    std::vector<std::string> list;
    list.reserve(args_.shown.size());
    for (const std::string& given : args_.shown) list.push_back(cell(column_name(given)));
    return json_list(list);
  }

  // Each condition as a column, a sign and a list, which may hold null.
  std::string conditions() {
    std::vector<std::string> items;
    for (const Condition& condition : options_.conditions()) {
      std::vector<std::string> values(condition.lists_null ? 1 : 0, "null");
      for (const std::string& value : condition.values) values.push_back(json_string(value));
      items.push_back(json_list({json_string(condition.column),
                                 json_string(sign_of(condition.comparison)), json_list(values)}));
    }
    return json_list(items);
  }

  static std::string lengths(const Analysis& rule) {
    return json_object({{"k", rule.k ? std::to_string(*rule.k) : "null"},
                        {"minLength", std::to_string(rule.min_length)}});
  }

  std::string settings() {
    const RowRule& rule = file_.ledger->rule();
    std::vector<std::string> shares;
    for (const std::string& share : options_.list("tolerance"))
      shares.push_back(json_string(share));
    const char* usual_rank = options_.has("amount") ? "amount" : "rows";
    const bool costs_in_file = args_.costs && !args_.files.empty();
    return json_object(
        {{"lengths", lengths(file_.rule)},
         {"leads", file_.lead_rule ? lengths(*file_.lead_rule) : "null"},
         {"hasRule", truth_text(args_.has_rule())},
         {"isTimed", truth_text(rule.timed)},
         {"rowsDecide", truth_text(rule.restricts())},
         {"strict", truth_text(options_.flag("strict_order"))},
         {"anyOrder", truth_text(options_.flag("any_order"))},
         {"window", text_or_null(options_.text("window"))},
         {"tolerance", json_list(shares)},
         {"where", conditions()},
         {"rankBy", json_string(options_.text("rank_by").value_or(usual_rank))},
         {"algorithm", text_or_null(lower_case(args_.analysis.algorithm))},
         {"costs", text_or_null(costs_in_file ? base_name(*args_.costs) : args_.costs)}});
  }

  std::string reading() {
    std::vector<std::string> sources;
    for (const std::string& path : args_.files) sources.push_back(text_or_null(base_name(path)));
    if (args_.table) sources.push_back(text_or_null(args_.table));
    return json_object(
        {{"sources", json_list(sources)},
         {"query", args_.query ? text_or_null(query_to_show(*args_.query)) : "null"},
         {"columns", columns()},
         {"currencies", currencies()},
         {"rows", std::to_string(graph_.intake().rows_taken())},
         {"skipped", std::to_string(file_.summary.rows_skipped)},
         {"accounts", std::to_string(file_.summary.vertices)},
         {"period", period_json(graph_.intake().period())},
         {"timeUnit",
          unit_ ? json_string(time_unit_names()[static_cast<std::size_t>(*unit_)]) : "null"},
         {"timeMeaning", unit_ ? json_string(describe_time_unit(*unit_)) : "null"}});
  }

  std::string cover() const {
    const CoverSummary& summary = file_.summary;
    return json_object({{"size", std::to_string(summary.cover_size)},
                        {"cost", number_text(summary.cover_cost)},
                        {"bound", number_text(summary.lower_bound)},
                        {"optimal", truth_text(summary.optimal)}});
  }

  // The page's case.js names the items of these three.
  std::string group(const RingGroup& entry, VertexId place) const {
    const RowTotals& totals = entry.totals;
    return json_list({std::to_string(entry.rings), std::to_string(totals.rows),
                      amount_json(totals.amount), period_json(totals.period),
                      std::to_string(entry.accounts), std::to_string(place)});
  }

  std::string account(VertexId place) {
    const RingVertex& entry = file_.accounts[place];
    return json_list({cell(graph_.text(entry.vertex)), std::to_string(entry.ring_group),
                      entry.in_cover ? "1" : "0", std::to_string(entry.ring_rows),
                      amount_json(entry.amount),
                      entry.tolerance ? number_text(*entry.tolerance) : "null",
                      std::to_string(entry.cycles), std::to_string(place)});
  }

  std::string row(std::size_t place) {
    const RowNumber number = file_.rows[place];
    const Ledger& ledger = *file_.ledger;
    const RowValues values = ledger.values(number);
    std::vector<std::string> items = {
        std::to_string(file_.place[ledger.edge(number).source]),
        std::to_string(file_.place[ledger.edge(number).target]),
        time_json(values.time),
        amount_json(values.amount),
        ledger.has_currencies() ? std::to_string(values.currency) : "null",
        ledger.has_groups() ? cell(graph_.group_text(ledger.group(number))) : "null",
        values.key ? cell(std::string(*values.key)) : "null"};
    const std::size_t shown = args_.shown.size();
    for (std::size_t i = 0; i < shown; ++i)
      items.push_back(cell(file_.shown_cells[place * shown + i]));
    while (items.back() == "null") items.pop_back();
    return json_list(items);
  }

  const CommandLine& args_;
  const CaseFile& file_;
  const Options& options_;
  const LocalGraph& graph_;
  Output& output_;
  std::optional<TimeUnit> unit_;
  // As JSON, the cells that need an apostrophe.
  std::set<std::string> guarded_;
};

}  // namespace

std::string write_page(const CommandLine& args, const CaseFile& file,
                       const std::optional<EarlierMarks>& earlier, Output& output) {
  std::string_view page = kReportPage;
  const auto write_up_to = [&](std::string_view place) {
    output.write(page.substr(0, page.find(place)));
    page.remove_prefix(page.find(place) + place.size());
  };
  PageData data(args, file, output);
  write_up_to("{{earlier}}");
  earlier ? data.write_earlier(*earlier) : output.write("null");
  write_up_to("{{seen}}");
  data.write_seen();
  write_up_to("{{data}}");
  data.write();
  output.write(page);
  const std::uint64_t left_out =
      file.all.totals.rows - (file.rows.size() - file.only_on_leads.size());
  return "wrote a report on " +
         (file.leads.empty()
              ? ""
              : counted(file.leads.size(), args.tracked_leads ? "case" : "lead") + " and ") +
         counted(file.all.accounts, "account") + " in " + counted(file.groups.size(), "group") +
         (args.output == "-" ? "" : " to " + args.output) +
         (left_out > 0 ? ", without " + counted(left_out, "ring row") + " that it has no room for"
                       : "");
}

}  // namespace hccc::cli
