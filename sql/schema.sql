-- The extension installs in any schema, and works when that is not on the search path.
BEGIN;
DROP EXTENSION hccc;
CREATE SCHEMA "Graph Tools";
CREATE EXTENSION hccc SCHEMA "Graph Tools";
SET LOCAL search_path = '';
SELECT count(*) FROM "Graph Tools".hccc_cover(query => 'VALUES (1, 2), (2, 3), (3, 1)');
ROLLBACK;
