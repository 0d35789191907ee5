// role_ref and relation_ref: OIDs that travel through a dump, COPY or replication as names. An
// object that is gone is written as ''.
#include "base/notice.hpp"
#include "postgres/server/crossings.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <catalog/pg_class.h>
#include <libpq/pqformat.h>
#include <utils/acl.h>
#include <utils/varlena.h>
}

namespace hccc::pg {
namespace {

// All of these call the server, and so run inside server().

const char* received_name(FunctionCallInfo fcinfo) {
  auto* message = reinterpret_cast<StringInfo>(PG_GETARG_POINTER(0));
  int length = 0;
  return pq_getmsgtext(message, message->len - message->cursor, &length);
}

Datum sent_name(const char* name) {
  StringInfoData message;
  pq_begintypsend(&message);
  pq_sendtext(&message, name, static_cast<int>(strlen(name)));
  return PointerGetDatum(pq_endtypsend(&message));
}

Datum role_named(const char* name) {
  const Oid role = name[0] == '\0' ? InvalidOid : get_role_oid(name, true);
  if (name[0] != '\0' && role == InvalidOid) {
    ereport(WARNING, errcode(packed_sqlstate(notice_kind::kMissingRole)),
            errmsg("role \"%s\" of a tracked cover does not exist", name),
            errhint("It counts as dropped. To keep it, create it before the restore."));
  }
  return ObjectIdGetDatum(role);
}

const char* name_of_role(Oid role) {
  const char* name = GetUserNameFromId(role, true);
  return name != nullptr ? name : pstrdup("");
}

Oid relation_named(const char* name) {
  if (name[0] == '\0') return InvalidOid;
  List* parts = textToQualifiedNameList(cstring_to_text(name));
  return RangeVarGetRelid(makeRangeVarFromNameList(parts), NoLock, true);
}

const char* name_of_relation(Oid relation) {
  const char* name = get_rel_name(relation);
  const char* schema = get_namespace_name(get_rel_namespace(relation));
  const bool exists = name != nullptr && schema != nullptr;
  return exists ? quote_qualified_identifier(schema, name) : pstrdup("");
}

// As a datum: the OID, then the name with its final zero.
struct RelationRef {
  Oid relation = InvalidOid;
  // Not empty only while no relation is known.
  const char* awaited = "";

  static RelationRef of(Datum datum) {
    const varlena* bytes = PG_DETOAST_DATUM_PACKED(datum);
    RelationRef ref{InvalidOid, VARDATA_ANY(bytes) + sizeof(Oid)};
    memcpy(&ref.relation, VARDATA_ANY(bytes), sizeof(Oid));
    return ref;
  }

  static RelationRef named(const char* name) {
    const Oid relation = relation_named(name);
    if (relation != InvalidOid || name[0] == '\0') return {relation};
    ereport(NOTICE, errcode(packed_sqlstate(notice_kind::kMissingRelation)),
            errmsg("relation \"%s\" of a tracked cover does not exist yet", name),
            errhint("It counts as dropped, unless a view or materialized view gets that name."));
    return {InvalidOid, name};
  }

  Datum datum() const {
    const std::size_t name_size = strlen(awaited) + 1;
    auto* bytes = static_cast<varlena*>(palloc(VARHDRSZ + sizeof(Oid) + name_size));
    SET_VARSIZE(bytes, VARHDRSZ + sizeof(Oid) + name_size);
    memcpy(VARDATA(bytes), &relation, sizeof(Oid));
    memcpy(VARDATA(bytes) + sizeof(Oid), awaited, name_size);
    return PointerGetDatum(bytes);
  }

  const char* name() const {
    return awaited[0] != '\0' ? pstrdup(awaited) : name_of_relation(relation);
  }

  // A restore creates every table before the data, so a later one is only a namesake.
  Oid current() const {
    if (relation != InvalidOid) return get_rel_relkind(relation) != '\0' ? relation : InvalidOid;
    const Oid found = relation_named(awaited);
    const char kind = get_rel_relkind(found);
    return kind == RELKIND_MATVIEW || kind == RELKIND_VIEW ? found : InvalidOid;
  }
};

}  // namespace

HCCC_FUNCTION(hccc_role_ref_in) {
  return server([&] { return role_named(PG_GETARG_CSTRING(0)); });
}

HCCC_FUNCTION(hccc_role_ref_out) {
  return server([&] { return CStringGetDatum(name_of_role(PG_GETARG_OID(0))); });
}

HCCC_FUNCTION(hccc_role_ref_recv) {
  return server([&] { return role_named(received_name(fcinfo)); });
}

HCCC_FUNCTION(hccc_role_ref_send) {
  return server([&] { return sent_name(name_of_role(PG_GETARG_OID(0))); });
}

HCCC_FUNCTION(hccc_relation_ref_in) {
  return server([&] { return RelationRef::named(PG_GETARG_CSTRING(0)).datum(); });
}

HCCC_FUNCTION(hccc_relation_ref_out) {
  return server([&] { return CStringGetDatum(RelationRef::of(PG_GETARG_DATUM(0)).name()); });
}

HCCC_FUNCTION(hccc_relation_ref_recv) {
  return server([&] { return RelationRef::named(received_name(fcinfo)).datum(); });
}

HCCC_FUNCTION(hccc_relation_ref_send) {
  return server([&] { return sent_name(RelationRef::of(PG_GETARG_DATUM(0)).name()); });
}

HCCC_FUNCTION(hccc_relation_of) {
  return server([&] { return ObjectIdGetDatum(RelationRef::of(PG_GETARG_DATUM(0)).current()); });
}

HCCC_FUNCTION(hccc_refer_to) {
  return server([&] { return RelationRef{PG_GETARG_OID(0)}.datum(); });
}

HCCC_FUNCTION(hccc_settled_reference) {
  return server([&] {
    const RelationRef stored = RelationRef::of(PG_GETARG_DATUM(0));
    const RelationRef settled{stored.current()};
    fcinfo->isnull = settled.relation == stored.relation;
    return settled.datum();
  });
}

// The SQL of 1.0.0, which this library serves until the update, has table_ref: a bare OID.

HCCC_FUNCTION(hccc_table_ref_in) {
  return server([&] {
    const char* name = PG_GETARG_CSTRING(0);
    const Oid relation = relation_named(name);
    if (name[0] != '\0' && relation == InvalidOid) {
      ereport(WARNING, errcode(packed_sqlstate(notice_kind::kMissingRelation)),
              errmsg("relation \"%s\" of a tracked cover does not exist", name),
              errhint("It counts as dropped. To keep it, create it before the restore."));
    }
    return ObjectIdGetDatum(relation);
  });
}

HCCC_FUNCTION(hccc_table_ref_out) {
  return server([&] { return CStringGetDatum(name_of_relation(PG_GETARG_OID(0))); });
}

}  // namespace hccc::pg
