// When and how a report was made, in a form that can be passed around.
#pragma once

#include "cli/base/command_line.hpp"

namespace hccc::cli {

// In UTC. SOURCE_DATE_EPOCH stands in for the clock, so that a page can be made again to the byte.
std::string time_of_making();
// The command line for a shell, without passwords.
std::string command_again(const CommandLine& args);
// The query, or a few words in its place if it seems to hold a password.
std::string query_to_show(const std::string& query);

}  // namespace hccc::cli
