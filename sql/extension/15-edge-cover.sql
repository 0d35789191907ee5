
-- Ids come back as text, with overloads for other types, for the reason given at hccc_explain.

CREATE OR REPLACE FUNCTION hccc_edge_cover(
    edges regclass DEFAULT NULL,
    k integer DEFAULT NULL,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT NULL,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    id_type anyelement DEFAULT NULL::text)
RETURNS TABLE (source text, target text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_edge_cover(regclass, integer, text, name, name, integer, text, jsonb, anyelement) IS
    'a minimal set of edges that breaks every directed cycle, or those of min_length to k hops';

-- An overload must require id_type, and so what comes before it. There is one with `algorithm` and
-- one without, so that it may be passed by position. The other arguments keep their places as far
-- as they can, so that a call by position matches the function above best.
DO $$
DECLARE
    id_type text;
    arguments text;
BEGIN
    FOREACH id_type IN ARRAY ARRAY['smallint', 'integer', 'bigint', 'numeric', 'uuid'] LOOP
        FOREACH arguments IN ARRAY ARRAY[
            'edges regclass, k integer, id_type %s, source name DEFAULT NULL, %s',
            'edges regclass, k integer, algorithm text, id_type %s, %s, source name DEFAULT NULL']
        LOOP
            arguments := pg_catalog.format(arguments, id_type,
                'target name DEFAULT NULL, min_length integer DEFAULT NULL, query text DEFAULT NULL, '
                'options jsonb DEFAULT ''{}''');
            EXECUTE pg_catalog.format($overload$
                CREATE OR REPLACE FUNCTION hccc_edge_cover(%2$s) RETURNS TABLE (source %1$s, target %1$s)
                AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
                COMMENT ON FUNCTION hccc_edge_cover(%3$s) IS 'hccc_edge_cover with ids as %1$s';
            $overload$, id_type, arguments, pg_catalog.regexp_replace(arguments, ' DEFAULT [^,]+', '', 'g'));
        END LOOP;
    END LOOP;
END
$$;
