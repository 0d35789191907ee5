#include "cli/commands/arguments.hpp"

#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <filesystem>

#include "api/lead_question.hpp"
#include "base/error.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"
#include "cli/base/spelling.hpp"
#include "cli/commands/command_list.hpp"
#include "cli/commands/flags.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {
namespace {

constexpr const char* kExitCodes =
    "\nExit codes: 0 success, 1 other failure, 2 wrong command line, 3 bad input,\n"
    "4 no connection, 5 out of memory or over a limit, 6 check found a ring,\n"
    "130 interrupted.";

Error misuse(Text message, Text hint) {
  return {sqlstate::kInvalidParameter, message, hint};
}

std::size_t memory_size(std::string text) {
  // A bare number would be bytes, which nobody means.
  const bool has_unit = !text.empty() && is_digit(text[0]) && is_letter(text.back());
  try {
    CLI::AsSizeValue(false)(text);
  } catch (const CLI::ValidationError&) {
    text.clear();
  }
  if (has_unit && plain_integer(text) > 0) return *plain_integer(text);
  throw Expected{"a size such as 512MB or 8GB"};
}

double duration_seconds(Text text) {
  std::optional<std::int64_t> micros = read_duration(text);
  if (!micros) micros = read_duration(text + "s");
  if (!micros) throw Expected{"a duration such as 30s or '5 minutes'"};
  return static_cast<double>(*micros) / kMicrosPerSecond;
}

// Splits a pair of shares, which may be in percent, and turns a duration into seconds.
std::vector<std::string> flag_values(const Option& option, Text text) {
  if (option.type == OptionType::kDuration) return {number_text(duration_seconds(text))};
  if (option.type != OptionType::kShares && option.type != OptionType::kWhole) return {text};
  std::vector<std::string> numbers;
  for (std::size_t start = 0, end = 0; end < text.size(); start = end + 1) {
    end = option.type == OptionType::kShares ? std::min(text.find(',', start), text.size())
                                             : text.size();
    std::string_view part = trimmed(std::string_view(text).substr(start, end - start));
    const bool is_percent = option.type == OptionType::kShares && part.ends_with('%');
    if (is_percent) part = trimmed(part.substr(0, part.size() - 1));
    std::optional<Decimal> number = Decimal::parse(part);
    if (is_percent && number && number->is_finite()) number = *number * Decimal(1, -2);
    numbers.push_back(number ? number->text() : "");
  }
  return numbers;
}

// What stands for a flag's value in the help.
const char* value_name(OptionType type) {
  switch (type) {
    case OptionType::kFlag:
      return "";
    case OptionType::kColumn:
    case OptionType::kColumns:
      return "COLUMN";
    case OptionType::kWhole:
      return "N";
    case OptionType::kChoice:
    case OptionType::kName:
      return "NAME";
    case OptionType::kSpan:
    case OptionType::kDuration:
      return "SPAN";
    case OptionType::kShares:
      return "FALL[,RISE]";
    case OptionType::kIds:
      return "ID";
    case OptionType::kConditions:
      return "CONDITION";
    case OptionType::kRates:
      return "CURRENCY=RATE|FILE";
  }
  return "";
}

void add_rate_flag(Flags& flags, const Option& option, CommandLine& args) {
  const auto read = [&option, &args](Text text) {
    std::error_code absent;
    if (text.find('=') == std::string::npos || std::filesystem::exists(text, absent))
      return args.rate_files.push_back(text);
    std::vector<std::string> rates = args.options().list(option.name);
    rates.push_back(text);
    const std::optional<Decimal> rate = Decimal::parse(split_rate(text).second);
    if (!is_valid_text(text) || !rate || !rate->is_finite() || rate->coefficient() <= 0)
      throw Expected{"a currency and a number above 0, as in JPY=0.00625, or a file"};
    args.analysis.options.set(option, std::move(rates));
  };
  flags
      .value("--rate,--rates", value_name(option.type), std::string(option.help) + ". May repeat",
             read)
      .may_repeat();
}

void add_option_flag(Flags& flags, const Option& option, Question question, CommandLine& args) {
  if (option.type == OptionType::kRates) return add_rate_flag(flags, option, args);
  Options& options = args.analysis.options;
  std::string help(option.help);
  if (question == kLeads && option.name == "time") help = "Each row's time";
  if (option.type == OptionType::kFlag) {
    const bool turns_on = option.fallback != "true";
    flags.action(term::flag(option.name, !turns_on), turns_on ? help : "Do not " + lower_case(help),
                 [&option, &options, turns_on] { options.set(option, {truth_text(turns_on)}); });
    return;
  }
  if (option.type == OptionType::kConditions) {
    flags
        .value(term::flag(option.name), value_name(option.type),
               help +
                   ": kind=blocks, 'status!=void', 'amount>=1000', or deleted_at= for no value. "
                   "May repeat",
               [&](Text text) { options.add_condition(read_where_flag(text)); })
        .may_repeat();
    return;
  }
  // A file may have a time's date and its time of day in two columns.
  const bool repeats = option.type == OptionType::kColumns || option.type == OptionType::kIds ||
                       option.name == "time";
  if (!option.choices.empty()) help += ": " + joined(option.choices);
  if (!option.fallback.empty()) help.append(" (").append(option.fallback).append(")");
  if (repeats) help += ". May repeat";
  flags.value(term::flag(option.name), value_name(option.type), help, [&](Text text) {
    std::vector<std::string> values = options.list(option.name);
    for (std::string& value : flag_values(option, text)) values.push_back(std::move(value));
    try {
      options.set(option, std::move(values));
    } catch (const Error&) {
      throw Expected{expected_value(option)};
    }
  });
  if (repeats) flags.may_repeat();
  if (!option.can_be_off) return;
  flags
      .action(term::flag(option.name, true), "Detect no such column",
              [&] { options.turn_off(option.name); })
      .excludes(term::flag(option.name));
}

void add_edge_flags(CLI::App& command, CommandLine& args, bool loads) {
  Flags flags(command, "Edges");
  if (loads) {
    flags.repeatable("FILE", "", "Files, folders, or - for standard input", args.files);
    flags.takes_several().required();
    flags.text("-t,--table", "NAME", "The table to create", args.table).required();
    flags.toggle("--replace", "Drop a table of that name first", args.replace);
    for (const char* name : {"source", "target", "time", "amount"}) {
      add_option_flag(flags, find_option(name, kCover), kCover, args);
    }
  } else {
    flags.text("TABLE", "", "A table or view, spelt as in SQL", args.table);
    flags.text("--query", "SQL", "One SELECT, in place of TABLE", args.query);
    flags.repeatable("-f,--file", "FILE",
                     "Files, folders, or - for standard input. Needs no server", args.files);
    flags.takes_several();
  }
}

void add_length_flags(Flags& flags, CommandLine& args, Command command) {
  Analysis& analysis = args.analysis;
  const char* k_help = "Longest cycle, or none for no limit (5)";
  const char* min_help = "Shortest cycle: 1, 2 or 3 (3)";
  if (command == Command::kLeads) {
    k_help = "Longest cycle (12)";
    min_help = "Shortest cycle: 2 or 3 (2)";
  }
  if (command == Command::kEdgeCover) {
    k_help = "Longest cycle (no limit)";
    min_help = "Shortest cycle: 1, 2 or 3 (1, or 3 with -k)";
  }
  if (command == Command::kCheck) {
    k_help = "Longest cycle (no limit, or 5 with --time or --tolerance)";
    min_help = "Shortest cycle: 1, 2 or 3 (1, or 3 with --time or --tolerance)";
  }
  flags.value("-k", "HOPS", k_help, [&](Text text) {
    const bool unlimited = lower_case(text) == "none" || lower_case(text) == "null";
    analysis.k = unlimited ? std::nullopt : std::optional(whole_number(text, 1));
    args.has_k = true;
  });
  flags.value("--min-length", "HOPS", min_help, [&](Text text) {
    analysis.min_length = whole_number(text, 1, 3);
    args.has_min_length = true;
  });
}

void add_question_flags(CLI::App& command, CommandLine& args, const CommandHelp& help) {
  const Question question = help.question;
  Analysis& analysis = args.analysis;
  Flags flags(command, "Cycles and search");
  if (question == kCloses) {
    flags
        .value("--row", "COLUMN=VALUE",
               "A value of the new row, or all as a JSON object. May repeat",
               [&](Text text) { add_to_new_row(text, args.new_row); })
        .may_repeat()
        .required();
  }
  if (help.command == Command::kCheck) {
    flags.text("--baseline", "FILE", "The output of `hccc rows`. Only a ring with a new pair fails",
               args.baseline);
    flags.toggle("--allow-empty", "Pass where no row gives an edge", args.file_options.allow_empty);
  }
  if (question != kOrder) add_length_flags(flags, args, help.command);
  for (const Option& option : all_options()) {
    if (help.command == Command::kCheck && option.name == "max_cycles") continue;
    if (help.command == Command::kReport && option.name == "hops") continue;
    if (option.is_used_by(question)) add_option_flag(flags, option, question, args);
  }
  if (has_trait(question, Trait::kCoversVertices)) {
    flags.text("--algorithm", "NAME", "auto, exact, tdb, tdb+, tdb++, bur, bur+ or darc-dv",
               analysis.algorithm);
    flags.text("--costs", "TABLE|FILE", "Rows of vertex and cost. A file with --file", args.costs);
  }
  if (has_trait(question, Trait::kCutsEdges))
    flags.text("--algorithm", "NAME", "auto, exact or darc", analysis.algorithm);
  if (help.command == Command::kReport) {
    flags.toggle("--no-profile", "Save the time of the leads and the test against chance",
                 args.with_profile, false);
    flags.repeatable("--show", "COLUMN", "A further column for the page. May repeat", args.shown);
    flags.text("--tracked", "NAME", "Show the cases of these tracked leads, in place of TABLE",
               args.tracked_leads);
    flags.text("--tracked-owner", "NAME", "The role that tracks them", args.leads_owner);
    flags.text("--marks", "FILE", "An earlier page or its CSV of marks, to carry on from",
               args.marks);
  }
  flags.toggle("--local", "Solve here even if the server has the extension", args.local);
  flags.value("--max-memory", "SIZE", "For solving here (3/4 of the machine's or container's)",
              [&](Text text) { args.max_memory = memory_size(text); });
  flags.value("--threads", "N", "For solving here (one for each core)",
              [&](Text text) { args.threads = whole_number(text, 1, 64); });
}

void add_output_flags(CLI::App& command, CommandLine& args, const CommandHelp& help) {
  const Command which = help.command;
  Flags flags(command, "Output");
  if (which == Command::kReport) {
    flags.text("-o,--output", "FILE", "The page, or - for standard output", args.output).required();
  } else if (which != Command::kLoad) {
    const bool has_edges = has_trait(help.question, Trait::kShowsHops) || which == Command::kRows ||
                           which == Command::kEdgeCover;
    flags.value(
        "--format", "NAME",
        has_edges ? "table, csv, json, xlsx or dot (table)" : "table, csv, json or xlsx (table)",
        [&args, has_edges](Text text) {
          args.format =
              static_cast<Format>(has_edges ? one_of(text, {"table", "csv", "json", "xlsx", "dot"})
                                            : one_of(text, {"table", "csv", "json", "xlsx"}));
        });
    flags.toggle("--raw", "In CSV, put no apostrophe before a formula", args.raw);
    flags.text("-o,--output", "FILE", "In place of standard output", args.output);
  }
  flags.toggle("-q,--quiet", "Show no progress bar and no notices", args.quiet);
}

void add_connection_flags(CLI::App& command, Address& address) {
  Flags flags(command, "Connection (as in psql)");
  flags.text("-d,--dbname", "NAME", "A database, a URI or a connection string", address.database);
  flags.text("-h,--host", "HOST", "A host or a socket's folder", address.host);
  flags.text("-p,--port", "PORT", "The server's port", address.port);
  flags.text("-U,--username", "NAME", "The database user", address.user);
  flags.toggle("-w,--no-password", "Never ask for a password", address.may_prompt, false);
}

// Cases are shown as they are stored.
void complete_for_cases(CommandLine& args) {
  const auto is_given = [&](const Option& option) { return !args.options().is_open(option.name); };
  if (args.has_rule() || args.costs || !args.shown.empty() ||
      std::ranges::any_of(all_options(), is_given)) {
    throw misuse("--tracked takes no flags for columns, rows or rules",
                 "The cases follow the definition that was tracked. Leave those flags out.");
  }
  args.with_profile = false;
}

void complete(CommandLine& args) {
  if (args.tracked_leads) complete_for_cases(args);
  if (args.leads_owner && !args.tracked_leads)
    throw misuse("--tracked-owner needs --tracked", "Name the tracked leads, or leave it out.");
  const int given = int{args.table.has_value()} + args.query.has_value() + !args.files.empty() +
                    args.tracked_leads.has_value();
  if (args.command != Command::kLoad && given != 1) {
    throw misuse(given == 0 ? "no edges are named" : "the edges are named more than once",
                 "Give one of TABLE, --query SQL and --file FILE.");
  }
  if (std::ranges::count(args.files, "-") + int{args.costs == "-" || args.baseline == "-"} > 1) {
    throw misuse("only one file can be standard input",
                 args.baseline ? "Give --baseline a path." : "Give --costs a path.");
  }
  if (std::ranges::count(args.rate_files, "-") > 0)
    throw misuse("--rates cannot be standard input", "Give it a path.");
  if (args.baseline && args.options().has("through")) {
    throw misuse("--baseline and --through cannot both be given",
                 "Leave --through out, or choose the rows with --where.");
  }
  if (args.files.empty() && args.file_options.split) {
    throw misuse("--split applies to files only",
                 "On a server, make the cell an array with string_to_array() in --query.");
  }
  const FileOptions& file = args.file_options;
  if (args.files.empty() &&
      (file.fold_case || file.time_unit || file.time_pattern || !file.sheets.empty())) {
    throw misuse("--fold-case, --time-unit, --time-format and --sheet apply to files only",
                 "On a server, use lower() or to_timestamp() in --query.");
  }
  if (args.options().has("tracked") && !args.files.empty()) {
    throw misuse("--tracked names a cover on a server, but the edges are in a file",
                 "Load the file with `hccc load`, or leave --tracked out.");
  }
  if (args.command == Command::kCheck) {
    args.analysis.options.set("max_cycles", {"1"});
    args.analysis.use_lengths_of_a_gate(args.has_k, args.has_min_length);
  }
  if (args.options().list("time").size() > (args.files.empty() ? 1 : 2)) {
    throw misuse("--time is given too often",
                 "Only a file can have a date and a time of day in two columns.");
  }
  if (args.format == Format::kXlsx && args.output == "-" && isatty(STDOUT_FILENO) != 0)
    throw misuse("a terminal cannot show a workbook", "Name a file with -o.");
  args.analysis.wants_summary = args.command == Command::kReport;
  args.analysis.has_costs = args.costs.has_value();
  std::ranges::copy_if(args.shown, std::back_inserter(args.file_options.named_columns),
                       [](Text name) { return !plain_integer(name); });
  for (const Option& option : all_options()) {
    if (option.type != OptionType::kColumn && option.type != OptionType::kColumns &&
        option.type != OptionType::kConditions) {
      continue;
    }
    for (Text name : args.options().list(option.name)) {
      if (!plain_integer(name)) args.file_options.named_columns.push_back(name);
    }
  }
}

// The words after the program's name. `help COMMAND` becomes `COMMAND --help`, and so does a -h
// that names no host.
std::vector<std::string> with_help_spelt_out(std::vector<std::string> words, const CLI::App& app) {
  if (!words.empty() && words[0] == "help") {
    return words.size() > 1 && words[1] != "help" ? std::vector<std::string>{words[1], "--help"}
                                                  : std::vector<std::string>{"--help"};
  }
  for (std::size_t i = 1; i < words.size() && words[i] != "--"; ++i) {
    if (words[i] == "-h" && (i + 1 == words.size() || words[i + 1].starts_with('-')))
      return {words[0], "--help"};
    for (const CLI::App* command : app.get_subcommands({})) {
      if (command->get_name() != words[0] || !words[i].starts_with('-')) continue;
      const CLI::Option* option = command->get_option_no_throw(words[i]);
      if (option != nullptr && option->get_items_expected_min() > 0) ++i;  // its value
      break;
    }
  }
  return words;
}

// "Did you mean --amount? ", or empty if none of `flags` is near.
std::string flag_suggestion(std::string_view typed, std::span<const std::string> flags) {
  constexpr std::size_t kLongestFlag = 40;
  const std::string name = lower_case(typed.substr(0, std::min(typed.find('='), kLongestFlag)));
  // The start of a flag, or one with more to it, is as near as two slips.
  const auto distance = [&](const std::string& flag) {
    const bool overlaps = name.size() > 4 && (flag.starts_with(name) || name.starts_with(flag));
    return std::min(edit_distance(name, flag), overlaps ? 2 : SIZE_MAX);
  };
  const auto nearest = std::ranges::min_element(flags, {}, distance);
  if (nearest == flags.end() || distance(*nearest) > (name.size() > 4 ? 2 : 1)) return "";
  return "Did you mean " + *nearest + "? ";
}

Error parse_failure(const CLI::App& app, const CLI::ParseError& error) {
  const auto chosen = app.get_subcommands();
  if (chosen.empty()) return misuse(error.what(), "See `hccc --help`.");
  const std::string see_help = "See `hccc " + chosen[0]->get_name() + " --help`.";
  for (Text word : chosen[0]->remaining()) {
    if (!word.starts_with("--") || word == "--") continue;
    std::vector<std::string> flags;
    for (const CLI::Option* option : chosen[0]->get_options()) {
      for (Text name : option->get_lnames()) flags.push_back("--" + name);
    }
    return misuse("unknown flag " + shown(word), flag_suggestion(word, flags) + see_help);
  }
  return misuse(error.what(), see_help);
}

}  // namespace

