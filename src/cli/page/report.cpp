#include "cli/page/report.hpp"

#include <set>

#include "cli/base/console.hpp"
#include "cli/base/spelling.hpp"
#include "cli/output/spreadsheet.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

// One value, written out. Whatever is unset is null.
struct Json {
  Json() = default;
  Json(bool truth) : text(truth_text(truth)) {}
  Json(std::integral auto number) : text(std::to_string(number)) {}
  Json(double number) : text(number_text(number)) {}
  // A string, since the script would round a number.
  Json(const Decimal& amount) : Json(amount.text()) {}
  // Flags, unlike ids, have not been checked for stray bytes.
  Json(std::string_view value)
      : text(is_valid_text(value) ? json_string(value) : json_string(printable(value))) {}
  Json(const std::string& value) : Json(std::string_view(value)) {}
  Json(const char* value) : Json(std::string_view(value)) {}
  template <class Value>
  Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

  static Json written(std::string text) {
    Json json;
    json.text = std::move(text);
    return json;
  }

  std::string text = "null";
};

template <class Items = std::initializer_list<Json>, class ToJson = std::identity>
Json json_list(const Items& items, const ToJson& to_json = {}) {
  return Json::written(
      "[" + joined(items, ",", [&](const auto& item) { return Json(to_json(item)).text; }) + "]");
}

Json json_object(std::initializer_list<std::pair<const char*, Json>> members) {
  const auto spell = [](const auto& member) {
    return in_quotes(member.first) + ":" + member.second.text;
  };
  return Json::written("{" + joined(members, ",", spell) + "}");
}

// One item a line, and never all in memory.
template <class Items, class ToJson>
void write_array(Output& output, const Items& items, const ToJson& to_json) {
  output.write("[");
  const char* separator = "\n";
  for (const auto& item : items) output.write(std::exchange(separator, ",\n") + to_json(item).text);
  output.write("]");
}

Json line_json(const MarkLine& line) {
  return Json::written("[" + joined(line.cells, ",", json_string) + "]");
}

std::string base_name(std::string path) {
  if (path == "-") return "standard input";
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return path.substr(path.rfind('/') + 1);
}

class PageData {
 public:
  PageData(const CommandLine& args, const CaseFile& file, const PageTexts& texts, Output& output)
      : args_(args),
        file_(file),
        options_(file.rule.options),
        graph_(*file.edges->graph),
        texts_(texts),
        output_(output) {}

  void write() {
    const CoverSummary& summary = file_.summary;
    output_.write("{\"settings\":" + settings().text);
    write_member("read", reading());
    write_member("made", json_object({{"time", time_of_making()},
                                      {"version", HCCC_VERSION},
                                      {"command", command_again(args_)}}));
    write_member("cover", json_object({{"size", summary.cover_size},
                                       {"cost", summary.cover_cost},
                                       {"bound", summary.lower_bound},
                                       {"optimal", summary.optimal}}));
    write_member("all", group(file_.all, 0));
    write_member("groupCount", file_.groups.size());
    write_member("ringsAreExact", file_.rings_are_exact);
    write_member("largestAreExact", file_.largest_are_exact);
    write_member("hasMoreLeads", file_.has_more_leads);
    write_member("cutCount", file_.cut_count);
    write_list("notices", notices_so_far(), [&](const Notice& notice) {
      // The quote may be from a row that is not on the page.
      return json_list({without_folder(notice.place), notice.message, notice.hint});
    });
    write_list("profile", file_.profile, [](const ProfileStep& step) {
      return json_list({step.tolerance, step.real.vertices, step.real.ring_rows,
                        step.by_chance.vertices, step.by_chance.ring_rows});
    });
    write_list("groups", file_.page_groups, [&](VertexId i) { return group(file_.groups[i], i); });
    write_list("accounts", file_.page_accounts, [&](VertexId place) { return account(place); });
    write_list("rows", file_.rows,
               [&](const RowNumber& number) { return row(&number - file_.rows.data()); });
    write_rings();
    write_member("tracked", file_.edges->tracked ? tracked(*file_.edges->tracked) : Json());
    write_list("guarded", guarded_, Json::written);
    output_.write("}");
  }

