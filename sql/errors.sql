-- Each mistake has its own code, message and hint.
CREATE TABLE pairs AS SELECT n AS src, (n + 1) % 3 AS dst FROM generate_series(0, 2) n;
CREATE TEMP SEQUENCE counter;
CREATE FUNCTION pg_temp.wipe() RETURNS int LANGUAGE sql AS 'DELETE FROM pairs RETURNING 1';
CREATE FUNCTION pg_temp.refusal(arguments text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    RETURN NEXT arguments;
    EXECUTE format('SELECT hccc_cover(%s)', arguments);
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN NEXT '    ' || SQLSTATE || ' ' || SQLERRM;
    RETURN NEXT '    ' || coalesce(nullif(hint, ''), '(the server''s own error)');
END $$;

\pset format unaligned
\pset tuples_only on
SELECT pg_temp.refusal(arguments) FROM unnest(ARRAY[
    $$'nowhere'$$, $$1::oid::regclass$$, $$'counter'$$, $$$$, $$'pairs', query => 'TABLE pairs'$$,
    $$'pairs', source => 'sorce'$$,
    $$'pairs', 2$$, $$'pairs', -1$$, $$'pairs', min_length => 0$$, $$'pairs', min_length => 4$$,
    $$'pairs', 5, 'tbd++'$$, $$'pairs', 5, 'x''; DROP TABLE pairs; %s %n'$$,
    $$'pairs', options => '[]'$$, $$'pairs', options => '{"efort": 1}'$$,
    $$'pairs', options => '{"effort": "high"}'$$, $$'pairs', options => '{"effort": 101}'$$,
    $$'pairs', options => '{"effort": 0.5}'$$, $$'pairs', options => '{"order": "ids"}'$$,
    $$'pairs', options => '{"time_limit": "soon"}'$$, $$'pairs', options => '{"time_limit": -1}'$$,
    $$'pairs', options => '{"progress": 1}'$$, $$'pairs', options => '{"max_cycles": 1}'$$,
    $$query => ''$$, $$query => 'SELEKT'$$, $$query => 'TABLE nowhere'$$,
    $$query => 'TABLE pairs; DROP TABLE pairs'$$, $$query => 'TABLE pairs) a, (TABLE pairs'$$,
    $$query => 'SELECT $1, 2'$$, $$query => 'DELETE FROM pairs RETURNING *'$$,
    $$query => 'WITH d AS (DELETE FROM pairs RETURNING *) TABLE d'$$,
    $$query => 'SELECT * INTO copied FROM pairs'$$, $$query => 'SELECT * FROM pairs FOR UPDATE'$$,
    $$query => 'COMMIT'$$,
    $$query => 'SELECT pg_temp.wipe(), 1'$$]) arguments;
\pset format aligned
\pset tuples_only off
SELECT count(*) FROM pairs;

SELECT hccc_verify(NULL::int[], 'pairs');
SELECT hccc_verify(ARRAY[1, NULL], 'pairs');
DROP TABLE pairs;
