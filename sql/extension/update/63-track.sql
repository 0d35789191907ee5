
SET LOCAL search_path = @extschema@, pg_temp;
