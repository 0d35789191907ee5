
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

-- The arguments that would track each cover again.
CREATE OR REPLACE VIEW hccc_store.definitions AS
SELECT id, edges::text, k, algorithm, source::text COLLATE "default", target::text COLLATE "default",
       min_length, query, CASE WHEN NOT has_cases THEN costs::text END AS costs,
       CASE WHEN has_cases AND costs IS NOT NULL
            THEN options || jsonb_build_object('trusted', costs::text) ELSE options END::text AS options
FROM hccc_store.covers;

CREATE OR REPLACE VIEW @extschema@.hccc_tracked WITH (security_barrier) AS
SELECT v.name, d.edges, d.k, d.algorithm, d.source, d.target, d.min_length, d.query, d.costs,
       d.options, c.retention::text,
       (SELECT string_agg(reader, ', ' ORDER BY reader)
        FROM (SELECT unnest(c.readers)::text UNION SELECT 'public' WHERE c.is_public) r (reader)
        WHERE reader <> '') AS shared_with,
       c.last_run, v.owner
FROM hccc_store.visible v JOIN hccc_store.covers c USING (id) JOIN hccc_store.definitions d USING (id)
WHERE v.is_managed;

CREATE OR REPLACE VIEW @extschema@.hccc_run_definitions WITH (security_barrier) AS
SELECT c.name, r.run, d.*, c.owner
FROM hccc_store.visible c JOIN hccc_store.runs r ON r.cover = c.id,
jsonb_to_record(r.definition) d (
    edges text, k integer, algorithm text, source text, target text, min_length integer, query text,
    costs text, options text, role text, login text)
WHERE c.is_managed AND r.definition IS NOT NULL;

-- A hint can spell out the definition, which readers do not see.
CREATE OR REPLACE VIEW @extschema@.hccc_run_notes WITH (security_barrier) AS
SELECT c.name, r.run, n.kind, n.message, CASE WHEN c.is_managed THEN nullif(n.hint, '') END AS hint,
       c.owner
FROM hccc_store.visible c JOIN hccc_store.runs r ON r.cover = c.id,
jsonb_to_recordset(r.notes) n (kind text, message text, hint text);
