// Input and output of role_ref and table_ref: OIDs that travel through a dump as names. An object
// that is gone is written as '', and a name that is missing is read as no object.
#include "postgres/server/guard.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <utils/acl.h>
#include <utils/varlena.h>
}

namespace hccc::pg {
namespace {

Datum read_reference(const char* name, const char* kind, Oid (*look_up)(const char*)) {
  if (name[0] == '\0') return ObjectIdGetDatum(InvalidOid);
  return server([&] {
    const Oid found = look_up(name);
    if (found == InvalidOid) {
      ereport(WARNING, errcode(ERRCODE_UNDEFINED_OBJECT),
              errmsg("%s \"%s\" of a tracked cover does not exist", kind, name),
              errhint("It counts as dropped. To keep it, create it before the restore."));
    }
    return ObjectIdGetDatum(found);
  });
}

}  // namespace

HCCC_FUNCTION(hccc_role_ref_in) {
  return read_reference(PG_GETARG_CSTRING(0), "role",
                        [](const char* name) { return get_role_oid(name, true); });
}

HCCC_FUNCTION(hccc_role_ref_out) {
  return server([&] {
    const char* name = GetUserNameFromId(PG_GETARG_OID(0), true);
    return CStringGetDatum(name != nullptr ? name : pstrdup(""));
  });
}

HCCC_FUNCTION(hccc_table_ref_in) {
  return read_reference(PG_GETARG_CSTRING(0), "relation", [](const char* name) {
    List* parts = textToQualifiedNameList(cstring_to_text(name));
    return RangeVarGetRelid(makeRangeVarFromNameList(parts), NoLock, true);
  });
}

HCCC_FUNCTION(hccc_table_ref_out) {
  return server([&] {
    const char* name = get_rel_name(PG_GETARG_OID(0));
    const char* schema = get_namespace_name(get_rel_namespace(PG_GETARG_OID(0)));
    const bool exists = name != nullptr && schema != nullptr;
    return CStringGetDatum(exists ? quote_qualified_identifier(schema, name) : pstrdup(""));
  });
}

}  // namespace hccc::pg
