
-- Cases: the views. Like those of tracked covers, each is a security barrier and a join.

-- The state is stored nowhere, but follows from the latest verdict and from what the case has gained
-- since. So it is the same whether a verdict commits before or after a run that it did not see.
CREATE VIEW hccc_store.case_states AS
SELECT k.*,
       CASE WHEN v.state IS NULL OR cause IS NOT NULL THEN 'open' ELSE v.state END AS state,
       cause AS reopened_for, v.number AS verdict, v.note, v.role AS decided_by, v.at AS decided_at
FROM hccc_store.cases k
LEFT JOIN LATERAL (SELECT * FROM hccc_store.verdicts WHERE (cover, case_id) = (k.cover, k.case_id)
                   ORDER BY number DESC LIMIT 1) v ON true,
LATERAL (SELECT CASE WHEN v.state IS DISTINCT FROM 'cleared' THEN NULL
                     WHEN k.account_count > v.account_count THEN 'a new account'
                     WHEN k.largest_laps = v.largest_laps THEN NULL
                     WHEN EXISTS (
                         SELECT FROM jsonb_each(k.largest_laps) lap
                         WHERE lap.value::numeric > ALL (
                             SELECT 2 * cleared.value::numeric FROM jsonb_each(v.largest_laps) cleared
                             WHERE lap.key = cleared.key OR '' IN (lap.key, cleared.key)))
                     THEN 'a lap of over twice the largest that was cleared' END) r (cause);

CREATE VIEW @extschema@.hccc_cases WITH (security_barrier) AS
SELECT c.name, k.case_id, k.state, k.score, k.by_chance, k.accounts, k.laps, k.amount, k.first_at,
       k.last_at, k.reason, k.opened_run, k.changed_run, k.note, k.account_count,
       k.currency, k.decided_by, k.decided_at, c.owner
FROM hccc_store.visible c JOIN hccc_store.case_states k ON k.cover = c.id;

CREATE VIEW @extschema@.hccc_case_rows WITH (security_barrier) AS
SELECT c.name, r.case_id, r.run, r.lap, r.key, r.source, r.target, r.amount, r.at,
       CASE WHEN r.at IS NULL THEN r.time END AS at_number, nullif(r.currency, '') AS currency, r.hop,
       CASE r.difference WHEN 0 THEN 'as found' WHEN 1 THEN 'gone' ELSE 'corrected' END AS status,
       c.owner
FROM hccc_store.visible c JOIN hccc_store.case_rows r ON r.cover = c.id;

CREATE VIEW @extschema@.hccc_case_log WITH (security_barrier) AS
SELECT c.name, e.case_id, e.at, e.run, e.role, e.event, e.note, e.state, e.login, e.score,
       e.by_chance, e.laps, e.amount, c.owner
FROM hccc_store.visible c
JOIN (SELECT cover, case_id, at, run, role, event, note,
             CASE WHEN event IN ('opened', 'reopened') THEN 'open' END AS state, login, score,
             by_chance, laps, amount
      FROM hccc_store.case_events
      UNION ALL
      SELECT cover, case_id, at, run, role, state, note, state, login, NULL::double precision,
             NULL::double precision, NULL::integer, NULL::numeric
      FROM hccc_store.verdicts) e ON e.cover = c.id;

CREATE VIEW @extschema@.hccc_deciders WITH (security_barrier) AS
SELECT v.name, decider::text, v.owner
FROM hccc_store.visible v JOIN hccc_store.covers c USING (id), unnest(c.deciders) decider
WHERE v.is_managed AND decider::text <> '';
