-- Each notice has the SQLSTATE that docs/sql.md gives it.
\set VERBOSITY sqlstate
\pset format unaligned
\pset tuples_only on
CREATE TEMP TABLE paid AS SELECT * FROM (VALUES (1, 2, 1, -5), (2, 3, 2, -5), (3, 1, 3, -5)) v (src, dst, ts, amount);

-- A missing time outweighs a missing end, whichever comes first.
SELECT count(*) FROM hccc_cover(options => '{"time": "ts"}', query =>
    'SELECT * FROM (VALUES (1, NULL, 1), (1, 2, NULL), (NULL, 2, 1)) v (src, dst, ts)');
SELECT count(*) FROM hccc_cover(options => '{"time": "ts"}', query =>
    'SELECT * FROM (VALUES (1, NULL, NULL), (1, 2, 1), (2, 3, 1)) v (src, dst, ts)');
SELECT count(*) FROM hccc_cover('paid', options => '{"where": {"ts": 9}}');
SELECT count(*) FROM hccc_cover(query => 'SELECT src, dst, src AS seller, dst AS buyer FROM paid');
SELECT count(*) FROM hccc_leads('paid');
SELECT count(*) FROM hccc_cover(query => 'SELECT src, dst + 10 AS dst FROM paid');
SELECT count(*) FROM hccc_vertices('paid', options => '{"amount": "amount"}');
SELECT count(*) FROM hccc_cycles(query => 'SELECT * FROM paid LIMIT 0');
SELECT count(*) FROM hccc_cover(query => 'SELECT 1 AS src, ARRAY[]::int[] AS dst');

CREATE TEMP TABLE dense AS SELECT a AS src, b AS dst, a * b % 89 AS ts, (a + b) % 83 AS amount
FROM generate_series(1, 22) a, generate_series(1, 22) b;
SELECT count(*) FROM hccc_cycles('dense', options => '{"max_cycles": 2}');
SELECT count(*) > 0 FROM hccc_leads('dense', options => '{"effort": 0}');
SELECT count(*) FROM hccc_cover(NULL, 2, 'exact', min_length => 2, options => '{"time_limit": 0}', query =>
    'SELECT n AS src, (n + step) % 7 AS dst FROM generate_series(0, 6) n, unnest(ARRAY[1, 6]) step');
SELECT count(*) > 0 FROM hccc_explain('dense', 20);
SELECT count(*) FROM hccc_cycles('paid', 2, min_length => 2);
SELECT count(*) FROM hccc_leads('paid', 500);
SELECT count(*) FROM hccc_cycles('paid', id_type => NULL::bigint);
SELECT count(*) FROM hccc_closes('paid', '{"src": 3, "dst": 1}');
