#include "cli/commands/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "base/error.hpp"
#include "base/names.hpp"
#include "cli/file/numbers.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

using Text = const std::string&;

struct CommandHelp {
  Command command;
  const char* name;
  const char* purpose;
  const char* examples;
};

constexpr CommandHelp kCommands[] = {
    {Command::kCover, "cover", "List a small set of vertices that touches every short cycle",
     "  hccc cover transfers -k 5 -d bank\n"
     "  hccc cover --file edges.csv -k 5 --format csv\n"
     "  hccc cover --query 'SELECT * FROM transfers WHERE amount > 1000' --local\n"},
    {Command::kSummary, "summary", "Show the sizes of the graph and the cover, and a lower bound",
     "  hccc summary transfers -k 5 --effort 10\n"},
    {Command::kExplain, "explain", "Rank the cover, with a cycle that only each vertex covers",
     "  hccc explain transfers --time sent_at --amount amount --format json\n"},
    {Command::kCycles, "cycles", "List the cycles", "  hccc cycles transfers --through broker\n"},
    {Command::kReport, "report", "Write the ranked cover and its rings as one HTML page",
     "  hccc report transfers --time sent_at --window '7 days' --amount amount -o report.html\n"},
    {Command::kLoad, "load", "Copy a file into a new table",
     "  hccc load transfers.csv.gz --table transfers -d postgresql:///bank\n"}};

constexpr const char* kExitCodes =
    "\nExit codes: 0 success, 1 other failure, 2 wrong command line, 3 bad input,\n"
    "4 no connection, 5 out of memory or over a limit, 130 interrupted.";

Error misuse(Text message, Text hint) {
  return {sqlstate::kInvalidParameter, message, hint};
}

// Thrown by a flag's reader, and completed with the flag's name.
struct Expected {
  std::string what;
};

std::int64_t whole_number(Text text, std::int64_t least, std::int64_t most = INT32_MAX) {
  const std::optional<std::int64_t> value = plain_integer(text);
  if (value && *value >= least && *value <= most) return *value;
  throw Expected{"a whole number from " + std::to_string(least) + " to " + std::to_string(most)};
}

std::size_t one_of(Text text, std::initializer_list<std::string_view> choices) {
  const auto* found = std::find(choices.begin(), choices.end(), lower_case(text));
  if (found == choices.end()) throw Expected{"one of " + joined(choices)};
  return found - choices.begin();
}

std::size_t memory_size(Text text) {
  std::string_view unit = text;
  const std::optional<std::int64_t> count = plain_integer(take_while(unit, is_digit));
  int shift = 0;
  for (const char* name : {"kb", "mb", "gb", "tb"}) {
    shift += 10;
    if (count > 0 && *count < INT64_MAX >> shift && lower_case(trimmed(unit)) == name) {
      return static_cast<std::size_t>(*count) << shift;
    }
  }
  throw Expected{"a size such as 512MB or 8GB"};
}

double duration_seconds(Text text) {
  std::optional<std::int64_t> micros = read_duration(text);
  if (!micros) micros = read_duration(text + "s");
  if (!micros) throw Expected{"a duration such as 30s or '5 minutes'"};
  return static_cast<double>(*micros) / kMicrosPerSecond;
}

char delimiter_of(Text text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() == 1 && (text[0] & 0x80) == 0 && text.find_first_of("\"\r\n") != 0)
    return text[0];
  throw Expected{"one ASCII character, tab or space"};
}

// Adds flags under one heading of a command's help.
class Flags {
 public:
  Flags(CLI::App& command, std::string heading)
      : command_(&command), heading_(std::move(heading)) {}

  CLI::Option* value(Text names, Text kind, Text help, const std::function<void(Text)>& read) {
    const auto read_all = [names, read](const CLI::results_t& texts) {
      for (Text text : texts) {
        try {
          read(text);
        } catch (const Expected& expected) {
          throw misuse(names.substr(names.rfind(',') + 1) + " cannot be " + shown(text),
                       "Give " + expected.what + ".");
        }
      }
      return true;
    };
    return command_->add_option(names, read_all, help)->type_name(kind)->group(heading_);
  }
  template <class Target>
  CLI::Option* text(Text names, Text kind, Text help, Target& target) {
    return value(names, kind, help, [&target](Text given) { target = given; });
  }
  void repeatable(Text names, Text kind, Text help, std::vector<std::string>& target) {
    value(names, kind, help, [&target](Text given) { target.push_back(given); })->take_all();
  }
  template <class Target>
  CLI::Option* toggle(Text names, Text help, Target& target, bool setting = true) {
    const auto set = [&target, setting] { target = setting; };
    return command_->add_flag_callback(names, set, help)->group(heading_);
  }

