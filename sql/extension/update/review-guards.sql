
-- Spells out each guard's columns and lengths in its argument, and warns of those that are now
-- stricter or would be refused.
SET LOCAL search_path = pg_catalog, pg_temp;

CREATE FUNCTION hccc_store.review_guards() RETURNS void
AS 'MODULE_PATHNAME', 'hccc_review_guards' LANGUAGE c;
SELECT hccc_store.review_guards();
DROP FUNCTION hccc_store.review_guards();

SET LOCAL search_path = @extschema@, pg_temp;
