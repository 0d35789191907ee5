// Parses the command line. Only this file compiles CLI11.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "base/names.hpp"
#include "cli/commands/flags.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

constexpr const char* kExitCodes =
    "\nExit codes: 0 success, 1 other failure, 2 wrong command line, 3 bad input,\n"
    "4 no connection, 5 out of memory or over a limit, 6 check found a ring,\n"
    "130 interrupted.";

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
    });
    add_flags(command, help, args);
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
  complete_command_line(args);
  return args;
}

}  // namespace hccc::cli
