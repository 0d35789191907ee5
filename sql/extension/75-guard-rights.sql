
-- A guard sees every row, so only a role that could read them all may create one. The server has no
-- right that says so, and records no trigger's creator.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE FUNCTION hccc_store.check_new_guards() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'hccc_check_new_guards' LANGUAGE c;
CREATE EVENT TRIGGER hccc_check_new_guards ON ddl_command_end WHEN TAG IN ('CREATE TRIGGER')
EXECUTE FUNCTION hccc_store.check_new_guards();
ALTER EVENT TRIGGER hccc_check_new_guards ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER hccc_check_new_guards IS
    'refuses hccc_guard to a role that may not read all rows of the table';

SET LOCAL search_path = @extschema@, pg_temp;
