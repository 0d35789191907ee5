-- hccc_rows, hccc_vertices and hccc_profile, and the rules any_order, per and a tolerance each way.
SET timezone = 'UTC';
\pset format unaligned

CREATE TABLE sales (id int, gone int, seller text, buyer text, token numeric, day date, price money, note text);
ALTER TABLE sales DROP COLUMN gone;
INSERT INTO sales VALUES
    (1, 'a', 'b', 1.0, '2026-01-01', 100, 'a fee at each hop'), (2, 'b', 'c', 1.00, '2026-01-02', 96, NULL),
    (3, 'c', 'a', 1, '2026-01-03', 92, repeat('long', 5000)), (4, 'c', 'a', 1, '2026-01-03', 92, 'again'),
    (5, 'c', 'a', 2, '2026-01-04', 99, 'another token'), (6, 'a', 'x', 1, '2026-01-04', 1, 'on no ring'),
    (7, 'p', 'q', 3, '2026-02-03', 500, 'against the clock'), (8, 'q', 'r', 3, '2026-02-02', 500, NULL),
    (9, 'r', 'p', 3, '2026-02-01', 500, NULL), (10, 'r', 'p', NULL, '2026-02-01', NULL, 'incomplete');

SELECT options, (SELECT array_agg(id ORDER BY id) FROM hccc_rows(NULL::sales, options => options)) AS ids
FROM unnest(ARRAY[
    '{}', '{"time": "day"}', '{"per": "token"}', '{"time": "day", "window": 2, "any_order": true}',
    '{"amount": "price", "tolerance": 0}', '{"amount": "price", "tolerance": [0.05, 0]}',
    '{"amount": "price", "tolerance": [0, 0.05]}',
    '{"time": "day", "window": 2, "per": "token"}']::jsonb[]) options;

-- Rows come back whole, in the table's own types.
SELECT count(*) FROM (SELECT * FROM hccc_rows(NULL::sales) EXCEPT ALL TABLE sales) changed;
SELECT id, price::numeric, length(note), pg_typeof(day)
FROM hccc_rows(NULL::sales, query => 'SELECT * FROM sales WHERE id < 4') ORDER BY id;
SELECT (hccc_rows(NULL::sales, options => '{"time": "day"}')).id ORDER BY 1 LIMIT 1;

-- A view that gives its rows in another order at each reading.
CREATE VIEW restless AS
SELECT n AS src, CASE WHEN n < 3 THEN (n + 1) % 3 ELSE -1 END AS dst FROM generate_series(0, 99) n ORDER BY random();
SELECT * FROM hccc_rows(NULL::restless) ORDER BY src;
CREATE TYPE link AS (src int, dst int);
SELECT * FROM hccc_rows(NULL::link, 1, min_length => 1, query => 'VALUES (1, 1), (1, 2)');

SELECT * FROM hccc_vertices('sales');
SELECT * FROM hccc_vertices('sales', options => '{"amount": "price"}');
SELECT rank_by, array_agg(vertex ORDER BY rank)
FROM unnest(ARRAY['cycles', 'rows', 'amount', 'tolerance']) rank_by,
     hccc_vertices('sales', options => jsonb_build_object('amount', 'price', 'rank_by', rank_by))
GROUP BY rank_by ORDER BY rank_by;
SELECT rank, vertex, hops FROM hccc_explain('sales', options => '{"amount": "price", "rank_by": "amount", "hops": false}');
SELECT * FROM hccc_profile('sales', options => '{"amount": "price", "time": "day", "per": "token"}');
-- The call's own tolerance changes no step, so it skips no row without an amount either.
SELECT DISTINCT p.* FROM unnest('{NULL, 0, 0.3}'::float8[]) own, hccc_profile(
    query => 'VALUES (1, 2, 1, 100), (2, 3, 2, NULL), (3, 1, 3, 100)', source => 'column1', target => 'column2',
    options => jsonb_build_object('time', 'column3', 'amount', 'column4', 'tolerance', own)) p
WHERE tolerance IS NULL;

