// Each side has one query, which joins a list of ids to the rows at each. The plan then tells
// whether an index finds those rows.
#include <set>

#include "postgres/finders/kept_query.hpp"
#include "postgres/finders/row_finder.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <access/relation.h>
#include <access/stratnum.h>
#include <catalog/partition.h>
#include <nodes/makefuncs.h>
#include <nodes/nodeFuncs.h>
#include <utils/rel.h>
}

namespace hccc::pg {
namespace {

// Where a condition of an index scan looks.
struct IndexUse {
  // The parameters that the joins above the scan set.
  const Bitmapset* joined;
  int column = 0;
  bool is_joined = false;
};

bool note_index_use(Node* node, void* self) {
  auto* use = static_cast<IndexUse*>(self);
  if (node == nullptr) return false;
  if (IsA(node, Var)) use->column = reinterpret_cast<Var*>(node)->varattno;
  if (const auto* parameter = reinterpret_cast<Param*>(node);
      IsA(node, Param) && parameter->paramkind == PARAM_EXEC &&
      bms_is_member(parameter->paramid, use->joined)) {
    use->is_joined = true;
  }
  return expression_tree_walker(node, tree_callback(note_index_use), self);
}

// Whether the index's leading columns have one condition each, up to one that a join decides.
bool leads_to_join(const List* conditions, const Bitmapset* joined) {
  for (int i = 0; i < list_length(conditions); ++i) {
    IndexUse use{joined};
    note_index_use(static_cast<Node*>(list_nth(conditions, i)), &use);
    if (use.column != i + 1) return false;
    if (use.is_joined) return true;
  }
  return false;
}

Bitmapset* with_own_parameters(const Plan* plan, const Bitmapset* joined) {
  Bitmapset* all = bms_copy(joined);
  const List* own = IsA(plan, NestLoop) ? reinterpret_cast<const NestLoop*>(plan)->nestParams : NIL;
  for (int i = 0; i < list_length(own); ++i) {
    all = bms_add_member(all, static_cast<NestLoopParam*>(list_nth(own, i))->paramno);
  }
  return all;
}

bool looks_up(const Plan* plan, const Bitmapset* joined) {
  if (plan == nullptr) return true;
  check_stack_depth();
  const auto all_look_up = [joined](const List* parts) {
    for (int i = 0; i < list_length(parts); ++i) {
      if (!looks_up(static_cast<Plan*>(list_nth(parts, i)), joined)) return false;
    }
    return true;
  };
  switch (nodeTag(plan)) {
    case T_IndexScan:
      return leads_to_join(reinterpret_cast<const IndexScan*>(plan)->indexqual, joined);
    case T_IndexOnlyScan:
      return leads_to_join(reinterpret_cast<const IndexOnlyScan*>(plan)->indexqual, joined);
    case T_SubqueryScan:
      return looks_up(reinterpret_cast<const SubqueryScan*>(plan)->subplan, joined);
    case T_Append:
      return all_look_up(reinterpret_cast<const Append*>(plan)->appendplans);
    case T_CustomScan: {
      // One without plans below it reads in a way of its own.
      const List* parts = reinterpret_cast<const CustomScan*>(plan)->custom_plans;
      return parts != NIL && all_look_up(parts);
    }
    case T_ProjectSet:
      return false;
    default:
      // A Result is the only other leaf that reads nothing.
      return (plan->lefttree != nullptr || IsA(plan, Result)) && looks_up(plan->lefttree, joined) &&
             looks_up(plan->righttree, with_own_parameters(plan, joined));
  }
}

// For a query that joins ids to a lateral subquery: whether that subquery reads each of its tables
// through an index, at a value which a join hands it.
bool looks_up_by_index(const PlannedStmt& statement) {
  const Plan* join = statement.planTree;
  while (IsA(join, Result) && join->lefttree != nullptr) join = join->lefttree;
  // The planner has seen that there are no rows.
  if (IsA(join, Result)) return true;
  return IsA(join, NestLoop) &&
         server([&] { return looks_up(join->righttree, with_own_parameters(join, nullptr)); });
}

constexpr const char* kIdList = "hccc ids";

// Leaves the column in its own type where an operator allows it, so that its index can serve.
// `value` makes the other side, in the type that it is given.
template <class Value>
Node* equality_term(const RowShape& shape, const KeyColumn& key, Value value) {
  Oid equals = key.equals;
  Oid type = key.compared.type == RECORDOID ? key.stored.type : key.compared.type;
  if (type != key.stored.type) {
    const Oid across =
        equality_in_family(key, key.stored.type, btree_family(type), BTEqualStrategyNumber);
    if (across != InvalidOid) {
      equals = across;
      type = key.stored.type;
    }
  }
  return server([&] {
    Node* column = column_term(shape.name(key.place).c_str(), operand_type(equals, type));
    if (key.compared.collation != InvalidOid) {
      const bool keeps_own = key.stored.collation != InvalidOid &&
                             get_collation_isdeterministic(key.compared.collation);
      CollateExpr* collated = makeNode(CollateExpr);
      collated->arg = reinterpret_cast<Expr*>(column);
      collated->collOid = keeps_own ? key.stored.collation : key.compared.collation;
      collated->location = -1;
      column = reinterpret_cast<Node*>(collated);
    }
    return operator_term(equals, column, value(operand_type(key.equals, key.compared.type)));
  });
}

bool is_partitioned_by_per(const RowShape& shape) {
  const Oid relation = shape.source().relation();
  return server([&] {
    if (get_rel_relkind(relation) != RELKIND_PARTITIONED_TABLE) return false;
    Bitmapset* columns = nullptr;
    for (const KeyColumn& per : shape.per()) {
      const int number = get_attnum(relation, shape.name(per.place).c_str());
      columns = bms_add_member(columns, number - FirstLowInvalidHeapAttributeNumber);
    }
    Relation table = relation_open(relation, NoLock);
    const bool is_key = has_partition_attrs(table, columns, nullptr);
    relation_close(table, NoLock);
    return is_key;
  });
}

class QueryFinder final : public RowFinder {
 public:
  QueryFinder(const RowShape& shape, const Scope& scope) : shape_(&shape) {
    for (const std::size_t column : shape.columns()) columns_.push_back({column});
    add_scope(scope);
    for (const KeyColumn& part : shape.id(kAhead)) {
      const Oid type = part.compared.type;
      const Oid array =
          type == RECORDOID ? InvalidOid : server([&] { return get_array_type(type); });
      takes_lists_ = takes_lists_ && array != InvalidOid;
    }
    for (const KeyColumn& part : shape.id(kAhead)) {
      const Oid type = part.compared.type;
      parameters_.types.push_back(takes_lists_ ? server([&] { return get_array_type(type); })
                                               : type);
    }
    for (const Side side : {kAhead, kBack}) {
      // The planner may prefer an index on the scope, or on the conditions of `where`.
      for (const Hidden hidden : {Hidden::kNothing, Hidden::kScope, Hidden::kAll}) {
        if (hidden == Hidden::kScope && in_scope_.empty()) continue;
        if (hidden == Hidden::kAll && shape.source().restriction().columns.empty()) continue;
        if (!look_ups_[side]) plan_look_ups(side, hidden);
      }
    }
  }

