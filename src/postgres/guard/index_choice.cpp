#include "postgres/guard/index_choice.hpp"

extern "C" {
#include <access/transam.h>
#include <catalog/pg_am.h>
#include <catalog/pg_index.h>
#include <optimizer/optimizer.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

struct IndexCondition {
  int column;  // of the index, from 0
  int strategy;
  Oid comparison;
  int part;
  Datum argument;
};

struct Match {
  std::vector<IndexCondition> conditions;
  // 0 if the index does not look at the id.
  int merit = 0;
};

// By the planner's rules.
bool is_usable(Relation index) {
  const Oid method = index->rd_rel->relam;
  return (method == BTREE_AM_OID || method == HASH_AM_OID) && index->rd_index->indisvalid &&
         (!index->rd_index->indcheckxmin ||
          TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data),
                                TransactionXmin));
}

// Besides what `test` demands, an edge has a value in each column that decides.
bool holds_every_edge(Relation index, Relation table, std::span<const AttrNumber> attributes,
                      const RowShape& shape, const RowTest& test) {
  List* predicate = RelationGetIndexPredicate(index);
  if (predicate == NIL) return true;
  List* known = list_copy(test.clauses());
  for (std::size_t place = 0; place < attributes.size(); ++place) {
    if (!shape.decides(place)) continue;
    known = lappend(known, null_term(column_of_row(table->rd_att, attributes[place]), IS_NOT_NULL));
  }
  return predicate_implied_by(predicate, known, false);
}

Match match_index(Relation index, std::span<const AttrNumber> attributes, const RowShape& shape,
                  Side side, const Scope& scope) {
  const bool is_btree = index->rd_rel->relam == BTREE_AM_OID;
  Match match;
  int id_parts = 0;
  for (int column = 0; column < index->rd_index->indnkeyatts; ++column) {
    const Oid family = index->rd_opfamily[column];
    const Oid type = index->rd_opcintype[column];
    const auto is_here = [&](const KeyColumn& key) {
      return attributes[key.place] == index->rd_index->indkey.values[column];
    };
    const auto add_equality = [&](const KeyColumn& key, int part, Datum argument) {
      if (!is_here(key)) return false;
      const int strategy = is_btree ? BTEqualStrategyNumber : HTEqualStrategyNumber;
      const Oid equals = equality_in_family(key, type, family, strategy);
      if (equals == InvalidOid ||
          !agree_on_equality(key.compared.collation, index->rd_indcollation[column])) {
        return false;
      }
      match.conditions.push_back({column, strategy, equals, part, argument});
      return true;
    };
    bool is_id = false;
    for (int part = 0; part < std::ssize(shape.id(side)) && !is_id; ++part) {
      is_id = add_equality(shape.id(side)[part], part, 0);
    }
    if (is_id) ++id_parts;
    bool is_known = is_id;
    for (std::size_t i = 0; i < scope.per.size() && !is_known; ++i) {
      is_known = add_equality(shape.per()[i], -1, scope.per[i]);
    }
    if (is_known) continue;
    if (const auto& time = shape.time();
        scope.times && time && is_here(*time) && family == btree_family(time->stored.type)) {
      for (const int16 strategy : {BTGreaterEqualStrategyNumber, BTLessEqualStrategyNumber}) {
        match.conditions.push_back(
            {column, strategy,
             server([&] { return get_opfamily_member(family, type, type, strategy); }), -1,
             (*scope.times)[strategy == BTLessEqualStrategyNumber ? 1 : 0]});
      }
    }
    break;
  }
  if (id_parts > 0) match.merit = 4 * id_parts + static_cast<int>(match.conditions.size());
  return match;
}

void set_keys(IndexChoice& choice, std::span<const IndexCondition> conditions) {
  choice.keys.reserve(conditions.size());
  for (const IndexCondition& condition : conditions) {
    ScanKeyData& key = choice.keys.emplace_back();
    choice.parts.push_back(condition.part);
    server([&] {
      Oid left = InvalidOid;
      Oid right = InvalidOid;
      op_input_types(condition.comparison, &left, &right);
      ScanKeyEntryInitialize(&key, 0, static_cast<AttrNumber>(condition.column + 1),
                             condition.strategy, right,
                             choice.index->rd_indcollation[condition.column],
                             get_opcode(condition.comparison), condition.argument);
    });
  }
}

}  // namespace

bool agree_on_equality(Oid a, Oid b) {
  return a == b || a == InvalidOid || b == InvalidOid || server([&] {
           return get_collation_isdeterministic(a) && get_collation_isdeterministic(b);
         });
}

std::array<IndexChoice, 2> choose_indexes(Relation table, std::span<const AttrNumber> attributes,
                                          const RowShape& shape, const Scope& scope,
                                          const RowTest& test) {
  std::array<IndexChoice, 2> choices;
  std::array<Match, 2> best;
  const List* indexes = server([&] { return RelationGetIndexList(table); });
  for (int i = 0; i < list_length(indexes); ++i) {
    Relation index = server([&] { return index_open(list_nth_oid(indexes, i), AccessShareLock); });
    const bool serves = server([&] {
      return is_usable(index) && holds_every_edge(index, table, attributes, shape, test);
    });
    const bool is_partial = !heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, nullptr);
    for (const Side side : {kAhead, kBack}) {
      Match match = serves ? match_index(index, attributes, shape, side, scope) : Match();
      if (match.merit == 0) continue;
      match.merit = 2 * match.merit + (is_partial ? 1 : 0);
      if (match.merit <= best[side].merit) continue;
      server([&] {
        if (choices[side].index != nullptr) index_close(choices[side].index, NoLock);
        RelationIncrementReferenceCount(index);
      });
      best[side] = std::move(match);
      choices[side].index = index;
    }
    server([&] { index_close(index, NoLock); });
  }
  for (const Side side : {kAhead, kBack}) set_keys(choices[side], best[side].conditions);
  return choices;
}

}  // namespace hccc::pg
