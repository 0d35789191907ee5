
CREATE OR REPLACE FUNCTION @extschema@.hccc_leads(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 12,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 2,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    rank bigint, score double precision, by_chance double precision, length integer, cycle text[],
    hops jsonb, amount numeric, reason text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION @extschema@.hccc_leads IS
    'the schemes that chance explains worst, with no rule to choose';
