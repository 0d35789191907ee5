
-- A guard is checked when it is created, and again when DDL brings it rows or changes its columns.
-- Event triggers fire in the order of their names, so the rights are checked first.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE FUNCTION hccc_store.keep_guards() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'hccc_keep_guards' LANGUAGE c;

CREATE EVENT TRIGGER hccc_keep_guards ON ddl_command_end
WHEN TAG IN ('CREATE TRIGGER', 'CREATE SCHEMA', 'CREATE TABLE', 'CREATE FOREIGN TABLE',
             'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER TYPE')
EXECUTE FUNCTION hccc_store.keep_guards();
ALTER EVENT TRIGGER hccc_keep_guards ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER hccc_keep_guards IS
    'refuses a guard, or a change to its table, that would let a cycle in';

CREATE EVENT TRIGGER hccc_lock_guarded_tables ON ddl_command_start WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION hccc_store.keep_guards();
ALTER EVENT TRIGGER hccc_lock_guarded_tables ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER hccc_lock_guarded_tables IS
    'holds up the writers of a guarded table while a partition is attached';

SET LOCAL search_path = @extschema@, pg_temp;
