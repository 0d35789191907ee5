
-- Cases: the functions. Each hands its arguments, in order, to a step in hccc_store.

CREATE FUNCTION @extschema@.hccc_track_leads(
    name text,
    edges regclass DEFAULT NULL,
    k integer DEFAULT 12,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 2,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}',
    retention interval DEFAULT NULL,
    replace boolean DEFAULT false)
RETURNS @extschema@.hccc_runs
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_track_leads IS
    'stores the definition of leads under a name, and opens a case for each that is beyond chance';

CREATE FUNCTION @extschema@.hccc_decide(
    name text, case_id bigint, verdict text, note text DEFAULT NULL, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_decide IS
    'sets the state of a case to open, cleared or escalated, and logs who did';

CREATE FUNCTION @extschema@.hccc_delegate(name text, decider name, owner name DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION @extschema@.hccc_delegate IS
    'lets a role read and decide the cases of tracked leads, until hccc_unshare';

GRANT SELECT ON @extschema@.hccc_run_definitions, @extschema@.hccc_run_notes, @extschema@.hccc_cases,
                @extschema@.hccc_case_rows, @extschema@.hccc_case_log, @extschema@.hccc_deciders
TO PUBLIC;
