#include <algorithm>
#include <cstring>
#include <utility>

#include "base/names.hpp"
#include "base/override.hpp"
#include "postgres/input/row_stream.hpp"
#include "postgres/server/spi.hpp"

extern "C" {
#include <access/relation.h>
#include <access/tableam.h>
#include <access/transam.h>
#include <jit/jit.h>
#include <nodes/nodeFuncs.h>
#include <optimizer/cost.h>
#include <utils/plancache.h>
#include <utils/rel.h>
#include <utils/ruleutils.h>
}

namespace hccc::pg {
namespace {

bool writes_or_locks(const CachedPlanSource& statement) {
  const Node* raw = statement.raw_parse_tree->stmt;
  if (!IsA(raw, SelectStmt) || list_length(statement.query_list) != 1) return true;
  const auto* query = static_cast<const Query*>(linitial(statement.query_list));
  return query->commandType != CMD_SELECT || query->hasModifyingCTE || query->rowMarks != NIL;
}

std::string cast_sql(Oid type) {
  return std::string("::") + server([&] {
           return format_type_extended(type, -1,
                                       FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
         });
}

}  // namespace

void RowSource::add_column(const FormData_pg_attribute& attribute, const std::string& identifier) {
  ColumnType type{attribute.atttypid, attribute.atttypmod, attribute.attcollation};
  type.type = server([&] { return getBaseTypeAndTypmod(type.type, &type.modifier); });
  names_.emplace_back(NameStr(attribute.attname));
  identifiers_.push_back(identifier);
  references_.emplace_back(server([&] { return quote_identifier(identifier.c_str()); }));
  types_.push_back(type);
  declared_types_.push_back(attribute.atttypid);
}

RowSource RowSource::of_relation(Oid relation) {
  // The lock is kept, so that the name and the columns stay what they are now.
  Relation opened = server([&] { return try_relation_open(relation, AccessShareLock); });
  if (opened == nullptr) {
    throw Error(sqlstate::kUndefinedTable,
                fmt::format("relation with OID {} does not exist", relation),
                "Pass the name of an existing table or view.");
  }
  constexpr char kReadable[] = {RELKIND_RELATION, RELKIND_VIEW, RELKIND_MATVIEW,
                                RELKIND_PARTITIONED_TABLE, RELKIND_FOREIGN_TABLE};
  const char* name = RelationGetRelationName(opened);
  if (std::ranges::count(kReadable, opened->rd_rel->relkind) == 0) {
    throw Error(sqlstate::kWrongObjectType, in_quotes(name) + " is not a table or view",
                "Pass a table, view, materialized view, partitioned table or foreign table.");
  }
  RowSource source;
  source.relation_ = relation;
  source.from_ = server([&] {
    return quote_qualified_identifier(get_namespace_name(RelationGetNamespace(opened)), name);
  });
  for (int i = 0; i < opened->rd_att->natts; ++i) {
    const FormData_pg_attribute* attribute = TupleDescAttr(opened->rd_att, i);
    if (attribute->attisdropped) continue;
    source.add_column(*attribute, NameStr(attribute->attname));
  }
  server([&] { relation_close(opened, NoLock); });
  return source;
}

RowSource RowSource::of_query(const std::string& query) {
  RowSource source;
  with_spi([&] {
    SPIPlanPtr plan =
        prepare({query}, "The query argument must be one SELECT that runs by itself.");
    const List* statements = SPI_plan_get_plan_sources(plan);
    if (list_length(statements) != 1) {
      throw Error(sqlstate::kSyntaxError, "query must be exactly one statement",
                  "Pass one SELECT that returns the edges.");
    }
    const auto* statement = static_cast<const CachedPlanSource*>(linitial(statements));
    if (writes_or_locks(*statement)) {
      throw Error(sqlstate::kReadOnly, "query must be a read-only SELECT",
                  "Run statements that write or lock rows first, then pass a plain SELECT.");
    }
    // The text parsed as one whole statement, so it cannot break out of the parentheses. Columns
    // are renamed by position, since a query's own names may repeat.
    for (int i = 0; i < statement->resultDesc->natts; ++i) {
      source.add_column(*TupleDescAttr(statement->resultDesc, i), fmt::format("column{}", i + 1));
    }
    const RawStmt* raw = statement->raw_parse_tree;
    const std::size_t length = raw->stmt_len > 0 ? raw->stmt_len : std::string::npos;
    source.from_ = fmt::format("({}\n) AS edges ({})", query.substr(raw->stmt_location, length),
                               joined(source.identifiers_));
  });
  return source;
}

RowSource RowSource::of_edges(const Arguments& arguments) {
  const std::optional<Oid> relation = arguments.relation("edges");
  const std::optional<std::string> query = arguments.text("query");
  if (relation && query) {
    throw Error(sqlstate::kInvalidParameter, "edges and query cannot both be given",
                "Pass only the table, or only a query that reads from it.");
  }
  if (!relation && !query) {
    throw Error(sqlstate::kNullNotAllowed, "either edges or query must be given",
                "Pass a table, as in edges => 'transfers', or query => 'SELECT ...'.");
  }
  return relation ? of_relation(*relation) : of_query(*query);
}

void RowSource::take_row_type(Oid type, TupleDesc shape) {
  std::vector<std::string> names;
  std::vector<Oid> types;
  std::vector<std::string> columns;
  for (int i = 0; i < shape->natts; ++i) {
    const FormData_pg_attribute* attribute = TupleDescAttr(shape, i);
    if (attribute->attisdropped) continue;
    names.emplace_back(NameStr(attribute->attname));
    types.push_back(attribute->atttypid);
    columns.push_back(names.back() + " " + type_name(types.back()));
  }
  bool matches = types == declared_types_;
  // Columns go by position, so one that has the name of another is out of place.
  for (std::size_t i = 0; matches && i < names.size(); ++i) {
    matches = names_[i] == names[i] || std::ranges::count(names, names_[i]) == 0;
  }
  if (!matches) {
    throw Error(sqlstate::kTypeMismatch,
                "the query's columns do not match row type " + type_name(type),
                "Select the type's columns in their order, and cast those of another type.",
                "The type has: " + joined(columns) + ".");
  }
  names_ = std::move(names);
}

std::size_t RowSource::add_row_column(std::span<const std::size_t> columns,
                                      std::span<const ColumnType> types) {
  std::vector<std::string> fields;
  std::vector<std::string> tests;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const ColumnType& type = types[i];
    const std::string& reference = references_[columns[i]];
    const ColumnType& own = types_[columns[i]];
    // Both forms leave a domain. The first does not name the type, whose schema may be closed.
    const bool is_own_type = type.type == own.type && type.type >= FirstNormalObjectId;
    std::string& field =
        fields.emplace_back(is_own_type ? "COALESCE(" + reference + ", NULL)" : reference);
    if (!is_own_type && type.type != RECORDOID) field += cast_sql(type.type);
    if (type.collation != InvalidOid && type.collation != own.collation)
      field.append(" COLLATE ") += server([&] { return generate_collation_name(type.collation); });
    tests.push_back(reference + " IS NOT NULL");
  }
  references_.push_back(
      fmt::format("CASE WHEN {} THEN ROW({}) END", joined(tests, " AND "), joined(fields)));
  types_.push_back({RECORDOID, -1, InvalidOid});
  return types_.size() - 1;
}

void RowSource::restrict_to(const Restriction& restriction) {
  if (restriction.conditions == NIL) return;
  restriction_.conditions =
      server([&] { return list_concat(restriction_.conditions, restriction.conditions); });
  std::ranges::copy(restriction.columns, std::back_inserter(restriction_.columns));
}

std::string RowSource::expression(Selection selection) const {
  const bool casts =
      selection.cast_to != InvalidOid && selection.cast_to != types_[selection.column].type;
  return references_[selection.column] + (casts ? cast_sql(selection.cast_to) : "");
}

Statement RowSource::select(const std::vector<Selection>& columns, bool may_use_index) const {
  const auto spell = [&](Selection selection) { return expression(selection); };
  Statement statement{"SELECT " + joined(columns, ", ", spell) + " FROM " + from_};
  for (int i = 0; i < list_length(restriction_.conditions); ++i) {
    statement.add_condition(static_cast<Node*>(list_nth(restriction_.conditions, i)),
                            may_use_index);
  }
  return statement;
}

std::uint64_t RowSource::estimate_rows(const std::vector<Selection>& columns) const {
  double rows = 0;
  inspect_plan(select(columns), [&](const List* /*queries*/, const PlannedStmt& planned) {
    rows = planned.planTree->plan_rows;
  });
  return static_cast<std::uint64_t>(std::min(rows, 1e18));
}

bool RowSource::is_repeatable(const std::vector<Selection>& columns) const {
  bool repeatable = false;
  inspect_plan(select(columns), [&](List* queries, const PlannedStmt& planned) {
    repeatable = is_scan_of_tables(planned.planTree) && has_steady_expressions(queries, planned);
  });
  return repeatable;
}

void RowSource::scan(const std::vector<Selection>& columns, const OnRow& on_row) const {
  stream_rows(select(columns), on_row);
}

void RowSource::scan_as_stored(const std::vector<Selection>& columns, const OnRow& on_row,
                               const bool& stop) const {
  // A synchronized scan starts wherever another scan of the table has got to.
  const Override from_the_start(synchronize_seqscans, false);
  stream_rows(select(columns), on_row, &stop);
}

void RowSource::scan_in_order(const std::vector<Selection>& columns, std::size_t position,
                              const OnRow& on_row) const {
  // The planner still sorts if it must. The cost that it then adds is no reason to compile.
  const Override prefer_an_index(enable_sort, false);
  const Override no_compiler(jit_enabled, false);
  Statement statement = select(columns);
  statement.sql += " ORDER BY " + std::to_string(position + 1);
  stream_rows(statement, on_row);
}

}  // namespace hccc::pg
