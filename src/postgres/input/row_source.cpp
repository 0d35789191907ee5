#include <algorithm>
#include <cstring>
#include <utility>

#include "base/names.hpp"
#include "postgres/input/row_source.hpp"

extern "C" {
#include <access/relation.h>
#include <access/xact.h>
#include <executor/spi.h>
#include <nodes/nodeFuncs.h>
#include <utils/plancache.h>
#include <utils/rel.h>
}

namespace hccc::pg {
namespace {

// After an error the server's own clean-up closes the connection.
template <class Body>
void with_spi(Body body) {
  server([] { SPI_connect(); });
  body();
  server([] { SPI_finish(); });
}

SPIPlanPtr prepare(const std::string& sql, const char* hint = nullptr) {
  return server(
      [&] {
        SPIPlanPtr plan = SPI_prepare(sql.c_str(), 0, nullptr);
        if (plan == nullptr)
          elog(ERROR, "SPI_prepare failed: %s", SPI_result_code_string(SPI_result));
        return plan;
      },
      hint);
}

bool writes_or_locks(const CachedPlanSource& statement) {
  const Node* raw = statement.raw_parse_tree->stmt;
  if (!IsA(raw, SelectStmt) || list_length(statement.query_list) != 1) return true;
  const auto* query = static_cast<const Query*>(linitial(statement.query_list));
  return query->commandType != CMD_SELECT || query->hasModifyingCTE || query->rowMarks != NIL;
}

// SPI's read-only mode refuses statements that write, but not functions that do.
class ReadOnlyScope {
 public:
  ~ReadOnlyScope() { XactReadOnly = before_; }

 private:
  bool before_ = std::exchange(XactReadOnly, true);
};

struct Receiver {
  DestReceiver base;
  const RowSource::OnRow* on_row;
  MemoryContext row_memory;
};

bool receive_row(TupleTableSlot* slot, DestReceiver* self) {
  const auto* receiver = reinterpret_cast<Receiver*>(self);
  slot_getallattrs(slot);
  MemoryContext outer = MemoryContextSwitchTo(receiver->row_memory);
  from_server([&] { (*receiver->on_row)(slot->tts_values, slot->tts_isnull); });
  MemoryContextSwitchTo(outer);
  if (!receiver->row_memory->isReset) MemoryContextReset(receiver->row_memory);
  return true;
}

}  // namespace

void RowSource::add_column(const FormData_pg_attribute& attribute, std::string reference) {
  ColumnType type{attribute.atttypid, attribute.atttypmod, attribute.attcollation};
  type.type = server([&] { return getBaseTypeAndTypmod(type.type, &type.modifier); });
  names_.emplace_back(NameStr(attribute.attname));
  references_.push_back(std::move(reference));
  types_.push_back(type);
}

RowSource RowSource::of_relation(Oid relation) {
  // The lock is kept, so that the name and the columns stay what they are now.
  Relation opened = server([&] { return try_relation_open(relation, AccessShareLock); });
  if (opened == nullptr) {
    throw Error(sqlstate::kUndefinedTable,
                "relation with OID " + std::to_string(relation) + " does not exist",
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
  source.from_ = server([&] {
    return quote_qualified_identifier(get_namespace_name(RelationGetNamespace(opened)), name);
  });
  source.as_argument_ = server([&] {
    return quote_literal_cstr(
        DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(relation))));
  });
  for (int i = 0; i < opened->rd_att->natts; ++i) {
    const FormData_pg_attribute* attribute = TupleDescAttr(opened->rd_att, i);
    if (attribute->attisdropped) continue;
    source.add_column(*attribute,
                      server([&] { return quote_identifier(NameStr(attribute->attname)); }));
  }
  server([&] { relation_close(opened, NoLock); });
  return source;
}

RowSource RowSource::of_query(const std::string& query) {
  RowSource source;
  source.as_argument_ = "query => '...'";
  with_spi([&] {
    SPIPlanPtr plan = prepare(query, "The query argument must be one SELECT that runs by itself.");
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
    std::string aliases;
    for (int i = 0; i < statement->resultDesc->natts; ++i) {
      const std::string alias = std::string("column") += std::to_string(i + 1);
      source.add_column(*TupleDescAttr(statement->resultDesc, i), alias);
      aliases.append(i > 0 ? ", " : "").append(alias);
    }
    const RawStmt* raw = statement->raw_parse_tree;
    const std::size_t length = raw->stmt_len > 0 ? raw->stmt_len : std::string::npos;
    source.from_.append("(").append(query, raw->stmt_location, length);
    source.from_.append("\n) AS edges (").append(aliases).append(")");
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

std::string RowSource::select(const std::vector<Selection>& columns) const {
  std::string list;
  for (const Selection& selection : columns) {
    list.append(list.empty() ? "" : ", ").append(references_[selection.column]);
    if (selection.cast_to == InvalidOid || selection.cast_to == types_[selection.column].type)
      continue;
    list.append("::").append(server([&] {
      return format_type_extended(selection.cast_to, -1,
                                  FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
    }));
  }
  return "SELECT " + list + " FROM " + from_;
}

std::uint64_t RowSource::estimate_rows(const std::vector<Selection>& columns) const {
  const ReadOnlyScope read_only;
  double rows = 0;
  with_spi([&] {
    SPIPlanPtr plan = prepare(select(columns));
    server([&] {
      CachedPlan* planned = SPI_plan_get_cached_plan(plan);
      rows = static_cast<PlannedStmt*>(linitial(planned->stmt_list))->planTree->plan_rows;
      ReleaseCachedPlan(planned, nullptr);
    });
  });
  return static_cast<std::uint64_t>(std::min(rows, 1e18));
}

// Rows come straight from the executor: as fast as count(*), and nothing is stored on the way.
void RowSource::scan(const std::vector<Selection>& columns, const OnRow& on_row) const {
  const std::string sql = select(columns);
  const ReadOnlyScope read_only;
  with_spi([&] {
    server([&] {
      Receiver receiver{};
      receiver.base.receiveSlot = receive_row;
      receiver.base.rStartup = [](DestReceiver*, int, TupleDesc) {};
      receiver.base.rShutdown = receiver.base.rDestroy = [](DestReceiver*) {};
      // SPI would expect its own tuple table with DestSPI, and no rows with DestNone.
      receiver.base.mydest = DestTuplestore;
      receiver.on_row = &on_row;
      receiver.row_memory =
          AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
      SPIExecuteOptions options{};
      options.read_only = true;
      options.dest = &receiver.base;
      const int result = SPI_execute_extended(sql.c_str(), &options);
      if (result < 0) elog(ERROR, "could not read rows: %s", SPI_result_code_string(result));
    });
  });
}

}  // namespace hccc::pg
