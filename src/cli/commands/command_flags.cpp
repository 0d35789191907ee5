// Declares the flags of each command, with their help and the readers of their values.
#include <filesystem>

#include "base/names.hpp"
#include "base/terms.hpp"
#include "cli/base/spelling.hpp"
#include "cli/commands/flags.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {
namespace {

std::int64_t whole_number(Text text, std::int64_t least, std::int64_t most = INT32_MAX) {
  const std::optional<std::int64_t> value = plain_integer(text);
  if (value && *value >= least && *value <= most) return *value;
  throw Expected{fmt::format("a whole number from {} to {}", least, most)};
}

// The place of the text among `choices`, in any letter case.
std::size_t one_of(Text text, std::initializer_list<std::string_view> choices) {
  const auto* found = std::find(choices.begin(), choices.end(), lower_case(text));
  if (found == choices.end()) throw Expected{"one of " + joined(choices)};
  return found - choices.begin();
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
  if (!option.fallback.empty()) help += fmt::format(" ({})", option.fallback);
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
    const char* names =
        has_edges ? "table, csv, json, xlsx or dot (table)" : "table, csv, json or xlsx (table)";
    flags.value("--format", "NAME", names, [&args, has_edges](Text text) {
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

char delimiter_of(Text text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() == 1 && (text[0] & 0x80) == 0 && text.find_first_of("\"\r\n") != 0)
    return text[0];
  throw Expected{"one ASCII character, tab or space"};
}

void add_file_flags(CLI::App& command, FileOptions& file) {
  Flags flags(command, "Files");
  flags.value("--delimiter", "CHAR", "A character, tab or space",
              [&](Text text) { file.delimiter = delimiter_of(text); });
  flags.toggle("--header", "The first row names the columns", file.header);
  flags.toggle("--no-header", "The first row holds data", file.header, false).excludes("--header");
  flags.value("--skip", "N", "Lines above the table",
              [&](Text text) { file.skip = whole_number(text, 0); });
  flags.repeatable("--sheet", "NAME", "Of a workbook, or its position. May repeat", file.sheets);
  flags.text("--encoding", "NAME", "Such as windows-1252", file.encoding);
  flags.value("--decimal", "MARK", "point or comma", [&](Text text) {
    file.decimal = one_of(text, {"point", "comma", ".", ","}) % 2 == 0 ? '.' : ',';
  });
  flags.value("--date-order", "ORDER", "dmy, mdy or ymd", [&](Text text) {
    file.date_order = static_cast<DateOrder>(one_of(text, {"dmy", "mdy", "ymd"}));
  });
  flags.value("--time-format", "FORMAT", "As for strptime, such as '%d.%m.%Y %Hh%M'",
              [&](Text text) {
                file.time_pattern = TimePattern::of(text);
                if (file.time_pattern) return;
                std::string fields;
                for (const char letter : TimePattern::kFields) fields += {' ', '%', letter};
                throw Expected{"a format such as '%d.%m.%Y %Hh%M', with fields among" + fields +
                               ". It must have no unit twice, none missing between two others, and "
                               "%p exactly if it has %I"};
              });
  flags.value(
      "--time-zone", "ZONE", "Of times that state none, such as Europe/Berlin", [&](Text text) {
        file.time_zone = TimeZone::named(text);
        if (!file.time_zone)
          throw Expected{"a zone of the tz database (package tzdata), such as Europe/Berlin"};
      });
  flags
      .value("--utc-offset", "OFFSET", "The same, for a zone without summer time",
             [&](Text text) {
               file.time_zone = TimeZone::of_offset(text);
               if (!file.time_zone) throw Expected{"an offset such as +01:00"};
             })
      .excludes("--time-zone");
  flags
      .value("--time-unit", "UNIT", "Of times that are numbers: seconds, ms, us, days and others",
             [&](Text text) {
               file.time_unit = read_time_unit(text);
               if (!file.time_unit) throw Expected{"one of " + joined(time_unit_names())};
             })
      .excludes("--time-format");
  flags.value("--split", "CHAR", "Divides a cell into a list of ids: a character, space or newline",
              [&](Text text) { file.split = text == "newline" ? '\n' : delimiter_of(text); });
  flags.toggle("--fold-case", "Join ids that differ only in letter case", file.fold_case);
  flags.repeatable("--null", "TEXT", "Also means a missing value. May repeat", file.nulls);
}

}  // namespace

void add_flags(CLI::App& command, const CommandHelp& help, CommandLine& args) {
  add_edge_flags(command, args, help.command == Command::kLoad);
  if (help.command != Command::kLoad) add_question_flags(command, args, help);
  add_output_flags(command, args, help);
  add_file_flags(command, args.file_options);
  add_connection_flags(command, args.address);
}

}  // namespace hccc::cli