 private:
  void write_member(const char* name, const Json& json) {
    output_.write(",\n" + in_quotes(name) + ":" + json.text);
  }

  template <class Items, class ToJson>
  void write_list(const char* name, const Items& items, const ToJson& to_json) {
    write_member(name, Json::written(""));
    write_array(output_, items, to_json);
  }

  // These name rows by their places.
  void write_rings() {
    const auto places = [&](std::span<const RowNumber> rows) {
      return json_list(rows, [&](RowNumber number) { return file_.place_on_page(number).value(); });
    };
    const auto ring = [&](const auto& ring_or_lap) {
      return json_list({ring_or_lap.amount, places(ring_or_lap.rows)});
    };
    write_list("rings", file_.page_groups,
               [&](VertexId place) { return json_list(file_.groups[place].listed, ring); });
    write_list("largest", file_.largest, ring);
    write_list("spareRings", file_.spare_rings, ring);
    write_list("leads", file_.leads, [&](const Lead& lead) {
      return json_list({lead.score, lead.by_chance, lead.amount,
                        std::string(lead.reason.begin(), lead.reason.end()), lead.ring.rows.size(),
                        json_list(lead.laps, ring),
                        file_.lead_row_counts[&lead - file_.leads.data()]});
    });
    write_member("cuts", places(file_.cuts));
    write_member("onlyOnLeads", places(file_.only_on_leads));
  }

  std::string without_folder(const std::string& place) const {
    for (const std::string& path : args_.files) {
      if (path != "-" && place.starts_with(path))
        return place.substr(path.find_last_of('/', path.size() - 2) + 1);
    }
    return place;
  }

  // The cases are in the order of the leads.
  static Json tracked(const TrackedCases& stored) {
    const Json cases = json_list(stored.cases, [](const StoredCase& entry) {
      return json_list({Json::written(entry.id), entry.state, entry.note, entry.decided_by,
                        entry.decided_at, entry.changed_rows, entry.currency});
    });
    return json_object({{"name", stored.name},
                        {"run", Json::written(stored.last_run)},
                        {"count", stored.count},
                        {"openCount", stored.open_count},
                        {"cases", cases}});
  }

  // Text that the page may save as CSV.
  Json cell(const std::optional<std::string>& text) {
    Json json = text;
    if (text && spreadsheet_would_change(*text)) guarded_.insert(json.text);
    return json;
  }

  Json period_json(const Period& period) const {
    return period.empty() ? Json()
                          : json_list({texts_.time(period.first), texts_.time(period.last)});
  }

  Json columns() {
    const auto json = [&](const std::string& text) { return text.empty() ? Json() : cell(text); };
    const auto own_name = [&](const std::string& given) { return cell(texts_.column_name(given)); };
    const auto [source, target, time, amount, currency] = texts_.headings();
    return json_object({{"source", cell(source)},
                        {"target", cell(target)},
                        {"time", json(time)},
                        {"amount", json(amount)},
                        {"currency", json(currency)},
                        {"per", json(texts_.heading_of("per"))},
                        {"key", json(texts_.heading_of("key"))},
                        {"shown", json_list(args_.shown, own_name)}});
  }

  // By number. Only those of the page's rows are named.
  Json currencies() {
    const Ledger& ledger = *file_.ledger;
    if (!ledger.has_currencies()) return json_list({graph_.intake().common_currency()});
    std::vector<Json> names(ledger.currency_count());
    for (const RowNumber row : file_.rows) {
      const CurrencyId currency = ledger.currency(row);
      if (names[currency].text == "null")
        names[currency] = cell(std::string(ledger.currency_name(currency)));
    }
    return json_list(names);
  }

