-- Effort, time limits, bounds, `exact` and costs.
\pset format unaligned
CREATE FUNCTION pg_temp.refusal(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE call;
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN SQLSTATE || ' ' || SQLERRM || E'\n    ' || hint;
END $$;

-- Five vertices in a ring of two-way pairs need three. Disjoint cycles prove only two.
CREATE TEMP TABLE pentagon AS
SELECT n AS src, (n + step) % 5 AS dst FROM generate_series(0, 4) n, unnest('{1,4}'::int[]) step;
SELECT algorithm, cover_size, lower_bound, optimal
FROM unnest('{auto,exact,bur+}'::text[]) algorithm, hccc_summary('pentagon', 2, algorithm, min_length => 2);

-- Too tangled to be solved: more effort is never worse, and the summary describes the same cover.
CREATE TEMP TABLE tangle AS
SELECT ('x' || substr(md5(n::text), 1, 7))::bit(28)::int % 400 AS src,
       ('x' || substr(md5(n::text), 8, 7))::bit(28)::int % 400 AS dst
FROM generate_series(1, 3000) n;
SELECT effort, s.cover_size = cardinality(cover) AS same, v.minimal,
       s.cover_size <= lag(s.cover_size) OVER efforts AS no_worse,
       s.cover_size < first_value(s.cover_size) OVER efforts AS beats_one_pass,
       s.lower_bound BETWEEN 1 AND s.cover_size AS bounded, s.optimal
FROM unnest('{0,1,5}'::int[]) effort, jsonb_build_object('effort', effort) o,
     hccc_summary('tangle', options => o) s,
     LATERAL (SELECT ARRAY(SELECT hccc_cover('tangle', options => o))) c(cover),
     hccc_verify(cover, 'tangle') v
WINDOW efforts AS (ORDER BY effort);

-- Any time limit gives a valid and minimal cover, and a proof ends the wait.
SELECT time_limit, minimal FROM unnest('{0 s,50 ms}'::text[]) time_limit,
     hccc_verify(ARRAY(SELECT hccc_cover('tangle', options => jsonb_build_object('time_limit', time_limit))), 'tangle');
SELECT count(*) FROM hccc_cover('pentagon', 2, min_length => 2, options => '{"time_limit": "1 day"}');

-- `exact` tells the gap at its time limit, and can be cancelled if it has none.
CREATE TEMP TABLE triangle AS SELECT n AS src, (n + 1) % 3 AS dst FROM generate_series(0, 2) n;
SELECT optimal FROM hccc_summary('triangle', 5, 'exact', options => '{"time_limit": 0}');
SELECT cover_size FROM hccc_summary('pentagon', 2, 'exact', min_length => 2, options => '{"time_limit": 0}');
SET statement_timeout = '300ms';
SELECT hccc_cover('tangle', 5, 'exact');
RESET statement_timeout;

-- Two rings through one hub.
CREATE TEMP TABLE rings (src text, dst text);
INSERT INTO rings VALUES ('hub', 'a'), ('a', 'b'), ('b', 'hub'), ('hub', 'c'), ('c', 'd'), ('d', 'hub');
CREATE TEMP TABLE price (vertex text, cost numeric);
CREATE TEMP VIEW priced AS
SELECT algorithm, ARRAY(SELECT hccc_cover('rings', 5, algorithm, costs => 'price')) AS cover,
       cover_cost, lower_bound, optimal
FROM unnest('{auto,exact}'::text[]) algorithm, hccc_summary('rings', 5, algorithm, costs => 'price');
TABLE priced;
-- A repeated row and an unknown vertex do no harm.
INSERT INTO price VALUES ('hub', 1.25), ('a', 0.5), ('a', 0.5), ('d', 0.7), ('stranger', 9);
TABLE priced;
UPDATE price SET cost = 1.15 WHERE vertex = 'hub';
TABLE priced;
-- Protected, and frozen. A frozen vertex that is not needed is left out.
TRUNCATE price;
INSERT INTO price VALUES ('hub', 'Infinity'), ('a', 0), ('b', 3), ('c', 'Infinity');
TABLE priced;
TRUNCATE price;
INSERT INTO price VALUES ('hub', 0), ('a', 0);
SELECT cover_cost, optimal, minimal FROM priced, hccc_verify(cover, 'rings');

-- Costs without a common unit keep their bound just below the cost.
CREATE TEMP VIEW roots AS SELECT n, sqrt(n + 2) FROM generate_series(0, 4) n;
SELECT round(cover_cost::numeric, 6), lower_bound <= cover_cost AND lower_bound > cover_cost - 1e-9 AS close, optimal
FROM hccc_summary('pentagon', 2, 'exact', min_length => 2, costs => 'roots');

CREATE FUNCTION pg_temp.bad_costs(query text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DROP VIEW IF EXISTS bad;
    EXECUTE 'CREATE TEMP VIEW bad AS ' || query;
    RETURN pg_temp.refusal($call$SELECT hccc_cover('rings', costs => 'bad')$call$);
END $$ SET client_min_messages = warning;
\pset tuples_only on
SELECT pg_temp.bad_costs(query) FROM unnest(ARRAY[
    $$SELECT unnest('{hub,c,d}'::text[]), 'Infinity'::float8$$,
    $$VALUES ('a', -1)$$, $$VALUES ('a', '-Infinity'::float8)$$, $$VALUES ('a', NULL::int)$$,
    $$VALUES ('a', 'NaN'::numeric)$$, $$VALUES ('a', 1e300)$$, $$VALUES ('a', 1), ('a', 2)$$,
    $$VALUES ('stranger', -1)$$, $$VALUES (NULL, 1)$$, $$VALUES ('a', 'dear')$$, $$VALUES ('a', 1, 2)$$,
    $$VALUES ('a', '-0'::float8), ('a', 0)$$, $$VALUES ('a', 2::money)$$,
    $$SELECT 'x' AS note, 2 AS "Cost", 'a' AS "Vertex"$$]) query;