  bool has_index(Side side) override { return look_ups_[side].has_value(); }
  // There are no arrays of arrays.
  std::size_t ids_at_once() const override { return takes_lists_ ? RowFinder::ids_at_once() : 1; }

  void begin(Side side, std::span<const Datum> parts) override {
    KeptQuery& query = look_ups_[side].value();
    const std::size_t width = shape_->id(side).size();
    for (std::size_t part = 0; part < width; ++part) {
      query.set(parameters_.values.size() + part,
                takes_lists_ ? list_of(side, parts, part) : parts[part]);
    }
    query.run();
    work_ += parts.size() / width * kLookUpWork;
  }

  bool fetch(Side side, const OnRow& on_row) override {
    return look_ups_[side].value().fetch(kRowsAtOnce, [&](const RowView& row) {
      work_ += kFetchWork;
      on_row(row);
    });
  }

  void fetch_all(const OnRow& on_row) override {
    Statement statement = shape_->source().select(columns_);
    for (Node* term : in_scope_) statement.add_condition(term);
    KeptQuery(statement, parameters_, Planning::kAsUsual).read_all(on_row);
  }

  std::uint64_t estimate_rows() override {
    const auto& query = look_ups_[look_ups_[kAhead] ? kAhead : kBack];
    if (!query) return 0;
    const List* used = query->plan().relationOids;
    std::set<Oid> relations;
    for (int i = 0; i < list_length(used); ++i) relations.insert(list_nth_oid(used, i));
    std::uint64_t rows = 0;
    for (const Oid id : relations) {
      Relation table = server([&] { return relation_open(id, AccessShareLock); });
      if (RELKIND_HAS_TABLE_AM(table->rd_rel->relkind)) rows += estimate_stored_rows(table);
      server([&] { relation_close(table, NoLock); });
    }
    return rows;
  }

