
-- Tracked covers: one run. These are steps like those of the next part.

-- A row for each cover vertex, then one with the summary. `previous` is NULL for a fresh solve.
-- A vertex's `cover_cost` holds its reach. The two last arguments are in the order of `previous`.
-- The summary's `witness` holds the fingerprint of `definition`, the rows and the costs. If that is
-- `last_fingerprint`, there is only the summary, with NULL for all about the graph and the cover.
-- Two JSON texts follow the fingerprint: the notices, and the options that were detected.
CREATE OR REPLACE FUNCTION hccc_store.solve(
    name text, owner oid, settings text[], previous text[],
    edges oid, k integer, algorithm text, source name, target name, min_length integer, query text,
    costs oid, options jsonb, definition text, last_fingerprint text,
    previous_cycles bigint[], previous_reach real[])
RETURNS TABLE (
    vertex text, rank bigint, cycles bigint, cycles_exact boolean, witness text[],
    vertices bigint, edge_count bigint, rows_skipped bigint, cover_size bigint,
    cover_cost double precision, lower_bound double precision, optimal boolean,
    load_ms double precision, solve_ms double precision, bound_ms double precision,
    peak_bytes bigint)
AS 'MODULE_PATHNAME', 'hccc_solve_tracked' LANGUAGE c;

-- The server hands out an OID again after four billion others, so those of dropped objects are
-- erased long before. Names that a restore left open are bound too. No other cover is locked.
CREATE OR REPLACE FUNCTION hccc_store.settle_references() RETURNS void LANGUAGE plpgsql AS $$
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

CREATE OR REPLACE FUNCTION hccc_store.living(roles hccc_store.role_ref[]) RETURNS oid[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT r::oid FROM unnest(roles) r WHERE r::text <> '');

-- The latest run stays, whatever its age.
CREATE OR REPLACE FUNCTION hccc_store.prune(c hccc_store.covers) RETURNS void LANGUAGE sql AS $$
    WITH expired AS (
        DELETE FROM hccc_store.runs
        WHERE cover = c.id AND run < c.last_run AND ran_at < (SELECT clock_timestamp() - c.retention)
        RETURNING run)
    DELETE FROM hccc_store.changes WHERE cover = c.id AND run = ANY (ARRAY(TABLE expired))
$$;

-- Takes the stored rank of each member, in their new order, and NULL for those that must be written
-- anyway. Returns rising ranks that keep as many of the stored ones as it can.
CREATE OR REPLACE FUNCTION hccc_store.spaced_ranks(bigint[]) RETURNS bigint[]
AS 'MODULE_PATHNAME', 'hccc_spaced_ranks' LANGUAGE c IMMUTABLE STRICT;

-- Solves, and writes the run, its changes and those members that differ from the stored ones. A
-- full join is never a nested loop, however wrong the row estimates are.
-- `earlier` is the run before, or NULL for a fresh solve. The run's `definition` holds only the
-- detected options so far. Those join the definition without changing what it means, so the
-- fingerprint leaves out the columns and the options, which only a fresh run can otherwise change.
CREATE OR REPLACE FUNCTION hccc_store.record_run(
    c hccc_store.covers, is_fresh boolean, earlier hccc_store.runs, began timestamptz)
RETURNS hccc_store.runs LANGUAGE sql AS $$
    WITH solved AS MATERIALIZED (
        SELECT solve.*
        FROM (SELECT array_agg(vertex), array_agg(cycles), array_agg(coalesce(reach, 0))
              FROM hccc_store.members WHERE cover = c.id AND NOT is_fresh) stored (ids, counts, reach),
        hccc_store.solve(
            c.name, c.owner::oid, c.settings, ids,
            c.edges::oid, c.k, c.algorithm, c.source, c.target, c.min_length, c.query,
            c.costs::oid, c.options,
            (c.id, c.settings, c.k, c.algorithm, c.min_length, c.query, c.costs IS NULL,
             (SELECT extversion FROM pg_extension WHERE extname = 'hccc'))::text,
            earlier.fingerprint, counts, reach)
    ), summary AS (
        SELECT * FROM solved WHERE vertex IS NULL
    ), paired AS MATERIALIZED (
        SELECT vertex, new.rank, new.cycles, new.cycles_exact, new.witness, new.reach, old.since,
               old.rank AS stored_rank,
               CASE WHEN (new.cycles, new.cycles_exact, new.witness)
                         = (old.cycles, old.cycles_exact, old.witness) THEN old.rank END AS fitting_rank
        FROM (SELECT vertex, rank, cycles, cycles_exact, cover_cost AS reach,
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
        SELECT c.id, vertex, spaced_rank, cycles, cycles_exact, witness, coalesce(since, began), reach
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
           coalesce(optimal, earlier.optimal), load_ms, solve_ms, bound_ms, peak_bytes, witness[1],
           witness[2]::jsonb, witness[3]::jsonb
    FROM summary
    RETURNING *
$$;

-- Adds the options that a run detected, so that no later column can take their place.
CREATE OR REPLACE FUNCTION hccc_store.keep_detected(c hccc_store.covers, detected jsonb)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF jsonb_typeof(detected -> 'source') = 'string' THEN
        c.source := detected ->> 'source';
        detected := detected - 'source';
    END IF;
    IF jsonb_typeof(detected -> 'target') = 'string' THEN
        c.target := detected ->> 'target';
        detected := detected - 'target';
    END IF;
    IF detected <> '{}' THEN
        c.options := coalesce(c.options, '{}') || detected;
    END IF;
    UPDATE hccc_store.covers SET source = c.source, target = c.target, options = c.options
    WHERE id = c.id AND (source, target, options) IS DISTINCT FROM (c.source, c.target, c.options);
END $$;

-- Needs the cover's lock. Each statement here takes a new snapshot in READ COMMITTED, so a run that
-- waited starts from the result of the one it waited for. At the stricter levels the lock fails
-- instead, because every run updates the cover's row.
CREATE OR REPLACE FUNCTION hccc_store.run(caller oid, c hccc_store.covers, is_fresh boolean)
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
        readers = hccc_store.living(readers), deciders = hccc_store.living(deciders)
    WHERE id = c.id RETURNING * INTO c;

    SELECT * INTO r FROM hccc_store.runs WHERE (cover, run) = (c.id, c.last_run - 1) AND NOT is_fresh;
    IF c.has_cases THEN
        r := hccc_store.record_cases(caller, c, is_fresh, r, clock_timestamp());
    ELSE
        r := hccc_store.record_run(c, is_fresh, r, clock_timestamp());
    END IF;
    PERFORM hccc_store.keep_detected(c, r.definition);
    UPDATE hccc_store.runs
    SET definition = (SELECT to_jsonb(d) - 'id' FROM hccc_store.definitions d WHERE id = c.id)
                     || jsonb_build_object('role', pg_get_userbyid(caller), 'login', session_user)
    WHERE (cover, run) = (r.cover, r.run);
    PERFORM hccc_store.prune(c);
    PERFORM hccc_store.settle_references();
    RETURN (c.name, r.run, r.ran_at, r.fresh, r.vertices_entered, r.vertices_left, r.vertices,
            r.edges, r.rows_skipped, r.cover_size, r.cover_cost, r.lower_bound, r.optimal, r.load_ms,
            r.solve_ms, r.bound_ms, r.peak_bytes, c.owner::text);
END $$;
