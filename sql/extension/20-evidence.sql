
-- PostgreSQL types a polymorphic column of a result with several columns by the place of the
-- argument in the call, so it fails once an argument is left out or named. These two functions
-- therefore return ids as text, and have overloads below for the other usual id types.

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
    rank bigint, vertex text, cycles bigint, cycles_exact boolean, witness text[], hops jsonb)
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
RETURNS TABLE (length integer, cycle text[], hops jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_cycles IS 'each directed cycle of min_length to k hops, once';

-- An overload must require id_type, or every call without it would be ambiguous, and so must
-- require what comes before it. The order of the rest is such that a call by position matches the
-- functions above best, even with bare literals.
DO $$
DECLARE
    id_type text;
BEGIN
    FOREACH id_type IN ARRAY ARRAY['smallint', 'integer', 'bigint', 'numeric', 'uuid'] LOOP
        EXECUTE pg_catalog.format($overloads$
            CREATE FUNCTION hccc_explain(
                edges regclass, k integer, id_type %1$s,
                source name DEFAULT NULL, target name DEFAULT NULL, algorithm text DEFAULT 'auto',
                query text DEFAULT NULL, costs regclass DEFAULT NULL, options jsonb DEFAULT '{}',
                min_length integer DEFAULT 3)
            RETURNS TABLE (rank bigint, vertex %1$s, cycles bigint, cycles_exact boolean,
                           witness %1$s[], hops jsonb)
            AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
            COMMENT ON FUNCTION hccc_explain(
                regclass, integer, %1$s, name, name, text, text, regclass, jsonb, integer)
            IS 'hccc_explain with ids as %1$s';

            CREATE FUNCTION hccc_cycles(
                edges regclass, k integer, id_type %1$s,
                target name DEFAULT NULL, min_length integer DEFAULT 3, query text DEFAULT NULL,
                options jsonb DEFAULT '{}', source name DEFAULT NULL)
            RETURNS TABLE (length integer, cycle %1$s[], hops jsonb)
            AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
            COMMENT ON FUNCTION hccc_cycles(
                regclass, integer, %1$s, name, integer, text, jsonb, name)
            IS 'hccc_cycles with ids as %1$s';
        $overloads$, id_type);
    END LOOP;
END
$$;
