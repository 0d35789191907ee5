-- hccc_leads: its columns, its notices and its errors. test/leads checks the scores.
\set SHOW_CONTEXT never
SET TimeZone = 'UTC';
CREATE TABLE book (id int, payer text, payee text, fee numeric, amount numeric, kind text, paid_at timestamptz);
INSERT INTO book
SELECT n, 'firm' || n % 7, 'shop' || n % 11, 1, 10 + n * 37 % 9000, 'card',
       timestamptz '2026-01-01' + n * interval '7 hours'
FROM generate_series(100, 1099) n;
INSERT INTO book VALUES
    -- Quick, with fees.
    (1, 'a', 'b', 1, 1000, 'wire', '2026-02-01 09:00'), (2, 'b', 'c', 1, 990, 'wire', '2026-02-01 10:00'),
    (3, 'c', 'd', 1, 980, 'wire', '2026-02-01 11:00'), (4, 'd', 'a', 1, 970, 'wire', '2026-02-01 12:00'),
    -- A worse way round the same ids, and one that shares a row.
    (5, 'a', 'b', 1, 50, 'wire', '2026-05-01'), (6, 'c', 'a', 1, 7000, 'wire', '2026-06-01'),
    -- Larger, slower and out of order.
    (7, 'e', 'f', 1, 8000, 'wire', '2026-03-03'), (8, 'f', 'g', 1, 8000, 'cash', '2026-03-02'),
    (9, 'g', 'e', 1, 8000, 'wire', '2026-03-01'),
    -- With unknown values.
    (10, 'x', 'y', 1, NULL, 'wire', '2026-04-01'), (11, 'y', 'z', 1, 'NaN', 'wire', NULL),
    (12, 'z', 'x', 1, -5, 'wire', 'infinity'),
    (13, 'p', 'q', 1, 300, 'wire', '2026-07-01 09:00'), (14, 'q', 'p', 1, 300, 'wire', '2026-07-01 09:01'),
    (15, 'p', 'p', 1, 300, 'wire', '2026-07-01'), (16, NULL, 'p', 1, 300, 'wire', '2026-07-01');

SELECT rank, score::numeric(4, 1), by_chance = 0 AS beyond_chance, length, cycle, amount, reason
FROM hccc_leads('book');
DELETE FROM book WHERE id = 16;
SET client_min_messages = warning;
SELECT rank, jsonb_array_elements(hops) FROM hccc_leads('book', options => '{"key": "id"}') WHERE cycle && '{a,x}';

-- Options narrow and order the list.
SELECT options, (SELECT string_agg(cycle::text, ' ' ORDER BY rank) FROM hccc_leads('book', options => options))
FROM unnest(ARRAY['{"rank_by": "amount"}', '{"rank_by": "score", "effort": 0}', '{"window": "3 hours"}',
                  '{"window": "2 days"}', '{"strict_order": true}', '{"tolerance": 0}',
                  '{"tolerance": [0.02, 0]}', '{"per": "kind"}', '{"where": {"amount": {">": 1000}}}',
                  '{"max_cycles": 1}', '{"max_cycles": 0}']::jsonb[]) options;
SELECT cycle, hops FROM hccc_leads('book', 3, options => '{"hops": false}');
SELECT cycle FROM hccc_leads('book', min_length => 3);

-- A lead has every lap, and every branch.
CREATE TEMP TABLE scheme AS SELECT * FROM book WHERE id >= 100;
INSERT INTO scheme VALUES
    (1, 'a', 'b', 1, 900, 'wire', '2026-02-01 09:00'), (2, 'b', 'c', 1, 899, 'wire', '2026-02-01 10:00'),
    (3, 'c', 'a', 1, 898, 'wire', '2026-02-01 11:00'),
    (4, 'a', 'b', 1, 250000, 'wire', '2026-05-01'), (5, 'b', 'c', 1, 80000, 'wire', '2026-05-02'),
    (6, 'b', 'c', 1, 70000, 'wire', '2026-05-03'), (7, 'b', 'mule', 1, 95000, 'wire', '2026-05-02'),
    (8, 'mule', 'c', 1, 90000.50, 'wire', '2026-05-03'), (9, 'c', 'a', 1, 241000, 'wire', '2026-05-04');
SELECT length, cycle, amount, reason FROM hccc_leads('scheme');
SELECT jsonb_array_elements(hops) FROM hccc_leads('scheme', options => '{"key": "id"}');

