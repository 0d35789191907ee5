
-- Tracked covers: the functions. Each hands its arguments, in order, to a step in hccc_store.
-- `owner` picks among covers of one name, for a caller that has the rights of several roles.

CREATE FUNCTION @extschema@.hccc_track(
    name text,
    edges regclass DEFAULT NULL,
    k integer DEFAULT 5,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    costs regclass DEFAULT NULL,
    options jsonb DEFAULT '{}',
    retention interval DEFAULT NULL,
    replace boolean DEFAULT false)
RETURNS @extschema@.hccc_runs
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_track IS
    'stores the definition of a cover under a name, and runs it once';

CREATE FUNCTION @extschema@.hccc_refresh(
    name text, fresh boolean DEFAULT false, owner name DEFAULT NULL)
RETURNS @extschema@.hccc_runs
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_refresh IS
    'brings a tracked cover up to date with few changes, and returns the summary of the run';

CREATE FUNCTION @extschema@.hccc_untrack(name text, owner name DEFAULT NULL) RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_untrack IS 'removes a tracked cover and its history';

CREATE FUNCTION @extschema@.hccc_share(name text, reader name, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_share IS 'lets a role read a tracked cover and its history';

CREATE FUNCTION @extschema@.hccc_unshare(name text, reader name, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_unshare IS 'takes back what hccc_share gave';

CREATE FUNCTION @extschema@.hccc_set_retention(
    name text, retention interval, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_set_retention IS
    'sets how long the history of a tracked cover is kept, and deletes what is older';

GRANT SELECT ON @extschema@.hccc_current, @extschema@.hccc_changes, @extschema@.hccc_runs,
                @extschema@.hccc_tracked TO PUBLIC;

SET LOCAL search_path = @extschema@, pg_temp;
