
-- Tracked covers: references to roles and relations. In binary, too, they travel as names.

CREATE FUNCTION hccc_store.role_ref_recv(internal) RETURNS hccc_store.role_ref
AS 'MODULE_PATHNAME', 'hccc_role_ref_recv' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.role_ref_send(hccc_store.role_ref) RETURNS bytea
AS 'MODULE_PATHNAME', 'hccc_role_ref_send' LANGUAGE c STABLE STRICT PARALLEL SAFE;
ALTER TYPE hccc_store.role_ref
SET (RECEIVE = hccc_store.role_ref_recv, SEND = hccc_store.role_ref_send);

-- A relation's OID, dumped as its name, and '' once it is dropped. A restore creates some
-- materialized views, and the views over them, after the data. So a name that is missing on input
-- is kept, until a view or materialized view has it.
CREATE TYPE hccc_store.relation_ref;
CREATE FUNCTION hccc_store.relation_ref_in(cstring) RETURNS hccc_store.relation_ref
AS 'MODULE_PATHNAME', 'hccc_relation_ref_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.relation_ref_out(hccc_store.relation_ref) RETURNS cstring
AS 'MODULE_PATHNAME', 'hccc_relation_ref_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.relation_ref_recv(internal) RETURNS hccc_store.relation_ref
AS 'MODULE_PATHNAME', 'hccc_relation_ref_recv' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.relation_ref_send(hccc_store.relation_ref) RETURNS bytea
AS 'MODULE_PATHNAME', 'hccc_relation_ref_send' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE TYPE hccc_store.relation_ref (
    INPUT = hccc_store.relation_ref_in, OUTPUT = hccc_store.relation_ref_out,
    RECEIVE = hccc_store.relation_ref_recv, SEND = hccc_store.relation_ref_send);

-- 0 if there is no such relation now.
CREATE FUNCTION hccc_store.relation_of(hccc_store.relation_ref) RETURNS oid
AS 'MODULE_PATHNAME', 'hccc_relation_of' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE CAST (hccc_store.relation_ref AS oid) WITH FUNCTION hccc_store.relation_of;
CREATE FUNCTION hccc_store.refer_to(oid) RETURNS hccc_store.relation_ref
AS 'MODULE_PATHNAME', 'hccc_refer_to' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE CAST (oid AS hccc_store.relation_ref) WITH FUNCTION hccc_store.refer_to AS ASSIGNMENT;

-- What to store in its place once the relation was dropped or the name has come. Otherwise NULL.
CREATE FUNCTION hccc_store.settled(hccc_store.relation_ref) RETURNS hccc_store.relation_ref
AS 'MODULE_PATHNAME', 'hccc_settled_reference' LANGUAGE c STABLE STRICT PARALLEL SAFE;
