
CREATE FUNCTION hccc_edge_cover(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (source anyelement, target anyelement)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_edge_cover IS
    'a minimal set of edges that breaks every directed cycle of min_length to k hops';
