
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
