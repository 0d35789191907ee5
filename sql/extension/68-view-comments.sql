
-- Tracked covers and cases: the comments that BI tools show.
SET LOCAL search_path = pg_catalog, pg_temp;

COMMENT ON VIEW @extschema@.hccc_current IS 'the vertices of each tracked cover, with evidence';
COMMENT ON VIEW @extschema@.hccc_changes IS 'the vertices that entered or left a tracked cover';
COMMENT ON VIEW @extschema@.hccc_runs IS 'the summary of each run of a tracked cover';
COMMENT ON VIEW @extschema@.hccc_tracked IS 'the definitions of the covers that you may refresh';
COMMENT ON VIEW @extschema@.hccc_run_definitions IS 'the definition that was in force for each run';
COMMENT ON VIEW @extschema@.hccc_run_notes IS 'what each run said in notices';
COMMENT ON VIEW @extschema@.hccc_cases IS 'the cases of tracked leads, with their states';
COMMENT ON VIEW @extschema@.hccc_case_rows IS 'the rows of each case, as they were when found';
COMMENT ON VIEW @extschema@.hccc_case_log IS 'what happened to each case, and who decided it';
COMMENT ON VIEW @extschema@.hccc_deciders IS 'the roles that you let decide cases';

-- A column's name means the same in every view, unless a row here names the view.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT DISTINCT ON (a.attrelid, a.attnum)
               format('COMMENT ON COLUMN %s.%I IS %L', a.attrelid::regclass, a.attname, d.meaning)
        FROM pg_class v JOIN pg_attribute a ON a.attrelid = v.oid
        JOIN (VALUES
            ('name', 'the name under which the cover or the leads are tracked'),
            ('owner', 'the role that tracks the cover; empty if that role was dropped'),
            ('vertex', 'the id of the vertex, as text'),
            ('rank', '1 for the vertex on the most cycles, or the first by the option rank_by'),
            ('cycles', 'the number of cycles through the vertex'),
            ('cycles_exact', 'false if the number of cycles is an estimate'),
            ('witness', 'a shortest cycle through the vertex that holds no other cover vertex'),
            ('since', 'the time of the run in which the vertex last entered the cover'),
            ('run', 'the number of the run, from 1 for each cover'),
            ('ran_at', 'when the run began to read its rows'),
            ('change', '''entered'' or ''left'''),
            ('fresh', 'true if the run did not start from the stored cover'),
            ('vertices_entered', 'the number of vertices that entered the cover in the run'),
            ('vertices_left', 'the number of vertices that left the cover in the run'),
            ('vertices', 'the number of vertices in the graph'),
            ('edges', 'the number of distinct edges in the graph; for leads, of rows'),
            ('rows_skipped', 'the number of rows with a NULL in a column that is used'),
            ('cover_size', 'the number of vertices in the cover'),
            ('cover_cost', 'the total cost of the cover; its size if there are no costs'),
            ('lower_bound', 'no cover costs less than this'),
            ('optimal', 'true if it is proven that no cover costs less'),
            ('load_ms', 'milliseconds spent reading rows and building the graph'),
            ('solve_ms', 'milliseconds spent finding the cover'),
            ('bound_ms', 'milliseconds spent on the lower bound'),
            ('peak_bytes', 'the most memory that the run held, in bytes'),
            ('hccc_tracked.edges', 'the table or view of edges; empty if it was dropped'),
            ('k', 'the length of the longest cycle that counts; NULL for no limit'),
            ('algorithm', 'the algorithm that finds the cover; ''leads'' for tracked leads'),
            ('source', 'the column of source ids, as given or detected'),
            ('target', 'the column of target ids, as given or detected'),
            ('min_length', 'the length of the shortest cycle that counts'),
            ('query', 'the query that returns the edges, if there is no table'),
            ('costs', 'the table or view of vertex costs; empty if it was dropped'),
            ('options', 'the options as JSON, with the columns that were detected'),
            ('retention', 'how long runs and changes are kept; NULL for ever'),
            ('shared_with', 'the roles that may read the cover'),
            ('last_run', 'the number of the latest run'),
            ('hccc_run_definitions.edges', 'the table or view of edges, by its name at the time'),
            ('role', 'the role that called the function, by its name at the time'),
            ('login', 'the role that was logged in, which differs after SET ROLE'),
            ('kind', 'the SQLSTATE of the notice'),
            ('message', 'what the notice said'),
            ('hint', 'what to do about it; NULL for a role that may only read'),
            ('case_id', 'the number of the case, from 1 for each name, and never used again'),
            ('state', '''open'', ''cleared'' or ''escalated'''),
            ('score', 'the score of the latest lead that added to the case and was not weaker'),
            ('by_chance', 'how many leads score as high once the rows of that run are shuffled'),
            ('accounts', 'the ids of the accounts of the case, separated by commas'),
            ('account_count', 'the number of accounts of the case'),
            ('laps', 'how often the money went round'),
            ('amount', 'what went all the way round, summed over the laps'),
            ('currency', 'the unit of the amount; NULL where all amounts are in one unit'),
            ('first_at', 'the time of the earliest row; NULL if times are numbers'),
            ('last_at', 'the time of the latest row; NULL if times are numbers'),
            ('reason', 'why the lead with that score stands out'),
            ('opened_run', 'the run that opened the case'),
            ('changed_run', 'the latest run that logged an event of the case'),
            ('note', 'the note of the latest verdict'),
            ('decided_by', 'the role that gave the latest verdict'),
            ('decided_at', 'when the latest verdict was given'),
            ('hccc_case_rows.run', 'the run that added the row to the case'),
            ('hop', 'the number of the row in its case; the best ring comes first, in order'),
            ('lap', 'the trip round that the row belongs to; 1 was the best when the case opened'),
            ('key', 'the key of the row in the ledger, as text'),
            ('hccc_case_rows.source', 'the account that sent the money, as text'),
            ('hccc_case_rows.target', 'the account that received the money, as text'),
            ('hccc_case_rows.amount', 'the amount of the row when it was found'),
            ('at', 'the time of the row when it was found; NULL if times are numbers'),
            ('at_number', 'the time of the row, if times are numbers'),
            ('status', '''as found'', ''corrected'' or ''gone'', as of the latest run'),
            ('hccc_case_log.at', 'when the event was logged'),
            ('hccc_case_log.run', 'the run of the event; for a verdict, the latest run before it'),
            ('event', '''opened'', ''grew'', ''reopened'', ''evidence gone'', ''evidence back'', '
                      'or the verdict'),
            ('hccc_case_log.note', 'the note of a verdict, or what a run found'),
            ('hccc_case_log.state', 'the state that the event set; NULL if it set none'),
            ('hccc_case_log.score', 'the score after the event; NULL for a verdict'),
            ('hccc_case_log.by_chance', 'by_chance after the event; NULL for a verdict'),
            ('hccc_case_log.laps', 'the laps after the event; NULL for a verdict'),
            ('hccc_case_log.amount', 'the amount after the event; NULL for a verdict'),
            ('decider', 'a role that may decide the cases, as may its members')
        ) d (name, meaning) ON d.name IN (a.attname::text, v.relname || '.' || a.attname)
        WHERE v.relnamespace = '@extschema@'::regnamespace
          AND v.relname IN ('hccc_current', 'hccc_changes', 'hccc_runs', 'hccc_tracked',
                            'hccc_run_definitions', 'hccc_run_notes', 'hccc_cases',
                            'hccc_case_rows', 'hccc_case_log', 'hccc_deciders')
        ORDER BY a.attrelid, a.attnum, length(d.name) DESC
    LOOP
        EXECUTE command;
    END LOOP;
END $$;

SET LOCAL search_path = @extschema@, pg_temp;