 private:
  CLI::App* command_;
  std::string heading_;
};

void add_edge_flags(CLI::App& command, Job& job, bool loads) {
  Flags flags(command, "Edges");
  if (loads) {
    flags.text("FILE", "", "The file, or - for standard input", job.file)->required();
    flags.text("-t,--table", "NAME", "The table to create", job.table)->required();
    flags.toggle("--replace", "Drop a table of that name first", job.replace);
    flags.text("--time", "COLUMN", "Must hold dates, times or numbers", job.rows.time);
    flags.text("--amount", "COLUMN", "Must hold numbers", job.rows.amount);
  } else {
    flags.text("TABLE", "", "A table or view, spelt as in SQL", job.table);
    flags.text("--query", "SQL", "One SELECT, in place of TABLE", job.query);
    flags.text("-f,--file", "FILE", "A file, or - for standard input. Needs no server", job.file);
  }
  flags.text("--source", "COLUMN", "Where each edge starts (detected)", job.source);
  flags.text("--target", "COLUMN", "Where each edge ends (detected)", job.target);
}

void add_cycle_flags(CLI::App& command, Job& job, bool lists) {
  Flags flags(command, "Cycles");
  flags.value("-k", "HOPS", "Longest cycle, or none for no limit (5)", [&](Text text) {
    const bool unlimited = lower_case(text) == "none" || lower_case(text) == "null";
    job.k = unlimited ? std::nullopt : std::optional(whole_number(text, 1));
  });
  flags.value("--min-length", "HOPS", "Shortest cycle: 1, 2 or 3 (3)",
              [&](Text text) { job.min_length = whole_number(text, 1, 3); });
  flags.text("--time", "COLUMN", "Count only cycles whose hops are in time order", job.rows.time);
  flags.text("--window", "SPAN", "Longest time from first hop to last", job.rows.window);
  flags.toggle("--strict-order", "Forbid hops at the same time", job.rows.strict_order);
  flags.text("--amount", "COLUMN", "Each hop's amount. Needs --time", job.rows.amount);
  flags.value("--tolerance", "SHARE", "Largest change in amount from hop to hop", [&](Text text) {
    const std::optional<Decimal> share = Decimal::parse(text);
    if (!share || !share->is_finite()) throw Expected{"a number, such as 0.1 for 10%"};
    job.rows.tolerance = share->text();
  });
  flags.text("--key", "COLUMN", "Identifies each hop's row in the output", job.rows.key);
  if (!lists) return;
  flags.repeatable("--through", "ID", "Only cycles through this vertex. May repeat", job.through);
  flags.value("--max-cycles", "N", "Stop after this many",
              [&](Text text) { job.max_cycles = whole_number(text, 0, INT64_MAX); });
}

void add_search_flags(CLI::App& command, Job& job, bool lists) {
  Flags flags(command, "Search");
  if (!lists) {
    flags.text("--algorithm", "NAME", "auto, exact, tdb, tdb+, tdb++, bur, bur+ or darc-dv",
               job.algorithm);
    flags.text("--costs", "TABLE|FILE", "Rows of vertex and cost. A file with --file", job.costs);
    flags.value("--effort", "N", "0 is one pass, 100 the most (1)",
                [&](Text text) { job.effort = whole_number(text, 0, kMaxEffort); });
    flags.value("--time-limit", "SPAN", "Improve the cover until then",
                [&](Text text) { job.time_limit_seconds = duration_seconds(text); });
    flags.text("--order", "NAME", "degree or id, for the paper's algorithms", job.order);
  }
  flags.toggle("--local", "Solve here even if the server has the extension", job.local);
  flags.value("--max-memory", "SIZE", "For solving here (three quarters of the machine's)",
              [&](Text text) { job.max_memory = memory_size(text); });
  flags.value("--threads", "N", "For solving here (one for each core)",
              [&](Text text) { job.threads = whole_number(text, 1, 64); });
}

void add_output_flags(CLI::App& command, Job& job, Command which) {
  Flags flags(command, "Output");
  if (which == Command::kReport) {
    flags.text("-o,--output", "FILE", "The page, or - for standard output", job.output)->required();
  } else if (which != Command::kLoad) {
    flags.value("--format", "NAME", "table, csv or json (table)", [&](Text text) {
      job.format = static_cast<Format>(one_of(text, {"table", "csv", "json"}));
    });
    flags.toggle("--raw", "In CSV, do not guard ids against spreadsheets", job.raw);
    flags.text("-o,--output", "FILE", "In place of standard output", job.output);
  }
  flags.toggle("-q,--quiet", "Show no progress bar and no notices", job.quiet);
}

