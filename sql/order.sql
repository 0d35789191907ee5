-- hccc_order.
CREATE TABLE needs (source int, target int, hours numeric, kind text);
INSERT INTO needs VALUES
    (1, 2, 5, 'hard'), (2, 1, 1, 'soft'), (2, 10, 1, 'hard'), (2, 9, 1, 'hard'), (9, 9, 1, 'soft'),
    (20, 21, 1, 'hard'), (21, 22, 2, 'hard'), (22, 20, 3, 'soft'), (10, 20, 1, 'hard'), (30, NULL, 1, 'hard');
SELECT * FROM hccc_order('needs', options => '{"weight": "hours"}');
SET client_min_messages = warning;
SELECT string_agg(vertex, ' '), count(tangle) FROM hccc_order('needs', options => '{"where": {"kind": "hard"}}');
SELECT count(*) FROM hccc_order(query => 'SELECT 1, 2 WHERE false');

-- Exactly the edge cover goes against the order.
CREATE TABLE tangled AS
SELECT abs(hashint4(n) % 40)::text AS source, abs(hashint4(-n) % 40)::text AS target, n % 5 AS w
FROM generate_series(1, 90) n;
SELECT algorithm, options, count(*) AS against,
       array_agg((source, target) ORDER BY source, target) =
       ARRAY(SELECT (source, target) FROM hccc_edge_cover('tangled', NULL, algorithm, min_length => 1, options => options)) AS is_cover
FROM (VALUES ('auto', '{}'::jsonb), ('darc', '{"order": "id"}'), ('exact', '{"weight": "w"}')) v (algorithm, options),
    LATERAL (WITH o AS (SELECT * FROM hccc_order('tangled', algorithm, options => options))
             SELECT DISTINCT source, target FROM tangled, o s, o t
             WHERE (s.vertex, t.vertex) = (source, target) AND s.rank >= t.rank) e
GROUP BY 1, 2 ORDER BY 1;

SELECT hccc_order('needs', options => '{"time": "hours"}');
SELECT hccc_order('needs', options => '{"per": "kind"}');
SELECT hccc_order('needs', options => '{"max_cycles": 1}');
SELECT hccc_order('needs', 'tdb');
SELECT hccc_order(query => $$SELECT 1 AS src, 1 AS dst, 'Infinity'::float8 AS w$$, options => '{"weight": "w"}');
SELECT hccc_order(algorithm => 'exact', query => 'SELECT 1 AS a, 2 AS b, now()');
DROP TABLE needs, tangled;