-- Sums are exact, and those that say nothing rank last.
SELECT vertex, amount FROM hccc_vertices(query => $$
    SELECT * FROM (VALUES (1, 2, 1e30), (1, 2, 0.01), (2, 3, 'Infinity'), (2, 3, '-Infinity'), (3, 4, NULL),
                          (4, 1, -5), (4, 1, NULL)) v (src, dst, sum)$$, options => '{"amount": "sum"}');

-- Debits rank by their size, and cancel no credit.
SELECT vertex, amount FROM hccc_vertices(options => '{"amount": "column3"}', source => 'column1', target => 'column2',
    query => 'VALUES (1, 2, -4), (2, 3, -800.5), (3, 1, 600), (3, 1, -600.25)');

-- The on-disk format of numeric is read as the server reads it.
SET client_min_messages = warning;
SELECT bool_and(amount::text = given::text)
FROM (SELECT round(sign * digits * 10::numeric ^ power, places) AS given
      FROM unnest('{1, -1}'::int[]) sign, unnest('{0, 1, 9999, 10001, 123456789}'::numeric[]) digits,
           generate_series(-14, 14, 7) power, unnest('{0, 2, 4, 9, 15, 70}'::int[]) places) numbers,
     hccc_vertices(query => format('SELECT 1 AS src, 1 AS dst, %L::numeric AS v', given), min_length => 1,
                   options => '{"amount": "v"}');
RESET client_min_messages;

-- Ids of several columns.
CREATE TABLE wires (from_bank int, from_account text, to_bank bigint, to_account varchar);
INSERT INTO wires VALUES (1, 'x', 1, 'y, z'), (1, 'y, z', 2, 'x'), (2, 'x', 1, 'x'), (2, NULL, 1, 'x');
\set ends '{"source": ["from_bank", "from_account"], "target": ["to_bank", "to_account"]}'
SELECT cycle FROM hccc_cycles('wires', options => :'ends');
SELECT count(*) FROM hccc_rows(NULL::wires, options => :'ends');
SELECT valid FROM hccc_verify(ARRAY['(2,x)'], 'wires', options => :'ends');

-- An empty answer says what would find the cycles that there are.
SELECT hccc_cover(query => 'VALUES (1, 2), (2, 1), (2, 3), (3, 2)');
SELECT * FROM hccc_rows(NULL::link, 3, query => 'VALUES (1, 2), (2, 3), (3, 4), (4, 1)');
SELECT * FROM hccc_vertices('sales', options => '{"time": "day", "window": 0, "per": "id"}');
SELECT hccc_cover(query => 'VALUES (1, 2), (2, 3)');

SELECT * FROM hccc_rows(NULL::int);
SELECT * FROM hccc_rows(NULL::link);
SELECT * FROM hccc_rows(NULL::link, query => 'SELECT 1, 2::bigint');
SELECT * FROM hccc_rows(NULL::link, query => 'SELECT 1 AS dst, 2 AS src');
SELECT * FROM hccc_profile('sales');
SELECT * FROM hccc_vertices('sales', options => '{"rank_by": "amount"}');
SELECT hccc_cover('sales', options => '{"amount": "price", "tolerance": [1, 2, 3]}');
SELECT hccc_cover('sales', options => '{"time": "day", "window": 1, "any_order": true, "strict_order": true}');
SELECT hccc_cover(query => 'SELECT 1 AS src, 2 AS dst, point(0, 0)', options => '{"per": "point"}');
SELECT hccc_cover('wires', source => 'from_bank', options => :'ends');

-- The server's hints stay, a name that a restore cannot find says why, and id_type is only a type.
SELECT hccc_cover(query => 'SELECT seller, buyre FROM sales');
SET search_path = '';
SELECT public.hccc_cover(query => 'TABLE sales');
RESET search_path;
SELECT count(*) FROM hccc_cycles('restless', 5, 2);

-- hccc_rows returns every column, and so needs the right to each.
CREATE ROLE regress_hccc_clerk;
GRANT SELECT (seller, buyer) ON sales TO regress_hccc_clerk;
SET ROLE regress_hccc_clerk;
SELECT count(*) FROM hccc_vertices('sales');
SELECT count(*) FROM hccc_rows(NULL::sales);
RESET ROLE;
DROP VIEW restless;
DROP TABLE sales, wires;
DROP TYPE link;
DROP ROLE regress_hccc_clerk;
