-- Edge covers with weights, bounds, proofs and ring rules.
\set SHOW_CONTEXT never
-- Two triangles share the edge a -> b, which has two rows. x and y are a pair, z a loop.
CREATE TEMP TABLE links (src text, dst text, price numeric);
INSERT INTO links VALUES ('a', 'b', 1.5), ('a', 'b', 2.25), ('b', 'c', 1), ('c', 'a', 4),
    ('b', 'd', 5), ('d', 'a', 2), ('x', 'y', 0.2), ('y', 'x', 0.1), ('z', 'z', 7), ('c', 'x', 0);
CREATE FUNCTION pg_temp.cut(options jsonb, k int DEFAULT 5, min_length int DEFAULT 3,
                            algorithm text DEFAULT 'auto')
RETURNS TABLE (edges text[], size bigint, cost float8, bound float8, optimal boolean)
LANGUAGE sql AS $$
    SELECT ARRAY(SELECT source || '>' || target
                 FROM hccc_edge_cover('links', k, algorithm, min_length => min_length, options => options)),
           cover_size, cover_cost, lower_bound, optimal
    FROM hccc_summary('links', k, algorithm, min_length => min_length,
                      options => options || '{"cover": "edges"}')
$$;

SELECT * FROM pg_temp.cut('{}');
SELECT size, cost, bound FROM pg_temp.cut('{}', algorithm => 'darc');
-- The rows of a -> b cost 3.75 together, so two other edges are cheaper.
SELECT k, min_length, cut.*
FROM (VALUES (1, 1), (2, 2), (3, 3), (NULL, 1), (NULL, 2), (NULL, 3)) AS rule (k, min_length),
     pg_temp.cut('{"weight": "price"}', k, min_length, 'exact') cut;

-- Infinity in one row protects its edge, and a free edge is cut only where it is needed.
INSERT INTO links VALUES ('b', 'c', 'Infinity');
SELECT * FROM pg_temp.cut('{"weight": "price"}');
UPDATE links SET price = 0 WHERE src IN ('a', 'd');
SELECT * FROM pg_temp.cut('{"weight": "price"}', NULL);

-- A cycle of protected edges is an error only where it counts.
UPDATE links SET price = 'Infinity' WHERE src IN ('x', 'y', 'z');
SELECT * FROM pg_temp.cut('{"weight": "price"}', NULL);
SELECT hccc_edge_cover('links', NULL, min_length => 2, options => '{"weight": "price"}');
\echo :LAST_ERROR_SQLSTATE
SELECT hccc_edge_cover('links', 1, min_length => 1, options => '{"weight": "price"}');

SELECT hccc_edge_cover(query => 'SELECT 1 AS src, 2 AS dst, NULL::int AS w', options => '{"weight": "w"}');
SELECT hccc_edge_cover(query => 'SELECT 1 AS src, 2 AS dst, -1 AS w', options => '{"weight": "w"}');
SELECT hccc_edge_cover(query => $$SELECT 1 AS src, 2 AS dst, 'NaN'::float8 AS w$$, options => '{"weight": "w"}');
SELECT hccc_edge_cover(query => 'SELECT 1 AS src, 1 AS dst, 1e300::float8 AS w', options => '{"weight": "w"}');
\echo :LAST_ERROR_SQLSTATE
SELECT hccc_edge_cover('links', options => '{"weight": "src"}');
SELECT hccc_edge_cover('links', 5, 'darc', options => '{"weight": "price"}');
SELECT hccc_summary('links', options => '{"weight": "price"}');

-- 1, 2, 3 is in time order within three days, with falling amounts. 4, 5, 6 runs against the clock,
-- and in two currencies. The late row of 1 -> 2 is on no ring, but cutting that edge stops it too.
CREATE TEMP TABLE payments (src int, dst int, day int, amount int, currency text);
INSERT INTO payments VALUES (1, 2, 1, 100, 'EUR'), (2, 3, 2, 99, 'EUR'), (3, 1, 4, 98, 'EUR'),
    (4, 5, 3, 10, 'EUR'), (5, 6, 2, 50, 'USD'), (6, 4, 1, 90, 'EUR'), (1, 2, 90, 5, 'EUR');
SELECT rule, ARRAY(SELECT source || '>' || target
                   FROM hccc_edge_cover('payments', 5, 'exact', options => rule || '{"weight": "amount", "currency": false}'))
FROM unnest(ARRAY['{}', '{"time": "day"}', '{"time": "day", "window": 2}',
                  '{"time": "day", "window": 2, "any_order": true}',
                  '{"amount": "amount", "tolerance": 0.05}', '{"per": "currency"}']::jsonb[]) rule;

-- A de Bruijn graph whose optimum Baharev, Schichl, Neumaier and Achterberg have proven.
SELECT cover_size, lower_bound, optimal
FROM hccc_summary(query => 'SELECT v, (3 * v + j) % 110 FROM generate_series(0, 109) v, generate_series(0, 2) j',
                  k => NULL, algorithm => 'exact', min_length => 2, options => '{"cover": "edges"}');

DROP TABLE links, payments;
