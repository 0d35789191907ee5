
CREATE FUNCTION @extschema@.hccc_order(
    edges regclass DEFAULT NULL,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (rank bigint, vertex text, level integer, tangle bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION @extschema@.hccc_order IS
    'every vertex, in an order that only the edges of an edge cover go against';