  void close() override {
    for (std::optional<KeptQuery>& query : look_ups_) {
      if (query) query->close();
      query.reset();
    }
  }

 private:
  // Which conditions are put so that no index can serve them.
  enum class Hidden { kNothing, kScope, kAll };

  void add_scope(const Scope& scope) {
    const auto parameter = [&](Oid type, Datum value) {
      parameters_.types.push_back(type);
      parameters_.values.push_back(value);
      return server([&] { return parameter_term(parameters_.values.size() - 1, type); });
    };
    for (std::size_t i = 0; i < scope.per.size(); ++i) {
      in_scope_.push_back(equality_term(*shape_, shape_->per()[i],
                                        [&](Oid type) { return parameter(type, scope.per[i]); }));
    }
    parameters_.are_planned_for = !scope.per.empty() && is_partitioned_by_per(*shape_);
    const std::optional<KeyColumn>& time = shape_->time();
    if (!time || !scope.times) return;
    const Oid type = time->stored.type;
    const Oid family = btree_family(type);
    for (const int16 strategy : {BTGreaterEqualStrategyNumber, BTLessEqualStrategyNumber}) {
      Node* limit = parameter(type, (*scope.times)[strategy == BTLessEqualStrategyNumber ? 1 : 0]);
      in_scope_.push_back(server([&] {
        return operator_term(get_opfamily_member(family, type, type, strategy),
                             column_term(shape_->name(time->place).c_str(), type), limit);
      }));
    }
  }

  // OFFSET 0 keeps the planner from turning the look-ups into another kind of join.
  void plan_look_ups(Side side, Hidden hidden) {
    Statement rows = shape_->source().select(columns_, hidden != Hidden::kAll);
    std::vector<std::string> ids;
    for (std::size_t part = 0; part < shape_->id(side).size(); ++part) {
      const std::size_t number = parameters_.values.size() + part;
      const std::string given =
          rows.add_term(server([&] { return parameter_term(number, parameters_.types[number]); }));
      const std::string name = fmt::format("part{}", part);
      ids.push_back((takes_lists_ ? "pg_catalog.unnest(" + given + ")" : given) + " AS " + name);
      rows.add_condition(equality_term(*shape_, shape_->id(side)[part], [&](Oid type) {
        return column_term(name.c_str(), type, kIdList);
      }));
    }
    for (Node* term : in_scope_) rows.add_condition(term, hidden == Hidden::kNothing);
    rows.sql =
        fmt::format(R"(SELECT found.* FROM (SELECT {} OFFSET 0) "{}", LATERAL ({} OFFSET 0) found)",
                    fmt::join(ids, ", "), kIdList, rows.sql);
    KeptQuery query(rows, parameters_, Planning::kByIndex);
    if (looks_up_by_index(query.plan())) {
      look_ups_[side] = query;
    } else {
      query.close();
    }
  }

  // An array of one part of each id, which replaces the one before.
  Datum list_of(Side side, std::span<const Datum> parts, std::size_t part) {
    const std::size_t width = shape_->id(side).size();
    std::vector<Datum> elements;
    for (std::size_t i = part; i < parts.size(); i += width) elements.push_back(parts[i]);
    lists_[side].resize(width);
    Datum& list = lists_[side][part];
    if (list != 0) server([&] { pfree(DatumGetPointer(list)); });
    list = array_datum(elements, shape_->id(side)[part].compared.type);
    return list;
  }

  const RowShape* shape_;
  std::vector<Selection> columns_;
  std::vector<Node*> in_scope_;
  // The scope's come first, then one for each part of an id.
  QueryParameters parameters_;
  bool takes_lists_ = true;
  std::array<std::optional<KeptQuery>, 2> look_ups_;
  std::array<std::vector<Datum>, 2> lists_;
};

}  // namespace

std::unique_ptr<RowFinder> make_query_finder(const RowShape& shape, const Scope& scope) {
  return std::make_unique<QueryFinder>(shape, scope);
}

}  // namespace hccc::pg
