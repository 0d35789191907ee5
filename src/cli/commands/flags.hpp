// The command line: its flags, their values, and the help that describes them.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "cli/commands/command_list.hpp"

namespace CLI {
class App;
}

namespace hccc::cli {

using Text = const std::string&;

// Thrown by a flag's reader, and completed with the flag's name.
struct Expected : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

inline Error misuse(Text message, Text hint) {
  return {sqlstate::kInvalidParameter, message, hint};
}

// These three throw Expected.
std::size_t memory_size(std::string text);
// Takes COLUMN=VALUE, or a JSON object as to_jsonb makes of a row. Numbers keep every digit.
void add_to_new_row(const std::string& text, NewRow& row);
// Reads a column, a sign and a value, as in amount>=1000. No value stands for NULL.
Condition read_where_flag(std::string_view text);

// Adds flags under one heading of a command's help.
class Flags {
 public:
  Flags(CLI::App& command, std::string heading)
      : command_(&command), heading_(std::move(heading)) {}

  // `names` is as in "-f,--file", and `kind` names the value in the help.
  Flags& value(Text names, Text kind, Text help, const std::function<void(Text)>& read);
  template <class Target>
  Flags& text(Text names, Text kind, Text help, Target& target) {
    return value(names, kind, help, [&target](Text given) { target = given; });
  }
  void repeatable(Text names, Text kind, Text help, std::vector<std::string>& target) {
    value(names, kind, help, [&target](Text given) { target.push_back(given); }).may_repeat();
  }
  Flags& action(Text names, Text help, const std::function<void()>& act);
  template <class Target>
  Flags& toggle(Text names, Text help, Target& target, bool setting = true) {
    return action(names, help, [&target, setting] { target = setting; });
  }

  // These apply to the flag that was added last.
  Flags& may_repeat();
  // Also takes the words that follow, as a shell makes them of 2026-*.csv.
  Flags& takes_several();
  Flags& required();
  Flags& excludes(Text name);

 private:
  CLI::App* command_;
  std::string heading_;
};

void add_flags(CLI::App& command, const CommandHelp& help, CommandLine& args);
// Throws if flags do not go together.
void complete_command_line(CommandLine& args);
// Unset if it has printed the help or the version. Throws if the command line is wrong.
std::optional<CommandLine> parse_arguments(int count, const char* const* words);

}  // namespace hccc::cli
