
SET LOCAL search_path = pg_catalog, pg_temp;
ALTER TABLE hccc_store.covers ADD COLUMN former_owners text[] NOT NULL DEFAULT '{}';
