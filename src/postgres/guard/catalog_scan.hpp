// Reads a system catalog as it is now. A query would read it in the transaction's snapshot.
#pragma once

#include "postgres/server/crossings.hpp"

extern "C" {
#include <access/genam.h>
#include <access/table.h>
#include <utils/fmgroids.h>
#include <utils/rel.h>
}

namespace hccc::pg {

// The rows whose `column` has the OID `value`, or all without a column. `index` may be invalid.
struct CatalogRows {
  Oid catalog;
  Oid index = InvalidOid;
  AttrNumber column = InvalidAttrNumber;
  Oid value = InvalidOid;
};

// `on_row(catalog, tuple)` runs inside server().
template <class OnRow>
void scan_catalog(const CatalogRows& rows, OnRow on_row, LOCKMODE lock = AccessShareLock) {
  server([&] {
    Relation catalog = table_open(rows.catalog, lock);
    ScanKeyData key;
    ScanKeyInit(&key, rows.column, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(rows.value));
    SysScanDesc scan = systable_beginscan(catalog, rows.index, rows.index != InvalidOid, nullptr,
                                          rows.column != InvalidAttrNumber ? 1 : 0, &key);
    while (HeapTuple tuple = systable_getnext(scan)) on_row(catalog, tuple);
    systable_endscan(scan);
    table_close(catalog, lock);
  });
}

}  // namespace hccc::pg
