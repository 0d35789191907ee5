
-- Live checks. Their cost is that of a few dozen look-ups in an index.

CREATE FUNCTION @extschema@.hccc_closes(
    edges regclass,
    new_row jsonb,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    options jsonb DEFAULT '{}')
RETURNS TABLE (length integer, cycle text[], hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 1000 ROWS 1;
COMMENT ON FUNCTION @extschema@.hccc_closes IS
    'a shortest ring of which the row is a hop, found through the indexes of the table';

CREATE FUNCTION @extschema@.hccc_guard() RETURNS trigger
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_guard IS 'a trigger that refuses a row that closes a ring';
