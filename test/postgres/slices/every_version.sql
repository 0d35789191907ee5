-- Shards and progress rest on the server's internals, so scripts/test-versions.sh runs this on each
-- version. The cluster is its own shard.
\set ON_ERROR_STOP on
\getenv host PGHOST
CREATE EXTENSION hccc;
CREATE EXTENSION postgres_fdw;
CREATE TABLE whole AS
SELECT abs(hashint4(n) % 60) AS src, abs(hashint4(-n) % 60) AS dst, n AS at, n / 1000 AS part
FROM generate_series(0, 2999) n;
CREATE TABLE early AS SELECT * FROM whole WHERE part = 0;
CREATE TABLE late AS SELECT * FROM whole WHERE part = 2;

CREATE SERVER self FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host :'host', dbname 'postgres');
CREATE USER MAPPING FOR postgres SERVER self OPTIONS (user 'postgres');
CREATE TABLE ledger (LIKE whole) PARTITION BY LIST (part);
CREATE FOREIGN TABLE part0 PARTITION OF ledger FOR VALUES IN (0) SERVER self OPTIONS (table_name 'early');
CREATE TABLE part1 PARTITION OF ledger FOR VALUES IN (1);
CREATE FOREIGN TABLE part2 PARTITION OF ledger FOR VALUES IN (2) SERVER self OPTIONS (table_name 'late');
INSERT INTO part1 SELECT * FROM whole WHERE part = 1;
CREATE FOREIGN TABLE shard_settings (name text) SERVER self
    OPTIONS (schema_name 'pg_catalog', table_name 'pg_settings');

DO $$
DECLARE
    rule jsonb;
    found whole[];
BEGIN
    FOREACH rule IN ARRAY ARRAY['{"time": "at", "window": 150}', '{"time": "at", "per": "part"}'] LOOP
        found := ARRAY(SELECT r FROM hccc_rows(NULL::whole, 3, options => rule) r ORDER BY r);
        ASSERT cardinality(found) > 10;
        ASSERT found::text = ARRAY(SELECT r FROM hccc_rows(NULL::ledger, 3, options => rule) r ORDER BY r)::text;
    END LOOP;
    ASSERT EXISTS (SELECT FROM shard_settings WHERE name = 'hccc.max_memory'), 'no shard ran hccc';

    ASSERT ARRAY(SELECT hccc_cover(min_length => 1, query =>
        'SELECT phase AS src, phase AS dst FROM hccc_progress WHERE pid = pg_backend_pid()')) = '{reading rows}';
END $$;
