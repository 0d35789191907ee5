#include "cli/output/printer.hpp"

#include <cmath>

#include "base/names.hpp"
#include "cli/base/spelling.hpp"
#include "cli/output/table_writer.hpp"

namespace hccc::cli {
namespace {

using enum OutputColumn::Kind;
using PrintedColumns = std::vector<OutputColumn>;

OutputRow summary_row(const Summary& s) {
  const auto duration = [](double ms) { return number_text(std::round(ms * 1000) / 1000); };
  return {std::to_string(s.vertices),   std::to_string(s.edges),     std::to_string(s.rows_skipped),
          std::to_string(s.cover_size), number_text(s.cover_cost),   number_text(s.lower_bound),
          truth_text(s.optimal),        duration(s.load_ms),         duration(s.solve_ms),
          duration(s.bound_ms),         std::to_string(s.peak_bytes)};
}

// "a -> b -> a", with each hop's values inside its arrow.
std::string ring_text(const std::vector<HopText>& hops) {
  std::string text;
  for (const HopText& hop : hops) {
    const std::string values = hop.values_text();
    text.append(hop.source).append(values.empty() ? " -> " : " -[" + values + "]-> ");
  }
  return hops.empty() ? text : text + hops[0].source;
}

PrintedColumns plain_columns(std::initializer_list<const char*> names) {
  PrintedColumns columns;
  for (const char* name : names) columns.push_back({name, kPlain});
  return columns;
}

PrintedColumns with_ring(PrintedColumns columns, const char* name, bool is_json) {
  columns.push_back({name, is_json ? kPlain : kText});
  if (is_json) columns.push_back({"hops", kPlain});
  return columns;
}

// Those of the SQL function.
PrintedColumns columns_of(Question question, bool is_json) {
  switch (question) {
    case kCover:
      return {{"vertex", kText}};
    case kEdgeCover:
      return {{"source", kText}, {"target", kText}};
    case kOrder:
      return {{"rank", kPlain}, {"vertex", kText}, {"level", kPlain}, {"tangle", kPlain}};
    case kExplain:
      return with_ring(
          {{"rank", kPlain}, {"vertex", kText}, {"cycles", kPlain}, {"cycles_exact", kPlain}},
          "witness", is_json);
    case kVertices:
      return {{"rank", kPlain},     {"vertex", kText},     {"ring_group", kPlain},
              {"in_cover", kPlain}, {"ring_rows", kPlain}, {"amount", kAmount},
              {"tolerance", kPlain}};
    case kLeads:
      // A ring is wide, so it comes last where a person reads it.
      return with_ring({{"rank", kPlain},
                        {"score", kPlain},
                        {"by_chance", kPlain},
                        {"length", kPlain},
                        {"amount", kAmount},
                        {"reason", kText}},
                       "cycle", is_json);
    case kProfile:
      return plain_columns(
          {"tolerance", "vertices", "ring_rows", "vertices_by_chance", "ring_rows_by_chance"});
    case kSummary:
      return plain_columns({"vertices", "edges", "rows_skipped", "cover_size", "cover_cost",
                            "lower_bound", "optimal", "load_ms", "solve_ms", "bound_ms",
                            "peak_bytes"});
    default:
      return with_ring({{"length", kPlain}}, "cycle", is_json);
  }
}

// Columns that name something are text, whatever they look like.
PrintedColumns own_columns(const Options& options, const ColumnNames& names, const IdColumns& ids,
                           std::span<const ValueKind> kinds) {
  PrintedColumns columns;
  for (const std::string& name : names) {
    const auto is_named_by = [&](const char* option) {
      return std::ranges::any_of(options.list(option), [&](const std::string& given) {
        return lower_case(given) == lower_case(name) || given == std::to_string(columns.size() + 1);
      });
    };
    const ValueKind kind = kinds.empty() ? ValueKind::kOther : kinds[columns.size()];
    const bool is_text = kind == ValueKind::kOther || is_named_by("key") || is_named_by("per");
    const auto number = is_named_by("amount") ? kAmount : kOwnNumber;
    columns.push_back({name, is_text ? kText : kind == ValueKind::kNumber ? number : kOwnTime});
  }
  for (const std::size_t column : ids.source) columns[column].kind = kText;
  for (const std::size_t column : ids.target) columns[column].kind = kText;
  return columns;
}

// The first `length` hops make the cycle.
void add_json_ring(const CommandLine& args, std::span<const LapHop> hops, std::size_t length,
                   OutputRow& row) {
  std::string ids = "[";
  std::string objects = "[";
  const auto add_value = [&](const char* name, bool named,
                             const std::optional<std::string>& value) {
    if (named) objects += ", " + in_quotes(name) + ": " + (value ? json_string(*value) : "null");
  };
  // Leads have times and amounts that no option names.
  const auto is_shown = [&](const char* name, std::optional<std::string> HopText::*field) {
    return args.options().has(name) || std::ranges::any_of(hops, [&](const LapHop& one) {
             return (one.hop.*field).has_value();
           });
  };
  const bool shows_times = is_shown("time", &HopText::time);
  const bool shows_amounts = is_shown("amount", &HopText::amount);
  const bool shows_currencies =
      std::ranges::any_of(hops, [](const LapHop& one) { return one.currency.has_value(); });
  for (std::size_t i = 0; i < hops.size(); ++i) {
    const HopText& hop = hops[i].hop;
    const std::string source = json_string(hop.source);
    if (i < length) ids.append(i > 0 ? ", " : "").append(source);
    objects.append(i > 0 ? ", " : "").append("{\"source\": ").append(source);
    add_value("target", true, hops[i].target);
    add_value("key", args.options().has("key"), hop.key);
    add_value("time", shows_times, hop.time);
    add_value("amount", shows_amounts, hop.amount);
    add_value("currency", shows_currencies, hops[i].currency);
    if (args.command == Command::kLeads) objects += ", \"lap\": " + std::to_string(hops[i].lap);
    objects += '}';
  }
  row.emplace_back(ids + ']');
  row.emplace_back(args.analysis.shows_hops() ? objects + ']' : "null");
}

}  // namespace

std::uint64_t print_table(const CommandLine& args, Output& output, const Producer& produce) {
  const Format format = args.format.value_or(Format::kTable);
  const bool is_json = format == Format::kJson;
  TableWriter writer(format, args.raw, output);
  if (args.command != Command::kRows) writer.begin(columns_of(args.analysis.question, is_json));
  Receiver receiver;
  receiver.columns = [&](const ColumnNames& names, const IdColumns& ids,
                         std::span<const ValueKind> kinds) {
    writer.begin(
        own_columns(args.options(), names, ids, format == Format::kXlsx ? kinds : kinds.first(0)));
  };
  receiver.row = [&](Values values) {
    OutputRow row(values.size());
    std::ranges::transform(values, row.begin(), text_of);
    writer.write(std::move(row));
  };
  receiver.summary = [&](const Summary& summary) { writer.write(summary_row(summary)); };
  receiver.finding = [&](const Finding& finding) {
    OutputRow row = {std::to_string(finding.hops.size())};
    if (args.command == Command::kExplain) {
      row = {std::to_string(finding.rank), finding.vertex, std::to_string(finding.cycles),
             truth_text(finding.cycles_exact)};
    }
    if (is_json) {
      add_json_ring(args, as_lap(finding.hops), finding.hops.size(), row);
    } else {
      row.emplace_back(ring_text(finding.hops));
    }
    writer.write(std::move(row));
  };
  receiver.lead = [&](const RankedLead& lead) {
    const std::string score = number_text(std::round(lead.score * 100) / 100 + 0.0);
    OutputRow row = {std::to_string(lead.rank),   score,       number_text(lead.by_chance),
                     std::to_string(lead.length), lead.amount, lead.reason};
    if (is_json) {
      add_json_ring(args, lead.hops, lead.length, row);
    } else {
      std::vector<HopText> ring(lead.length);
      std::ranges::transform(std::span(lead.hops).first(lead.length), ring.begin(),
                             &LapHop::with_unit);
      row.emplace_back(ring_text(ring));
    }
    writer.write(std::move(row));
  };
  produce(receiver);
  // A check that passes is silent, unless a program reads its output.
  if (args.command != Command::kCheck || format != Format::kTable || writer.row_count() > 0)
    writer.finish();
  return writer.row_count();
}

}  // namespace hccc::cli
