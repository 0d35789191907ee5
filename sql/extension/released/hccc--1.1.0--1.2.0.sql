\echo Use "ALTER EXTENSION hccc UPDATE" to load this file. \quit

CREATE FUNCTION @extschema@.hccc_leads(
    edges regclass DEFAULT NULL,
    k integer DEFAULT 12,
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    min_length integer DEFAULT 3,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (
    rank bigint, score double precision, by_chance double precision, length integer, cycle text[],
    hops jsonb, amount numeric, reason text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION @extschema@.hccc_leads IS
    'the rings that chance explains worst, with no rule to choose';

CREATE FUNCTION @extschema@.hccc_order(
    edges regclass DEFAULT NULL,
    algorithm text DEFAULT 'auto',
    source name DEFAULT NULL,
    target name DEFAULT NULL,
    query text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS TABLE (rank bigint, vertex text, level integer, tangle bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION @extschema@.hccc_order IS
    'every vertex, in an order that only the edges of an edge cover go against';

-- A guard sees every row, so only a role that could read them all may create one. The server has no
-- right that says so, and records no trigger's creator.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE FUNCTION hccc_store.check_new_guards() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'hccc_check_new_guards' LANGUAGE c;
CREATE EVENT TRIGGER hccc_check_new_guards ON ddl_command_end WHEN TAG IN ('CREATE TRIGGER')
EXECUTE FUNCTION hccc_store.check_new_guards();
ALTER EVENT TRIGGER hccc_check_new_guards ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER hccc_check_new_guards IS
    'refuses hccc_guard to a role that may not read all rows of the table';

SET LOCAL search_path = @extschema@, pg_temp;

-- Points out the existing guards that an administrator should look at. It changes none.
SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
DECLARE
    finding record;
BEGIN
    FOR finding IN
        SELECT problem, advice,
               string_agg(format('%I on %s', tgname, tgrelid::regclass), ', ' ORDER BY t.oid) AS guards
        FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid JOIN pg_class c ON c.oid = tgrelid,
        LATERAL (VALUES
            (EXISTS (SELECT FROM pg_roles r
                     WHERE has_table_privilege(r.oid, c.oid, 'TRIGGER')
                       AND NOT pg_has_role(r.oid, relowner, 'USAGE')
                       AND (NOT has_table_privilege(r.oid, c.oid, 'SELECT')
                            OR (relrowsecurity AND NOT rolbypassrls))),
             'a role that may not read all rows could have created these guards',
             'Drop any that the table''s owner does not know.'),
            (EXISTS (SELECT FROM hccc_store.covers
                     WHERE strpos(encode(tgargs, 'escape'), '"tracked"') > 0
                       AND position(convert_to(to_jsonb(name)::text, getdatabaseencoding()) IN tgargs) > 0
                       AND NOT has_any_column_privilege(owner::oid, c.oid, 'SELECT')),
             'a role without SELECT on the table tracks a cover that these guards name',
             'If they are to use that cover, name its role in option "tracked_owner".'),
            (tgqual IS NOT NULL,
             'rows that fail the WHEN clause of these guards may not count as edges',
             'If all rows are to count, leave the clause out.')
        ) findings (applies, problem, advice)
        WHERE prosrc = 'hccc_guard' AND tgparentid = 0 AND applies
        GROUP BY problem, advice ORDER BY problem
    LOOP
        RAISE WARNING USING MESSAGE = finding.problem || ': ' || finding.guards, HINT = finding.advice;
    END LOOP;
END $$;

SET LOCAL search_path = @extschema@, pg_temp;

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
                     ('hccc_leads', 200, 1000), ('hccc_order', 30, 30000)) e (name, scans, rows)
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
ALTER FUNCTION @extschema@.hccc_refresh(text, boolean, name) COST 100000;

-- Who owns the extension's objects, and who may use the store.
SET LOCAL search_path = pg_catalog, pg_temp;

-- Takes back every right in the store, such as those from ALTER DEFAULT PRIVILEGES, and returns the
-- roles that had one on the schema. An administrator calls it after a restore that brought grants.
CREATE OR REPLACE FUNCTION hccc_store.revoke_grants() RETURNS text[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    store pg_namespace := (SELECT n FROM pg_namespace n WHERE nspname = 'hccc_store');
    grantees text;
BEGIN
    SELECT concat_ws(', ', 'PUBLIC', string_agg(DISTINCT grantee::regrole::text, ', ')) INTO grantees
    FROM (SELECT store.nspacl
          UNION ALL SELECT proacl FROM pg_proc WHERE pronamespace = store.oid
          UNION ALL SELECT relacl FROM pg_class WHERE relnamespace = store.oid
          UNION ALL SELECT attacl FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                    WHERE relnamespace = store.oid) lists (acl), aclexplode(acl)
    WHERE grantee NOT IN (0, store.nspowner);
    EXECUTE format('REVOKE ALL ON SCHEMA hccc_store FROM %1$s CASCADE;'
                   'REVOKE ALL ON ALL TABLES IN SCHEMA hccc_store FROM %1$s CASCADE;'
                   'REVOKE ALL ON ALL FUNCTIONS IN SCHEMA hccc_store FROM %1$s CASCADE', grantees);
    RETURN ARRAY(SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
                 FROM aclexplode(store.nspacl) WHERE grantee <> store.nspowner ORDER BY 1);
END $$;

-- The store's owner can run a query as any role. So everything goes to the bootstrap superuser: the
-- role that installs may later lose its powers, and must neither keep this one nor stop tracking.
DO $$
DECLARE
    member record;
    grants_are_ours boolean;
    readers text[];
BEGIN
    FOR member IN
        SELECT classid, objid, o.type, o.identity
        FROM pg_extension x
        JOIN pg_depend ON (refclassid, refobjid, deptype) = (x.tableoid, x.oid, 'e'),
        pg_identify_object(classid, objid, 0) o
        WHERE extname = 'hccc' AND o.type IN ('schema', 'table', 'view', 'function', 'type', 'event trigger')
          -- PostgreSQL 15 lets that role lose the attribute, and then own no event trigger.
          AND (o.type <> 'event trigger' OR (SELECT rolsuper FROM pg_roles WHERE oid = 10))
          -- Array types and row types follow their element or relation.
          AND NOT EXISTS (SELECT FROM pg_type t WHERE (t.tableoid, t.oid) = (classid, objid)
                          AND (typelem <> 0 OR typrelid <> 0))
    LOOP
        grants_are_ours := EXISTS (
            SELECT FROM pg_class c JOIN pg_init_privs i ON (classoid, objoid) = (c.tableoid, c.oid)
            WHERE (c.tableoid, c.oid) = (member.classid, member.objid) AND relacl = initprivs);
        EXECUTE format('ALTER %s %s OWNER TO %s', member.type, member.identity, 10::regrole);
        -- A GRANT records the rights as the initial ones, which pg_dump leaves out. So it must
        -- happen under the new owner, but not where an administrator has changed them.
        IF grants_are_ours THEN
            EXECUTE format('GRANT SELECT ON %s TO %s', member.identity, 10::regrole);
        END IF;
    END LOOP;

    readers := hccc_store.revoke_grants();
    IF readers <> '{}' AND (SELECT count(*) FROM hccc_store.covers) > 0 THEN
        RAISE WARNING USING
            MESSAGE = format('revoked the rights of %s in the schema hccc_store',
                             array_to_string(readers, ', ')),
            HINT = 'Make a role that needs every cover, as for backups, a member of pg_read_all_data.';
    END IF;
END $$;

SET LOCAL search_path = @extschema@, pg_temp;
