-- The paper's algorithms and hccc_edge_cover.
-- Three triangles share vertex 9. 10..15 is a ring of six, 20 and 21 a pair, 30 a loop.
CREATE TEMP TABLE fans (src int, dst int);
INSERT INTO fans VALUES (1, 2), (2, 9), (9, 1), (3, 4), (4, 9), (9, 3), (5, 6), (6, 9), (9, 5),
    (10, 11), (11, 12), (12, 13), (13, 14), (14, 15), (15, 10), (20, 21), (21, 20), (30, 30);
CREATE TEMP TABLE algorithms AS
SELECT unnest(ARRAY['tdb', 'TDB+', 'tdb++', 'bur', 'Bur+', 'DARC-DV']) AS algorithm;

SELECT algorithm,
       ARRAY(SELECT hccc_cover('fans', 5, algorithm)) AS by_degree,
       ARRAY(SELECT hccc_cover('fans', 5, algorithm, options => '{"order": "id"}')) AS by_id,
       ARRAY(SELECT hccc_cover('fans', 5, algorithm, min_length => 1)) AS with_short,
       ARRAY(SELECT hccc_cover('fans', NULL, algorithm)) AS no_limit,
       ARRAY(SELECT hccc_cover(query => 'TABLE fans LIMIT 0', algorithm => algorithm)) AS no_rows
FROM algorithms;

-- The bound and the witnesses are for the algorithm's own cover, minimal or not.
SELECT algorithm, cover_size, lower_bound, optimal
FROM algorithms, hccc_summary('fans', 5, algorithm, options => '{"order": "id", "effort": 0}');
SELECT vertex, cycles, witness FROM hccc_explain('fans', 5, 'bur', options => '{"order": "id"}');

-- Time runs forward along the first triangle only.
CREATE TEMP TABLE dated (src int, dst int, day int);
INSERT INTO dated VALUES (1, 2, 1), (2, 3, 2), (3, 1, 3), (4, 5, 3), (5, 6, 2), (6, 4, 1);
SELECT algorithm, ARRAY(SELECT hccc_cover('dated', 5, algorithm, options => '{"time": "day"}'))
FROM unnest(ARRAY['bur', 'bur+', 'darc-dv']) algorithm;

SELECT * FROM hccc_edge_cover('fans', 5);
SELECT DISTINCT pg_typeof(source), pg_typeof(target) FROM hccc_edge_cover('fans', 5, id_type => 0);
SELECT * FROM hccc_edge_cover('fans', 6, 'darc', id_type => NULL::bigint);
SELECT DISTINCT pg_typeof(source)
FROM hccc_edge_cover(id_type => NULL::numeric, algorithm => 'darc', k => 5, edges => 'fans');
SELECT (SELECT count(*) FROM hccc_edge_cover('fans', 6, 'darc', 'dst', 'src')) AS five,
       (SELECT count(*) FROM hccc_edge_cover('fans', 6, NULL, NULL, NULL, 2)) AS six,
       (SELECT count(*) FROM hccc_edge_cover(NULL, 6, 'auto', 'src', 'dst', 1, 'TABLE fans', '{}'))
           AS eight;
SELECT DISTINCT pg_typeof(source) FROM hccc_edge_cover('fans', id_type => NULL::int);
SELECT algorithm, k, min_length,
       ARRAY(SELECT source || '>' || target
             FROM hccc_edge_cover('fans', k, algorithm, min_length => min_length))
FROM unnest(ARRAY['auto', 'DARC']) algorithm,
     (VALUES (1, 1), (2, 2), (3, 3), (NULL, 1)) AS rule (k, min_length)
ORDER BY 1, 2;
SELECT * FROM hccc_edge_cover(query => 'TABLE fans LIMIT 0');
SELECT * FROM hccc_edge_cover(query => $$SELECT 'n' || src AS a, 'n' || dst AS b, 1 FROM fans$$,
                              k => 6, source => 'a', target => 'b', options => '{"effort": 0}');

-- Deleting the cover leaves no cycle.
DELETE FROM fans
WHERE (src, dst) IN (SELECT * FROM hccc_edge_cover('fans', NULL, min_length => 1, id_type => 0));
SELECT count(*) AS edges_left, (SELECT count(*) FROM hccc_cover('fans', NULL, min_length => 1))
FROM fans;

CREATE TEMP TABLE prices AS SELECT 9 AS vertex, 2 AS cost;
SELECT hccc_cover('fans', 5, 'bur+', costs => 'prices');
\echo :LAST_ERROR_SQLSTATE
SELECT hccc_cover('dated', 5, 'tdb++', options => '{"time": "day"}');
SELECT hccc_cover('fans', 5, 'tdb', options => '{"time_limit": "1 second"}');
SELECT hccc_summary('fans', 5, 'darc-dv', options => '{"effort": 2}');
SELECT hccc_cover('fans', 5, 'darc');
SELECT hccc_edge_cover('fans', 5, 'darc-dv');
SELECT hccc_edge_cover('fans', 5, 'darc', options => '{"effort": 2}');

-- 2^60 paths, and no cycle within the limit: only blocks get through, but a cancel always does.
CREATE TEMP TABLE diamonds AS
SELECT src, dst
FROM generate_series(0, 59) i, generate_series(1, 2) side,
     LATERAL (VALUES (3 * i, 3 * i + side), (3 * i + side, 3 * (i + 1) % 180)) AS hop (src, dst);
SELECT count(*) FROM hccc_cover('diamonds', 119, 'tdb+');
SET statement_timeout = '100ms';
SELECT count(*) FROM hccc_cover('diamonds', 119, 'tdb');
RESET statement_timeout;

DROP TABLE fans, algorithms, dated, prices, diamonds;
