-- The options `where` and `per` on several columns, against plain SQL. Hints that show a call.
SET timezone = 'UTC';
SET client_min_messages = warning;
\pset format unaligned
CREATE TYPE mood AS ENUM ('low', 'fair', 'high');
CREATE TYPE spot AS (x int, y text);
CREATE DOMAIN small AS smallint CHECK (VALUE < 100);
SELECT setseed(0.25);
CREATE TABLE links AS
SELECT id, (random() * 9)::int AS src, (random() * 9)::int AS dst, (random() * 20)::int AS at,
       n::small AS "odd "" name", (n / 10.0)::float4 AS share, n * 100.0 AS amount,
       (ARRAY['blocks', 'needs', 'it''s'])[n]::varchar(6) AS kind, n::char(3) AS code,
       (enum_range(NULL::mood))[n] AS mood, n > 1 AS live, date '2026-01-01' + n AS day,
       timestamptz '2026-01-01' + n * interval '1 hour' AS sent_at, ARRAY[n] AS tags,
       (n, NULL)::spot AS spot, to_json(n) AS extra, id % 2 AS contract
FROM (SELECT id, nullif(floor(random() * 4)::int, 0) AS n FROM generate_series(1, 160) id) r;

-- Each filter leaves rings, and exactly those of its SQL.
SELECT filter, found = expected AND expected <> '{}' AS agrees FROM (VALUES
    ('{}'::jsonb, 'true'), ('{"kind": null}', 'kind IS NULL'), ('{"KIND": {"!=": null}}', 'kind IS NOT NULL'),
    ('{"kind": ["blocks", "it''s", "longer than six"]}', 'kind IN (''blocks'', ''it''''s'')'),
    ('{"kind": ["needs", null]}', 'kind = ''needs'' OR kind IS NULL'),
    ('{"kind": {"!=": "needs"}}', 'kind IS DISTINCT FROM ''needs'''),
    ('{"kind": {"<>": ["needs", "blocks"]}}', 'kind IS NULL OR kind = ''it''''s'''),
    ('{"kind": {"!=": ["needs", null]}}', 'kind <> ''needs'''), ('{"kind": {"!=": []}}', 'true'),
    ('{"kind": {"!=": "x'' OR true --"}}', 'true'), ('{"kind": {">": "c"}}', 'kind > ''c'''),
    ('{"amount": {">=": 200, "<": "3e2"}, "id": {"!=": 5}}', 'amount = 200 AND id <> 5'),
    ('{"odd \" name": {">": 1.5, "<=": 70000}}', 'amount > 100'), ('{"share": 0.1}', 'amount = 100'),
    ('{"code": ["1 ", "2"]}', 'amount < 300'), ('{"mood": {"<": "high"}}', 'amount < 300'),
    ('{"mood": ["low", "high"]}', 'amount <> 200'), ('{"live": true}', 'live'),
    ('{"live": {"!=": true}}', 'live IS NOT TRUE'), ('{"day": {"<=": "2026-01-03"}}', 'amount < 300'),
    ('{"sent_at": {">": "2026-01-01 02:00+01"}}', 'amount > 100'),
    ('{"tags": ["{1}", "{3}"]}', 'amount <> 200'), ('{"spot": {"!=": null}}', 'true'),
    ('{"spot": ["(1,)", "(2,)"]}', 'amount < 300'), ('{"extra": null}', 'amount IS NULL')) f (filter, sql),
LATERAL (SELECT
    ARRAY(SELECT id FROM hccc_rows(NULL::links, 3, options => jsonb_build_object('where', filter))),
    ARRAY(SELECT id FROM hccc_rows(NULL::links, 3, query => 'SELECT * FROM links WHERE ' || sql))
) r (found, expected);

-- Every function, on a table and on a query.
CREATE VIEW chosen AS SELECT *, contract || '/' || kind AS pair FROM links WHERE live;
CREATE FUNCTION pg_temp.answer(call text, edges text, options jsonb) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT string_agg(r::text, '' '' ORDER BY r::text) FROM (' || call || ') r', edges, options)
    INTO result;
    RETURN result;
END $$;
SELECT call, bool_and(pg_temp.answer(call, edges, rule || '{"where": {"live": true}, "per": ["contract", "kind"]}')
                      = pg_temp.answer(call, 'edges => ''chosen''', rule || '{"per": "pair"}')) AS agrees
FROM unnest(ARRAY[
    'SELECT * FROM hccc_cover(%s, options => %L)', 'SELECT * FROM hccc_explain(%s, options => %L)',
    'SELECT cycle FROM hccc_cycles(%s, options => %L)', 'SELECT * FROM hccc_vertices(%s, options => %L)',
    'SELECT cycle FROM hccc_cycles(%s, options => %L::jsonb || ''{"through": [1, 2]}'')',
    'SELECT * FROM hccc_edge_cover(%s, options => %L)',
    'SELECT tolerance, ring_rows FROM hccc_profile(%s, options => %L)',
    'SELECT edges, cover_size FROM hccc_summary(%s, options => %L)',
    'SELECT valid FROM hccc_verify(ARRAY[1], %s, options => %L)',
    'SELECT edges, cover_size FROM hccc_track(''t'', %s, options => %L, replace => true)']) call,
    unnest(ARRAY['edges => ''links''', 'query => ''TABLE links''']) edges,
    unnest(ARRAY['{"amount": "amount"}'::jsonb, '{"time": "at", "window": 15}']) rule
