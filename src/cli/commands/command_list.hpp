// The commands, with what their help says about them.
#pragma once

#include "cli/base/command_line.hpp"

namespace hccc::cli {

struct CommandHelp {
  Command command;
  Question question;
  const char* name;
  const char* purpose;
  const char* examples;
};

inline constexpr CommandHelp kCommands[] = {
    {Command::kLeads, kLeads, "leads", "Rank the rings that chance explains worst, with no rule",
     "  hccc leads transfers -d bank\n"
     "  hccc leads --file transfers.csv --max-cycles 20\n"},
    {Command::kCover, kCover, "cover",
     "List a small set of vertices that touches every short cycle",
     "  hccc cover transfers -k 5 -d bank\n"
     "  hccc cover --file edges.csv -k 5 --format csv\n"
     "  hccc cover --query 'SELECT * FROM transfers WHERE amount > 1000' --local\n"},
    {Command::kSummary, kSummary, "summary",
     "Show the sizes of the graph and the cover, and a lower bound",
     "  hccc summary transfers -k 5 --effort 10\n"},
    {Command::kExplain, kExplain, "explain",
     "Rank the cover, with a cycle that only each vertex covers",
     "  hccc explain transfers --time sent_at --amount amount --format json\n"},
    {Command::kCycles, kCycles, "cycles", "List the cycles",
     "  hccc cycles transfers --through broker\n"},
    {Command::kProfile, kProfile, "profile", "Show which rule finds more rings than chance would",
     "  hccc profile transfers --time sent_at --window '7 days' --amount amount\n"},
    {Command::kVertices, kVertices, "vertices", "Rank every vertex on a ring by money, rows or fit",
     "  hccc vertices transfers --amount amount --tolerance 0.05,0 --rank-by tolerance\n"},
    {Command::kRows, kRows, "rows", "List the rows that lie on rings, with all their columns",
     "  hccc rows --file sales.csv --min-length 2 --per token --format csv -o rings.csv\n"},
    {Command::kReport, kVertices, "report",
     "Write the leads, the largest rings and their rows as one HTML page",
     "  hccc report --file transfers.csv --show memo -o report.html\n"
     "  hccc report --tracked aml -d bank -o cases.html\n"
     "  hccc report transfers --time sent_at --window '7 days' --amount amount -o report.html\n"},
    {Command::kCloses, kCloses, "closes", "Show a shortest ring that one row closes, if any",
     "  hccc closes transfers --row sender=acct-102 --row receiver=shell-co\n"},
    {Command::kCheck, kCycles, "check", "Print a cycle and exit with 6 if there is one",
     "  hccc check --file parts.csv\n"
     "  hccc check --file imports.dot --baseline known.csv\n"},
    {Command::kEdgeCover, kEdgeCover, "edge-cover",
     "List a cheap set of edges that breaks every cycle",
     "  hccc edge-cover depends --weight strength\n"},
    {Command::kOrder, kOrder, "order",
     "List every vertex in an order with few or cheap edges against it",
     "  hccc order --file tasks.csv --split ,\n"},
    {Command::kLoad, kCover, "load", "Copy a file into a new table",
     "  hccc load transfers.csv.gz --table transfers -d postgresql:///bank\n"}};

}  // namespace hccc::cli
