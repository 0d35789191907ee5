-- Rings that follow time and amount: the types, the exact limits, and the errors.
SET timezone = 'UTC';
\pset format unaligned

CREATE TEMP TABLE pay (id text, src int, dst int, at timestamptz, amount numeric(10, 2));
INSERT INTO pay VALUES
    ('a', 2, 3, '2026-01-01 00:00', 100), ('b', 3, 1, '2026-01-02 00:00', 90),
    ('c', 1, 2, '2026-01-03 00:00', 99), ('d', 1, 2, '2025-12-01 00:00', 99),
    ('e', 7, 8, '2026-01-03 00:00', 5), ('f', 8, 9, '2026-01-02 00:00', 5),
    ('g', 9, 7, '2026-01-01 00:00', 5);
\set rule '{"time": "at", "window": "2 days", "amount": "amount", "tolerance": 0.1, "key": "id"}'

SELECT * FROM hccc_cycles('pay', options => :'rule');
SELECT hccc_cover('pay', 5, 'exact', options => :'rule');
SELECT vertices, edges, cover_size, lower_bound, optimal FROM hccc_summary('pay', options => :'rule');
SELECT cover, v.valid, v.minimal, v.redundant, cardinality(v.uncovered) AS uncovered
FROM (VALUES (ARRAY[1]), ('{2}'), ('{3}'), ('{7}'), ('{1, 7}')) AS given (cover),
     hccc_verify(cover, 'pay', options => :'rule') v;

-- The cheap vertex is in the middle of the ring, and its witness starts there.
CREATE TEMP TABLE price AS SELECT 3 AS vertex, 0.5 AS cost;
SELECT * FROM hccc_explain('pay', costs => 'price', options => :'rule');

