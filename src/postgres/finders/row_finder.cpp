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
  const auto key_list = [&](Side side) {
    std::vector<KeyColumn> keys = shape.id(side);
    keys.insert(keys.end(), shape.per().begin(), shape.per().end());
    if (const auto& time = shape.time()) keys.push_back(*time);
    return joined(keys, ", ", [&](const KeyColumn& key) {
      return shape.source().expression({shape.columns()[key.place]});
    });
  };
  const Oid table = shape.source().relation();
  const char kind = server([&] { return get_rel_relkind(table); });
  const std::string hint =
      kind == RELKIND_VIEW || kind == RELKIND_FOREIGN_TABLE
          ? fmt::format(
                "Name a local table, or a simple view of one, with indexes on ({}) and on ({}).",
                key_list(kAhead), key_list(kBack))
          : fmt::format("Run: CREATE INDEX ON {0} ({1}); CREATE INDEX ON {0} ({2});",
                        table_name(table), key_list(kAhead), key_list(kBack));
  context.notice({notice_kind::kNoIndex,
                  "each check reads all of " + quoted_name(table) +
                      ", since no index serves its source or target",
                  hint});
}

}  // namespace hccc::pg
