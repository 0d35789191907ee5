// What people type that the parser would only refuse.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace hccc::cli {

// The words after the program's name. `help COMMAND` becomes `COMMAND --help`, and so does a -h
// that names no host. `takes_value` tells whether the word after a flag belongs to it.
std::vector<std::string> with_help_spelt_out(
    std::vector<std::string> words,
    const std::function<bool(const std::string& command, const std::string& flag)>& takes_value);

// "Did you mean --amount? ", or empty if none of `flags` is near.
std::string flag_suggestion(std::string_view typed, std::span<const std::string> flags);

}  // namespace hccc::cli
