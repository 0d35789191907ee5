-- Every kind of source gives the same cover of the same rows.
CREATE SCHEMA "Odd Schema";
SET search_path = "Odd Schema", public;
CREATE TABLE plain AS
SELECT n * n % 61 AS src, n * 7 % 59 AS dst, n AS id FROM generate_series(1, 400) n;
CREATE TABLE wanted AS SELECT ARRAY(SELECT hccc_cover('plain')) AS cover;
SELECT cardinality(cover) > 5 AS has_cycles, valid, minimal FROM wanted, hccc_verify(cover, 'plain');

CREATE VIEW a_view AS SELECT * FROM plain;
CREATE MATERIALIZED VIEW stored AS SELECT * FROM plain;
CREATE TABLE shuffled AS SELECT * FROM plain, generate_series(1, 2) copy ORDER BY md5(id || ' ' || copy);
CREATE TABLE parted (LIKE plain) PARTITION BY HASH (id);
CREATE TABLE part_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE part_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted SELECT * FROM plain;
CREATE TABLE narrowed AS SELECT id AS gone, src AS a, dst AS b FROM plain;
ALTER TABLE narrowed DROP gone;
CREATE TEMP TABLE temporary AS SELECT * FROM plain;
CREATE TABLE "x""; DROP TABLE plain; --" AS
SELECT src AS "a"" FROM plain; --", dst AS "select", id AS "%s'\" FROM plain;

SELECT edges, ARRAY(SELECT hccc_cover(edges)) = cover AS same
FROM wanted, unnest('{a_view, stored, shuffled, parted, narrowed, temporary}'::regclass[]) edges;

SELECT query, ARRAY(SELECT hccc_cover(query => query)) = cover AS same
FROM wanted, unnest(ARRAY[
    'TABLE plain', 'SELECT src, dst FROM plain;', 'SELECT * FROM plain -- ) a comment',
    '; /* first */ SELECT src, dst FROM plain ORDER BY id DESC ;; ',
    'WITH e AS (SELECT * FROM plain) SELECT src AS x, dst AS x FROM e']) query;

RESET search_path;
SELECT ARRAY(SELECT hccc_cover('"Odd Schema"."x""; DROP TABLE plain; --"',
                               source => 'a" FROM plain; --', target => 'select')) = cover AS same
FROM "Odd Schema".wanted;
SET search_path = "Odd Schema", public;

-- A user's view keeps working when the table is renamed.
CREATE VIEW suspects AS SELECT * FROM hccc_cover('plain');
ALTER TABLE plain RENAME TO renamed;
SELECT ARRAY(TABLE suspects) = cover AS same FROM wanted;

-- The call leaves the transaction able to write, and sees what it wrote before.
BEGIN;
DELETE FROM renamed WHERE src::text IN (SELECT hccc_cover('renamed'));
SELECT count(*) FROM suspects;
ROLLBACK;

SET client_min_messages = warning;
DROP SCHEMA "Odd Schema" CASCADE;
