// Decides whether one end of a file's edges holds lists of ids, and notices lists that nobody
// named.
#pragma once

#include "cli/edges/listed_rows.hpp"
#include "graph/id_tables.hpp"

namespace hccc::cli {

// Has the file read that end as lists. With --split, it takes a pass to find the end.
std::optional<ListEnd> choose_list_end(TableFile& file, const IdColumns& ids);

// Gives a notice if ids that were read seem to be lists of the others. A space is a weak sign of
// that if `names_have_spaces`.
void look_for_lists(const TableFile& file, const StringIds& ids, bool names_have_spaces);

}  // namespace hccc::cli
