// The cover of a page that opens on its leads.
#pragma once

#include "cli/page/case_file.hpp"

namespace hccc::cli {

// Puts into the cover a few accounts that touch every lap and branch of the leads beyond chance, or
// of all leads if none is, and takes the others out. The accounts must be in place.
void cover_leads(CaseFile& file, Vector<double> costs, Context& context);

}  // namespace hccc::cli