GROUP BY call ORDER BY call;

-- A refresh sees a row leave the filter.
SELECT cover_size > 0 AS has_rings FROM hccc_track('t', 'links', options => '{"where": {"live": true}}', replace => true);
UPDATE links SET live = ctid = (SELECT min(ctid) FROM links WHERE live);
SELECT cover_size FROM hccc_refresh('t');
UPDATE links SET live = false;
SET client_min_messages = notice;
\set SHOW_CONTEXT never
SELECT cover_size FROM hccc_refresh('t');
SELECT hccc_untrack('t');

-- The guard, with WHEN, partitions and a partial index.
CREATE TABLE tree (id int, parent int, tenant text, gone date, kind text DEFAULT 'a') PARTITION BY LIST (tenant);
CREATE TABLE tree1 PARTITION OF tree FOR VALUES IN ('one');
CREATE TABLE tree2 (kind text, gone date, tenant text, parent int, id int);
ALTER TABLE tree ATTACH PARTITION tree2 DEFAULT;
CREATE INDEX ON tree (id) WHERE gone IS NULL;
CREATE INDEX ON tree (parent) WHERE parent IS NOT NULL AND kind = 'a';
CREATE TRIGGER g AFTER INSERT OR UPDATE ON tree FOR EACH ROW WHEN (NEW.kind = 'a') EXECUTE FUNCTION hccc_guard(
    '{"k": null, "min_length": 1, "source": "id", "target": "parent", "per": "tenant", "where": {"gone": null}}');
INSERT INTO tree VALUES (1, 2, 'two', NULL, 'a'), (2, 1, 'two', '2026-01-01', 'a'), (2, 1, 'two', NULL, 'b'),
    (2, 1, 'one', NULL, 'a');
UPDATE tree SET gone = NULL;
UPDATE tree SET kind = 'a';
UPDATE tree SET tenant = 'two';
SELECT tenant, gone, length FROM tree t LEFT JOIN hccc_closes('tree', to_jsonb(t), 2, 'id', 'parent', 2,
    '{"per": "tenant", "where": {"gone": null}}') ON true ORDER BY 1, 2, 3;
CREATE ROLE regress_hccc_writer;
GRANT TRIGGER, INSERT ON tree2 TO regress_hccc_writer;
SET ROLE regress_hccc_writer;
CREATE TRIGGER mine AFTER INSERT ON tree2 FOR EACH ROW EXECUTE FUNCTION hccc_guard();
RESET ROLE;

-- Mistakes.
SELECT hccc_cover('links', options => '{"where": "live"}');
SELECT hccc_cover('links', options => '{"where": {"live": {}}}');
SELECT hccc_cover('links', options => '{"where": {"id": [[1]]}}');
SELECT hccc_cover('links', options => '{"where": {"kind": {"like": "b%"}}}');
SELECT hccc_cover('links', options => '{"where": {"id": {">": [1, 2]}}}');
SELECT hccc_cover('links', options => '{"where": {"id": {">": null}}}');
SELECT hccc_cover('links', options => '{"where": {"lvie": true}}');
SELECT hccc_cover('links', options => '{"where": {"id": "one"}}');
SELECT hccc_cover('links', options => '{"where": {"extra": 1}}');
SELECT hccc_cover('links', options => '{"where": {"kind": []}}');
SELECT hccc_cover('links', options => '{"per": []}');
SELECT hccc_cover('links', options => '{"per": ["kind", "extra"]}');
SELECT hccc_cover('links', options => jsonb_build_object('per', array_fill('id'::text, '{33}')));
SELECT hccc_closes('links', '{"src": 1, "dst": 2}', options => '{"where": {"live": true}}');

-- A hint's call keeps what was given, and runs.
CREATE TABLE unclear AS SELECT src AS wer, dst AS wem, at::float8 AS at FROM links;
CREATE TABLE prices AS SELECT 1 AS vertex, 2 AS cost;
CREATE FUNCTION pg_temp.hinted(call text) RETURNS text LANGUAGE plpgsql SET client_min_messages = warning AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE 'SELECT ' || call;
EXCEPTION WHEN undefined_column THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    call := substring(hint FROM 'as in (.*)\.$');
    EXECUTE 'SELECT ' || call;
    RETURN call;
END $$;
SELECT pg_temp.hinted(call) FROM unnest(ARRAY[
    $$hccc_cover('unclear', NULL, 'AUTO', NULL, NULL, 1, NULL, 'prices', '{"effort": 0}', NULL::int)$$,
    $$hccc_cycles(NULL, 5, id_type => NULL::bigint, query => 'TABLE unclear', options => '{"source": "wer", "max_cycles": 1}')$$,
    $$hccc_rows(NULL::unclear, 3, options => '{"where": {"at": {">": 3}}}')$$,
    $$hccc_verify(ARRAY[1, 2], 'unclear', min_length => 2)$$,
    $$hccc_closes('unclear', '{"wer": 1, "wem": 2}', NULL)$$,
    $$hccc_track('it''s', 'unclear', 4, options => '{"time": "at"}', retention => '9 days')$$]) call;
SELECT hccc_untrack('it''s');

DROP TABLE links, tree, unclear, prices CASCADE;
DROP TYPE mood, spot, small;
DROP ROLE regress_hccc_writer;
