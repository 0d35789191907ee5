
-- Coordinators of any later version find this by its name, so its meaning cannot change. Its notices
-- would only reach the coordinator's log.
CREATE FUNCTION @extschema@.hccc_shard_rows(
    query text,
    k integer,
    min_length integer,
    options jsonb,
    after numeric,
    before numeric)
RETURNS SETOF text[]
AS 'MODULE_PATHNAME' LANGUAGE c STABLE SET client_min_messages = warning;
COMMENT ON FUNCTION @extschema@.hccc_shard_rows IS
    'for hccc on another server: the rows that it needs from this shard';
