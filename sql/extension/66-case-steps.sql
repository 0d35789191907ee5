
-- Cases: what the functions do. The library calls these like the steps of tracked covers.

-- It has looked up the option `trusted` on the caller's search path.
CREATE FUNCTION hccc_store.track_leads(
    caller oid, name text, edges regclass, k integer, source name, target name, min_length integer,
    query text, options jsonb, retention interval, replace boolean, settings text[], trusted regclass)
RETURNS @extschema@.hccc_runs LANGUAGE plpgsql AS $$
DECLARE
    share jsonb := nullif(options -> 'chance_share', 'null');
BEGIN
    IF jsonb_typeof(options) <> 'object' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'options must be a JSON object',
            HINT = 'For example: options => ''{"key": "id"}''.';
    ELSIF jsonb_typeof(share) <> 'number' OR share NOT BETWEEN '0' AND '1' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'option "chance_share" must be a number from 0 to 1',
            HINT = 'For example: options => ''{"chance_share": 0.01}''.';
    END IF;
    RETURN hccc_store.track(caller, name, edges, k, 'leads', source, target, min_length, query, trusted,
                            coalesce(options, '{}') - 'trusted', retention, replace, settings, true);
END $$;

CREATE FUNCTION hccc_store.require_cases(c hccc_store.covers) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF NOT c.has_cases THEN
        RAISE wrong_object_type USING MESSAGE = format('tracked cover "%s" has no cases', c.name),
            HINT = 'Only leads have cases. Track them with hccc_track_leads.';
    END IF;
END $$;

CREATE FUNCTION hccc_store.delegate(caller oid, name text, decider name, owner name)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    c hccc_store.covers := hccc_store.lock_cover(caller, name, owner);
    role_id oid := to_regrole(quote_ident(nullif(decider, 'public')));
BEGIN
    PERFORM hccc_store.require_cases(c);
    IF role_id IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('role "%s" does not exist', decider),
            HINT = 'Pass the name of a role. Its members may then decide too.';
    END IF;
    PERFORM hccc_store.set_reader(caller, name, decider, owner, true);
    UPDATE hccc_store.covers
    SET deciders = array_remove(hccc_store.living(deciders), role_id) || role_id WHERE id = c.id;
END $$;

-- Locks nothing that a run locks. The lock on the case's key holds up only hccc_untrack.
CREATE FUNCTION hccc_store.decide(
    caller oid, name text, case_id bigint, verdict text, note text, owner name)
RETURNS void LANGUAGE plpgsql AS $$
#variable_conflict use_column
DECLARE
    managed uuid;
    c hccc_store.covers;
    seen record;
BEGIN
    PERFORM hccc_store.check_name(decide.name);
    IF decide.case_id IS NULL OR verdict IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'case_id and verdict must not be NULL',
            HINT = 'For example: hccc_decide(''aml'', 17, ''cleared'').';
    ELSIF lower(verdict) NOT IN ('open', 'cleared', 'escalated') THEN
        RAISE invalid_parameter_value USING MESSAGE = format('unknown verdict "%s"', verdict),
            HINT = 'Use open, cleared or escalated.';
    END IF;
    managed := (hccc_store.managed_cover(caller, decide.name, decide.owner)).id;
    c.id := coalesce(managed, hccc_store.shared_cover(caller, decide.name, decide.owner));
    SELECT name, has_cases, deciders INTO c.name, c.has_cases, c.deciders
    FROM hccc_store.covers WHERE id = c.id;
    PERFORM hccc_store.require_cases(c);
    IF managed IS NULL AND NOT EXISTS (
        SELECT FROM unnest(c.deciders) r WHERE pg_has_role(caller, r::oid, 'USAGE'))
    THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('permission denied to decide the cases of "%s"', decide.name),
            HINT = 'They are shared with you for reading. Their owner can let you decide with '
                   'hccc_delegate.';
    END IF;

    SELECT last_run, account_count, largest_laps INTO seen
    FROM hccc_store.cases k JOIN hccc_store.covers ON id = cover
    WHERE (cover, case_id) = (c.id, decide.case_id) FOR KEY SHARE OF k;
    IF NOT FOUND THEN
        RAISE undefined_object USING
            MESSAGE = format('"%s" has no case %s', decide.name, decide.case_id),
            HINT = 'The view hccc_cases lists the cases.';
    END IF;
    -- Two verdicts on one case take turns for their number.
    LOOP
        INSERT INTO hccc_store.verdicts
        SELECT c.id, decide.case_id, coalesce(max(number), 0) + 1, lower(verdict), clock_timestamp(),
               pg_get_userbyid(caller), session_user, decide.note, seen.last_run, seen.account_count,
               seen.largest_laps
        FROM hccc_store.verdicts WHERE (cover, case_id) = (c.id, decide.case_id)
        ON CONFLICT DO NOTHING;
        EXIT WHEN FOUND;
    END LOOP;
END $$;
