
-- Cases: one run of tracked leads. These are steps like those of tracked covers.

-- Reads the stored cases and the ledger, and searches from the rows that are new to `search_state`.
-- If that is NULL, it first detects the columns. `all_options` is for hints that show the call.
-- Each row of the result is one of these:
--   without `case_id`   JSON in `reason`: the next state, the notices, the detected options, figures
--   with `difference`   a stored row for which that has changed, with any values that it has now
--   with `hop` alone    a row to add to a case, with the lead that brought it
--   with neither        a lead whose lap has another amount now, since rows were corrected
CREATE FUNCTION hccc_store.find_cases(
    name text, owner oid, settings text[], cover_id uuid, edges oid, k integer, source name,
    target name, min_length integer, query text, trusted oid, options jsonb,
    chance_share double precision, all_options jsonb, definition text, search_state text)
RETURNS TABLE (
    case_id bigint, hop integer, difference bigint, key text, sender text, receiver text,
    amount numeric, currency text, "time" numeric, at timestamptz, lap integer, lap_amount numeric,
    score double precision, by_chance double precision, reason text)
AS 'MODULE_PATHNAME', 'hccc_find_cases' LANGUAGE c;

-- A note for the log: the first few items, and how many more there are.
CREATE FUNCTION hccc_store.listed(items text[]) RETURNS text LANGUAGE sql IMMUTABLE
RETURN array_to_string(items[:20], '; ')
       || CASE WHEN cardinality(items) > 20 THEN '; ' || cardinality(items) - 20 || ' more' ELSE '' END;

-- Stores what the search found. Returns its summary, and what to log about changed rows.
CREATE FUNCTION hccc_store.store_findings(
    c hccc_store.covers, is_fresh boolean, OUT summary jsonb, OUT notes jsonb[])
LANGUAGE sql AS $$
    WITH found AS MATERIALIZED (
        SELECT * FROM hccc_store.find_cases(
            c.name, c.owner::oid, c.settings, c.id, c.edges::oid, c.k, c.source, c.target,
            c.min_length, c.query, c.costs::oid, c.options - 'chance_share',
            (c.options ->> 'chance_share')::double precision,
            (SELECT options::jsonb FROM hccc_store.definitions WHERE id = c.id),
            (c.id, (SELECT extversion FROM pg_extension WHERE extname = 'hccc'))::text,
            CASE WHEN is_fresh THEN left(c.search_state, 0) ELSE c.search_state END)
    ), added AS (
        INSERT INTO hccc_store.case_rows
        SELECT c.id, case_id, hop, c.last_run, lap, lap_amount, key, sender, receiver, amount,
               currency, time, at
        FROM found WHERE hop IS NOT NULL AND difference IS NULL
    ), filed AS (
        INSERT INTO hccc_store.cases AS k
        SELECT c.id, case_id, c.last_run, c.last_run, max(score), min(by_chance),
               (array_agg(reason ORDER BY score DESC, reason))[1],
               coalesce(jsonb_object_agg(currency, size ORDER BY size)
                        FILTER (WHERE size < 'Infinity'), '{}')
        -- A lap without an amount is as large as its rows.
        FROM found, abs(coalesce(lap_amount, amount)) size
        WHERE score IS NOT NULL GROUP BY case_id
        ON CONFLICT (cover, case_id) DO UPDATE
        SET changed_run = c.last_run,
            -- A weak lead adds its rows, and leaves the standing of a strong case alone.
            (score, by_chance, reason) = (
                SELECT score, by_chance, reason
                FROM (VALUES (k.score, k.by_chance, k.reason, 2),
                             (excluded.score, excluded.by_chance, excluded.reason, 1))
                     leads (score, by_chance, reason, age)
                ORDER BY score < k.score AND by_chance > k.by_chance, age LIMIT 1),
            largest_laps = (SELECT coalesce(jsonb_object_agg(key, value ORDER BY value), '{}')
                            FROM unnest(ARRAY[k.largest_laps, excluded.largest_laps]) laps,
                                 jsonb_each(laps))
    ), marked AS (
        UPDATE hccc_store.case_rows r SET difference = f.difference
        FROM found f
        WHERE f.difference IS NOT NULL AND (r.cover, r.case_id, r.hop) = (c.id, f.case_id, f.hop)
        RETURNING r.case_id, r.hop,
            CASE f.difference WHEN 0 THEN 'evidence back' ELSE 'evidence gone' END AS event,
            'row ' || coalesce(r.key, 'without a key') || CASE f.difference
                WHEN 0 THEN ' is as it was found again'
                WHEN 1 THEN ' was deleted, or is no longer selected'
                ELSE ' was corrected to ' || concat_ws(', ',
                    CASE WHEN f.key IS DISTINCT FROM r.key THEN 'key ' || f.key END,
                    f.sender || ' -> ' || f.receiver, rtrim(f.amount || ' ' || f.currency),
                    coalesce(f.at::text, f.time::text))
            END AS note
    )
    SELECT (SELECT reason::jsonb FROM found WHERE case_id IS NULL),
           ARRAY(SELECT jsonb_build_object('case_id', case_id, 'event', event,
                                           'note', hccc_store.listed(array_agg(note ORDER BY hop)))
                 FROM marked GROUP BY case_id, event)
$$;

