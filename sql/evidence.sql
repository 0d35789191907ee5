-- hccc_explain and hccc_cycles on plain cycles.
-- Vertex 1 is on a triangle and a square, 10..12 is a triangle, 20 and 21 a pair, 30 a loop.
CREATE TEMP TABLE links (id int, src int, dst int);
INSERT INTO links VALUES (1, 1, 2), (2, 2, 3), (3, 3, 1), (4, 1, 4), (5, 4, 5), (6, 5, 6), (7, 6, 1),
    (8, 10, 11), (9, 11, 12), (NULL, 12, 10), (11, 20, 21), (12, 21, 20), (13, 30, 30),
    (100, 2, 3), (NULL, 1, 2);
\pset format unaligned

SELECT * FROM hccc_explain('links');
SELECT * FROM hccc_cycles('links', 5, min_length => 1) ORDER BY length, cycle;

-- Of repeated rows the one with the lowest key is shown. A NULL key hides no cycle.
SELECT * FROM hccc_cycles('links', 3, options => '{"key": "id"}') ORDER BY cycle;

-- Every algorithm's cover is the one that is explained.
SELECT algorithm,
       ARRAY(SELECT vertex FROM hccc_explain('links', NULL, algorithm, min_length => 2) ORDER BY 1)
     = ARRAY(SELECT hccc_cover('links', NULL, algorithm, min_length => 2) ORDER BY 1) AS same
FROM unnest(ARRAY['auto', 'exact', 'tdb++', 'bur', 'bur+']) algorithm;

-- Ids in other types, and calls by position, which the overloads must not catch.
SELECT pg_typeof(vertex), pg_typeof(witness), hops -> 0 AS hop
FROM hccc_explain('links', options => '{"effort": 0}', id_type => NULL::bigint, k => 5) LIMIT 1;
SELECT * FROM hccc_cycles(NULL, 2, query => 'VALUES (1.50, 2), (2, 1.5)', min_length => 2,
                          id_type => NULL::numeric);
SELECT pg_typeof(cycle) FROM hccc_cycles('links', id_type => NULL::bigint) LIMIT 1;
SELECT count(*) FROM hccc_cycles('links', NULL, 'src', 'dst', 2, NULL, '{}', NULL::text);
SELECT count(*) FROM hccc_explain('links', NULL, 'auto', 'src', 'dst', 2, NULL, NULL, '{}', NULL::text);

-- `through` lists a cycle once, however many of its vertices are named.
SELECT through, ARRAY(SELECT cycle::text
                      FROM hccc_cycles('links', options => jsonb_build_object('through', through))
                      ORDER BY 1)
FROM unnest('{"[1, 2, 2]", "\"11\"", 4, "[777, 20]", []}'::jsonb[]) through;

SELECT count(*) FROM hccc_cycles('links', options => '{"max_cycles": 3}');
SELECT count(*) FROM hccc_cycles('links', options => '{"max_cycles": 2}');
SELECT count(*) FROM hccc_cycles('links', options => '{"max_cycles": -1}');
SELECT count(*) FROM hccc_cycles('links', options => '{"through": ["one"]}');

-- hops is byte for byte what the server would build, for ids of every length and for long rings.
WITH ring AS (
    SELECT c.* FROM generate_series(2, 70) size, hccc_cycles(
        query => format($$SELECT repeat('é"', n) || n AS src,
                                 repeat('é"', (n + 1) %% %1$s) || (n + 1) %% %1$s AS dst,
                                 n * 1.5 AS t, 10 ^ n::numeric AS a, nullif(repeat('k', n), 'k') AS id
                          FROM generate_series(0, %1$s - 1) n$$, size),
        k => NULL, min_length => 2, options => '{"time": "t", "amount": "a", "key": "id"}') c)
SELECT count(*), bool_and(ROW(hops)::record *= ROW(hops::text::jsonb)::record) AS same_bytes,
       bool_and(hops -> -1 ->> 'target' = cycle[1] AND jsonb_array_length(hops) = length) AS closed
FROM ring;

TRUNCATE links;
SELECT * FROM hccc_explain('links', options => '{"key": "id"}');
SELECT * FROM hccc_cycles('links', options => '{"time": "id", "window": 1}');
DROP TABLE links;
