
-- Tracked covers: the tables.

-- No sequence and no foreign key, so a restore can load the store's tables in any order. Every writer
-- holds the lock on the cover's row in this one.
CREATE TABLE hccc_store.covers (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    name text NOT NULL,
    owner hccc_store.role_ref NOT NULL,
    readers hccc_store.role_ref[] NOT NULL DEFAULT '{}',
    is_public boolean NOT NULL DEFAULT false,
    retention interval,
    last_run bigint NOT NULL DEFAULT 0,
    -- The tracking session's settings, as name=value.
    settings text[],
    edges hccc_store.relation_ref,
    k integer,
    algorithm text,
    source name,
    target name,
    min_length integer,
    query text,
    costs hccc_store.relation_ref,
    options jsonb,
    -- As of the last run, for the error once the table is gone.
    edges_name text,
    costs_name text,
    -- The names of the roles that handed it on, by which a guard may still ask for it.
    former_owners text[] NOT NULL DEFAULT '{}',
    -- Set for tracked leads, whose `costs` is the table of trusted accounts.
    has_cases boolean NOT NULL DEFAULT false,
    -- The readers that may also decide cases.
    deciders hccc_store.role_ref[] NOT NULL DEFAULT '{}',
    -- What the library hands from one search for leads to the next. NULL until the definition has
    -- run.
    search_state text
);
CREATE INDEX ON hccc_store.covers (name);
CREATE UNIQUE INDEX ON hccc_store.covers ((owner::oid), name) WHERE owner::oid <> 0::oid;
-- Otherwise any role could slip its own rows into a dashboard that selects by name.
CREATE UNIQUE INDEX ON hccc_store.covers (name) WHERE is_public OR cardinality(readers) > 0;

-- `vertex` is in no index, since an id may be longer than an index entry. `rank` only orders the
-- members. It has gaps, so that one can enter or move without a write to all that follow.
CREATE TABLE hccc_store.members (
    cover uuid NOT NULL,
    vertex text NOT NULL,
    rank bigint NOT NULL,
    cycles bigint NOT NULL,
    cycles_exact boolean NOT NULL,
    witness text NOT NULL,
    since timestamptz NOT NULL,
    -- Of an estimated count: the walks through the vertex at the time, which tell when it is stale.
    reach real,
    PRIMARY KEY (cover, rank)
);

CREATE TABLE hccc_store.runs (
    cover uuid,
    run bigint,
    ran_at timestamptz NOT NULL,
    fresh boolean NOT NULL,
    vertices_entered bigint NOT NULL,
    vertices_left bigint NOT NULL,
    vertices bigint NOT NULL,
    edges bigint NOT NULL,
    rows_skipped bigint NOT NULL,
    cover_size bigint NOT NULL,
    cover_cost double precision NOT NULL,
    lower_bound double precision NOT NULL,
    optimal boolean NOT NULL,
    load_ms double precision NOT NULL,
    solve_ms double precision NOT NULL,
    bound_ms double precision NOT NULL,
    peak_bytes bigint NOT NULL,
    -- Of the definition, rows and costs that the run read.
    fingerprint text,
    -- Both are NULL for a run from before 1.3.0. The notices are objects with a kind, a message and
    -- a hint. The definition is a row of hccc_store.definitions, and who ran it.
    notes jsonb,
    definition jsonb,
    PRIMARY KEY (cover, run)
);
CREATE INDEX ON hccc_store.runs (cover, ran_at);

CREATE TABLE hccc_store.changes (
    cover uuid NOT NULL,
    run bigint NOT NULL,
    vertex text NOT NULL,
    entered boolean NOT NULL,
    -- For a logical subscriber, which finds the rows to delete by their key.
    id uuid NOT NULL DEFAULT gen_random_uuid(),
    PRIMARY KEY (cover, run, id)
);

SELECT pg_extension_config_dump('hccc_store.covers', '');
SELECT pg_extension_config_dump('hccc_store.members', '');
SELECT pg_extension_config_dump('hccc_store.runs', '');
SELECT pg_extension_config_dump('hccc_store.changes', '');