std::int64_t whole_number(Text text, std::int64_t least, std::int64_t most) {
  const std::optional<std::int64_t> value = plain_integer(text);
  if (value && *value >= least && *value <= most) return *value;
  throw Expected{"a whole number from " + std::to_string(least) + " to " + std::to_string(most)};
}

std::size_t one_of(Text text, std::initializer_list<std::string_view> choices) {
  const auto* found = std::find(choices.begin(), choices.end(), lower_case(text));
  if (found == choices.end()) throw Expected{"one of " + joined(choices)};
  return found - choices.begin();
}

Flags& Flags::value(Text names, Text kind, Text help, const std::function<void(Text)>& read) {
  const auto read_all = [names, read](const CLI::results_t& texts) {
    for (Text text : texts) {
      try {
        read(text);
      } catch (const Expected& expected) {
        throw misuse(names.substr(names.rfind(',') + 1) + " cannot be " + shown(text),
                     std::string("Give ") + expected.what() + ".");
      }
    }
    return true;
  };
  command_->add_option(names, read_all, help)->type_name(kind)->group(heading_);
  return *this;
}

Flags& Flags::action(Text names, Text help, const std::function<void()>& act) {
  command_->add_flag_callback(names, act, help)->group(heading_);
  return *this;
}

Flags& Flags::may_repeat() {
  command_->get_options().back()->take_all();
  return *this;
}

