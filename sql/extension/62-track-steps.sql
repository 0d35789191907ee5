
-- Tracked covers: what the functions do. The library calls these as the schema's owner, on a safe
-- search path, and passes the role that called it as `caller`. They never touch a user's objects:
-- only hccc_store.solve does, as the cover's owner.

-- Whoever can write a definition can run a query as any role, and whoever can write the history can
-- forge it. pg_write_all_data needs no grant for either. The bootstrap superuser, who owns the
-- store, can lose its attribute on PostgreSQL 15.
CREATE OR REPLACE FUNCTION hccc_store.require_superuser() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT (SELECT rolsuper OR oid = 10 FROM pg_roles WHERE rolname = current_user) THEN
        RAISE insufficient_privilege USING
            MESSAGE = 'permission denied to write the definitions and the history of tracked covers',
            HINT = 'Use hccc_track, hccc_decide and hccc_untrack.';
    END IF;
    RETURN NULL;
END $$;
CREATE OR REPLACE TRIGGER require_superuser
BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON hccc_store.covers
EXECUTE FUNCTION hccc_store.require_superuser();
CREATE OR REPLACE TRIGGER require_superuser
BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON hccc_store.runs
EXECUTE FUNCTION hccc_store.require_superuser();

CREATE OR REPLACE FUNCTION hccc_store.check_name(name text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF name IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'name must not be NULL',
            HINT = 'Pass the name of the tracked cover first, such as ''rings''.';
    ELSIF length(name) NOT BETWEEN 1 AND 200 THEN
        RAISE invalid_parameter_value USING MESSAGE = 'name must have 1 to 200 characters',
            HINT = 'Use a short name, such as ''rings''.';
    END IF;
END $$;

CREATE OR REPLACE FUNCTION hccc_store.check_retention(retention interval) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF retention NOT BETWEEN '0' AND '1000 years' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'retention must be from 0 to 1000 years',
            HINT = 'Give an interval such as ''90 days'', or NULL to keep all history.';
    END IF;
END $$;

-- The cover that the caller means and may change, or NULL. Its own goes before those of the roles
-- whose rights it has.
CREATE OR REPLACE FUNCTION hccc_store.managed_cover(caller oid, wanted text, wanted_owner name)
RETURNS hccc_store.owners LANGUAGE plpgsql AS $$
DECLARE
    covers hccc_store.owners[];
    owners text[];
BEGIN
    SELECT array_agg(o ORDER BY (o).id), array_agg(DISTINCT quote_literal((o).owner::text))
    INTO covers, owners
    FROM (SELECT o, rank() OVER (ORDER BY owner::oid <> caller) AS place
          FROM hccc_store.owners o
          WHERE name = wanted AND pg_has_role(caller, owner::oid, 'USAGE')
            AND (wanted_owner IS NULL OR owner::text = wanted_owner::text)) candidates
    WHERE place = 1;
    IF cardinality(owners) > 1 THEN
        RAISE ambiguous_parameter USING
            MESSAGE = format('several roles track a cover named "%s"', wanted),
            HINT = format('Add owner => %s.', array_to_string(owners, ' or owner => '));
    END IF;
    RETURN covers[1];
END $$;

-- The id of the cover that is shared with the caller. The error is the same whether or not another
-- role has a private cover of this name.
CREATE OR REPLACE FUNCTION hccc_store.shared_cover(caller oid, wanted text, wanted_owner name)
RETURNS uuid LANGUAGE plpgsql AS $$
DECLARE
    shared uuid;
BEGIN
    SELECT id INTO shared FROM hccc_store.owners
    WHERE name = wanted AND (wanted_owner IS NULL OR owner::text = wanted_owner::text)
      AND (is_public OR EXISTS (SELECT FROM unnest(readers) r
                                WHERE pg_has_role(caller, r::oid, 'USAGE')));
    IF NOT FOUND THEN
        RAISE undefined_object USING MESSAGE = format('tracked cover "%s" does not exist', wanted),
            HINT = 'The view hccc_tracked lists your covers, and hccc_track adds one.';
    END IF;
    RETURN shared;
END $$;

-- Finds the cover that the caller means and may change, and waits for its turn on it.
CREATE OR REPLACE FUNCTION hccc_store.lock_cover(caller oid, wanted text, wanted_owner name)
RETURNS hccc_store.covers LANGUAGE plpgsql AS $$
DECLARE
    managed hccc_store.owners;
    cover hccc_store.covers;
BEGIN
    PERFORM hccc_store.check_name(wanted);
    -- The cover may be removed or handed on during the wait, and another may take its name.
    LOOP
        PERFORM hccc_store.hand_on(caller, wanted);
        managed := hccc_store.managed_cover(caller, wanted, wanted_owner);
        EXIT WHEN managed.id IS NULL;
        SELECT * INTO cover FROM hccc_store.covers
        WHERE id = managed.id AND owner::text = managed.owner::text FOR UPDATE;
        IF FOUND THEN
            RETURN cover;
        END IF;
    END LOOP;
    PERFORM hccc_store.shared_cover(caller, wanted, wanted_owner);
    RAISE insufficient_privilege USING
        MESSAGE = format('must be owner of tracked cover "%s"', wanted),
        HINT = 'It is shared with you, but only its owner may change or refresh it.';
END $$;

CREATE OR REPLACE FUNCTION hccc_store.track(
    caller oid, name text, edges regclass, k integer, algorithm text, source name, target name,
    min_length integer, query text, costs regclass, options jsonb, retention interval,
    replace boolean, settings text[], has_cases boolean DEFAULT false)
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
    PERFORM hccc_store.hand_on(caller, track.name);
    -- One statement makes the row or locks it, so no hccc_untrack can come in between.
    INSERT INTO hccc_store.covers (name, owner, has_cases) VALUES (track.name, caller, track.has_cases)
    ON CONFLICT ((owner::oid), name) WHERE owner::oid <> 0::oid
    DO UPDATE SET name = excluded.name WHERE track.replace
    RETURNING * INTO cover;
    IF NOT FOUND THEN
        RAISE duplicate_object USING MESSAGE = format('tracked cover "%s" already exists', name),
            HINT = 'Pass replace => true to change its definition and keep its history.';
    ELSIF cover.has_cases <> track.has_cases THEN
        RAISE wrong_object_type USING
            MESSAGE = format('"%s" tracks %s', name,
                             CASE WHEN cover.has_cases THEN 'leads' ELSE 'a cover' END),
            HINT = format('Replace it with %s, or choose another name.',
                          CASE WHEN cover.has_cases THEN 'hccc_track_leads' ELSE 'hccc_track' END);
    ELSIF cover.last_run = 0 AND replace THEN
        -- Only those that the caller sees in hccc_tracked anyway.
        SELECT string_agg(DISTINCT coalesce('role ' || quote_ident(nullif(owner::text, '')),
                                            'a dropped role'), ' and ') INTO others
        FROM hccc_store.covers
        WHERE name = track.name AND owner::oid <> caller AND pg_has_role(caller, owner::oid, 'USAGE');
        IF others IS NOT NULL THEN
            RAISE NOTICE SQLSTATE '01H32' USING
                MESSAGE = format('tracked cover "%s" of %s is not replaced: this is a new one of '
                                 'your own', name, others),
                HINT = 'To replace another role''s cover, untrack yours, SET ROLE to that role, '
                       'and call hccc_track again.';
        END IF;
    END IF;
    UPDATE hccc_store.covers
    SET edges = track.edges::oid, k = track.k, algorithm = track.algorithm, source = track.source,
        target = track.target, min_length = track.min_length, query = track.query,
        costs = track.costs::oid, options = track.options, retention = track.retention,
        settings = track.settings, search_state = NULL
    WHERE id = cover.id RETURNING * INTO cover;
    RETURN hccc_store.run(caller, cover, true);
END $$;

CREATE OR REPLACE FUNCTION hccc_store.refresh(caller oid, name text, fresh boolean, owner name)
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
BEGIN
    RETURN hccc_store.run(caller, hccc_store.lock_cover(caller, name, owner), fresh IS TRUE);
END $$;

CREATE OR REPLACE FUNCTION hccc_store.untrack(caller oid, name text, owner name)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    c hccc_store.covers := hccc_store.lock_cover(caller, name, owner);
BEGIN
    -- This waits for the verdicts that are being given, so the next statement sees them.
    DELETE FROM hccc_store.cases WHERE cover = c.id;
    DELETE FROM hccc_store.verdicts WHERE cover = c.id;
    DELETE FROM hccc_store.case_events WHERE cover = c.id;
    DELETE FROM hccc_store.case_rows WHERE cover = c.id;
    DELETE FROM hccc_store.changes WHERE cover = c.id;
    DELETE FROM hccc_store.runs WHERE cover = c.id;
    DELETE FROM hccc_store.members WHERE cover = c.id;
    DELETE FROM hccc_store.covers WHERE id = c.id;
END $$;

CREATE OR REPLACE FUNCTION hccc_store.set_retention(caller oid, name text, retention interval, owner name)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    c hccc_store.covers := hccc_store.lock_cover(caller, name, owner);
BEGIN
    PERFORM hccc_store.check_retention(retention);
    c.retention := retention;
    UPDATE hccc_store.covers SET retention = c.retention WHERE id = c.id;
    PERFORM hccc_store.prune(c);
END $$;

CREATE OR REPLACE FUNCTION hccc_store.set_reader(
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
        UPDATE hccc_store.covers
        SET readers = roles, is_public = c.is_public,
            deciders = ARRAY(SELECT r::oid FROM unnest(deciders) r WHERE r::oid = ANY (roles))
        WHERE id = c.id;
    EXCEPTION WHEN unique_violation THEN
        RAISE duplicate_object USING
            MESSAGE = format('another role already shares a cover named "%s"', name),
            HINT = 'Readers tell covers apart by name. Track yours under another one.';
    END;
END $$;
