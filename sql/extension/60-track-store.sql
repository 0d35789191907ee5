
-- Tracked covers: where they are kept.
--
-- The tables have a schema of their own that no role may use, so a GRANT on all tables of the
-- extension's schema does not reach them. Others may be able to create objects in that schema, or
-- to rename it. So it is off the search path until the last of these files, and no text that is
-- parsed at run time names it.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE SCHEMA hccc_store;
COMMENT ON SCHEMA hccc_store IS 'private storage of hccc''s tracked covers';

-- OIDs that are dumped as names, like regrole and regclass. Those would dump a dropped object as
-- its number, which in the next cluster is some other role or table, and would fail the restore if
-- a name is missing there. These types read as '' in both cases.
CREATE TYPE hccc_store.role_ref;
CREATE FUNCTION hccc_store.role_ref_in(cstring) RETURNS hccc_store.role_ref
AS 'MODULE_PATHNAME', 'hccc_role_ref_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.role_ref_out(hccc_store.role_ref) RETURNS cstring
AS 'MODULE_PATHNAME', 'hccc_role_ref_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE TYPE hccc_store.role_ref (
    INPUT = hccc_store.role_ref_in, OUTPUT = hccc_store.role_ref_out, LIKE = oid);
CREATE CAST (hccc_store.role_ref AS oid) WITHOUT FUNCTION;
CREATE CAST (oid AS hccc_store.role_ref) WITHOUT FUNCTION AS ASSIGNMENT;

CREATE TYPE hccc_store.table_ref;
CREATE FUNCTION hccc_store.table_ref_in(cstring) RETURNS hccc_store.table_ref
AS 'MODULE_PATHNAME', 'hccc_table_ref_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION hccc_store.table_ref_out(hccc_store.table_ref) RETURNS cstring
AS 'MODULE_PATHNAME', 'hccc_table_ref_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE TYPE hccc_store.table_ref (
    INPUT = hccc_store.table_ref_in, OUTPUT = hccc_store.table_ref_out, LIKE = oid);
CREATE CAST (hccc_store.table_ref AS oid) WITHOUT FUNCTION;
CREATE CAST (oid AS hccc_store.table_ref) WITHOUT FUNCTION AS ASSIGNMENT;

-- No sequence and no foreign key, so a restore can load the four tables in any order. Every writer
-- holds the lock on the cover's row in this one.
CREATE TABLE hccc_store.covers (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    name text NOT NULL,
    owner hccc_store.role_ref NOT NULL,
    readers hccc_store.role_ref[] NOT NULL DEFAULT '{}',
    is_public boolean NOT NULL DEFAULT false,
    retention interval,
    last_run bigint NOT NULL DEFAULT 0,
    -- The tracking session's settings, as name=value.
    settings text[],
    edges hccc_store.table_ref,
    k integer,
    algorithm text,
    source name,
    target name,
    min_length integer,
    query text,
    costs hccc_store.table_ref,
    options jsonb,
    -- As of the last run, for the error once the table is gone.
    edges_name text,
    costs_name text
);
CREATE INDEX ON hccc_store.covers (name);
CREATE UNIQUE INDEX ON hccc_store.covers ((owner::oid), name) WHERE owner::oid <> 0::oid;
-- Otherwise any role could slip its own rows into a dashboard that selects by name.
CREATE UNIQUE INDEX ON hccc_store.covers (name) WHERE is_public OR cardinality(readers) > 0;

-- `vertex` is in no index, since an id may be longer than an index entry.
CREATE TABLE hccc_store.members (
    cover uuid NOT NULL,
    vertex text NOT NULL,
    rank bigint NOT NULL,
    cycles bigint NOT NULL,
    cycles_exact boolean NOT NULL,
    witness text NOT NULL,
    since timestamptz NOT NULL
);
CREATE INDEX ON hccc_store.members (cover, rank);

CREATE TABLE hccc_store.runs (
    cover uuid,
    run bigint,
    ran_at timestamptz NOT NULL,
    fresh boolean NOT NULL,
    vertices_entered bigint NOT NULL,
    vertices_left bigint NOT NULL,
    vertices bigint NOT NULL,
    edges bigint NOT NULL,
    rows_skipped bigint NOT NULL,
    cover_size bigint NOT NULL,
    cover_cost double precision NOT NULL,
    lower_bound double precision NOT NULL,
    optimal boolean NOT NULL,
    load_ms double precision NOT NULL,
    solve_ms double precision NOT NULL,
    bound_ms double precision NOT NULL,
    peak_bytes bigint NOT NULL,
    PRIMARY KEY (cover, run)
);
CREATE INDEX ON hccc_store.runs (cover, ran_at);

CREATE TABLE hccc_store.changes (
    cover uuid NOT NULL,
    run bigint NOT NULL,
    vertex text NOT NULL,
    entered boolean NOT NULL
);
CREATE INDEX ON hccc_store.changes (cover, run);

-- Under a publication FOR ALL TABLES, a table with no key could otherwise not be deleted from.
ALTER TABLE hccc_store.members REPLICA IDENTITY FULL;
ALTER TABLE hccc_store.changes REPLICA IDENTITY FULL;

SELECT pg_extension_config_dump('hccc_store.covers', '');
SELECT pg_extension_config_dump('hccc_store.members', '');
SELECT pg_extension_config_dump('hccc_store.runs', '');
SELECT pg_extension_config_dump('hccc_store.changes', '');

-- Whoever can write a definition can run a query as any role, and pg_write_all_data needs no grant.
CREATE FUNCTION hccc_store.require_superuser() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT (SELECT rolsuper FROM pg_roles WHERE rolname = current_user) THEN
        RAISE insufficient_privilege USING
            MESSAGE = 'permission denied to write the definitions of tracked covers',
            HINT = 'Use hccc_track and hccc_untrack.';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER require_superuser
BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON hccc_store.covers
EXECUTE FUNCTION hccc_store.require_superuser();
