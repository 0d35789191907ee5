#include "postgres/finders/row_finder.hpp"

#include "base/names.hpp"

extern "C" {
#include <optimizer/plancat.h>
}

namespace hccc::pg {

std::uint64_t estimate_stored_rows(Relation table) {
  return server([&] {
    BlockNumber pages = 0;
    double rows = 0;
    double visible_share = 0;
    estimate_rel_size(table, nullptr, &pages, &rows, &visible_share);
    return static_cast<std::uint64_t>(std::clamp(rows, 0.0, 1e15));
  });
}

void advise_indexes(const RowShape& shape, const Context& context) {
  const char* name = server([&] { return get_rel_name(shape.source().relation()); });
  context.notice({notice_kind::kNoIndex,
                  "each check reads all of " + in_quotes(name) +
                      ", since no index serves its source or target",
                  shape.index_advice()});
}

}  // namespace hccc::pg
