
-- row_type is a NULL of the table's type, which is the only way for a function to return that type.
CREATE FUNCTION hccc_rows(
    row_type anyelement,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS SETOF anyelement
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_rows IS 'the rows that are a hop of at least one ring';

CREATE FUNCTION hccc_vertices(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    rank bigint, vertex text, ring_group bigint, in_cover boolean, ring_rows bigint, amount numeric,
    tolerance double precision)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_vertices IS
    'every vertex on a ring, ranked by the amount, number or fit of the ring rows that it sends';

CREATE FUNCTION hccc_profile(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    tolerance double precision, vertices bigint, ring_rows bigint, vertices_by_chance bigint,
    ring_rows_by_chance bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION hccc_profile IS
    'what each rule for amounts or times finds, beside what it would find by chance';
