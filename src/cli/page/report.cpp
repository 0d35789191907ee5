#include "cli/page/report.hpp"

#include "base/names.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

constexpr std::string_view kDataPlace = "{{data}}";

std::string text_or_null(const std::optional<std::string>& text) {
  return text ? json_string(*text) : "null";
}

// Flags, unlike ids, have not been checked for stray bytes.
std::string setting(const char* name, std::optional<std::string> value) {
  if (value && !is_valid_text(*value)) value = printable(*value);
  return "," + in_quotes(name) + ":" + text_or_null(value);
}

// A page gets passed around, and should not tell where its author keeps files.
std::optional<std::string> base_name(const std::optional<std::string>& path) {
  if (path == "-") return "standard input";
  return path ? std::optional(path->substr(path->rfind('/') + 1)) : std::nullopt;
}

std::string settings_json(const Job& job) {
  return "{\"k\":" + (job.inquiry.k ? std::to_string(*job.inquiry.k) : "null") +
         ",\"minLength\":" + std::to_string(job.inquiry.min_length) +
         ",\"strict\":" + (job.options().flag("strict_order") ? "true" : "false") +
         setting("name", !job.files.empty() ? base_name(job.files[0]) : job.table) +
         setting("query", job.query) +
         setting("costs", !job.files.empty() ? base_name(job.costs) : job.costs) +
         setting("algorithm", lower_case(job.inquiry.algorithm)) +
         setting("time", job.options().text("time")) +
         setting("window", job.options().text("window")) +
         setting("amount", job.options().text("amount")) +
         setting("tolerance", job.options().text("tolerance")) +
         setting("key", job.options().text("key")) + "}";
}

std::string summary_json(const Summary& summary) {
  return "{\"vertices\":" + std::to_string(summary.vertices) +
         ",\"edges\":" + std::to_string(summary.edges) +
         ",\"skipped\":" + std::to_string(summary.rows_skipped) +
         ",\"cost\":" + number_text(summary.cover_cost) +
         ",\"bound\":" + number_text(summary.lower_bound) +
         ",\"optimal\":" + (summary.optimal ? "true" : "false") + "}";
}

// [id, cycles, exact, [[source, time, amount, key], ...]], in which a hop ends where its values do.
std::string account_json(const Finding& finding) {
  std::string json = "[" + json_string(finding.vertex) + "," + std::to_string(finding.cycles) +
                     (finding.cycles_exact ? ",1,[" : ",0,[");
  for (const Hop& hop : finding.hops) {
    json.append(json.back() == '[' ? "[" : ",[").append(json_string(hop.source));
    if (hop.time || hop.key) json += "," + text_or_null(hop.time) + "," + text_or_null(hop.amount);
    if (hop.key) json += "," + json_string(*hop.key);
    json += ']';
  }
  return json + "]]";
}

}  // namespace

Report::Report(const Job& job, Output& output) : job_(&job), output_(&output) {
  const std::string_view page = kReportPage;
  output.write(page.substr(0, page.find(kDataPlace)));
  output.write("{\"accounts\":[");
}

Receiver Report::receiver() {
  Receiver receiver;
  receiver.summary = [this](const Summary& summary) { summary_ = summary; };
  receiver.finding = [this](const Finding& finding) {
    output_->write(accounts_++ > 0 ? ",\n" : "\n");
    output_->write(account_json(finding));
  };
  return receiver;
}

std::string Report::finish() {
  output_->write("],\n\"summary\":" + summary_json(summary_) +
                 ",\n\"settings\":" + settings_json(*job_) + "}");
  const std::string_view page = kReportPage;
  output_->write(page.substr(page.find(kDataPlace) + kDataPlace.size()));
  return "wrote a report on " + counted(accounts_, "account") +
         (job_->output == "-" ? "" : " to " + job_->output);
}

}  // namespace hccc::cli
