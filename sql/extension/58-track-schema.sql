
-- Tracked covers: where they are kept.
--
-- The tables have a schema of their own that no role may use, so a GRANT on all tables of the
-- extension's schema does not reach them. Others may be able to create objects in that schema, or
-- to rename it. So it is off the search path until the last of these files, and no text that is
-- parsed at run time names it.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE SCHEMA hccc_store;
COMMENT ON SCHEMA hccc_store IS 'private storage of hccc''s tracked covers';

-- A role's OID that is dumped as its name, like regrole. That would dump a dropped role as its
-- number, which in the next cluster is some other role, and would fail the restore if a name is
-- missing there. This type reads as '' in both cases.
CREATE TYPE hccc_store.role_ref;
CREATE FUNCTION hccc_store.role_ref_in(cstring) RETURNS hccc_store.role_ref
AS 'MODULE_PATHNAME', 'hccc_role_ref_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.role_ref_out(hccc_store.role_ref) RETURNS cstring
AS 'MODULE_PATHNAME', 'hccc_role_ref_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE TYPE hccc_store.role_ref (
    INPUT = hccc_store.role_ref_in, OUTPUT = hccc_store.role_ref_out, LIKE = oid);
CREATE CAST (hccc_store.role_ref AS oid) WITHOUT FUNCTION;
CREATE CAST (oid AS hccc_store.role_ref) WITHOUT FUNCTION AS ASSIGNMENT;
