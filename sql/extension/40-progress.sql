
-- The phases of running calls.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE FUNCTION @extschema@.hccc_get_progress()
RETURNS TABLE (pid integer, datid oid, started_at timestamptz, phase text, done bigint, total bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE ROWS 10;
COMMENT ON FUNCTION @extschema@.hccc_get_progress IS 'the rows behind the view hccc_progress';

CREATE VIEW @extschema@.hccc_progress AS
SELECT pid, datname::text COLLATE "default", started_at, phase, done, total,
       div(done * 100.0, total)::integer AS percent
FROM @extschema@.hccc_get_progress() LEFT JOIN pg_database d ON d.oid = datid;
GRANT SELECT ON @extschema@.hccc_progress TO PUBLIC;

COMMENT ON VIEW @extschema@.hccc_progress IS 'the calls that are running on this server, and their phases';
COMMENT ON COLUMN @extschema@.hccc_progress.pid IS 'the process id of the backend, as in pg_stat_activity';
COMMENT ON COLUMN @extschema@.hccc_progress.datname IS 'the database in which the call runs';
COMMENT ON COLUMN @extschema@.hccc_progress.started_at IS 'when the call began';
COMMENT ON COLUMN @extschema@.hccc_progress.phase IS
    'what the call is doing; NULL if you may not see the activity of its role';
COMMENT ON COLUMN @extschema@.hccc_progress.done IS 'the steps that the phase has taken, such as rows read';
COMMENT ON COLUMN @extschema@.hccc_progress.total IS
    'the steps that the phase is expected to take; NULL if that is unknown';
COMMENT ON COLUMN @extschema@.hccc_progress.percent IS
    'how much of the phase is done, from 0 to 100; NULL if that is unknown';

SET LOCAL search_path = @extschema@, pg_temp;
