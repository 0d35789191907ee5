
SET LOCAL search_path = pg_catalog, pg_temp;
ALTER TABLE hccc_store.covers
    ADD COLUMN has_cases boolean NOT NULL DEFAULT false,
    ADD COLUMN deciders hccc_store.role_ref[] NOT NULL DEFAULT '{}',
    ADD COLUMN search_state text;
ALTER TABLE hccc_store.runs ADD COLUMN notes jsonb, ADD COLUMN definition jsonb;
-- Both steps get another argument.
DROP FUNCTION hccc_store.run, hccc_store.track;
