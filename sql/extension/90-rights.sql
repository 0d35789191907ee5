
-- Who owns the extension's objects, and who may use the store.
SET LOCAL search_path = pg_catalog, pg_temp;

-- What pg_dump reads in place of a table of the store. A role that may not read the table gets past
-- it while it is empty, and fails otherwise.
CREATE OR REPLACE FUNCTION hccc_store.dumped(row_type anyelement) RETURNS SETOF anyelement
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    stored regclass := (SELECT typrelid FROM pg_type WHERE oid = pg_typeof(row_type));
    has_rows boolean;
BEGIN
    IF has_table_privilege(stored, 'SELECT') THEN
        RETURN QUERY EXECUTE format('TABLE %s', stored);
        RETURN;
    END IF;
    EXECUTE format('SELECT EXISTS (SELECT tableoid FROM %s)', stored) INTO has_rows;
    IF has_rows THEN
        RAISE insufficient_privilege USING
            MESSAGE = 'permission denied to dump the tracked covers',
            HINT = 'Have a superuser run GRANT SELECT ON ALL TABLES IN SCHEMA hccc_store TO '
                   'pg_database_owner. Or leave them out with --exclude-table-data=''hccc_store.*''.';
    END IF;
END $$;

-- pg_dump runs SELECT <columns> FROM <table> <condition>. This condition renames the table's own
-- columns, so that the query needs only the right to read tableoid, which tells the number of rows.
DO $$
DECLARE
    stored regclass;
BEGIN
    FOR stored IN SELECT unnest(extconfig) FROM pg_extension WHERE extname = 'hccc' LOOP
        PERFORM pg_extension_config_dump(stored, format(
                    'AS unread (%s) RIGHT JOIN hccc_store.dumped(NULL::%s) '
                    'ON false AND unread.tableoid IS NULL',
                    string_agg('unread_' || attnum, ', ' ORDER BY attnum), stored))
        FROM pg_attribute WHERE attrelid = stored AND attnum > 0 AND NOT attisdropped;
    END LOOP;
END $$;

-- Takes back every right in the store, such as those from ALTER DEFAULT PRIVILEGES, and returns the
-- roles that had one on the schema. An administrator calls it after a restore that brought grants.
-- What a dump needs stays.
CREATE OR REPLACE FUNCTION hccc_store.revoke_grants() RETURNS text[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    store pg_namespace := (SELECT n FROM pg_namespace n WHERE nspname = 'hccc_store');
    grantees text;
    owner_may_dump boolean := EXISTS (
        SELECT FROM pg_class, aclexplode(relacl)
        WHERE oid = 'hccc_store.covers'::regclass
          AND (grantee, privilege_type) = ('pg_database_owner'::regrole, 'SELECT'));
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
    GRANT USAGE ON SCHEMA hccc_store TO pg_database_owner;
    GRANT EXECUTE ON FUNCTION hccc_store.dumped TO pg_database_owner, pg_read_all_data;
    EXECUTE format('GRANT SELECT %s ON %s TO pg_database_owner',
                   CASE WHEN NOT owner_may_dump THEN '(tableoid)' END,
                   (SELECT array_to_string(extconfig::regclass[], ', ')
                    FROM pg_extension WHERE extname = 'hccc'));
    RETURN ARRAY(SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
                 FROM aclexplode(store.nspacl)
                 WHERE grantee NOT IN (store.nspowner, 'pg_database_owner'::regrole) ORDER BY 1);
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
          -- Array types and row types follow their element or relation, and deeds their cover.
          AND NOT EXISTS (SELECT FROM pg_type t WHERE (t.tableoid, t.oid) = (classid, objid)
                          AND (typelem <> 0 OR typrelid <> 0 OR typtype = 'e'))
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
        RAISE WARNING SQLSTATE '01H33' USING
            MESSAGE = format('revoked the rights of %s in the schema hccc_store',
                             array_to_string(readers, ', ')),
            HINT = 'Make a role that needs every cover, as for backups, a member of pg_read_all_data.';
    END IF;
END $$;

SET LOCAL search_path = @extschema@, pg_temp;