-- One triangle with these three values. Each case is on a limit, or just beyond it.
CREATE FUNCTION pg_temp.triangle(type text, vals text, options jsonb) RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(min(jsonb_path_query_array(hops, CASE WHEN options ? 'amount'
                        THEN '$[*].amount' ELSE '$[*].time' END::jsonpath)::text), 'no ring')
    FROM hccc_cycles(query => format('SELECT n AS src, n %% 3 + 1 AS dst, n, v
                                      FROM unnest(%L::%s[]) WITH ORDINALITY u (v, n)', vals, type),
                     options => options)
$$;
CREATE DOMAIN pg_temp.moment AS timestamp;
SET client_min_messages = warning;

SELECT type, w AS window, pg_temp.triangle(type, vals, jsonb_build_object('time', 'v', 'window', w))
FROM (VALUES
    ('smallint', '{-32768, 0, 32767}', '65535'::jsonb), ('int', '{1, 2, 4}', '2.9'),
    ('bigint', '{-9223372036854775808, 0, 9223372036854775807}', '18446744073709551615'),
    ('bigint', '{-9223372036854775808, 0, 9223372036854775807}', '18446744073709551614'),
    ('float8', '{0.1, 0.2, 0.4}', '0.3'), ('real', '{0.1, 0.2, 0.4}', '0.3'),
    ('numeric', '{0.1, 0.20, 0.400000000000000000000001}', '0.3'),
    ('date', '{2026-01-01, 2026-01-02, 2026-01-03}', '2'),
    ('date', '{2026-01-01, 2026-01-02, 2026-01-03}', '"48 hours"'),
    ('date', '{2026-01-01, 2026-01-02, 2026-01-03}', '"47 hours"'),
    ('date', '{4713-01-01 BC, 2026-01-02, 5874897-12-31}', '"6000000 years"'),
    ('date', '{2026-01-01, 2026-01-02, 2026-01-31}', '"1 month"'),
    ('date', '{2026-01-01, 2026-01-02, 2026-02-01}', '"1 month"'),
    ('pg_temp.moment', '{2026-01-01, 2026-01-01, 2026-01-01 00:00:01.5}', '"1.5 s"'),
    ('timestamp', '{2026-01-01, 2026-01-01, 2026-01-01 00:00:01.500001}', '"1.5 s"'),
    ('timestamp', '{4713-01-01 BC, 2026-01-02, 294276-12-31 23:59:59}', '"400000 years"'),
    ('timestamp', '{4713-01-01 BC, 2026-01-02, 294276-12-31 23:59:59}', '"1 day"'),
    ('timestamptz', '{-infinity, 2026-01-01, infinity}', 'null'),
    ('timestamptz', '{2026-01-01, 2026-01-01, infinity}', '"100000000 years"'),
    ('date', '{infinity, infinity, infinity}', '0')) AS cases (type, vals, w);

SELECT type, tolerance, pg_temp.triangle(
    type, vals, jsonb_build_object('time', 'n', 'amount', 'v', 'tolerance', tolerance))
FROM (VALUES
    ('numeric', '{100.00, 90.00, 99.00}', 0.1), ('numeric', '{100.00, 89.99, 90.00}', 0.1),
    ('money', '{100.00, 90.00, 81.00}', 0.1), ('int', '{90, 100, 100}', 0.1),
    ('float8', '{1.1, 0.99, 1.089}', 0.1), ('real', '{1.1, 0.99, 1.089}', 0.1),
    ('float8', '{1e308, 1e-308, 1}', 1), ('bigint', '{-100, -110, -99}', 0.1),
    ('smallint', '{0, 0, 0}', 0), ('smallint', '{0, 1, 1}', 1000), ('int', '{5, -5, 5}', 2),
    ('numeric', '{1e77, 9e76, 9e76}', 0.1),
    ('numeric', format('{1e77, %s, 9e76}', 9e76 - 1), 0.1),
    ('numeric', '{Infinity, Infinity, Infinity}', 0), ('float8', '{Infinity, 5, 5}', 10),
    ('float8', '{5, NaN, 5}', 10), ('numeric', '{1, NULL, NaN}', NULL)) AS cases (type, vals, tolerance);

SELECT vals, pg_temp.triangle('int', vals, '{"time": "v", "strict_order": true}') AS strict
FROM unnest(ARRAY['{1, 2, 3}', '{3, 1, 2}', '{1, 2, 2}', '{2, 1, 2}', '{1, NULL, 3}']) vals;

RESET client_min_messages;

-- Rows that the rule cannot tell apart: which one is shown does not depend on their order.
SELECT c.hops FROM unnest(ARRAY['ASC', 'DESC']) direction, hccc_cycles(
    query => 'SELECT 1 AS src, 1 AS dst, t, a
              FROM (VALUES (1, 1.0, 7.0), (2, 1.00, 7), (3, 1, 7), (4, 1, 8)) v (n, t, a)
              ORDER BY n ' || direction,
    min_length => 1, options => '{"time": "t", "amount": "a"}') c;

SELECT hccc_cover('pay', options => '{"window": "1 day"}');
SELECT hccc_cover('pay', options => '{"time": "at", "any_order": true}');
SELECT hccc_cover('pay', options => '{"strict_order": true}');
SELECT hccc_cover('pay', options => '{"time": "at", "tolerance": 0.1}');
SELECT hccc_cover('pay', options => '{"time": "at", "window": "1 hour ago"}');
SELECT hccc_cover('pay', options => '{"time": "amount", "window": -1}');
SELECT hccc_cover('pay', options => '{"time": "at", "amount": "amount", "tolerance": -0.1}');
SELECT hccc_cover('pay', options => '{"time": "at", "window": 7}');
SELECT hccc_cover('pay', options => '{"time": "at", "window": "7"}');
SELECT hccc_cover('pay', options => '{"time": "at", "window": "soon"}');
SELECT hccc_cover('pay', options => '{"time": "amount", "window": "7 days"}');
SELECT hccc_cover('pay', options => '{"time": "id"}');
SELECT hccc_cover('pay', options => '{"time": "at", "amount": "at"}');
SELECT hccc_cover('pay', options => '{"key": "di"}');
SELECT hccc_cover('pay', 5, 'tdb++', options => '{"time": "at"}');
\set VERBOSITY terse
SELECT pg_temp.triangle('numeric', '{1, 2, 1e1000}', '{"time": "v"}');
DROP TABLE pay, price;
