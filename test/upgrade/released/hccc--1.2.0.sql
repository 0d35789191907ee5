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

-- row_type is a NULL of the table's type, which is the only way for a function to return that type.
CREATE FUNCTION hccc_rows(
    row_type anyelement,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS SETOF anyelement
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_rows IS 'the rows that are a hop of at least one ring';

CREATE FUNCTION hccc_vertices(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    rank bigint, vertex text, ring_group bigint, in_cover boolean, ring_rows bigint, amount numeric,
    tolerance double precision)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_vertices IS
    'every vertex on a ring, ranked by the amount, number or fit of the ring rows that it sends';

CREATE FUNCTION hccc_profile(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    tolerance double precision, vertices bigint, ring_rows bigint, vertices_by_chance bigint,
    ring_rows_by_chance bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_profile IS
    'what each rule for amounts or times finds, beside what it would find by chance';

CREATE FUNCTION @extschema@.hccc_leads(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 12,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    rank bigint, score double precision, by_chance double precision, length integer, cycle text[],
    hops jsonb, amount numeric, reason text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION @extschema@.hccc_leads IS
    'the rings that chance explains worst, with no rule to choose';

CREATE FUNCTION @extschema@.hccc_order(
    edges regclass DEFAULT NULL,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (rank bigint, vertex text, level integer, tangle bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION @extschema@.hccc_order IS
    'every vertex, in an order that only the edges of an edge cover go against';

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

-- Tracked covers: the tables.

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
    edges hccc_store.relation_ref,
    k integer,
    algorithm text,
    source name,
    target name,
    min_length integer,
    query text,
    costs hccc_store.relation_ref,
    options jsonb,
    -- As of the last run, for the error once the table is gone.
    edges_name text,
    costs_name text
);
CREATE INDEX ON hccc_store.covers (name);
CREATE UNIQUE INDEX ON hccc_store.covers ((owner::oid), name) WHERE owner::oid <> 0::oid;
-- Otherwise any role could slip its own rows into a dashboard that selects by name.
CREATE UNIQUE INDEX ON hccc_store.covers (name) WHERE is_public OR cardinality(readers) > 0;

-- `vertex` is in no index, since an id may be longer than an index entry. `rank` only orders the
-- members. It has gaps, so that one can enter or move without a write to all that follow.
CREATE TABLE hccc_store.members (
    cover uuid NOT NULL,
    vertex text NOT NULL,
    rank bigint NOT NULL,
    cycles bigint NOT NULL,
    cycles_exact boolean NOT NULL,
    witness text NOT NULL,
    since timestamptz NOT NULL,
    PRIMARY KEY (cover, rank)
);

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
    -- Of the definition, rows and costs that the run read.
    fingerprint text,
    PRIMARY KEY (cover, run)
);
CREATE INDEX ON hccc_store.runs (cover, ran_at);

CREATE TABLE hccc_store.changes (
    cover uuid NOT NULL,
    run bigint NOT NULL,
    vertex text NOT NULL,
    entered boolean NOT NULL,
    -- For a logical subscriber, which finds the rows to delete by their key.
    id uuid NOT NULL DEFAULT gen_random_uuid(),
    PRIMARY KEY (cover, run, id)
);

SELECT pg_extension_config_dump('hccc_store.covers', '');
SELECT pg_extension_config_dump('hccc_store.members', '');
SELECT pg_extension_config_dump('hccc_store.runs', '');
SELECT pg_extension_config_dump('hccc_store.changes', '');

-- Tracked covers: the views. Each is a security barrier, so a caller's functions never see another
-- role's rows, and a join, so no grant can make it writable.

-- A role's own cover hides a shared one of the same name.
CREATE OR REPLACE VIEW hccc_store.visible AS
SELECT c.id, c.name, c.owner::text AS owner, pg_has_role(c.owner::oid, 'USAGE') AS is_managed
FROM hccc_store.covers c
WHERE pg_has_role(c.owner::oid, 'USAGE')
   OR ((c.is_public OR EXISTS (SELECT FROM unnest(c.readers) r WHERE pg_has_role(r::oid, 'USAGE')))
       AND NOT EXISTS (SELECT FROM hccc_store.covers own
                       WHERE own.name = c.name AND pg_has_role(own.owner::oid, 'USAGE')));

CREATE OR REPLACE VIEW @extschema@.hccc_current WITH (security_barrier) AS
SELECT c.name, m.vertex, m.rank, m.cycles, m.cycles_exact, m.witness, m.since, c.owner
FROM hccc_store.visible c,
LATERAL (SELECT vertex, row_number() OVER (ORDER BY rank) AS rank, cycles, cycles_exact, witness, since
         FROM hccc_store.members WHERE cover = c.id) m;

CREATE OR REPLACE VIEW @extschema@.hccc_changes WITH (security_barrier) AS
SELECT c.name, r.run, r.ran_at, h.vertex,
       CASE WHEN h.entered THEN 'entered' ELSE 'left' END AS change, c.owner
FROM hccc_store.visible c
JOIN hccc_store.runs r ON r.cover = c.id
JOIN hccc_store.changes h ON (h.cover, h.run) = (r.cover, r.run);

CREATE OR REPLACE VIEW @extschema@.hccc_runs WITH (security_barrier) AS
SELECT c.name, r.run, r.ran_at, r.fresh, r.vertices_entered, r.vertices_left, r.vertices, r.edges,
       r.rows_skipped, r.cover_size, r.cover_cost, r.lower_bound, r.optimal, r.load_ms, r.solve_ms,
       r.bound_ms, r.peak_bytes, c.owner
FROM hccc_store.visible c JOIN hccc_store.runs r ON r.cover = c.id;

CREATE OR REPLACE VIEW @extschema@.hccc_tracked WITH (security_barrier) AS
SELECT v.name, c.edges::text, c.k, c.algorithm, c.source::text COLLATE "default",
       c.target::text COLLATE "default", c.min_length, c.query, c.costs::text, c.options::text,
       c.retention::text,
       (SELECT string_agg(reader, ', ' ORDER BY reader)
        FROM (SELECT unnest(c.readers)::text UNION SELECT 'public' WHERE c.is_public) r (reader)
        WHERE reader <> '') AS shared_with,
       c.last_run, v.owner
FROM hccc_store.visible v JOIN hccc_store.covers c USING (id)
WHERE v.is_managed;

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
            ('rank', '1 for the vertex on the most cycles, or the first by the option rank_by'),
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

-- Tracked covers: one run. These are steps like those of the next part.

-- A row for each cover vertex, then one with the summary. `previous` is NULL for a fresh solve.
-- The summary's `witness` holds the fingerprint of `definition`, the rows and the costs. If that is
-- `last_fingerprint`, there is only the summary, with NULL for all about the graph and the cover.
CREATE FUNCTION hccc_store.solve(
    name text, owner oid, settings text[], previous text[],
    edges oid, k integer, algorithm text, source name, target name, min_length integer, query text,
    costs oid, options jsonb, definition text, last_fingerprint text)
RETURNS TABLE (
    vertex text, rank bigint, cycles bigint, cycles_exact boolean, witness text[],
    vertices bigint, edge_count bigint, rows_skipped bigint, cover_size bigint,
    cover_cost double precision, lower_bound double precision, optimal boolean,
    load_ms double precision, solve_ms double precision, bound_ms double precision,
    peak_bytes bigint)
AS 'MODULE_PATHNAME', 'hccc_solve_tracked' LANGUAGE c;

-- The server hands out an OID again after four billion others, so those of dropped objects are
-- erased long before. Names that a restore left open are bound too. No other cover is locked.
CREATE FUNCTION hccc_store.settle_references() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE hccc_store.covers
    SET owner = CASE owner::text WHEN '' THEN 0::oid ELSE owner::oid END,
        edges = coalesce(hccc_store.settled(edges), edges),
        costs = coalesce(hccc_store.settled(costs), costs)
    WHERE id IN (SELECT id FROM hccc_store.covers
                 WHERE (owner::oid <> 0 AND owner::text = '')
                    OR hccc_store.settled(edges) IS NOT NULL
                    OR hccc_store.settled(costs) IS NOT NULL
                 FOR UPDATE SKIP LOCKED);
END $$;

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

-- Takes the stored rank of each member, in their new order, and NULL for those that must be written
-- anyway. Returns rising ranks that keep as many of the stored ones as it can.
CREATE FUNCTION hccc_store.spaced_ranks(bigint[]) RETURNS bigint[]
AS 'MODULE_PATHNAME', 'hccc_spaced_ranks' LANGUAGE c IMMUTABLE STRICT;

-- Solves, and writes the run, its changes and those members that differ from the stored ones. A
-- full join is never a nested loop, however wrong the row estimates are.
-- `earlier` is the run before, or NULL for a fresh solve.
CREATE FUNCTION hccc_store.record_run(
    c hccc_store.covers, is_fresh boolean, earlier hccc_store.runs, began timestamptz)
RETURNS hccc_store.runs LANGUAGE sql AS $$
    WITH solved AS MATERIALIZED (
        SELECT * FROM hccc_store.solve(
            c.name, c.owner::oid, c.settings,
            CASE WHEN NOT is_fresh
                 THEN ARRAY(SELECT vertex FROM hccc_store.members WHERE cover = c.id ORDER BY rank)
            END,
            c.edges::oid, c.k, c.algorithm, c.source, c.target, c.min_length, c.query,
            c.costs::oid, c.options,
            (c.id, c.settings, c.k, c.algorithm, c.source, c.target, c.min_length, c.query, c.options,
             c.costs IS NULL, (SELECT extversion FROM pg_extension WHERE extname = 'hccc'))::text,
            earlier.fingerprint)
    ), summary AS (
        SELECT * FROM solved WHERE vertex IS NULL
    ), paired AS MATERIALIZED (
        SELECT vertex, new.rank, new.cycles, new.cycles_exact, new.witness, old.since,
               old.rank AS stored_rank,
               CASE WHEN (new.cycles, new.cycles_exact, new.witness)
                         = (old.cycles, old.cycles_exact, old.witness) THEN old.rank END AS fitting_rank
        FROM (SELECT vertex, rank, cycles, cycles_exact,
                     array_to_string(witness || witness[1], ' -> ') AS witness
              FROM solved WHERE vertex IS NOT NULL) new
        FULL JOIN (SELECT * FROM hccc_store.members WHERE cover = c.id) old USING (vertex)
        WHERE (SELECT cover_size IS NOT NULL FROM summary)
    ), differing AS MATERIALIZED (
        SELECT paired.*, spaced_rank
        FROM paired FULL JOIN unnest(hccc_store.spaced_ranks(
                 ARRAY(SELECT fitting_rank FROM paired WHERE rank IS NOT NULL ORDER BY rank)))
             WITH ORDINALITY AS spaced (spaced_rank, rank) USING (rank)
        WHERE (spaced_rank = fitting_rank) IS NOT TRUE
    ), removed AS (
        DELETE FROM hccc_store.members
        WHERE cover = c.id AND rank = ANY (ARRAY(SELECT stored_rank FROM differing))
        RETURNING rank
    ), written AS (
        INSERT INTO hccc_store.members
        SELECT c.id, vertex, spaced_rank, cycles, cycles_exact, witness, coalesce(since, began)
        FROM differing
        -- The count makes the deletes go first, which frees their keys.
        WHERE spaced_rank IS NOT NULL AND (SELECT count(*) FROM removed) >= 0
        ORDER BY spaced_rank
    ), changed AS (
        INSERT INTO hccc_store.changes (cover, run, vertex, entered)
        SELECT c.id, c.last_run, vertex, since IS NULL
        FROM differing WHERE spaced_rank IS NULL OR since IS NULL
        RETURNING entered
    )
    INSERT INTO hccc_store.runs
    SELECT c.id, c.last_run, began, is_fresh,
           (SELECT count(*) FROM changed WHERE entered),
           (SELECT count(*) FROM changed WHERE NOT entered),
           coalesce(vertices, earlier.vertices), coalesce(edge_count, earlier.edges),
           coalesce(rows_skipped, earlier.rows_skipped), coalesce(cover_size, earlier.cover_size),
           coalesce(cover_cost, earlier.cover_cost), coalesce(lower_bound, earlier.lower_bound),
           coalesce(optimal, earlier.optimal), load_ms, solve_ms, bound_ms, peak_bytes, witness[1]
    FROM summary
    RETURNING *
$$;

-- Needs the cover's lock. Each statement here takes a new snapshot in READ COMMITTED, so a run that
-- waited starts from the result of the one it waited for. At the stricter levels the lock fails
-- instead, because every run updates the cover's row.
CREATE FUNCTION hccc_store.run(c hccc_store.covers, is_fresh boolean)
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
DECLARE
    r hccc_store.runs;
BEGIN
    IF c.owner::text = '' THEN
        RAISE undefined_object USING
            MESSAGE = format('the owner of tracked cover "%s" no longer exists', c.name),
            HINT = 'Its history is kept. Track it as another role, and remove this one with '
                   'hccc_untrack.';
    ELSIF c.edges::oid = 0 OR c.costs::oid = 0 THEN
        RAISE undefined_table USING
            MESSAGE = format('relation %s of tracked cover "%s" no longer exists',
                CASE c.edges::oid WHEN 0 THEN c.edges_name ELSE c.costs_name END, c.name),
            HINT = 'Its history is kept. Point it at another table with '
                   'hccc_track(..., replace => true), or remove it with hccc_untrack.';
    END IF;
    UPDATE hccc_store.covers
    SET last_run = last_run + 1, edges_name = edges::text, costs_name = costs::text,
        readers = hccc_store.living(readers)
    WHERE id = c.id RETURNING * INTO c;

    SELECT * INTO r FROM hccc_store.runs WHERE (cover, run) = (c.id, c.last_run - 1) AND NOT is_fresh;
    r := hccc_store.record_run(c, is_fresh, r, clock_timestamp());
    PERFORM hccc_store.prune(c);
    PERFORM hccc_store.settle_references();
    RETURN (c.name, r.run, r.ran_at, r.fresh, r.vertices_entered, r.vertices_left, r.vertices,
            r.edges, r.rows_skipped, r.cover_size, r.cover_cost, r.lower_bound, r.optimal, r.load_ms,
            r.solve_ms, r.bound_ms, r.peak_bytes, c.owner::text);
END $$;

-- Tracked covers: what the functions do. The library calls these as the schema's owner, on a safe
-- search path, and passes the role that called it as `caller`. They never touch a user's objects:
-- only hccc_store.solve does, as the cover's owner.

-- Whoever can write a definition can run a query as any role, and pg_write_all_data needs no grant.
-- The bootstrap superuser, who owns the store, can lose its attribute on PostgreSQL 15.
CREATE FUNCTION hccc_store.require_superuser() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT (SELECT rolsuper OR oid = 10 FROM pg_roles WHERE rolname = current_user) THEN
        RAISE insufficient_privilege USING
            MESSAGE = 'permission denied to write the definitions of tracked covers',
            HINT = 'Use hccc_track and hccc_untrack.';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER require_superuser
BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON hccc_store.covers
EXECUTE FUNCTION hccc_store.require_superuser();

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

CREATE FUNCTION hccc_store.track(
    caller oid, name text, edges regclass, k integer, algorithm text, source name, target name,
    min_length integer, query text, costs regclass, options jsonb, retention interval,
    replace boolean, settings text[])
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
#variable_conflict use_column
DECLARE
    cover hccc_store.covers;
    others text;
BEGIN
    PERFORM hccc_store.check_name(track.name), hccc_store.check_retention(track.retention);
    IF edges::oid::hccc_store.relation_ref::oid = 0 OR costs::oid::hccc_store.relation_ref::oid = 0
    THEN
        RAISE undefined_table USING MESSAGE = 'edges or costs is the OID of no relation',
            HINT = 'Pass the name of an existing table or view.';
    END IF;
    INSERT INTO hccc_store.covers (name, owner) VALUES (track.name, caller)
    ON CONFLICT ((owner::oid), name) WHERE owner::oid <> 0::oid DO NOTHING;
    IF NOT FOUND AND replace IS NOT TRUE THEN
        RAISE duplicate_object USING MESSAGE = format('tracked cover "%s" already exists', name),
            HINT = 'Pass replace => true to change its definition and keep its history.';
    ELSIF FOUND AND replace THEN
        -- Only those that the caller sees in hccc_tracked anyway.
        SELECT string_agg(DISTINCT coalesce('role ' || quote_ident(nullif(owner::text, '')),
                                            'a dropped role'), ' and ') INTO others
        FROM hccc_store.covers
        WHERE name = track.name AND owner::oid <> caller AND pg_has_role(caller, owner::oid, 'USAGE');
        IF others IS NOT NULL THEN
            RAISE NOTICE USING
                MESSAGE = format('tracked cover "%s" of %s is not replaced: this is a new one of '
                                 'your own', name, others),
                HINT = 'To replace another role''s cover, untrack yours, SET ROLE to that role, '
                       'and call hccc_track again.';
        END IF;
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

GRANT SELECT ON @extschema@.hccc_current, @extschema@.hccc_changes, @extschema@.hccc_runs,
                @extschema@.hccc_tracked TO PUBLIC;

SET LOCAL search_path = @extschema@, pg_temp;

-- Live checks. Their cost is that of a few dozen look-ups in an index.

CREATE FUNCTION @extschema@.hccc_closes(
    edges regclass,
    new_row jsonb,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    options jsonb DEFAULT '{}')
RETURNS TABLE (length integer, cycle text[], hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 1000 ROWS 1;
COMMENT ON FUNCTION @extschema@.hccc_closes IS
    'a shortest ring of which the row is a hop, found through the indexes of the table';

CREATE FUNCTION @extschema@.hccc_guard() RETURNS trigger
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_guard IS 'a trigger that refuses a row that closes a ring';

-- A guard sees every row, so only a role that could read them all may create one. The server has no
-- right that says so, and records no trigger's creator.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE FUNCTION hccc_store.check_new_guards() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'hccc_check_new_guards' LANGUAGE c;
CREATE EVENT TRIGGER hccc_check_new_guards ON ddl_command_end WHEN TAG IN ('CREATE TRIGGER')
EXECUTE FUNCTION hccc_store.check_new_guards();
ALTER EVENT TRIGGER hccc_check_new_guards ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER hccc_check_new_guards IS
    'refuses hccc_guard to a role that may not read all rows of the table';

SET LOCAL search_path = @extschema@, pg_temp;

-- What the planner expects of each function that reads a whole table. COST and ROWS are those of
-- 100,000 rows, of which one scan has a COST of about 700,000. hccc_store.estimate scales them.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE OR REPLACE FUNCTION hccc_store.estimate(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'hccc_estimate' LANGUAGE c STRICT;

DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('ALTER FUNCTION %s COST %s %s SUPPORT hccc_store.estimate',
                      p.oid::regprocedure, scans * 700000, CASE WHEN proretset THEN 'ROWS ' || rows END)
        FROM (VALUES ('hccc_cover', 5, 1000), ('hccc_summary', 10, 1), ('hccc_verify', 5, 1),
                     ('hccc_edge_cover', 30, 10000), ('hccc_explain', 50, 1000),
                     ('hccc_cycles', 100, 100000), ('hccc_rows', 30, 30000),
                     ('hccc_vertices', 40, 5000), ('hccc_profile', 200, 9),
                     ('hccc_leads', 200, 1000), ('hccc_order', 30, 30000)) e (name, scans, rows)
        JOIN pg_proc p ON proname = name
        JOIN pg_depend d ON (classid, objid, deptype) = (p.tableoid, p.oid, 'e')
        JOIN pg_extension x ON (x.oid, extname) = (refobjid, 'hccc')
    LOOP
        EXECUTE command;
    END LOOP;
END $$;

-- These name no table that the planner could look at.
ALTER FUNCTION @extschema@.hccc_track(
    text, regclass, integer, text, name, name, integer, text, regclass, jsonb, interval, boolean)
COST 100000;
ALTER FUNCTION @extschema@.hccc_refresh(text, boolean, name) COST 100000;

-- Who owns the extension's objects, and who may use the store.
SET LOCAL search_path = pg_catalog, pg_temp;

-- Takes back every right in the store, such as those from ALTER DEFAULT PRIVILEGES, and returns the
-- roles that had one on the schema. An administrator calls it after a restore that brought grants.
CREATE OR REPLACE FUNCTION hccc_store.revoke_grants() RETURNS text[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    store pg_namespace := (SELECT n FROM pg_namespace n WHERE nspname = 'hccc_store');
    grantees text;
BEGIN
    SELECT concat_ws(', ', 'PUBLIC', string_agg(DISTINCT grantee::regrole::text, ', ')) INTO grantees
    FROM (SELECT store.nspacl
          UNION ALL SELECT proacl FROM pg_proc WHERE pronamespace = store.oid
          UNION ALL SELECT relacl FROM pg_class WHERE relnamespace = store.oid
          UNION ALL SELECT attacl FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                    WHERE relnamespace = store.oid) lists (acl), aclexplode(acl)
    WHERE grantee NOT IN (0, store.nspowner);
    EXECUTE format('REVOKE ALL ON SCHEMA hccc_store FROM %1$s CASCADE;'
                   'REVOKE ALL ON ALL TABLES IN SCHEMA hccc_store FROM %1$s CASCADE;'
                   'REVOKE ALL ON ALL FUNCTIONS IN SCHEMA hccc_store FROM %1$s CASCADE', grantees);
    RETURN ARRAY(SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
                 FROM aclexplode(store.nspacl) WHERE grantee <> store.nspowner ORDER BY 1);
END $$;

-- The store's owner can run a query as any role. So everything goes to the bootstrap superuser: the
-- role that installs may later lose its powers, and must neither keep this one nor stop tracking.
DO $$
DECLARE
    member record;
    grants_are_ours boolean;
    readers text[];
BEGIN
    FOR member IN
        SELECT classid, objid, o.type, o.identity
        FROM pg_extension x
        JOIN pg_depend ON (refclassid, refobjid, deptype) = (x.tableoid, x.oid, 'e'),
        pg_identify_object(classid, objid, 0) o
        WHERE extname = 'hccc' AND o.type IN ('schema', 'table', 'view', 'function', 'type', 'event trigger')
          -- PostgreSQL 15 lets that role lose the attribute, and then own no event trigger.
          AND (o.type <> 'event trigger' OR (SELECT rolsuper FROM pg_roles WHERE oid = 10))
          -- Array types and row types follow their element or relation.
          AND NOT EXISTS (SELECT FROM pg_type t WHERE (t.tableoid, t.oid) = (classid, objid)
                          AND (typelem <> 0 OR typrelid <> 0))
    LOOP
        grants_are_ours := EXISTS (
            SELECT FROM pg_class c JOIN pg_init_privs i ON (classoid, objoid) = (c.tableoid, c.oid)
            WHERE (c.tableoid, c.oid) = (member.classid, member.objid) AND relacl = initprivs);
        EXECUTE format('ALTER %s %s OWNER TO %s', member.type, member.identity, 10::regrole);
        -- A GRANT records the rights as the initial ones, which pg_dump leaves out. So it must
        -- happen under the new owner, but not where an administrator has changed them.
        IF grants_are_ours THEN
            EXECUTE format('GRANT SELECT ON %s TO %s', member.identity, 10::regrole);
        END IF;
    END LOOP;

    readers := hccc_store.revoke_grants();
    IF readers <> '{}' AND (SELECT count(*) FROM hccc_store.covers) > 0 THEN
        RAISE WARNING USING
            MESSAGE = format('revoked the rights of %s in the schema hccc_store',
                             array_to_string(readers, ', ')),
            HINT = 'Make a role that needs every cover, as for backups, a member of pg_read_all_data.';
    END IF;
END $$;

SET LOCAL search_path = @extschema@, pg_temp;
