-- Two ids are one vertex when SQL's = says so. Each triangle closes only if that holds, since its
-- last target is another spelling of its first source.
\set SHOW_CONTEXT never
CREATE SCHEMA ids;
CREATE EXTENSION citext SCHEMA ids;
SET search_path = ids, public;
SET datestyle = iso;
CREATE DOMAIN account_number AS bigint CHECK (VALUE > 0);
CREATE TYPE account AS (bank text, number int);
CREATE TYPE colour AS ENUM ('red', 'green', 'blue');

CREATE FUNCTION cover_of(source_type text, target_type text, ids text[]) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    edges text := format('SELECT a::%s, b::%s FROM unnest(%L::text[], %L::text[]) e (a, b)',
                         source_type, target_type, ids[1:3], ids[2:4]);
    options jsonb := '{"effort": 0, "array_ids": true}';
    cover text[] := ARRAY(SELECT hccc_cover(query => edges, options => options));
BEGIN
    ASSERT (SELECT minimal FROM hccc_verify(cover, query => edges, options => options));
    RETURN cover;
END $$;

SELECT type, cover_of(type, type, ids) FROM (VALUES
    ('smallint', ARRAY['-1', '2', '-32768', '-01']),
    ('integer', ARRAY['-1', '10', '9', '-1']),
    ('bigint', ARRAY['9223372036854775807', '-9223372036854775808', '0', '9223372036854775807']),
    ('text', ARRAY['', 'é', 'z', '']),
    ('text', ARRAY['007', 'b', 'c', '7']),
    ('varchar(9)', ARRAY['a', 'b', 'c', 'a ']),
    ('char(4)', ARRAY['a', 'b', 'c', 'a ']),
    ('name', ARRAY['a', 'b', 'c', 'a']),
    ('uuid', ARRAY[md5('a'), md5('b'), md5('c'), upper(md5('a'))]),
    ('bytea', ARRAY['\x00', '\x0000', '\x', '\x00']),
    ('numeric', ARRAY['1e30', '2', '3', '1000000000000000000000000000000.00']),
    ('float8', ARRAY['0', 'NaN', '1', '-0']),
    ('money', ARRAY['1', '2', '3', '1.00']),
    ('date', ARRAY['2026-01-01', '2026-01-02', '2026-01-03', '20260101']),
    ('inet', ARRAY['192.0.2.1', '192.0.2.2', '192.0.2.3', '192.0.2.1/32']),
    ('citext', ARRAY['zed', 'b', 'c', 'ZED']),
    ('account_number', ARRAY['1', '2', '3', '1']),
    ('account', ARRAY['(x,1)', '(y,1)', '(x,2)', '(x,01)']),
    ('colour', ARRAY['red', 'green', 'blue', 'red']),
    ('int[]', ARRAY['{1}', '{1,2}', '{}', '{ 1 }']),
    ('jsonb', ARRAY['{"a": 1, "b": 2}', '1', '2', '{"b":2,"a":1}'])) AS cases (type, ids);

SELECT a, b, cover_of(a, b, ARRAY['1', '2', '3', '1']) FROM (VALUES
    ('smallint', 'bigint'), ('bigint', 'integer'), ('integer', 'numeric'), ('numeric', 'float8'),
    ('account_number', 'integer'), ('text', 'varchar'), ('char(3)', 'text'), ('varchar', 'char(3)'),
    ('citext', 'text'), ('name', 'text')) AS cases (a, b);

-- Ids come back in id order, not in the order of their text, and in the type that is asked for.
CREATE TABLE loops AS SELECT n AS src, n AS dst FROM unnest(ARRAY[10, 9, -5, 100000]) n;
SELECT ARRAY(SELECT hccc_cover('loops', min_length => 1));
SELECT vertex, pg_typeof(vertex) FROM hccc_cover('loops', min_length => 1, id_type => NULL::numeric);

CREATE TABLE wires (from_bank text, from_number int, to_bank text, to_number int);
INSERT INTO wires VALUES ('x', 1, 'y', 1), ('y', 1, 'x', 2), ('x', 2, 'x', 1);
\set anonymous 'SELECT (from_bank, from_number) AS src, (to_bank, to_number) AS dst FROM wires'
SELECT hccc_cover(query => :'anonymous', options => '{"effort": 0}');
SELECT * FROM hccc_cover(query => :'anonymous', options => '{"effort": 0}', id_type => NULL::account);
SELECT * FROM hccc_verify(ARRAY[('x', 2)::account, ('y', 1)::account], query => :'anonymous');
SELECT * FROM hccc_verify('{}'::account[], query => :'anonymous');

