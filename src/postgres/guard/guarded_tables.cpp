#include "postgres/guard/guarded_tables.hpp"

#include "postgres/guard/index_choice.hpp"

extern "C" {
#include <access/relation.h>
#include <catalog/partition.h>
#include <catalog/pg_inherits.h>
#include <partitioning/partdesc.h>
#include <partitioning/partprune.h>
#include <utils/inval.h>
#include <utils/partcache.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {

// By the server's own pruning, with the leading columns of the key that `per` has.
Bitmapset* GuardedTables::matching_partitions(Relation parent, PartitionDesc partitions,
                                              std::span<const Datum> per) const {
  PartitionKey key = RelationGetPartitionKey(parent);
  PartitionPruneStepOp* step = makeNode(PartitionPruneStepOp);
  step->opstrategy =
      key->strategy == PARTITION_STRATEGY_HASH ? HTEqualStrategyNumber : BTEqualStrategyNumber;
  for (int column = 0; column < key->partnatts && column == list_length(step->exprs); ++column) {
    for (std::size_t i = 0; i < per.size(); ++i) {
      const KeyColumn& given = shape_->per()[i];
      const char* name = shape_->name(given.place).c_str();
      if (key->partattrs[column] != get_attnum(RelationGetRelid(parent), name) ||
          get_op_opfamily_strategy(given.equals, key->partopfamily[column]) != step->opstrategy ||
          !agree_on_equality(given.compared.collation, key->partcollation[column])) {
        continue;
      }
      step->exprs = lappend(step->exprs, value_term(given.stored.type, per[i]));
      step->cmpfns = lappend_oid(step->cmpfns, key->partsupfunc[column].fn_oid);
      break;
    }
  }
  PartitionPruneContext pruning{};
  pruning.strategy = key->strategy;
  pruning.partnatts = key->partnatts;
  pruning.nparts = partitions->nparts;
  pruning.boundinfo = partitions->boundinfo;
  pruning.partcollation = key->partcollation;
  pruning.partsupfunc = key->partsupfunc;
  pruning.stepcmpfuncs = static_cast<FmgrInfo*>(palloc0(sizeof(FmgrInfo) * key->partnatts));
  pruning.ppccontext = CurrentMemoryContext;
  return get_matching_partitions(&pruning, step->exprs == NIL ? NIL : list_make1(step));
}

// While a DETACH CONCURRENTLY is pending, the partition counts for a writer whose snapshot still
// has it, and for one that writes to it.
List* GuardedTables::partitions_for(Relation parent, std::span<const Datum> per) {
  PartitionDesc partitions = RelationGetPartitionDesc(parent, false);
  if (partitions->nparts == 0) return NIL;
  const Bitmapset* matching = matching_partitions(parent, partitions, per);
  List* found = NIL;
  for (int i = -1; (i = bms_next_member(matching, i)) >= 0;) {
    found = lappend_oid(found, partitions->oids[i]);
  }
  has_pruned_ = has_pruned_ || list_length(found) < partitions->nparts;
  if (!partitions->detached_exist) return found;
  PushActiveSnapshot(snapshot_);
  List* counted = find_inheritance_children(RelationGetRelid(parent), NoLock);
  PopActiveSnapshot();
  counted = list_concat(lappend_oid(counted, written_), get_partition_ancestors(written_));
  return list_difference_oid(found, list_difference_oid(found, counted));
}

std::vector<Oid> GuardedTables::with_rows_for(std::span<const Datum> per) {
  const Oid root = shape_->source().relation();
  const List* stored = server([&] {
    // A partition can be attached while this transaction holds its locks.
    AcceptInvalidationMessages();
    const bool has_children =
        get_rel_relkind(root) != RELKIND_PARTITIONED_TABLE && has_subclass(root);
    List* family =
        has_children ? find_all_inheritors(root, AccessShareLock, nullptr) : list_make1_oid(root);
    List* found = NIL;
    for (int i = 0; i < list_length(family); ++i) {
      Relation member = try_relation_open(list_nth_oid(family, i), AccessShareLock);
      if (member == nullptr) continue;
      if (member->rd_rel->relkind == RELKIND_PARTITIONED_TABLE) {
        family = list_concat(family, partitions_for(member, per));
      } else if (!RELATION_IS_OTHER_TEMP(member)) {
        found = lappend_oid(found, RelationGetRelid(member));
      }
      relation_close(member, NoLock);
    }
    return found;
  });
  std::vector<Oid> tables(list_length(stored));
  for (int i = 0; i < list_length(stored); ++i) tables[i] = list_nth_oid(stored, i);
  std::ranges::sort(tables);
  return tables;
}

}  // namespace hccc::pg
