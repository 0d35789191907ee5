// Chooses the rows and the accounts that a report has room for.
#pragma once

#include "cli/page/case_file.hpp"

namespace hccc::cli {

// Sets the file's `rows`, and drops the listed rings, laps and cuts whose rows are not among them.
void choose_page_rows(CaseFile& file, Context& context);
// These follow it. The accounts are the best ranked, those of the rows, and their groups' leaders.
void choose_page_accounts(CaseFile& file, Context& context);
// Rows that look the same but for these cells are put in their order.
void read_shown_cells(CaseFile& file, std::size_t columns, Context& context);

}  // namespace hccc::cli