Flags& Flags::takes_several() {
  command_->get_options()
      .back()
      ->expected(1, CLI::detail::expected_max_vector_size)
      ->allow_extra_args();
  return *this;
}

Flags& Flags::required() {
  command_->get_options().back()->required();
  return *this;
}

Flags& Flags::excludes(Text name) {
  command_->get_options().back()->excludes(name);
  return *this;
}

std::optional<CommandLine> parse_arguments(int count, const char* const* words) {
  CommandLine args;
  args.words.assign(words + std::min(count, 1), words + count);
  CLI::App app("Finds a small set of accounts that touches every short ring of payments.", "hccc");
  app.set_version_flag("-V,--version", "hccc " HCCC_VERSION, "Print the version");
  app.require_subcommand(1);
  std::string examples;
  std::vector<std::string_view> names;
  for (const CommandHelp& help : kCommands) {
    CLI::App& command = *app.add_subcommand(help.name, help.purpose);
    command.set_help_flag("--help", "Print this help");
    command.footer(std::string("Examples:\n") + help.examples + kExitCodes);
    command.callback([&] {
      args.command = help.command;
      args.analysis.question = help.question;
      args.detects_measures = help.question == kLeads;
      if (help.question == kLeads && !args.has_k) args.analysis.k = kUsualLeadLength;
      if (args.analysis.has(Trait::kCutsEdges) && !args.has_k) args.analysis.k.reset();
      if (!args.has_min_length) args.analysis.min_length = args.analysis.usual_min_length();
    });
    add_edge_flags(command, args, help.command == Command::kLoad);
    if (help.command != Command::kLoad) add_question_flags(command, args, help);
    add_output_flags(command, args, help);
    add_file_flags(command, args.file_options);
    add_connection_flags(command, args.address);
    examples += help.examples;
    names.emplace_back(help.name);
  }
  app.footer("Examples:\n" + examples + "\n`hccc COMMAND --help` lists the flags.\n" + kExitCodes);

  std::vector<std::string> typed = with_help_spelt_out(args.words, app);
  if (!typed.empty() && !typed[0].starts_with('-') && std::ranges::count(names, typed[0]) == 0) {
    throw misuse("unknown command " + shown(typed[0]), suggestion(typed[0], names));
  }
  try {
    // CLI11 takes them last to first.
    std::ranges::reverse(typed);
    app.parse(typed);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw parse_failure(app, error);
  }
  complete(args);
  return args;
}

}  // namespace hccc::cli
