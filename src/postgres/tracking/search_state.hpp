// What one search for leads hands to the next, as the text that the store keeps: 64-bit words in
// hexadecimal, each followed by a space.
#pragma once

#include "api/case_question.hpp"

namespace hccc::pg {

// Both concern the periods and the kept chance. An empty text has neither.
std::string search_state_of(const CaseHistory& history);
void read_search_state(std::string_view state, CaseHistory& history);

}  // namespace hccc::pg
