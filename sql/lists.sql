-- An array at one end gives an edge for each element.
\set SHOW_CONTEXT never
CREATE TABLE tasks (task text, depends_on text[], hours int, at int);
INSERT INTO tasks VALUES
    ('a', '{b,b,x}', 1, 1), ('b', '{NULL,c,a}', 5, 2), ('c', '[0:1][1:1]={{y},{a}}', 3, 3),
    ('x', '{y}', 1, 4), ('alone', '{}', NULL, NULL), ('unknown', NULL, 1, 5), (NULL, '{}', 1, 6);
SELECT vertices, edges, rows_skipped FROM hccc_summary('tasks');
SET client_min_messages = warning;
SELECT * FROM hccc_rows(NULL::tasks, min_length => 2);
SELECT cycle, hops FROM hccc_cycles('tasks', options => '{"time": "at", "amount": "hours"}');
SELECT * FROM hccc_order('tasks', source => 'depends_on', target => 'task', options => '{"weight": "hours"}');
SELECT count(*) FROM hccc_cover('tasks', options => '{"where": {"hours": {"<": 5}}}');
CREATE INDEX ON tasks (task);
CREATE INDEX ON tasks (depends_on);
SELECT cycle FROM hccc_cycles('tasks', options => '{"through": ["c", "alone"]}');

-- Every function answers as it does for the table of pairs, whatever the types are.
CREATE DOMAIN step AS int CHECK (VALUE >= 0);
CREATE TYPE place AS (site text, n int);
CREATE FUNCTION pg_temp.differences(source_type text, target_type text, id text) RETURNS text[]
LANGUAGE plpgsql AS $$
DECLARE
    call text;
    answers text[];
    answer text;
    differing text[] := '{}';
BEGIN
    EXECUTE format('CREATE TABLE lists AS SELECT n, (%s)::%s AS src, ARRAY(SELECT (%s)::%s FROM generate_series(0, n %% 3) i) AS dst,
                           n %% 7 AS sent_at, 100 + n %% 5 AS amount FROM generate_series(1, 30) n',
                   format(id, 'abs(hashint4(n) % 15)'), source_type, format(id, 'abs(hashint4(99 * n + i) % 15)'), target_type);
    CREATE TABLE pairs AS SELECT n, src, unnest(dst) AS dst, sent_at, amount FROM lists;
    FOREACH call IN ARRAY ARRAY[
        $c$hccc_cover('%s')$c$, $c$hccc_explain('%s', options => '{"key": "n"}')$c$, $c$hccc_leads('%s')$c$,
        $c$hccc_cycles('%s', 4, options => '{"time": "sent_at", "window": 4}')$c$,
        $c$hccc_verify('{}'::text[], '%s')$c$, $c$hccc_vertices('%s', options => '{"amount": "amount"}')$c$,
        $c$hccc_profile('%s', options => '{"amount": "amount"}')$c$, $c$hccc_order('%s')$c$,
        $c$hccc_edge_cover('%s', options => '{"weight": "amount"}')$c$,
        $c$(SELECT DISTINCT n FROM hccc_rows(NULL::%s, 3) ORDER BY n)$c$]
    LOOP
        answers := '{}';
        FOREACH answer IN ARRAY ARRAY['lists', 'pairs'] LOOP
            EXECUTE format('SELECT string_agg(r::text, '' '') FROM %s r', format(call, answer)) INTO answer;
            answers := answers || answer;
        END LOOP;
        IF (answers[1] = answers[2]) IS NOT TRUE THEN differing := differing || call; END IF;
    END LOOP;
    DROP TABLE lists, pairs;
    RETURN differing;
END $$;
SELECT a, b, pg_temp.differences(a, b, id) FROM (VALUES
    ('int', 'int', '%s'), ('bigint', 'smallint', '%s'), ('int', 'numeric', '%s'), ('bigint', 'step', '%s'),
    ('step', 'step', '%s'), ('text', 'varchar(5)', '%s'), ('char(3)', 'char(4)', '%s'),
    ('uuid', 'uuid', 'md5((%s)::text)'), ('place', 'place', $$ROW('x', %s)$$)) v (a, b, id);

-- A long array is stored out of line, and its row comes once.
CREATE TABLE hub AS
SELECT 0 AS src, ARRAY(SELECT generate_series(1, 100000)) AS dst UNION ALL VALUES (5, '{0}'::int[]), (99999, '{0}');
SELECT src, cardinality(dst) FROM hccc_rows(NULL::hub, min_length => 2);

-- Lone ids of a type that only the server can compare.
SELECT vertex FROM hccc_order(query => $$VALUES (1.50, '{}'::numeric[]), (1.5, '{}'), (2, '{3}'), (3.0, '{}')$$);
RESET client_min_messages;
SELECT * FROM hccc_cover(query => $$SELECT 1, '{}'::int[]$$);

-- Arrays at both ends may be lists or ids, and the call must say that they are ids.
SELECT hccc_cycles(query => $$VALUES ('{1,2}'::int[], '{3}'::int[]), ('{3}', '{1}')$$);
SELECT hccc_cover(min_length => 2, options => '{"array_ids": true}', query => $$VALUES ('{1,2}'::int[], '{3}'::int[]), ('{3}', '{1,2}'), ('{1}', '{2}')$$);
SELECT hccc_cover(query => $$SELECT 1, '{a}'::text[]$$);
SELECT hccc_cover('tasks', options => '{"source": ["at", "task"], "target": ["at", "depends_on"]}');
SELECT hccc_cover(query => $$SELECT 1 AS id, 'a' AS title, '{2}'::int[] AS blockers$$);

-- A tracked cover sees a change inside an array, and one from NULL to empty.
SET client_min_messages = warning;
SELECT vertices, cover_size FROM hccc_track('lists', 'tasks');
UPDATE tasks SET depends_on = '{}' WHERE task = 'unknown';
SELECT vertices, cover_size FROM hccc_refresh('lists');
UPDATE tasks SET depends_on[2] = 'y' WHERE task = 'b';
SELECT vertices, cover_size FROM hccc_refresh('lists');
SELECT hccc_untrack('lists');

-- Live checks refuse, and the table in their hint works.
SELECT hccc_closes('tasks', '{"task": "y", "depends_on": ["a"], "at": 9}', options => '{"time": "at"}');
\echo :SQLSTATE
CREATE TRIGGER no_cycles AFTER INSERT OR UPDATE ON tasks FOR EACH ROW EXECUTE FUNCTION hccc_guard();
\echo :SQLSTATE
CREATE TABLE pairs AS SELECT task, unnest(depends_on) AS depends_on FROM public.tasks;
SELECT cycle FROM hccc_closes('pairs', '{"task": "y", "depends_on": "a"}', 3, options => '{"where": {"task": {"!=": "b"}}}');
DROP TABLE tasks, hub, pairs;
DROP DOMAIN step;
DROP TYPE place;
