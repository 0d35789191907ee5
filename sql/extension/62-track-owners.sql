
-- Tracked covers: their owners, as the server knows them.
--
-- REASSIGN OWNED and DROP ROLE see only objects, and fire no trigger. So each cover has a deed: an
-- empty type that the cover's owner owns. It is part of the extension, so no dump holds it and its
-- owner cannot drop it. REASSIGN OWNED moves the deed, and the view hccc_store.owners follows at
-- once. The cover's row follows at the next call that changes the cover, or at DROP OWNED. Until
-- then the old role cannot be dropped, so a dump always has an owner to name.
--
-- The bootstrap superuser holds the deed of a cover whose owner is gone, without becoming its owner.
-- Otherwise a role that may use this schema could claim the cover, by renaming a deed of its own.

-- Replaces a deed. An owner of NULL only drops it.
CREATE FUNCTION hccc_store.set_deed(deed name, owner oid) RETURNS void
AS 'MODULE_PATHNAME', 'hccc_set_deed' LANGUAGE c;

CREATE FUNCTION hccc_store.follow_with_deed() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        PERFORM hccc_store.set_deed(deed, NULL) FROM hccc_store.owners WHERE id = OLD.id;
    ELSIF TG_OP = 'INSERT' OR NEW.owner::oid NOT IN (0, OLD.owner::oid) THEN
        PERFORM hccc_store.set_deed(deed, NEW.owner::oid) FROM hccc_store.owners WHERE id = NEW.id;
    END IF;
    RETURN OLD;
END $$;
CREATE TRIGGER make_deed AFTER INSERT OR UPDATE OF owner ON hccc_store.covers
FOR EACH ROW EXECUTE FUNCTION hccc_store.follow_with_deed();
CREATE TRIGGER drop_deed BEFORE DELETE ON hccc_store.covers
FOR EACH ROW EXECUTE FUNCTION hccc_store.follow_with_deed();
ALTER TABLE hccc_store.covers ENABLE ALWAYS TRIGGER make_deed, ENABLE ALWAYS TRIGGER drop_deed;

-- For covers that came or went while those triggers did not fire.
CREATE FUNCTION hccc_store.mend_deeds() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM hccc_store.set_deed(deed, stored_owner::oid) FROM hccc_store.owners WHERE holder IS NULL;
    PERFORM hccc_store.set_deed(typname, NULL) FROM pg_type
    WHERE typnamespace = 'hccc_store'::regnamespace AND typtype = 'e'
      AND typname NOT IN (SELECT deed FROM hccc_store.owners);
END $$;
SELECT hccc_store.mend_deeds();

-- Writes down the new owner of the reassigned covers that concern `caller`: those of one name, or
-- all. The entry in `settings` tells a run that the rows may no longer be those that were tracked.
CREATE FUNCTION hccc_store.hand_on(caller oid, wanted text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    o hccc_store.owners;
BEGIN
    LOOP
        SELECT * INTO o FROM hccc_store.owners
        WHERE (wanted IS NULL OR name = wanted) AND owner::oid <> stored_owner::oid
          AND (pg_has_role(caller, owner::oid, 'USAGE')
               OR pg_has_role(caller, stored_owner::oid, 'USAGE'))
        ORDER BY id LIMIT 1;
        EXIT WHEN NOT FOUND;
        UPDATE hccc_store.covers
        SET owner = o.owner, former_owners = former_owners || owner::text,
            settings = settings || 'handed_on=true'::text
        WHERE id = o.id AND owner::oid = o.stored_owner::oid;
    END LOOP;
END $$;

-- Before DROP OWNED, which is not to take a cover's history, or the cover from under a guard.
CREATE FUNCTION hccc_store.release_role(role_id oid) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    names text;
BEGIN
    PERFORM hccc_store.mend_deeds(), hccc_store.hand_on(role_id, NULL);
    SELECT string_agg(format('"%s"', name), ', ' ORDER BY name) INTO names
    FROM hccc_store.owners WHERE role_id IN (stored_owner::oid, holder);
    IF names IS NOT NULL THEN
        RAISE dependent_objects_still_exist USING
            MESSAGE = format('role "%s" owns tracked covers', pg_get_userbyid(role_id)),
            DETAIL = format('They are %s.', names),
            HINT = 'Remove them with hccc_untrack, or hand them on with REASSIGN OWNED, to a role '
                   'that has no cover of the same name.';
    END IF;
END $$;

CREATE FUNCTION hccc_store.watch_owners() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'hccc_watch_owners' LANGUAGE c;
CREATE EVENT TRIGGER hccc_watch_owners ON ddl_command_start WHEN TAG IN ('DROP OWNED', 'ALTER TABLE')
EXECUTE FUNCTION hccc_store.watch_owners();
ALTER EVENT TRIGGER hccc_watch_owners ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER hccc_watch_owners IS 'keeps tracked covers from losing their owners';
