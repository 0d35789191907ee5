
CREATE FUNCTION hccc_explain(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (
    rank bigint,
    vertex anyelement,
    cycles bigint,
    cycles_exact boolean,
    witness anyarray,
    hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_explain IS
    'the cover, ranked by the cycles through each vertex, with a cycle that only that vertex covers';

CREATE FUNCTION hccc_cycles(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (length integer, cycle anyarray, hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_cycles IS 'each directed cycle of min_length to k hops, once';
