// The engine and the extension name their settings as SQL does. The command names its flags.
#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"

namespace hccc::cli {

// The flag that sets an option, or turns it off.
std::string flag_name(std::string_view option, bool negated = false);
// The flags that name these id columns, for a hint.
std::string id_flags(const std::vector<std::string>& source,
                     const std::vector<std::string>& target);

// Rewords a message or a hint of the engine or the extension.
std::string in_flag_terms(std::string text);
// `solved_here` also turns the server's memory setting into the flag.
Error in_flag_terms(const Error& error, bool solved_here);

}  // namespace hccc::cli
