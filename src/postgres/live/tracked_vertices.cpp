// Reads the store itself. Its views would let a cover that does not count hide one that does.
#include "postgres/live/tracked_vertices.hpp"

#include "base/names.hpp"
#include "base/terms.hpp"
#include "postgres/finders/kept_query.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/tracking/run_as.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <utils/acl.h>
}

namespace hccc::pg {
namespace {

// The parameters: the cover's name, its owner's or '', the reader, the table or 0, another role.
//
// The covers of that name. `former_owners` has the names of the roles that have handed one on.
constexpr const char* kCoversOfName = R"(
  SELECT id, owner, is_public, readers, edges,
         CASE WHEN holder <> stored_owner::oid THEN former_owners || stored_owner::text
              ELSE former_owners END AS former_owners
  FROM hccc_store.owners WHERE name = $1)";
// For the SQL of releases before 1.3.0, which this library serves until the update.
constexpr const char* kCoversWithoutDeeds = R"(
  SELECT id, owner, is_public, readers, edges, '{}'::text[] AS former_owners
  FROM hccc_store.covers WHERE name = $1)";

// A named role that is gone may be the one that left a cover without an owner. If such a cover was
// made from the guard's table, it needs no sharing, which nobody could give it now.
//
// `standing` says how the cover's owner reads the table: itself, through a parent table or a view,
// or no more, though the cover was made from it. Anyone can make a view of a table, so only those
// count that work for their owner.
constexpr const char* kCountingCovers = R"(
  over_table (id) AS (
      SELECT $4
      UNION
      SELECT above FROM over_table, LATERAL (
          SELECT inhparent FROM pg_inherits WHERE inhrelid = id
          UNION ALL
          SELECT v.oid FROM pg_depend JOIN pg_rewrite r ON (r.tableoid, r.oid) = (classid, objid)
          JOIN pg_class v ON v.oid = ev_class
          WHERE (refclassid, refobjid) = (v.tableoid, id) AND ev_type = '1'
            AND has_any_column_privilege(relowner, id, 'SELECT')
            AND NOT EXISTS (SELECT FROM pg_options_to_table(reloptions) WHERE CASE option_name
                            WHEN 'security_invoker' THEN option_value::boolean END)
      ) relations (above)
  ), named AS (
      SELECT id, owner::oid, is_public, readers::oid[] || owner::oid AS readers,
             CASE owner::text WHEN '' THEN 2 WHEN $2 THEN 0 ELSE 1 END AS remoteness,
             owner::text = '' AND $4 <> 0 AND edges::oid = $4 AS is_left_to_table, CASE
          WHEN $4 = 0 OR $2 <> '' OR owner::oid = $3 THEN 0
          WHEN has_any_column_privilege(owner::oid, $4, 'SELECT') THEN 1
          WHEN EXISTS (SELECT FROM over_table o
                       WHERE has_any_column_privilege(owner::oid, o.id, 'SELECT')) THEN 2
          WHEN edges::oid = $4 THEN 3 END AS standing
      FROM of_name
      WHERE $2 IN ('', owner::text) OR $2 = ANY (former_owners)
         OR (owner::text = '' AND to_regrole(quote_ident(nullif($2, ''))) IS NULL)
  ), counting AS (
      SELECT id, rank() OVER (ORDER BY remoteness, owner <> $3, NOT pg_has_role($3, owner, 'USAGE'),
                                       standing),
             is_public OR (SELECT bool_or(pg_has_role($5, r, 'USAGE')) FROM unnest(readers) r) AS shared
      FROM named
      WHERE standing IS NOT NULL
        AND (is_public OR is_left_to_table
             OR (SELECT bool_or(pg_has_role($3, r, 'USAGE')) FROM unnest(readers) r))
  ))";

// An administrator may have taken back the right that every role starts with.
bool may_read_covers(Oid function, Oid role) {
  return server([&] {
    const Oid view = get_relname_relid("hccc_current", get_func_namespace(function));
    return pg_class_aclcheck(view, role, ACL_SELECT) == ACLCHECK_OK ||
           pg_attribute_aclcheck(view, get_attnum(view, "vertex"), role, ACL_SELECT) == ACLCHECK_OK;
  });
}

