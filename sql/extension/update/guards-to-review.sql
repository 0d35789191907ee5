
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