-- Amounts are compared and added only within a currency, and are given with it.
CREATE TEMP TABLE mixed (payer text, payee text, amount numeric, currency text, paid_on date);
INSERT INTO mixed VALUES
    ('a', 'b', 1000, 'EUR', '2026-03-01'), ('b', 'c', 1000, 'JPY', '2026-03-02'), ('c', 'a', 1000, 'USD', '2026-03-03'),
    ('p', 'q', 500, 'EUR', '2026-04-01'), ('q', 'p', 500, 'EUR', '2026-04-02'),
    ('p', 'q', 80000, 'JPY', '2026-05-01'), ('q', 'p', 80000, 'JPY', '2026-05-02'),
    ('x', 'y', 70, 'USD', '2026-06-01'), ('y', 'x', 69, 'USD', '2026-06-02');
SELECT cycle, amount, reason, hops -> 0 AS first FROM hccc_leads('mixed') ORDER BY cycle;
SELECT cycle, amount FROM hccc_leads('mixed', options => '{"per": "currency"}') ORDER BY cycle, amount;
SELECT hccc_leads('mixed', options => '{"rank_by": "amount"}');

-- A very long scheme keeps its amount, though not all its rows are listed.
RESET client_min_messages;
SELECT length, amount, jsonb_array_length(hops) AS listed FROM hccc_leads(query =>
    'SELECT n % 3 AS src, (n + 1) % 3 AS dst, n AS ts, 100 AS amount FROM generate_series(1, 120000) n');

-- It ranks by what it has, and says so.
SELECT cycle, reason FROM hccc_leads(query => 'SELECT payer, payee, paid_at::date FROM book') LIMIT 1;
SELECT cycle, reason FROM hccc_leads(query => 'SELECT payer, payee, amount, id AS total FROM book') LIMIT 1;
SELECT cycle, amount, reason, by_chance >= rank AS by_chance
FROM hccc_leads(query => 'SELECT payer, payee FROM book') LIMIT 1;
SELECT reason FROM hccc_leads('book', options => '{"time": "id", "amount": "fee"}') LIMIT 1;

-- A list that is short or empty says why.
SELECT count(*) FROM hccc_leads('book', NULL, options => '{"max_cycles": 2}');
SELECT count(*) FROM hccc_leads('book', min_length => 3, options => '{"window": "1 hour"}');
SELECT count(*) FROM hccc_leads(min_length => 3, query => $$SELECT * FROM book WHERE payer IN ('p', 'q')$$);
SELECT count(*) FROM hccc_leads(query => 'SELECT * FROM book WHERE false');
SELECT count(*) > 10 AS many FROM hccc_leads(options => '{"effort": 0}', query =>
    'SELECT a AS src, b AS dst, a * b % 97 AS ts, (a + b) % 89 AS amount FROM generate_series(1, 20) a, generate_series(1, 20) b');

-- That search was cut too. Only one that is narrow enough to miss a strong ring says so.
SELECT count(*) > 10 AS many FROM hccc_leads(options => '{"effort": 0}', query =>
    'SELECT hashint4(n) % 150 AS src, hashint4(-n) % 150 AS dst, n AS ts, n + abs(hashint4(3 * n)) % 200 AS amount
     FROM generate_series(1, 30000) n');

SET client_min_messages = warning;
SELECT hccc_leads('book', min_length => 1);
SELECT hccc_leads('book', 2, min_length => 3);
SELECT hccc_leads('book', options => '{"rank_by": "rows"}');
SELECT hccc_vertices('book', options => '{"rank_by": "score"}');
SELECT hccc_leads('book', options => '{"through": "a"}');
SELECT hccc_leads('book', options => '{"time": "kind"}');
SELECT hccc_leads(query => 'SELECT payer, payee FROM book', options => '{"window": "1 day"}');
SELECT hccc_leads(query => 'SELECT payer, payee FROM book', options => '{"rank_by": "amount"}');
SELECT hccc_leads(k => 8, query => 'SELECT payer AS u, payee AS v, amount FROM book', options => '{"effort": 2}');

-- The error for the cap says how to narrow the call.
SET hccc.max_memory = '4MB';
DO $$
DECLARE hint text;
BEGIN
    PERFORM hccc_leads(query => 'SELECT n % 100 AS src, n % 99 AS dst, n AS ts FROM generate_series(1, 50000) n');
EXCEPTION WHEN out_of_memory THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RAISE WARNING '%', hint;
END $$;
DROP TABLE book;
