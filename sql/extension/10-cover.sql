\echo Use "CREATE EXTENSION hccc" to load this file. \quit

-- A signature cannot change once a user's view depends on it, so new settings go into `options`.
-- `edges` is a regclass with no text overload, because only that survives a rename inside a view.
-- The library finds arguments by name, and expects all input arguments to come first.

CREATE FUNCTION hccc_cover(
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
RETURNS TABLE (vertex anyelement)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_cover IS
    'a small set of vertices that touches every directed cycle of min_length to k hops';

CREATE FUNCTION hccc_summary(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    OUT vertices bigint,
    OUT edges bigint,
    OUT rows_skipped bigint,
    OUT cover_size bigint,
    OUT cover_cost double precision,
    OUT lower_bound double precision,
    OUT optimal boolean,
    OUT load_ms double precision,
    OUT solve_ms double precision,
    OUT bound_ms double precision,
    OUT peak_bytes bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_summary IS
    'the size of the graph and of its cover, a lower bound, and the time and memory used';

CREATE FUNCTION hccc_verify(
    cover anyarray,
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    OUT valid boolean,
    OUT minimal boolean,
    OUT uncovered anyarray,
    OUT redundant anyelement)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_verify IS
    'whether a set of vertices touches every cycle, and whether it needs each of them';
