\echo Use "CREATE EXTENSION hccc" to load this file. \quit

-- A signature cannot change once a user's view depends on it, so new settings go into `options`.
-- `edges` is a regclass with no text overload, because only that survives a rename inside a view.
-- The library finds arguments by name, and expects all input arguments to come first.

CREATE FUNCTION hccc_cover(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (vertex anyelement)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_cover IS
    'a small set of vertices that touches every directed cycle of min_length to k hops';

CREATE FUNCTION hccc_summary(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    OUT vertices bigint,
    OUT edges bigint,
    OUT rows_skipped bigint,
    OUT cover_size bigint,
    OUT cover_cost double precision,
    OUT lower_bound double precision,
    OUT optimal boolean,
    OUT load_ms double precision,
    OUT solve_ms double precision,
    OUT bound_ms double precision,
    OUT peak_bytes bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_summary IS
    'the size of the graph and of its cover, a lower bound, and the time and memory used';

CREATE FUNCTION hccc_verify(
    cover anyarray,
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    OUT valid boolean,
    OUT minimal boolean,
    OUT uncovered anyarray,
    OUT redundant anyelement)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_verify IS
    'whether a set of vertices touches every cycle, and whether it needs each of them';

-- Ids come back as text, with overloads for other types, for the reason given at hccc_explain.

CREATE FUNCTION hccc_edge_cover(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (source text, target text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_edge_cover IS
    'a minimal set of edges that breaks every directed cycle of min_length to k hops';

-- An overload must require id_type, and so what comes before it. There is one with `algorithm` and
-- one without, so that it may be passed by position. The other arguments keep their places as far
-- as they can, so that a call by position matches the function above best.
DO $$
DECLARE
    id_type text;
    arguments text;
BEGIN
    FOREACH id_type IN ARRAY ARRAY['smallint', 'integer', 'bigint', 'numeric', 'uuid'] LOOP
        FOREACH arguments IN ARRAY ARRAY[
            'edges regclass, k integer, id_type %s, source name DEFAULT NULL, %s',
            'edges regclass, k integer, algorithm text, id_type %s, %s, source name DEFAULT NULL']
        LOOP
            arguments := pg_catalog.format(arguments, id_type,
                'target name DEFAULT NULL, min_length integer DEFAULT 3, query text DEFAULT NULL, '
                'options jsonb DEFAULT ''{}''');
            EXECUTE pg_catalog.format($overload$
                CREATE FUNCTION hccc_edge_cover(%2$s) RETURNS TABLE (source %1$s, target %1$s)
                AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
                COMMENT ON FUNCTION hccc_edge_cover(%3$s) IS 'hccc_edge_cover with ids as %1$s';
            $overload$, id_type, arguments, pg_catalog.regexp_replace(arguments, ' DEFAULT [^,]+', '', 'g'));
        END LOOP;
    END LOOP;
END
$$;

-- PostgreSQL types a polymorphic column of a result with several columns by the place of the
-- argument in the call, so it fails once an argument is left out or named. These two functions
-- therefore return ids as text, and have overloads below for the other usual id types.

CREATE FUNCTION hccc_explain(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (
    rank bigint, vertex text, cycles bigint, cycles_exact boolean, witness text[], hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_explain IS
    'the cover, ranked by the cycles through each vertex, with a cycle that only that vertex covers';

CREATE FUNCTION hccc_cycles(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (length integer, cycle text[], hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_cycles IS 'each directed cycle of min_length to k hops, once';

-- An overload must require id_type, or every call without it would be ambiguous, and so must
-- require what comes before it. The order of the rest is such that a call by position matches the
-- functions above best, even with bare literals.
DO $$
DECLARE
    id_type text;
BEGIN
    FOREACH id_type IN ARRAY ARRAY['smallint', 'integer', 'bigint', 'numeric', 'uuid'] LOOP
        EXECUTE pg_catalog.format($overloads$
            CREATE FUNCTION hccc_explain(
                edges regclass, k integer, id_type %1$s,
                source name DEFAULT NULL, target name DEFAULT NULL, algorithm text DEFAULT 'auto',
                query text DEFAULT NULL, costs regclass DEFAULT NULL, options jsonb DEFAULT '{}',
                min_length integer DEFAULT 3)
            RETURNS TABLE (rank bigint, vertex %1$s, cycles bigint, cycles_exact boolean,
                           witness %1$s[], hops jsonb)
            AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
            COMMENT ON FUNCTION hccc_explain(
                regclass, integer, %1$s, name, name, text, text, regclass, jsonb, integer)
            IS 'hccc_explain with ids as %1$s';

            CREATE FUNCTION hccc_cycles(
                edges regclass, k integer, id_type %1$s,
                target name DEFAULT NULL, min_length integer DEFAULT 3, query text DEFAULT NULL,
                options jsonb DEFAULT '{}', source name DEFAULT NULL)
            RETURNS TABLE (length integer, cycle %1$s[], hops jsonb)
            AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
            COMMENT ON FUNCTION hccc_cycles(
                regclass, integer, %1$s, name, integer, text, jsonb, name)
            IS 'hccc_cycles with ids as %1$s';
        $overloads$, id_type);
    END LOOP;
END
$$;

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

-- Tracked covers: the views. Each is a security barrier, so a caller's functions never see another
-- role's rows, and a join, so no grant can make it writable.

-- A role's own cover hides a shared one of the same name.
CREATE VIEW hccc_store.visible AS
SELECT c.id, c.name, c.owner::text AS owner, pg_has_role(c.owner::oid, 'USAGE') AS is_managed
FROM hccc_store.covers c
WHERE pg_has_role(c.owner::oid, 'USAGE')
   OR ((c.is_public OR EXISTS (SELECT FROM unnest(c.readers) r WHERE pg_has_role(r::oid, 'USAGE')))
       AND NOT EXISTS (SELECT FROM hccc_store.covers own
                       WHERE own.name = c.name AND pg_has_role(own.owner::oid, 'USAGE')));

CREATE VIEW @extschema@.hccc_current WITH (security_barrier) AS
SELECT c.name, m.vertex, m.rank, m.cycles, m.cycles_exact, m.witness, m.since, c.owner
FROM hccc_store.visible c JOIN hccc_store.members m ON m.cover = c.id;

CREATE VIEW @extschema@.hccc_changes WITH (security_barrier) AS
SELECT c.name, r.run, r.ran_at, h.vertex,
       CASE WHEN h.entered THEN 'entered' ELSE 'left' END AS change, c.owner
FROM hccc_store.visible c
JOIN hccc_store.runs r ON r.cover = c.id
JOIN hccc_store.changes h ON (h.cover, h.run) = (r.cover, r.run);

CREATE VIEW @extschema@.hccc_runs WITH (security_barrier) AS
SELECT c.name, r.run, r.ran_at, r.fresh, r.vertices_entered, r.vertices_left, r.vertices, r.edges,
       r.rows_skipped, r.cover_size, r.cover_cost, r.lower_bound, r.optimal, r.load_ms, r.solve_ms,
       r.bound_ms, r.peak_bytes, c.owner
FROM hccc_store.visible c JOIN hccc_store.runs r ON r.cover = c.id;

CREATE VIEW @extschema@.hccc_tracked WITH (security_barrier) AS
SELECT v.name, c.edges::text, c.k, c.algorithm, c.source::text COLLATE "default",
       c.target::text COLLATE "default", c.min_length, c.query, c.costs::text, c.options::text,
       c.retention::text,
       (SELECT string_agg(reader, ', ' ORDER BY reader)
        FROM (SELECT unnest(c.readers)::text UNION SELECT 'public' WHERE c.is_public) r (reader)
        WHERE reader <> '') AS shared_with,
       c.last_run, v.owner
FROM hccc_store.visible v JOIN hccc_store.covers c USING (id)
WHERE v.is_managed;

GRANT SELECT ON @extschema@.hccc_current, @extschema@.hccc_changes, @extschema@.hccc_runs,
                @extschema@.hccc_tracked TO PUBLIC;

COMMENT ON VIEW @extschema@.hccc_current IS 'the vertices of each tracked cover, with evidence';
COMMENT ON VIEW @extschema@.hccc_changes IS 'the vertices that entered or left a tracked cover';
COMMENT ON VIEW @extschema@.hccc_runs IS 'the summary of each run of a tracked cover';
COMMENT ON VIEW @extschema@.hccc_tracked IS 'the definitions of the covers that you may refresh';

-- A column's name means the same in every view, unless a row here names the view.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT DISTINCT ON (a.attrelid, a.attnum)
               format('COMMENT ON COLUMN %s.%I IS %L', a.attrelid::regclass, a.attname, d.meaning)
        FROM pg_class v JOIN pg_attribute a ON a.attrelid = v.oid
        JOIN (VALUES
            ('name', 'the name of the tracked cover'),
            ('owner', 'the role that tracks the cover; empty if that role was dropped'),
            ('vertex', 'the id of the vertex, as text'),
            ('rank', '1 for the vertex on the most cycles'),
            ('cycles', 'the number of cycles through the vertex'),
            ('cycles_exact', 'false if counting stopped early, so that there may be more cycles'),
            ('witness', 'a shortest cycle through the vertex that holds no other cover vertex'),
            ('since', 'the time of the run in which the vertex last entered the cover'),
            ('run', 'the number of the run, from 1 for each cover'),
            ('ran_at', 'when the run began to read its rows'),
            ('change', '''entered'' or ''left'''),
            ('fresh', 'true if the run did not start from the stored cover'),
            ('vertices_entered', 'the number of vertices that entered the cover in the run'),
            ('vertices_left', 'the number of vertices that left the cover in the run'),
            ('vertices', 'the number of vertices in the graph'),
            ('edges', 'the number of distinct edges in the graph'),
            ('rows_skipped', 'the number of rows with a NULL in a column that is used'),
            ('cover_size', 'the number of vertices in the cover'),
            ('cover_cost', 'the total cost of the cover; its size if there are no costs'),
            ('lower_bound', 'no cover costs less than this'),
            ('optimal', 'true if it is proven that no cover costs less'),
            ('load_ms', 'milliseconds spent reading rows and building the graph'),
            ('solve_ms', 'milliseconds spent finding the cover'),
            ('bound_ms', 'milliseconds spent on the lower bound'),
            ('peak_bytes', 'the most memory that the run held, in bytes'),
            ('hccc_tracked.edges', 'the table or view of edges; empty if it was dropped'),
            ('k', 'the length of the longest cycle that counts; NULL for no limit'),
            ('algorithm', 'the algorithm that finds the cover'),
            ('source', 'the column of source ids; NULL if it is detected'),
            ('target', 'the column of target ids; NULL if it is detected'),
            ('min_length', 'the length of the shortest cycle that counts'),
            ('query', 'the query that returns the edges, if there is no table'),
            ('costs', 'the table or view of vertex costs; empty if it was dropped'),
            ('options', 'the options, as JSON'),
            ('retention', 'how long runs and changes are kept; NULL for ever'),
            ('shared_with', 'the roles that may read the cover'),
            ('last_run', 'the number of the latest run')
        ) d (name, meaning) ON d.name IN (a.attname::text, v.relname || '.' || a.attname)
        WHERE v.relnamespace = '@extschema@'::regnamespace
          AND v.relname IN ('hccc_current', 'hccc_changes', 'hccc_runs', 'hccc_tracked')
        ORDER BY a.attrelid, a.attnum, length(d.name) DESC
    LOOP
        EXECUTE command;
    END LOOP;
END $$;

-- Tracked covers: what the functions do. The library calls these as the schema's owner, on a safe
-- search path, and passes the role that called it as `caller`. They never touch a user's objects:
-- only hccc_store.solve does, as the cover's owner.

-- A row for each cover vertex, then one with the summary. `previous` is NULL for a fresh solve.
CREATE FUNCTION hccc_store.solve(
    name text, owner oid, settings text[], previous text[],
    edges oid, k integer, algorithm text, source name, target name, min_length integer, query text,
    costs oid, options jsonb)
RETURNS TABLE (
    vertex text, rank bigint, cycles bigint, cycles_exact boolean, witness text[],
    vertices bigint, edge_count bigint, rows_skipped bigint, cover_size bigint,
    cover_cost double precision, lower_bound double precision, optimal boolean,
    load_ms double precision, solve_ms double precision, bound_ms double precision,
    peak_bytes bigint)
AS 'MODULE_PATHNAME', 'hccc_solve_tracked' LANGUAGE c;

CREATE FUNCTION hccc_store.check_name(name text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF name IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'name must not be NULL',
            HINT = 'Pass the name of the tracked cover first, such as ''rings''.';
    ELSIF length(name) NOT BETWEEN 1 AND 200 THEN
        RAISE invalid_parameter_value USING MESSAGE = 'name must have 1 to 200 characters',
            HINT = 'Use a short name, such as ''rings''.';
    END IF;
END $$;

CREATE FUNCTION hccc_store.check_retention(retention interval) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF retention NOT BETWEEN '0' AND '1000 years' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'retention must be from 0 to 1000 years',
            HINT = 'Give an interval such as ''90 days'', or NULL to keep all history.';
    END IF;
END $$;

-- Finds the cover that the caller means and may change, and waits for its turn on it.
CREATE FUNCTION hccc_store.lock_cover(caller oid, wanted text, wanted_owner name)
RETURNS hccc_store.covers LANGUAGE plpgsql AS $$
DECLARE
    ids uuid[];
    owners text[];
    cover hccc_store.covers;
BEGIN
    PERFORM hccc_store.check_name(wanted);
    -- The caller's own cover goes before those of the roles whose rights it has.
    SELECT array_agg(id ORDER BY id), array_agg(DISTINCT quote_literal(owner)) INTO ids, owners
    FROM (SELECT id, owner::text, rank() OVER (ORDER BY owner::oid <> caller) AS place
          FROM hccc_store.covers
          WHERE name = wanted AND pg_has_role(caller, owner::oid, 'USAGE')
            AND (wanted_owner IS NULL OR owner::text = wanted_owner::text)) candidates
    WHERE place = 1;
    IF cardinality(owners) > 1 THEN
        RAISE ambiguous_parameter USING
            MESSAGE = format('several roles track a cover named "%s"', wanted),
            HINT = format('Add owner => %s.', array_to_string(owners, ' or owner => '));
    END IF;

    SELECT * INTO cover FROM hccc_store.covers WHERE id = ids[1] FOR UPDATE;
    IF FOUND THEN
        RETURN cover;
    ELSIF ids IS NULL AND EXISTS (
        SELECT FROM hccc_store.covers
        WHERE name = wanted AND (wanted_owner IS NULL OR owner::text = wanted_owner::text)
          AND (is_public OR EXISTS (SELECT FROM unnest(readers) r
                                    WHERE pg_has_role(caller, r::oid, 'USAGE'))))
    THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('must be owner of tracked cover "%s"', wanted),
            HINT = 'It is shared with you for reading only.';
    END IF;
    -- The same error whether or not another role has a private cover of this name.
    RAISE undefined_object USING MESSAGE = format('tracked cover "%s" does not exist', wanted),
        HINT = 'The view hccc_tracked lists your covers, and hccc_track adds one.';
END $$;

-- The server hands out an OID again after four billion others, so those of dropped objects are
-- erased long before. Only covers that can no longer be refreshed are locked for that.
CREATE FUNCTION hccc_store.forget_dropped() RETURNS void LANGUAGE sql AS $$
    UPDATE hccc_store.covers
    SET owner = CASE owner::text WHEN '' THEN 0::oid ELSE owner::oid END,
        edges = CASE edges::text WHEN '' THEN 0::oid ELSE edges::oid END,
        costs = CASE costs::text WHEN '' THEN 0::oid ELSE costs::oid END
    WHERE id IN (SELECT id FROM hccc_store.covers
                 WHERE (owner::oid <> 0 AND owner::text = '')
                    OR (edges::oid <> 0 AND edges::text = '')
                    OR (costs::oid <> 0 AND costs::text = '')
                 FOR UPDATE SKIP LOCKED)
$$;

CREATE FUNCTION hccc_store.living(roles hccc_store.role_ref[]) RETURNS oid[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT r::oid FROM unnest(roles) r WHERE r::text <> '');

-- The latest run stays, whatever its age.
CREATE FUNCTION hccc_store.prune(c hccc_store.covers) RETURNS void LANGUAGE sql AS $$
    WITH expired AS (
        DELETE FROM hccc_store.runs
        WHERE cover = c.id AND run < c.last_run AND ran_at < (SELECT clock_timestamp() - c.retention)
        RETURNING run)
    DELETE FROM hccc_store.changes WHERE cover = c.id AND run = ANY (ARRAY(TABLE expired))
$$;

CREATE FUNCTION hccc_store.latest_run(c hccc_store.covers) RETURNS @extschema@.hccc_runs
LANGUAGE sql
RETURN (SELECT r FROM @extschema@.hccc_runs r
        WHERE (r.name, r.owner, r.run) = (c.name, c.owner::text, c.last_run));

-- A full join is never a nested loop, however wrong the row estimates are.
CREATE FUNCTION hccc_store.record_run(c hccc_store.covers, is_fresh boolean, began timestamptz)
RETURNS void LANGUAGE sql AS $$
    WITH solved AS MATERIALIZED (
        SELECT * FROM hccc_store.solve(
            c.name, c.owner::oid, c.settings,
            CASE WHEN NOT is_fresh
                 THEN ARRAY(SELECT vertex FROM hccc_store.members WHERE cover = c.id ORDER BY rank)
            END,
            c.edges::oid, c.k, c.algorithm, c.source, c.target, c.min_length, c.query,
            c.costs::oid, c.options)
    ), stored AS (
        DELETE FROM hccc_store.members WHERE cover = c.id RETURNING vertex, since
    ), paired AS (
        SELECT * FROM (SELECT vertex, rank, cycles, cycles_exact, witness
                       FROM solved WHERE vertex IS NOT NULL) found
        FULL JOIN stored USING (vertex)
    ), kept AS (
        INSERT INTO hccc_store.members
        SELECT c.id, vertex, rank, cycles, cycles_exact,
               array_to_string(witness || witness[1], ' -> '), coalesce(since, began)
        FROM paired WHERE rank IS NOT NULL
    ), changed AS (
        INSERT INTO hccc_store.changes
        SELECT c.id, c.last_run, vertex, since IS NULL
        FROM paired WHERE rank IS NULL OR since IS NULL
        RETURNING entered
    )
    INSERT INTO hccc_store.runs
    SELECT c.id, c.last_run, began, is_fresh,
           (SELECT count(*) FROM changed WHERE entered),
           (SELECT count(*) FROM changed WHERE NOT entered),
           vertices, edge_count, rows_skipped, cover_size, cover_cost, lower_bound, optimal,
           load_ms, solve_ms, bound_ms, peak_bytes
    FROM solved WHERE vertex IS NULL
$$;

-- Needs the cover's lock. Each statement here takes a new snapshot in READ COMMITTED, so a run that
-- waited starts from the result of the one it waited for. At the stricter levels the lock fails
-- instead, because every run updates the cover's row.
CREATE FUNCTION hccc_store.run(c hccc_store.covers, is_fresh boolean)
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
BEGIN
    IF c.owner::text = '' THEN
        RAISE undefined_object USING
            MESSAGE = format('the owner of tracked cover "%s" no longer exists', c.name),
            HINT = 'Its history is kept. Track it as another role, and remove this one with '
                   'hccc_untrack.';
    ELSIF c.edges::text = '' OR c.costs::text = '' THEN
        RAISE undefined_table USING
            MESSAGE = format('relation %s of tracked cover "%s" no longer exists',
                CASE c.edges::text WHEN '' THEN c.edges_name ELSE c.costs_name END, c.name),
            HINT = 'Its history is kept. Point it at another table with '
                   'hccc_track(..., replace => true), or remove it with hccc_untrack.';
    END IF;
    UPDATE hccc_store.covers
    SET last_run = last_run + 1, edges_name = edges::text, costs_name = costs::text,
        readers = hccc_store.living(readers)
    WHERE id = c.id RETURNING * INTO c;

    PERFORM hccc_store.record_run(c, is_fresh, clock_timestamp());
    PERFORM hccc_store.prune(c);
    PERFORM hccc_store.forget_dropped();
    RETURN hccc_store.latest_run(c);
END $$;

CREATE FUNCTION hccc_store.track(
    caller oid, name text, edges regclass, k integer, algorithm text, source name, target name,
    min_length integer, query text, costs regclass, options jsonb, retention interval,
    replace boolean, settings text[])
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
#variable_conflict use_column
DECLARE
    cover hccc_store.covers;
BEGIN
    PERFORM hccc_store.check_name(track.name), hccc_store.check_retention(track.retention);
    IF edges::oid::hccc_store.table_ref::text = '' OR costs::oid::hccc_store.table_ref::text = '' THEN
        RAISE undefined_table USING MESSAGE = 'edges or costs is the OID of no relation',
            HINT = 'Pass the name of an existing table or view.';
    END IF;
    INSERT INTO hccc_store.covers (name, owner) VALUES (track.name, caller)
    ON CONFLICT ((owner::oid), name) WHERE owner::oid <> 0::oid DO NOTHING;
    IF NOT FOUND AND replace IS NOT TRUE THEN
        RAISE duplicate_object USING MESSAGE = format('tracked cover "%s" already exists', name),
            HINT = 'Pass replace => true to change its definition and keep its history.';
    END IF;
    cover := hccc_store.lock_cover(caller, name, pg_get_userbyid(caller));
    UPDATE hccc_store.covers
    SET edges = track.edges::oid, k = track.k, algorithm = track.algorithm, source = track.source,
        target = track.target, min_length = track.min_length, query = track.query,
        costs = track.costs::oid, options = track.options, retention = track.retention,
        settings = track.settings
    WHERE id = cover.id RETURNING * INTO cover;
    RETURN hccc_store.run(cover, true);
END $$;

CREATE FUNCTION hccc_store.refresh(caller oid, name text, fresh boolean, owner name)
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
BEGIN
    RETURN hccc_store.run(hccc_store.lock_cover(caller, name, owner), fresh IS TRUE);
END $$;

CREATE FUNCTION hccc_store.untrack(caller oid, name text, owner name)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    c hccc_store.covers := hccc_store.lock_cover(caller, name, owner);
BEGIN
    DELETE FROM hccc_store.changes WHERE cover = c.id;
    DELETE FROM hccc_store.runs WHERE cover = c.id;
    DELETE FROM hccc_store.members WHERE cover = c.id;
    DELETE FROM hccc_store.covers WHERE id = c.id;
END $$;

CREATE FUNCTION hccc_store.set_retention(caller oid, name text, retention interval, owner name)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    c hccc_store.covers := hccc_store.lock_cover(caller, name, owner);
BEGIN
    PERFORM hccc_store.check_retention(retention);
    c.retention := retention;
    UPDATE hccc_store.covers SET retention = c.retention WHERE id = c.id;
    PERFORM hccc_store.prune(c);
END $$;

CREATE FUNCTION hccc_store.set_reader(
    caller oid, name text, reader name, owner name, may_read boolean)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    c hccc_store.covers := hccc_store.lock_cover(caller, name, owner);
    role_id oid := to_regrole(quote_ident(reader));
    roles oid[] := array_remove(hccc_store.living(c.readers), role_id);
BEGIN
    IF reader = 'public' THEN
        c.is_public := may_read;
    ELSIF role_id IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('role "%s" does not exist', reader),
            HINT = 'Pass the name of a role, or ''public'' for every role.';
    ELSIF may_read THEN
        roles := roles || role_id;
    END IF;
    BEGIN
        UPDATE hccc_store.covers SET readers = roles, is_public = c.is_public WHERE id = c.id;
    EXCEPTION WHEN unique_violation THEN
        RAISE duplicate_object USING
            MESSAGE = format('another role already shares a cover named "%s"', name),
            HINT = 'Readers tell covers apart by name. Track yours under another one.';
    END;
END $$;

REVOKE ALL ON ALL FUNCTIONS IN SCHEMA hccc_store FROM PUBLIC;

-- Tracked covers: the functions. Each hands its arguments, in order, to a step in hccc_store.
-- `owner` picks among covers of one name, for a caller that has the rights of several roles.

CREATE FUNCTION @extschema@.hccc_track(
    name text,
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    retention interval DEFAULT NULL,
    replace boolean DEFAULT false)
RETURNS @extschema@.hccc_runs
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_track IS
    'stores the definition of a cover under a name, and runs it once';

CREATE FUNCTION @extschema@.hccc_refresh(
    name text, fresh boolean DEFAULT false, owner name DEFAULT NULL)
RETURNS @extschema@.hccc_runs
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_refresh IS
    'brings a tracked cover up to date with few changes, and returns the summary of the run';

CREATE FUNCTION @extschema@.hccc_untrack(name text, owner name DEFAULT NULL) RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_untrack IS 'removes a tracked cover and its history';

CREATE FUNCTION @extschema@.hccc_share(name text, reader name, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_share IS 'lets a role read a tracked cover and its history';

CREATE FUNCTION @extschema@.hccc_unshare(name text, reader name, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_unshare IS 'takes back what hccc_share gave';

CREATE FUNCTION @extschema@.hccc_set_retention(
    name text, retention interval, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_set_retention IS
    'sets how long the history of a tracked cover is kept, and deletes what is older';

SET LOCAL search_path = @extschema@, pg_temp;
