// How a message names a setting: as SQL spells it, or as the command's flag.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hccc::term {

// The command sets both for itself, and the first for its call of the extension.
extern bool reader_has_flags;
extern bool flags_set_memory;

std::string either(std::string_view in_sql, std::string_view in_flags);
// The flag that sets an option, or turns it off, whoever reads it.
std::string flag(std::string_view name, bool negated = false);

// Each gives the flag, or else what its comment shows.
std::string option(std::string_view name);      // option "rank_by"
std::string the_option(std::string_view name);  // the option "rank_by"
std::string quoted(std::string_view name);      // "rank_by"
std::string bare(std::string_view name);        // rank_by
std::string off(std::string_view name);         // "currency": false
std::string min_length(std::int64_t hops);      // min_length => 2
std::string query();                            // the query argument
std::string max_memory();                       // hccc.max_memory
// The advice to read less, in lower case.
std::string fewer_edges();

// In quotes for a shell, unless it has only letters, digits and `plain_signs`.
std::string shell_word(std::string_view text, std::string_view plain_signs = "_.");

}  // namespace hccc::term