void select_from_covers(const char* select, const Options& options, const CoverReader& reader,
                        Oid other, const std::function<void(RowView)>& on_row) {
  if (!may_read_covers(reader.function, reader.role)) {
    throw Error("42501", "permission denied for view hccc_current",
                "Option \"tracked\" needs SELECT on it. For a guard, the table's owner does.");
  }
  const auto text_of = [&](const char* option) {
    return text_datum(options.text(option).value_or(""));
  };
  const QueryParameters parameters{
      {TEXTOID, TEXTOID, OIDOID, OIDOID, OIDOID},
      {text_of("tracked"), text_of("tracked_owner"), reader.role, reader.table, other}};
  const bool has_deeds = server([] {
    return get_relname_relid("owners", get_namespace_oid("hccc_store", false)) != InvalidOid;
  });
  Statement statement{fmt::format("WITH RECURSIVE of_name AS ({}),{}{}",
                                  has_deeds ? kCoversOfName : kCoversWithoutDeeds, kCountingCovers,
                                  select)};
  for (std::size_t i = 0; i < parameters.types.size(); ++i) {
    statement.add_term(server([&] { return parameter_term(i, parameters.types[i]); }));
  }
  run_as_store_owner(
      [&] { KeptQuery(statement, parameters, Planning::kAsUsual).read_all(on_row); });
}

// Whether the cover may have been lost to its reader because a role was dropped or reassigned. That
// may be the table's former owner, with which the cover was shared.
bool has_lost_a_role(const Options& options, const CoverReader& reader) {
  constexpr const char* kSelect = R"(
    SELECT ($2 <> '' AND to_regrole(quote_ident(nullif($2, ''))) IS NULL)
        OR EXISTS (SELECT FROM of_name WHERE owner::text = '' OR former_owners <> '{}')
        OR (EXISTS (SELECT FROM named WHERE standing IS NOT NULL) AND NOT EXISTS (TABLE counting)))";
  bool has_lost = false;
  select_from_covers(kSelect, options, reader, reader.role,
                     [&](RowView row) { has_lost = DatumGetBool(row.values[0]); });
  return has_lost;
}

Error no_such_cover(const Options& options, const CoverReader& reader) {
  const std::optional<std::string> owner = options.text("tracked_owner");
  const std::string missing = "there is no tracked cover " +
                              in_quotes(options.text("tracked").value_or("")) +
                              (owner ? " of role " + in_quotes(*owner) : "");
  if (reader.table == InvalidOid) {
    return {"42704", missing + " that you may read",
            "Create it with hccc_track, or have its owner share it."};
  }
  return {"42704", missing + " that the guard may use",
          "Create it with hccc_track, and share it with the table's owner. If the role that tracks "
          "it cannot read the table, name that role in option \"tracked_owner\". Restore data with "
          "--disable-triggers."};
}

}  // namespace

StringList tracked_vertices(const Options& options, const CoverReader& reader) {
  const std::optional<std::string> name = options.text("tracked");
  if (!name) return {};
  // A cover without vertices gives one row too.
  constexpr const char* kSelect = R"(
    SELECT covers, vertex FROM (SELECT id, count(*) OVER () AS covers FROM counting WHERE rank = 1) c
    LEFT JOIN hccc_store.members ON cover = c.id)";
  std::int64_t covers = 0;
  StringList vertices;
  select_from_covers(kSelect, options, reader, reader.role, [&](RowView row) {
    covers = DatumGetInt64(row.values[0]);
    if (row.nulls[1]) return;
    vertices.push_back(server([&] { return TextDatumGetCString(row.values[1]); }));
  });
  // The guard then ignores no ring, which lets nothing through and leaves the table writable.
  if (covers != 1 && reader.may_have_lost_it && has_lost_a_role(options, reader)) return {};
  if (covers == 0) throw no_such_cover(options, reader);
  if (covers > 1) {
    throw Error(sqlstate::kInvalidParameter, "several roles track a cover " + in_quotes(*name),
                "Name the role whose cover you mean in " + term::option("tracked_owner") + ".");
  }
  return vertices;
}

bool shares_all_covers(const Options& options, const CoverReader& reader, Oid other) {
  bool shares = false;
  select_from_covers("SELECT bool_and(shared) FROM counting", options, reader, other,
                     [&](RowView row) { shares = !row.nulls[0] && DatumGetBool(row.values[0]); });
  return shares && may_read_covers(reader.function, other);
}

}  // namespace hccc::pg
