
-- The steps are made anew below.
DROP TRIGGER require_superuser ON hccc_store.covers;
DROP FUNCTION hccc_store.require_superuser, hccc_store.solve, hccc_store.check_name,
    hccc_store.check_retention, hccc_store.lock_cover, hccc_store.forget_dropped, hccc_store.living,
    hccc_store.prune, hccc_store.latest_run, hccc_store.record_run, hccc_store.run, hccc_store.track,
    hccc_store.refresh, hccc_store.untrack, hccc_store.set_retention, hccc_store.set_reader;

-- Users' views may depend on this one, so it stays, and lets go of the columns for a moment.
CREATE OR REPLACE VIEW @extschema@.hccc_tracked AS
SELECT ''::text AS name, ''::text AS edges, 0 AS k, ''::text AS algorithm, ''::text AS source,
       ''::text AS target, 0 AS min_length, ''::text AS query, ''::text AS costs, ''::text AS options,
       ''::text AS retention, ''::text AS shared_with, 0::bigint AS last_run, ''::text AS owner;
ALTER TABLE hccc_store.covers
    ALTER edges TYPE hccc_store.relation_ref USING edges::oid,
    ALTER costs TYPE hccc_store.relation_ref USING costs::oid;
DROP TYPE hccc_store.table_ref CASCADE;

DROP INDEX hccc_store.members_cover_rank_idx;
ALTER TABLE hccc_store.members ADD PRIMARY KEY (cover, rank), REPLICA IDENTITY DEFAULT;

ALTER TABLE hccc_store.runs ADD fingerprint text;

-- The keys follow from the rows, so that a publisher and its subscriber arrive at the same ones.
-- A rewrite, unlike an UPDATE, is not sent to the subscriber.
DROP INDEX hccc_store.changes_cover_run_idx;
ALTER TABLE hccc_store.changes ADD id uuid;
ALTER TABLE hccc_store.changes ALTER id TYPE uuid USING left(encode(
    sha256(convert_to(vertex, getdatabaseencoding()) || boolsend(entered)), 'hex'), 32)::uuid;
ALTER TABLE hccc_store.changes ALTER id SET DEFAULT gen_random_uuid(),
    ADD PRIMARY KEY (cover, run, id), REPLICA IDENTITY DEFAULT;