  // A column, a sign and a list, which may hold null.
  static Json condition_json(const Condition& condition) {
    std::vector<Json> values(condition.lists_null ? 1 : 0);
    values.insert(values.end(), condition.values.begin(), condition.values.end());
    return json_list({condition.column, sign_of(condition.comparison), json_list(values)});
  }

  static Json lengths(const Analysis& rule) {
    return json_object({{"k", rule.k}, {"minLength", rule.min_length}});
  }

  Json settings() const {
    const RowRule& rule = file_.ledger->rule();
    const char* usual_rank = options_.has("amount") ? "amount" : "rows";
    const bool costs_in_file = args_.costs && !args_.files.empty();
    return json_object({{"lengths", lengths(file_.rule)},
                        {"leads", file_.lead_rule ? lengths(*file_.lead_rule) : Json()},
                        {"hasRule", args_.has_rule()},
                        {"isTimed", rule.timed},
                        {"rowsDecide", rule.restricts()},
                        {"strict", options_.flag("strict_order")},
                        {"anyOrder", options_.flag("any_order")},
                        {"window", options_.text("window")},
                        {"tolerance", json_list(options_.list("tolerance"))},
                        {"where", json_list(options_.conditions(), condition_json)},
                        {"rankBy", options_.text("rank_by").value_or(usual_rank)},
                        {"algorithm", lower_case(args_.analysis.algorithm)},
                        {"costs", costs_in_file ? base_name(*args_.costs) : args_.costs}});
  }

  Json reading() {
    const std::optional<TimeUnit> unit = texts_.unit();
    return json_object(
        {{"sources", args_.table ? json_list({args_.table}) : json_list(args_.files, base_name)},
         {"query", args_.query ? query_to_show(*args_.query) : Json()},
         {"columns", columns()},
         {"currencies", currencies()},
         {"rows", graph_.intake().rows_taken()},
         {"skipped", file_.summary.rows_skipped},
         {"accounts", file_.summary.vertices},
         {"period", period_json(graph_.intake().period())},
         {"timeUnit", unit ? time_unit_names()[static_cast<std::size_t>(*unit)] : Json()},
         {"timeMeaning", unit ? describe_time_unit(*unit) : Json()}});
  }

  // The page's case.js names the items of these three.
  Json group(const RingGroup& entry, VertexId place) const {
    const RowTotals& totals = entry.totals;
    return json_list({entry.rings, totals.rows, totals.amount, period_json(totals.period),
                      entry.accounts, place});
  }

  Json account(VertexId place) {
    const RingVertex& entry = file_.accounts[place];
    return json_list({cell(graph_.text(entry.vertex)), entry.ring_group, entry.in_cover ? 1 : 0,
                      entry.ring_rows, entry.amount, entry.tolerance, entry.cycles, place});
  }

  Json row(std::size_t place) {
    const RowNumber number = file_.rows[place];
    const Ledger& ledger = *file_.ledger;
    const RowValues values = ledger.values(number);
    std::vector<Json> items = {
        file_.source_place(number),
        file_.target_place(number),
        values.time ? texts_.time(*values.time) : Json(),
        values.amount,
        ledger.has_currencies() ? values.currency : Json(),
        ledger.has_groups() ? cell(graph_.group_text(ledger.group(number))) : Json(),
        values.key ? cell(std::string(*values.key)) : Json()};
    const std::size_t shown = args_.shown.size();
    for (std::size_t i = 0; i < shown; ++i)
      items.push_back(cell(file_.shown_cells[place * shown + i]));
    while (items.back().text == "null") items.pop_back();
    return json_list(items);
  }

  const CommandLine& args_;
  const CaseFile& file_;
  const Options& options_;
  const LocalGraph& graph_;
  const PageTexts& texts_;
  Output& output_;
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
  const PageTexts texts(args, file);
  write_up_to("{{earlier}}");
  earlier ? write_array(output, earlier->lines(file, texts), line_json) : output.write("null");
  write_up_to("{{seen}}");
  write_array(output, seen_lines(file, texts), line_json);
  write_up_to("{{data}}");
  PageData(args, file, texts, output).write();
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
