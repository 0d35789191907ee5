#include <map>

#include "base/names.hpp"
#include "postgres/live/kept_query.hpp"
#include "postgres/live/tracked_vertices.hpp"

namespace hccc::pg {

StringList tracked_vertices(const Options& options, Oid function) {
  const std::optional<std::string> name = options.text("tracked");
  if (!name) return {};
  const std::string schema =
      server([&] { return quote_identifier(get_namespace_name(get_func_namespace(function))); });
  const auto select = [&](const char* vertex, const char* view) {
    return std::string("SELECT owner, ") + vertex + " FROM " + schema + "." + view +
           " WHERE name OPERATOR(pg_catalog.=) $1";
  };
  // A cover without vertices shows in the other views only.
  constexpr Oid kParameters[] = {TEXTOID};
  KeptQuery query(select("vertex", "hccc_current") + " UNION ALL " +
                      select("NULL", "hccc_tracked") + " UNION ALL (" +
                      select("NULL", "hccc_runs") + " LIMIT 1)",
                  kParameters, Planning::kAsUsual);
  query.set(0, server([&] { return CStringGetTextDatum(name->c_str()); }));
  query.run();
  std::map<std::string, StringList> by_owner;
  query.fetch(UINT64_MAX, [&](RowView row) {
    const auto text_at = [&](int i) {
      return row.nulls[i] ? "" : server([&] { return TextDatumGetCString(row.values[i]); });
    };
    StringList& vertices = by_owner[text_at(0)];
    if (!row.nulls[1]) vertices.push_back(text_at(1));
  });
  query.close();

  if (by_owner.empty()) {
    throw Error("42704", "there is no tracked cover " + in_quotes(*name) + " that you may read",
                "Create it with hccc_track, or have its owner share it.");
  }
  const auto cover = by_owner.size() == 1 ? by_owner.begin() : by_owner.find(server([] {
    return quote_identifier(GetUserNameFromId(GetUserId(), false));
  }));
  if (cover == by_owner.end()) {
    throw Error(sqlstate::kInvalidParameter, "several roles track a cover " + in_quotes(*name),
                "Call as the role whose cover you mean.");
  }
  return std::move(cover->second);
}

}  // namespace hccc::pg
