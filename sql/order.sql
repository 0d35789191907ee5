-- hccc_order.
CREATE TABLE needs (source int, target int, hours numeric, kind text);
INSERT INTO needs VALUES
    (1, 2, 5, 'hard'), (2, 1, 1, 'soft'), (2, 10, 1, 'hard'), (2, 9, 1, 'hard'), (9, 9, 1, 'soft'),
    (20, 21, 1, 'hard'), (21, 22, 2, 'hard'), (22, 20, 3, 'soft'), (10, 20, 1, 'hard'), (30, NULL, 1, 'hard');
SELECT * FROM hccc_order('needs', options => '{"weight": "hours"}');
SET client_min_messages = warning;
SELECT string_agg(vertex, ' '), count(tangle) FROM hccc_order('needs', options => '{"where": {"kind": "hard"}}');
SELECT count(*) FROM hccc_order(query => 'SELECT 1, 2 WHERE false');

-- Prerequisites come first where detected names tell which they are. Each table has the row (1, 2).
CREATE FUNCTION pg_temp.first_of(columns text, source name DEFAULT NULL) RETURNS text LANGUAGE sql AS $$
    SELECT vertex FROM hccc_order(query => format('SELECT * FROM (VALUES (1, 2)) v (%s)', columns), source => source)
    WHERE rank = 1 $$;
SELECT pg_temp.first_of(columns) AS first, string_agg(columns, '; ' ORDER BY columns COLLATE "C") AS detected,
       string_agg(DISTINCT pg_temp.first_of(columns, split_part(columns, ',', 1)), '') AS first_if_named
FROM unnest(ARRAY['package, depends_on', 'module, requires', 'name, needs', 'file, imports', 'ticket, blocked_by',
                  'assembly, component', 'referencing, referenced', 'dependent, job', 'step, waits_for',
                  'source, target', 'parent, child', 'predecessor, successor', 'ticket, blocks', 'library, required_by',
                  'needs, name', 'from_dependency, to_dependency']) columns
GROUP BY 1 ORDER BY 1;

-- A row that lacks one end still names a vertex.
CREATE TABLE recipes (task text, depends_on text[], minutes int);
INSERT INTO recipes VALUES ('serve', '{bake,NULL}', 1), ('bake', '{mix}', 2), ('mix', '{}', 3), ('sweep', NULL, NULL),
                           (NULL, '{shop}', 4), (NULL, '{}', 5), (NULL, NULL, 6);
SELECT * FROM hccc_order('recipes');
SELECT count(*) FROM hccc_order('recipes', options => '{"weight": "minutes"}');
DROP TABLE recipes;

-- With no k, an edge cover breaks cycles of 1, 2, 3 and 7 hops.
CREATE TABLE rings AS SELECT 10 * hops + i AS source, 10 * hops + (i + 1) % hops AS target
FROM unnest('{1,2,3,7}'::int[]) hops, generate_series(0, hops - 1) i;
SELECT ARRAY(SELECT source::int / 10 FROM hccc_edge_cover('rings')) AS by_default,
       ARRAY(SELECT source / 10 FROM hccc_edge_cover('rings', NULL, id_type => NULL::int)) AS as_integers,
       ARRAY(SELECT source::int / 10 FROM hccc_edge_cover('rings', min_length => 2)) AS from_two,
       ARRAY(SELECT source::int / 10 FROM hccc_edge_cover('rings', 5)) AS with_k;
DROP TABLE rings;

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
