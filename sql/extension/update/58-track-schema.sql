
SET LOCAL search_path = pg_catalog, pg_temp;

-- Default privileges could let other roles add code to the store, which would run as a superuser.
DO $$
DECLARE
    strangers text := (
        SELECT string_agg(pg_describe_object(class, object, 0), ', ')
        FROM (SELECT tableoid, oid, proowner FROM pg_proc
              WHERE pronamespace = 'hccc_store'::regnamespace
              UNION ALL
              SELECT t.tableoid, t.oid, p.proowner
              FROM pg_trigger t JOIN pg_class c ON c.oid = tgrelid JOIN pg_proc p ON p.oid = tgfoid
              WHERE relnamespace = 'hccc_store'::regnamespace) found (class, object, owner)
        JOIN pg_roles r ON r.oid = owner
        WHERE NOT rolsuper
          AND owner <> (SELECT nspowner FROM pg_namespace WHERE nspname = 'hccc_store'));
BEGIN
    IF strangers IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'the schema hccc_store holds code of roles that are no superusers',
            DETAIL = strangers, HINT = 'Look at it, drop it, and update again.';
    END IF;
END $$;