void add_file_flags(CLI::App& command, FileOptions& file) {
  Flags flags(command, "Files");
  flags.value("--delimiter", "CHAR", "A character, tab or space",
              [&](Text text) { file.delimiter = delimiter_of(text); });
  flags.toggle("--header", "The first row names the columns", file.header)
      ->excludes(flags.toggle("--no-header", "The first row holds data", file.header, false));
  flags.value("--skip", "N", "Lines above the table",
              [&](Text text) { file.skip = whole_number(text, 0); });
  flags.text("--encoding", "NAME", "Such as windows-1252", file.encoding);
  flags.value("--decimal", "MARK", "point or comma", [&](Text text) {
    file.decimal = one_of(text, {"point", "comma", ".", ","}) % 2 == 0 ? '.' : ',';
  });
  flags.value("--date-order", "ORDER", "dmy, mdy or ymd", [&](Text text) {
    file.date_order = static_cast<DateOrder>(one_of(text, {"dmy", "mdy", "ymd"}));
  });
  flags.value("--utc-offset", "OFFSET", "Of times that state none", [&](Text text) {
    file.utc_offset = read_utc_offset(text);
    if (!file.utc_offset) throw Expected{"an offset such as +01:00"};
  });
  flags.repeatable("--null", "TEXT", "Also means a missing value. May repeat", file.nulls);
}

void add_connection_flags(CLI::App& command, Address& address) {
  Flags flags(command, "Connection (as in psql)");
  flags.text("-d,--dbname", "NAME", "A database, a URI or a connection string", address.database);
  flags.text("-h,--host", "HOST", "A host or a socket's folder", address.host);
  flags.text("-p,--port", "PORT", "The server's port", address.port);
  flags.text("-U,--username", "NAME", "The database user", address.user);
  flags.toggle("-w,--no-password", "Never ask for a password", address.may_prompt, false);
}

void complete(Job& job) {
  const int given = int{job.table.has_value()} + job.query.has_value() + job.file.has_value();
  if (job.command != Command::kLoad && given != 1) {
    throw misuse(given == 0 ? "no edges are named" : "the edges are named more than once",
                 "Give one of TABLE, --query SQL and --file FILE.");
  }
  if (job.file == "-" && job.costs == "-") {
    throw misuse("only one file can be standard input", "Give --costs a path.");
  }
  for (const auto& name : {job.source, job.target, job.rows.time, job.rows.amount, job.rows.key}) {
    if (name && !plain_integer(*name)) job.file_options.named_columns.push_back(*name);
  }
}

}  // namespace

std::optional<Job> parse_arguments(int count, const char* const* words) {
  Job job;
  CLI::App app("Finds a small set of accounts that touches every short ring of payments.", "hccc");
  app.set_version_flag("-V,--version", "hccc " HCCC_VERSION, "Print the version");
  app.require_subcommand(1);
  std::string examples;
  std::vector<std::string_view> names;
  for (const CommandHelp& help : kCommands) {
    CLI::App& command = *app.add_subcommand(help.name, help.purpose);
    command.set_help_flag("--help", "Print this help");
    command.footer(std::string("Examples:\n") + help.examples + kExitCodes);
    command.callback([&] { job.command = help.command; });
    add_edge_flags(command, job, help.command == Command::kLoad);
    if (help.command != Command::kLoad) {
      add_cycle_flags(command, job, help.command == Command::kCycles);
      add_search_flags(command, job, help.command == Command::kCycles);
    }
    add_output_flags(command, job, help.command);
    add_file_flags(command, job.file_options);
    add_connection_flags(command, job.address);
    examples += help.examples;
    names.emplace_back(help.name);
  }
  app.footer("Examples:\n" + examples + "\n`hccc COMMAND --help` lists the flags.\n" + kExitCodes);

  if (count > 1 && words[1][0] != '-' && std::count(names.begin(), names.end(), words[1]) == 0) {
    throw misuse("unknown command " + shown(words[1]), suggestion(words[1], names));
  }
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    throw misuse(error.what(),
                 "See `hccc " + (chosen.empty() ? "" : chosen[0]->get_name() + " ") + "--help`.");
  }
  complete(job);
  return job;
}

}  // namespace hccc::cli
