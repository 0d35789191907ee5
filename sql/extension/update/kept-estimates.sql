
ALTER TABLE hccc_store.members ADD COLUMN reach real;
DROP FUNCTION hccc_store.solve;
