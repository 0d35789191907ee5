-- What a guard does that depends on the server's version. The rest is in test/postgres/guard.
\set SHOW_CONTEXT never
SET client_min_messages = warning;

-- From PostgreSQL 18 on, the triggers of a cascade run as the table's owner.
CREATE TABLE teams (name text PRIMARY KEY);
CREATE TABLE reports (source text REFERENCES teams ON UPDATE CASCADE ON DELETE SET DEFAULT DEFAULT 'secret', target text);
INSERT INTO teams VALUES ('sales'), ('secret');
INSERT INTO reports VALUES ('sales', 'secret'), ('secret', 'growth');
CREATE TRIGGER no_loops AFTER INSERT OR UPDATE ON reports FOR EACH ROW EXECUTE FUNCTION hccc_guard();
CREATE ROLE regress_hccc_clerk;
GRANT ALL ON teams TO regress_hccc_clerk;
SET ROLE regress_hccc_clerk;
UPDATE teams SET name = 'growth' WHERE name = 'sales';
DELETE FROM teams WHERE name = 'sales';
RESET ROLE;
GRANT SELECT ON reports TO regress_hccc_clerk;
SET ROLE regress_hccc_clerk;
UPDATE teams SET name = 'growth' WHERE name = 'sales';
RESET ROLE;
DROP TABLE reports, teams;
DROP ROLE regress_hccc_clerk;

-- Each server keeps triggers and describes DDL in its own way.
CREATE TABLE steps (id int, parent_id int, part int) PARTITION BY LIST (part);
CREATE TABLE early PARTITION OF steps FOR VALUES IN (1);
INSERT INTO steps VALUES (1, 2, 1), (2, 3, 1);
CREATE TRIGGER g AFTER INSERT OR UPDATE OF id ON steps FOR EACH ROW EXECUTE FUNCTION hccc_guard();
CREATE TRIGGER g AFTER INSERT OR UPDATE ON steps FOR EACH ROW EXECUTE FUNCTION hccc_guard();
ALTER TABLE steps RENAME parent_id TO follows;
SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = 'early'::regclass;
CREATE TABLE late AS SELECT 3 AS id, 1 AS follows, 2 AS part;
ALTER TABLE steps ATTACH PARTITION late FOR VALUES IN (2);
ALTER TABLE steps ALTER follows TYPE bigint USING 3 - id;
ALTER TABLE steps DROP follows;
ALTER TABLE steps DROP follows CASCADE;
INSERT INTO steps VALUES (3, 1);
DROP TABLE steps, late;

-- SET EXPRESSION came with 17, and virtual columns with 18. An older server finds a syntax error.
CREATE TABLE computed (src int, n int, dst int GENERATED ALWAYS AS (n) STORED);
INSERT INTO computed VALUES (1, 2);
CREATE TRIGGER g AFTER INSERT OR UPDATE ON computed FOR EACH ROW EXECUTE FUNCTION hccc_guard();
SELECT current_setting('server_version_num')::int / 10000 AS version \gset
CREATE FUNCTION pg_temp.state_of(command text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE command;
    RETURN 'accepted';
EXCEPTION WHEN others THEN
    RETURN SQLSTATE;
END $$;
SELECT since, pg_temp.state_of(command) = CASE WHEN :version >= since THEN state ELSE '42601' END AS is_refused
FROM (VALUES
    (17, '23514', 'ALTER TABLE computed ALTER dst SET EXPRESSION AS (src)'),
    (18, '0A000', $$ALTER TABLE computed ADD head int GENERATED ALWAYS AS (n) VIRTUAL;
                    CREATE TRIGGER v AFTER INSERT OR UPDATE ON computed FOR EACH ROW
                    EXECUTE FUNCTION hccc_guard('{"source": "src", "target": "head"}')$$)) v (since, state, command);
DROP TABLE computed;
