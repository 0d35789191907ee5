// Each side has one query, which joins a list of ids to the rows at each. The plan then tells
// whether an index finds those rows. Every operator and type is named with its schema.
#include <set>

#include "postgres/live/kept_query.hpp"
#include "postgres/live/plan_check.hpp"
#include "postgres/live/query_finder.hpp"

extern "C" {
#include <access/relation.h>
#include <access/stratnum.h>
#include <catalog/pg_operator.h>
#include <utils/rel.h>
#include <utils/ruleutils.h>
#include <utils/syscache.h>
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

std::string operator_sql(Oid id) {
  return server([&] {
    HeapTuple tuple = SearchSysCache1(OPEROID, ObjectIdGetDatum(id));
    if (tuple == nullptr) elog(ERROR, "cache lookup failed for operator %u", id);
    const auto* form = reinterpret_cast<Form_pg_operator>(GETSTRUCT(tuple));
    const char* sql =
        psprintf(" OPERATOR(%s.%s) ", quote_identifier(get_namespace_name(form->oprnamespace)),
                 NameStr(form->oprname));
    ReleaseSysCache(tuple);
    return sql;
  });
}

// Leaves the column in its own type where an operator allows it, so that its index can serve.
std::string equality_sql(const RowShape& shape, const KeyColumn& key, const std::string& value) {
  Oid equals = key.equals;
  Oid type = key.compared.type == RECORDOID ? key.stored.type : key.compared.type;
  if (type != key.stored.type) {
    const Oid family =
        server([&] { return lookup_type_cache(type, TYPECACHE_BTREE_OPFAMILY)->btree_opf; });
    if (const Oid across =
            equality_in_family(key, key.stored.type, family, BTEqualStrategyNumber)) {
      equals = across;
      type = key.stored.type;
    }
  }
  // The cast leaves a domain, for which anyone could have defined an operator.
  std::string sql = shape.source().expression({shape.columns()[key.place]});
  server([&] {
    sql.append("::").append(
        format_type_extended(type, -1, FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY));
    if (key.compared.collation == InvalidOid) return;
    const bool keeps_own =
        key.stored.collation != InvalidOid && get_collation_isdeterministic(key.compared.collation);
    sql.append(" COLLATE ")
        .append(generate_collation_name(keeps_own ? key.stored.collation : key.compared.collation));
  });
  return sql + operator_sql(equals) + value;
}

class QueryFinder final : public RowFinder {
 public:
  QueryFinder(const RowShape& shape, const Scope& scope) : shape_(&shape) {
    std::vector<Selection> columns;
    for (const std::size_t column : shape.columns()) columns.push_back({column});
    select_ = shape.source().select(columns);
    const auto parameter = [&](Oid type, Datum value) {
      types_.push_back(type);
      scope_values_.push_back(value);
      return "$" + std::to_string(types_.size());
    };
    if (const auto& per = shape.per(); per && scope.per) {
      in_scope_ += " AND " + equality_sql(shape, *per, parameter(per->stored.type, *scope.per));
    }
    if (const auto& time = shape.time(); time && scope.times) {
      const std::string column =
          " AND " + shape.source().expression({shape.columns()[time->place]});
      in_scope_ +=
          column + " OPERATOR(pg_catalog.>=) " + parameter(time->stored.type, (*scope.times)[0]);
      in_scope_ +=
          column + " OPERATOR(pg_catalog.<=) " + parameter(time->stored.type, (*scope.times)[1]);
    }
    for (const KeyColumn& part : shape.id(kAhead)) {
      const Oid type = part.compared.type;
      const Oid array =
          type == RECORDOID ? InvalidOid : server([&] { return get_array_type(type); });
      takes_lists_ = takes_lists_ && array != InvalidOid;
    }
    for (const KeyColumn& part : shape.id(kAhead)) {
      const Oid type = part.compared.type;
      types_.push_back(takes_lists_ ? server([&] { return get_array_type(type); }) : type);
    }
    for (const Side side : {kAhead, kBack}) {
      plan_look_ups(side, in_scope_);
      // The planner may have preferred an index on the scope, which this form hides from it.
      if (!look_ups_[side] && !in_scope_.empty())
        plan_look_ups(side, " AND CASE WHEN true" + in_scope_ + " THEN true END");
    }
  }

  bool has_index(Side side) override { return look_ups_[side].has_value(); }
  // There are no arrays of arrays.
  std::size_t ids_at_once() const override { return takes_lists_ ? RowFinder::ids_at_once() : 1; }

  void begin(Side side, std::span<const Datum> parts) override {
    KeptQuery& query = look_ups_[side].value();
    const std::size_t width = shape_->id(side).size();
    for (std::size_t part = 0; part < width; ++part) {
      query.set(scope_values_.size() + part,
                takes_lists_ ? list_of(side, parts, part) : parts[part]);
    }
    query.run();
    work_ += parts.size() / width * kLookUpWork;
  }

  bool fetch(Side side, const OnRow& on_row) override {
    return look_ups_[side].value().fetch(kRowsAtOnce, [&](RowView row) {
      work_ += kFetchWork;
      on_row(row);
    });
  }

  void fetch_all(const OnRow& on_row) override {
    KeptQuery query = scoped(select_ + " WHERE true" + in_scope_, Planning::kAsUsual);
    query.run();
    query.fetch(UINT64_MAX, on_row);
    query.close();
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
  KeptQuery scoped(const std::string& sql, Planning planning) const {
    KeptQuery query(sql, types_, planning);
    for (std::size_t i = 0; i < scope_values_.size(); ++i) query.set(i, scope_values_[i]);
    return query;
  }

  // OFFSET 0 keeps the planner from turning the look-ups into another kind of join.
  void plan_look_ups(Side side, const std::string& in_scope) {
    std::string ids;
    std::string at_id;
    for (std::size_t part = 0; part < shape_->id(side).size(); ++part) {
      const std::string parameter = "$" + std::to_string(scope_values_.size() + part + 1);
      const std::string name = "part" + std::to_string(part);
      ids += (part > 0 ? ", " : "") +
             (takes_lists_ ? "pg_catalog.unnest(" + parameter + ")" : parameter) + " AS " + name;
      at_id += (part > 0 ? " AND " : "") +
               equality_sql(*shape_, shape_->id(side)[part], "\"hccc ids\"." + name);
    }
    KeptQuery query =
        scoped("SELECT found.* FROM (SELECT " + ids + " OFFSET 0) \"hccc ids\", LATERAL (" +
                   select_ + " WHERE " + at_id + in_scope + " OFFSET 0) found",
               Planning::kByIndex);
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
    ArrayType*& list = lists_[side][part];
    return server([&] {
      if (list != nullptr) pfree(list);
      const TypeCacheEntry* type = lookup_type_cache(shape_->id(side)[part].compared.type, 0);
      list = construct_array(elements.data(), static_cast<int>(elements.size()), type->type_id,
                             type->typlen, type->typbyval, type->typalign);
      return PointerGetDatum(list);
    });
  }

  const RowShape* shape_;
  std::string select_;
  std::string in_scope_;
  // The scope's parameters come first, then one for each part of an id.
  std::vector<Oid> types_;
  std::vector<Datum> scope_values_;
  bool takes_lists_ = true;
  std::array<std::optional<KeptQuery>, 2> look_ups_;
  std::array<std::vector<ArrayType*>, 2> lists_;
};

}  // namespace

std::unique_ptr<RowFinder> make_query_finder(const RowShape& shape, const Scope& scope) {
  return std::make_unique<QueryFinder>(shape, scope);
}

}  // namespace hccc::pg
