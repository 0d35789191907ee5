-- hccc_cover, hccc_summary and hccc_verify on graphs small enough to check by eye.
-- Vertex 1 is on a triangle and a square. 10..15 is a ring of six, 20 and 21 a pair, 30 a loop.
CREATE TEMP TABLE rings (src int, dst int);
INSERT INTO rings VALUES (1, 2), (2, 3), (3, 1), (1, 4), (4, 5), (5, 6), (6, 1),
    (10, 11), (11, 12), (12, 13), (13, 14), (14, 15), (15, 10), (20, 21), (21, 20), (30, 30);

SELECT hccc_cover('rings', 5);
SELECT * FROM hccc_cover('rings', 5, 'AUTO', id_type => NULL::bigint);

SELECT k, min_length,
       ARRAY(SELECT hccc_cover('rings', k, min_length => min_length, options => '{"effort": 0}'))
FROM (VALUES (1, 1), (2, 1), (2, 2), (3, 3), (5, 2), (6, 3), (2147483647, 3), (NULL, 3), (NULL, 1))
    AS rule (k, min_length);

-- Repeated edges count once, and rows with a NULL are counted and skipped.
INSERT INTO rings VALUES (1, 2), (1, 2), (NULL, 1), (99, NULL);
SELECT vertices, edges, rows_skipped, cover_size, cover_cost, lower_bound, optimal,
       least(load_ms, solve_ms, bound_ms) >= 0 AS timed, peak_bytes > 0 AS counted
FROM hccc_summary('rings');
DELETE FROM rings WHERE src IS NULL OR dst IS NULL;

SELECT cover, v.*
FROM (VALUES (ARRAY[1]), ('{2, 5}'), ('{2}'), ('{1, 2}'), ('{1, 777}'), ('{1, 1}'), ('{}'))
    AS given (cover), hccc_verify(cover, 'rings') v;
SELECT * FROM hccc_verify(ARRAY(SELECT hccc_cover('rings', NULL)), 'rings', NULL);

TRUNCATE rings;
SELECT hccc_cover('rings');
SELECT vertices, edges, cover_size, lower_bound, optimal FROM hccc_summary('rings');
SELECT * FROM hccc_verify('{}'::int[], 'rings');
