// The commands, with what their help says about them.
#pragma once

#include "cli/base/job.hpp"

namespace hccc::cli {

struct CommandHelp {
  Command command;
  Question question;
  const char* name;
  const char* purpose;
  const char* examples;
};

std::span<const CommandHelp> all_commands();

}  // namespace hccc::cli
