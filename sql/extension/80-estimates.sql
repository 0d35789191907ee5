
-- What the planner expects of each function that reads a whole table. COST and ROWS are those of
-- 100,000 rows, of which one scan has a COST of about 700,000. hccc_store.estimate scales them.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE OR REPLACE FUNCTION hccc_store.estimate(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'hccc_estimate' LANGUAGE c STRICT;

DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('ALTER FUNCTION %s COST %s %s SUPPORT hccc_store.estimate',
                      p.oid::regprocedure, scans * 700000, CASE WHEN proretset THEN 'ROWS ' || rows END)
        FROM (VALUES ('hccc_cover', 5, 1000), ('hccc_summary', 10, 1), ('hccc_verify', 5, 1),
                     ('hccc_edge_cover', 30, 10000), ('hccc_explain', 50, 1000),
                     ('hccc_cycles', 100, 100000), ('hccc_rows', 30, 30000),
                     ('hccc_vertices', 40, 5000), ('hccc_profile', 200, 9),
                     ('hccc_leads', 200, 1000), ('hccc_order', 30, 30000),
                     ('hccc_shard_rows', 30, 30000)) e (name, scans, rows)
        JOIN pg_proc p ON proname = name
        JOIN pg_depend d ON (classid, objid, deptype) = (p.tableoid, p.oid, 'e')
        JOIN pg_extension x ON (x.oid, extname) = (refobjid, 'hccc')
    LOOP
        EXECUTE command;
    END LOOP;
END $$;

-- These name no table that the planner could look at.
ALTER FUNCTION @extschema@.hccc_track(
    text, regclass, integer, text, name, name, integer, text, regclass, jsonb, interval, boolean)
COST 100000;
ALTER FUNCTION @extschema@.hccc_track_leads(
    text, regclass, integer, name, name, integer, text, jsonb, interval, boolean)
COST 100000;
ALTER FUNCTION @extschema@.hccc_refresh(text, boolean, name) COST 100000;
