
-- Cases: the tables. Runs write the first three, under the lock on the cover's row. Verdicts go into
-- the fourth and change no other row, so neither side waits for the other or overwrites it. No
-- retention removes anything here: a cleared case must be known in order to stay cleared.
SET LOCAL search_path = pg_catalog, pg_temp;

-- It is written at every run, and digests do not compress.
ALTER TABLE hccc_store.covers ALTER search_state SET STORAGE EXTERNAL;

CREATE TABLE hccc_store.cases (
    cover uuid,
    case_id bigint,
    opened_run bigint NOT NULL,
    changed_run bigint NOT NULL,
    -- Of the latest lead that added to it and was not weaker.
    score double precision NOT NULL,
    by_chance double precision NOT NULL,
    reason text NOT NULL,
    -- By currency, which is '' where the ledger has only one. These never fall, and nor does the
    -- number of accounts.
    largest_laps jsonb NOT NULL,
    -- These follow from its rows.
    account_count integer,
    accounts text,
    laps integer,
    amount numeric,
    currency text,
    first_at timestamptz,
    last_at timestamptz,
    PRIMARY KEY (cover, case_id)
);

CREATE TABLE hccc_store.case_rows (
    cover uuid,
    case_id bigint,
    hop integer,
    run bigint NOT NULL,
    lap integer NOT NULL,
    -- What went round in the lap once this row was part of it, in the row's currency. NULL if that
    -- is unknown, as when the currency changes on the way.
    lap_amount numeric,
    key text,
    source text NOT NULL,
    target text NOT NULL,
    amount numeric,
    currency text NOT NULL,
    -- The time as the library compares it, and as a moment unless it is a bare number.
    time numeric,
    at timestamptz,
    -- The only column that changes: 0 while the ledger has the row as it was found, 1 if it is
    -- gone, and else a digest of its corrected values.
    difference bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (cover, case_id, hop)
);

-- With the case's figures after the event.
CREATE TABLE hccc_store.case_events (
    cover uuid,
    case_id bigint,
    run bigint,
    event text,
    at timestamptz NOT NULL,
    role text NOT NULL,
    login text NOT NULL,
    note text NOT NULL,
    score double precision NOT NULL,
    by_chance double precision NOT NULL,
    laps integer NOT NULL,
    amount numeric,
    -- For 'reopened': the number of the verdict that no longer holds.
    verdict integer,
    PRIMARY KEY (cover, case_id, run, event)
);

CREATE TABLE hccc_store.verdicts (
    cover uuid,
    case_id bigint,
    number integer,
    state text NOT NULL,
    at timestamptz NOT NULL,
    role text NOT NULL,
    login text NOT NULL,
    note text,
    -- What was decided on: the latest run that was visible, and the case as of that run.
    run bigint NOT NULL,
    account_count integer NOT NULL,
    largest_laps jsonb NOT NULL,
    PRIMARY KEY (cover, case_id, number)
);

DO $$
DECLARE
    stored regclass;
BEGIN
    FOREACH stored IN ARRAY ARRAY['hccc_store.cases', 'hccc_store.case_rows',
                                  'hccc_store.case_events', 'hccc_store.verdicts']::regclass[] LOOP
        PERFORM pg_extension_config_dump(stored, '');
        EXECUTE format('CREATE TRIGGER require_superuser '
                       'BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %s '
                       'EXECUTE FUNCTION hccc_store.require_superuser()', stored);
    END LOOP;
END $$;
