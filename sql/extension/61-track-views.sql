
-- Tracked covers: the views. Each is a security barrier, so a caller's functions never see another
-- role's rows, and a join, so no grant can make it writable.

-- A cover belongs to the holder of its deed (see the next part), unless that role has another of the
-- same name. Anyone can see a deed's name, so it tells neither the cover's name nor its id.
CREATE OR REPLACE VIEW hccc_store.owners AS
SELECT c.id, c.name, c.is_public, c.readers, c.edges, c.former_owners, c.owner AS stored_owner,
       deed, holder,
       CASE WHEN holder <> c.owner::oid AND (holder <> 10 OR c.owner::text <> '') AND NOT EXISTS (
                SELECT FROM hccc_store.covers own WHERE own.name = c.name AND own.owner::oid = holder)
            THEN holder::hccc_store.role_ref ELSE c.owner END AS owner
FROM hccc_store.covers c,
LATERAL (SELECT ('tracked_cover_' || left(encode(sha256(uuid_send(c.id)), 'hex'), 32))::name) d (deed)
LEFT JOIN LATERAL (SELECT typowner FROM pg_type
                   WHERE typname = deed AND typnamespace = (SELECT oid FROM pg_namespace
                                                            WHERE nspname = 'hccc_store')
                   LIMIT 1) t (holder) ON true;

-- A role's own cover hides a shared one of the same name.
CREATE OR REPLACE VIEW hccc_store.visible AS
SELECT c.id, c.name, c.owner::text AS owner, pg_has_role(c.owner::oid, 'USAGE') AS is_managed
FROM hccc_store.owners c
WHERE pg_has_role(c.owner::oid, 'USAGE')
   OR ((c.is_public OR EXISTS (SELECT FROM unnest(c.readers) r WHERE pg_has_role(r::oid, 'USAGE')))
       AND NOT EXISTS (SELECT FROM hccc_store.owners own
                       WHERE own.name = c.name AND pg_has_role(own.owner::oid, 'USAGE')));

CREATE OR REPLACE VIEW @extschema@.hccc_current WITH (security_barrier) AS
SELECT c.name, m.vertex, m.rank, m.cycles, m.cycles_exact, m.witness, m.since, c.owner
FROM hccc_store.visible c,
LATERAL (SELECT vertex, row_number() OVER (ORDER BY rank) AS rank, cycles, cycles_exact, witness, since
         FROM hccc_store.members WHERE cover = c.id) m;

CREATE OR REPLACE VIEW @extschema@.hccc_changes WITH (security_barrier) AS
SELECT c.name, r.run, r.ran_at, h.vertex,
       CASE WHEN h.entered THEN 'entered' ELSE 'left' END AS change, c.owner
FROM hccc_store.visible c
JOIN hccc_store.runs r ON r.cover = c.id
JOIN hccc_store.changes h ON (h.cover, h.run) = (r.cover, r.run);

CREATE OR REPLACE VIEW @extschema@.hccc_runs WITH (security_barrier) AS
SELECT c.name, r.run, r.ran_at, r.fresh, r.vertices_entered, r.vertices_left, r.vertices, r.edges,
       r.rows_skipped, r.cover_size, r.cover_cost, r.lower_bound, r.optimal, r.load_ms, r.solve_ms,
       r.bound_ms, r.peak_bytes, c.owner
FROM hccc_store.visible c JOIN hccc_store.runs r ON r.cover = c.id;

CREATE OR REPLACE VIEW @extschema@.hccc_tracked WITH (security_barrier) AS
SELECT v.name, c.edges::text, c.k, c.algorithm, c.source::text COLLATE "default",
       c.target::text COLLATE "default", c.min_length, c.query, c.costs::text, c.options::text,
       c.retention::text,
       (SELECT string_agg(reader, ', ' ORDER BY reader)
        FROM (SELECT unnest(c.readers)::text UNION SELECT 'public' WHERE c.is_public) r (reader)
        WHERE reader <> '') AS shared_with,
       c.last_run, v.owner
FROM hccc_store.visible v JOIN hccc_store.covers c USING (id)
WHERE v.is_managed;

COMMENT ON VIEW @extschema@.hccc_current IS 'the vertices of each tracked cover, with evidence';
COMMENT ON VIEW @extschema@.hccc_changes IS 'the vertices that entered or left a tracked cover';
COMMENT ON VIEW @extschema@.hccc_runs IS 'the summary of each run of a tracked cover';
COMMENT ON VIEW @extschema@.hccc_tracked IS 'the definitions of the covers that you may refresh';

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
            ('name', 'the name of the tracked cover'),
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
            ('edges', 'the number of distinct edges in the graph'),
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
            ('algorithm', 'the algorithm that finds the cover'),
            ('source', 'the column of source ids; NULL if it is detected'),
            ('target', 'the column of target ids; NULL if it is detected'),
            ('min_length', 'the length of the shortest cycle that counts'),
            ('query', 'the query that returns the edges, if there is no table'),
            ('costs', 'the table or view of vertex costs; empty if it was dropped'),
            ('options', 'the options, as JSON'),
            ('retention', 'how long runs and changes are kept; NULL for ever'),
            ('shared_with', 'the roles that may read the cover'),
            ('last_run', 'the number of the latest run')
        ) d (name, meaning) ON d.name IN (a.attname::text, v.relname || '.' || a.attname)
        WHERE v.relnamespace = '@extschema@'::regnamespace
          AND v.relname IN ('hccc_current', 'hccc_changes', 'hccc_runs', 'hccc_tracked')
        ORDER BY a.attrelid, a.attnum, length(d.name) DESC
    LOOP
        EXECUTE command;
    END LOOP;
END $$;