-- Brings the figures of the cases that this run added to up to date. Where laps are in several
-- currencies, the amount is that of the laps in the first.
CREATE FUNCTION hccc_store.sum_up_cases(c hccc_store.covers) RETURNS void LANGUAGE sql AS $$
    UPDATE hccc_store.cases k
    SET (account_count, accounts) = (
            SELECT count(*), string_agg(account, ', ' ORDER BY place)
            FROM (SELECT account, min(2 * hop + side) AS place
                  FROM hccc_store.case_rows r, LATERAL (VALUES (source, 0), (target, 1)) e (account, side)
                  WHERE (r.cover, r.case_id) = (k.cover, k.case_id) GROUP BY account) accounts),
        (laps, first_at, last_at) = (
            SELECT count(DISTINCT lap), min(at), max(at)
            FROM hccc_store.case_rows r WHERE (r.cover, r.case_id) = (k.cover, k.case_id)),
        (amount, currency) = (
            SELECT sum(lap_amount) FILTER (WHERE lap_currency IN ('', unit)), unit
            FROM (SELECT *, first_value(nullif(lap_currency, ''))
                            OVER (ORDER BY lap_currency = '', lap) AS unit
                  FROM (SELECT DISTINCT ON (lap) lap, lap_amount, r.currency AS lap_currency
                        FROM hccc_store.case_rows r WHERE (r.cover, r.case_id) = (k.cover, k.case_id)
                          AND lap_amount IS NOT NULL
                        ORDER BY lap, abs(lap_amount) DESC, hop) laps) laps
            GROUP BY unit)
    WHERE cover = c.id AND changed_run = c.last_run
$$;

-- A verdict that commits while this runs is seen by the next run, which then logs any reopening.
CREATE FUNCTION hccc_store.log_run(caller oid, c hccc_store.covers, notes jsonb[])
RETURNS void LANGUAGE sql AS $$
    WITH events AS (
        SELECT case_id, 1 AS place, CASE opened_run WHEN c.last_run THEN 'opened' ELSE 'grew' END AS event,
               reason AS note, NULL::integer AS verdict
        FROM hccc_store.cases WHERE cover = c.id AND changed_run = c.last_run
        UNION ALL
        SELECT case_id, 2, event, note, NULL
        FROM unnest(notes) n, jsonb_to_record(n) e (case_id bigint, event text, note text)
        UNION ALL
        SELECT case_id, 3, 'reopened', reopened_for, verdict FROM hccc_store.case_states k
        WHERE cover = c.id AND reopened_for IS NOT NULL
          AND NOT EXISTS (SELECT FROM hccc_store.case_events e
                          WHERE (e.cover, e.case_id, e.verdict) = (k.cover, k.case_id, k.verdict))
    ), logged AS (
        INSERT INTO hccc_store.case_events
        SELECT c.id, case_id, c.last_run, event, clock_timestamp(), pg_get_userbyid(caller),
               session_user, note, score, by_chance, laps, amount, verdict
        FROM events JOIN hccc_store.cases USING (case_id) WHERE cover = c.id
        ORDER BY case_id, place
        RETURNING case_id
    )
    UPDATE hccc_store.cases SET changed_run = c.last_run
    WHERE cover = c.id AND changed_run < c.last_run AND case_id IN (TABLE logged)
$$;

-- The cover of tracked leads is a tracked cover of the rows of their cases, in which `per` keeps each
-- ring within its case. That query is ours, and so runs as the store's owner.
CREATE FUNCTION hccc_store.cover_of_cases(c hccc_store.covers) RETURNS hccc_store.covers
LANGUAGE plpgsql AS $$
BEGIN
    c.owner := (SELECT oid FROM pg_roles WHERE rolname = current_user);
    c.settings := '{}';
    c.edges := NULL;
    c.costs := NULL;
    c.query := format(
        'SELECT source, target, case_id FROM hccc_store.case_rows WHERE cover = %1$L AND case_id '
        'IN (SELECT case_id FROM hccc_store.case_states WHERE cover = %1$L AND state <> ''cleared'')',
        c.id);
    c.source := 'source';
    c.target := 'target';
    c.k := 32;
    c.min_length := 2;
    c.algorithm := 'exact';
    c.options := '{"per": "case_id", "direction": false, "time_limit": "10 seconds"}';
    RETURN c;
END $$;

-- Takes and returns what hccc_store.record_run does.
CREATE FUNCTION hccc_store.record_cases(
    caller oid, c hccc_store.covers, is_fresh boolean, earlier hccc_store.runs, began timestamptz)
RETURNS hccc_store.runs LANGUAGE plpgsql AS $$
DECLARE
    findings record := hccc_store.store_findings(c, is_fresh);
    s jsonb := findings.summary;
    r hccc_store.runs;
BEGIN
    UPDATE hccc_store.covers SET search_state = s ->> 'search_state' WHERE id = c.id;
    PERFORM hccc_store.sum_up_cases(c);
    PERFORM hccc_store.log_run(caller, c, findings.notes);
    PERFORM hccc_store.record_run(hccc_store.cover_of_cases(c), is_fresh, earlier, began);
    UPDATE hccc_store.runs
    SET vertices = (s -> 'vertices')::bigint, edges = (s -> 'rows')::bigint,
        rows_skipped = (s -> 'rows_skipped')::bigint, load_ms = (s -> 'load_ms')::double precision,
        solve_ms = round((s -> 'search_ms')::numeric + (load_ms + solve_ms)::numeric, 3),
        peak_bytes = greatest(peak_bytes, (s -> 'peak_bytes')::bigint),
        notes = (s -> 'notes') || notes, definition = s -> 'detected'
    WHERE (cover, run) = (c.id, c.last_run) RETURNING * INTO r;
    RETURN r;
END $$;
