// Adding flags to a command, and reading their values. arguments.cpp defines Flags, so that only
// one file compiles CLI11.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "cli/base/command_line.hpp"

namespace CLI {
class App;
}

namespace hccc::cli {

using Text = const std::string&;

// Thrown by a flag's reader, and completed with the flag's name.
struct Expected : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

// These four throw Expected.
std::int64_t whole_number(Text text, std::int64_t least, std::int64_t most = INT32_MAX);
// The place of the text among `choices`, in any letter case.
std::size_t one_of(Text text, std::initializer_list<std::string_view> choices);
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

void add_file_flags(CLI::App& command, FileOptions& file);

}  // namespace hccc::cli
