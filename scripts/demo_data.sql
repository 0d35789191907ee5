-- The table of the demo and of the examples in the docs: ordinary payments, and five planted rings.
CREATE EXTENSION IF NOT EXISTS hccc;

CREATE TABLE transfers (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    sender   text NOT NULL,
    receiver text NOT NULL,
    amount   numeric(12, 2) NOT NULL,
    currency text NOT NULL DEFAULT 'EUR',
    sent_at  timestamptz NOT NULL
);

INSERT INTO transfers (sender, receiver, amount, sent_at) VALUES
    -- Two rings through one shell company.
    ('shell-co', 'acct-101', 9800, '2026-03-02 09:00+00'),
    ('acct-101', 'acct-102', 9650, '2026-03-02 15:30+00'),
    ('acct-102', 'shell-co', 9500, '2026-03-03 10:10+00'),
    ('shell-co', 'acct-110', 4900, '2026-03-09 08:45+00'),
    ('acct-110', 'acct-111', 4850, '2026-03-09 17:20+00'),
    ('acct-111', 'acct-112', 4700, '2026-03-10 11:05+00'),
    ('acct-112', 'shell-co', 4600, '2026-03-12 14:00+00'),
    -- Two through a broker. The second is slow, and its amounts have nothing in common.
    ('broker',   'acct-120', 20000, '2026-03-04 10:00+00'),
    ('acct-120', 'acct-121', 19500, '2026-03-05 10:00+00'),
    ('acct-121', 'acct-122', 19100, '2026-03-05 16:00+00'),
    ('acct-122', 'acct-123', 18800, '2026-03-06 09:30+00'),
    ('acct-123', 'broker',   18500, '2026-03-07 12:00+00'),
    ('broker',   'acct-130',   310, '2026-03-01 13:00+00'),
    ('acct-130', 'acct-131',  7200, '2026-03-14 13:00+00'),
    ('acct-131', 'broker',      45, '2026-03-28 13:00+00'),
    -- One in which no money can have gone round: its hops run against the clock.
    ('exchange', 'acct-140', 1200, '2026-03-20 12:00+00'),
    ('acct-140', 'acct-141', 1200, '2026-03-15 12:00+00'),
    ('acct-141', 'exchange', 1200, '2026-03-10 12:00+00'),
    -- Two parties who trade back and forth.
    ('acct-150', 'acct-151', 5000, '2026-03-11 09:00+00'),
    ('acct-151', 'acct-150', 5000, '2026-03-11 09:05+00');

-- Money here only moves from employers to customers to shops, so it closes no ring.
INSERT INTO transfers (sender, receiver, amount, sent_at)
SELECT 'employer-' || n % 7, 'acct-' || 100 + n, 2000 + n * 37 % 1500, '2026-03-01 06:00+00'
FROM generate_series(0, 199) n;

INSERT INTO transfers (sender, receiver, amount, sent_at)
SELECT 'acct-' || 100 + n % 200, 'shop-' || n % 23, 5 + n * 53 % 240,
       timestamptz '2026-03-01 08:00+00' + n * interval '41 minutes'
FROM generate_series(0, 999) n;

INSERT INTO transfers (sender, receiver, amount, sent_at)
SELECT 'exchange', 'shop-' || n, 700 + n, '2026-03-25 07:00+00' FROM generate_series(0, 9) n;