-- On many rows, vertices are SQL's distinct values in SQL's order, and neither the cover nor its
-- spelling depends on the order of the rows.
CREATE TYPE mixed AS (bank numeric, gone int, branch citext, number text COLLATE "POSIX");
ALTER TYPE mixed DROP ATTRIBUTE gone;
CREATE TYPE priced AS (price money, colour colour);
CREATE FUNCTION agrees_with_sql(id text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    ends text := format('SELECT %s AS src, %s AS dst FROM generate_series(1, 9000) i ORDER BY ',
                        replace(id, '@', '(i * 7 % 701)'), replace(id, '@', '(i * i % 701)'));
    loops text := format('SELECT src, src AS dst FROM (%s i) e', ends);
    agrees boolean;
BEGIN
    EXECUTE format($query$
        SELECT (SELECT array_agg(n ORDER BY n) = array_agg(n ORDER BY vertex)
                       AND count(*) = (SELECT count(DISTINCT src) FROM (%3$s) e)
                       AND count(*) = count(DISTINCT vertex)
                FROM hccc_cover(query => %3$L, min_length => 1) WITH ORDINALITY c (shown, n)
                JOIN (SELECT DISTINCT ON (src::text) src AS vertex FROM (%3$s) e) spelt
                  ON vertex::text = shown)
           AND ARRAY(SELECT hccc_cover(query => %1$L)) = ARRAY(SELECT hccc_cover(query => %2$L))
        $query$, ends || 'i', ends || '-i', loops) INTO agrees;
    RETURN agrees;
END $$;
SELECT agrees_with_sql(id), id FROM unnest(ARRAY[
    'round((@ - 300) * 10.0 ^ (@ % 9 - 4), 4 + i % 3)',
    $$(ARRAY['NaN', '-Infinity', @ || 'e300'])[1 + least(@ % 50, 2)]::numeric$$,
    'round(@, i % 40)',
    $$date '2026-01-01' + @$$,
    $$(nullif(@ % 7, 0), nullif(@ / 7, 0))$$,
    $$(round(@ % 7, i % 2), (ARRAY['a', 'A', 'B'])[1 + i % 3], @ / 7)::mixed$$,
    $$(@::money, 'red')::priced$$]) id;

-- Listed cycles hold their ids as the server itself would store them.
SELECT type, count(*), bool_and(same) FROM unnest(ARRAY['smallint', 'bigint', 'numeric']) type,
    LATERAL (SELECT cycle = cycle::text::numeric[] AND hops::text = hops::text::jsonb::text
                    AND cycle[1] = (hops -> 0 -> 'source')::numeric AS same
             FROM hccc_cycles(NULL, 3, id_type => NULL::numeric, query => format(
                 'SELECT (7 ^ a)::%1$s, (7 ^ b)::%1$s FROM generate_series(0, 5) a, generate_series(0, 5) b',
                 type))) listed
GROUP BY type ORDER BY type;
SELECT size, cycle = ARRAY[repeat('0', size), repeat('1', size), repeat('2', size)] AS cycle,
       hops -> 2 = jsonb_build_object('source', cycle[3], 'target', cycle[1]) AS hops
FROM unnest(ARRAY[1, 3, 4, 5, 9, 17, 29, 33, 200, 5000]) size,
     hccc_cycles(query => format('SELECT repeat(n::text, %1$s), repeat(((n + 1) %% 3)::text, %1$s)
                                  FROM generate_series(0, 2) n', size));

-- Ids that are compressed, or stored out of line.
CREATE TABLE long_ids (src text, dst text);
ALTER TABLE long_ids ALTER dst SET STORAGE EXTERNAL;
INSERT INTO long_ids SELECT repeat(n::text, 100000), repeat(((n + 1) % 3)::text, 100000)
FROM generate_series(0, 2) n;
SELECT length(vertex) FROM hccc_cover('long_ids');
ALTER TABLE long_ids ALTER src TYPE citext, ALTER dst TYPE citext;
SELECT length(vertex) FROM hccc_cover('long_ids');

SELECT hccc_cover(query => $$SELECT '1'::json, '2'::json$$);
SELECT hccc_cover(query => $$SELECT 1, 'a'::text$$);
SELECT hccc_cover(query => $$SELECT (1, 2), (1, 2::bigint)$$);
SELECT hccc_cover('loops', id_type => NULL::uuid);
SELECT hccc_cover('loops', min_length => 1, id_type => NULL::smallint);
SELECT hccc_cover('loops', min_length => 1, id_type => NULL::account_number);
SELECT hccc_verify(ARRAY['one'], 'loops');

SET client_min_messages = warning;
DROP SCHEMA ids CASCADE;

-- Numeric ids are integers until one is not. That may happen at any row, and changes no vertex.
SELECT other, cover_size, vertices
FROM unnest(ARRAY[0, 2, 20000, 59999, 60000]) other, hccc_summary(query => format($$
    SELECT CASE WHEN n = %s THEN round(n, 2) ELSE n END AS src, (n / 3 * 3 + (n + 1) %% 3)::numeric AS dst
    FROM generate_series(0, 59999) n$$, other), options => '{"effort": 0}');
SELECT cover, valid FROM unnest(ARRAY['{2.00}', '{2.5}', '{NaN}', '{1e30}']) cover,
    hccc_verify(cover::numeric[], query => 'SELECT n::numeric, (n % 3 + 1)::numeric FROM generate_series(1, 3) n');
