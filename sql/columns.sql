-- Which columns hold the edges. Each query describes the triangle 1 -> 2 -> 3 and a decoy column,
-- and the cycle that hccc_verify shows tells in which direction it was read.
\set SHOW_CONTEXT never
CREATE FUNCTION pg_temp.triangle(columns text, source name = NULL, target name = NULL) RETURNS int[]
LANGUAGE sql AS $$
    SELECT uncovered FROM hccc_verify('{}'::int[], source => source, target => target,
        query => format('SELECT * FROM (VALUES (1, 2, 7), (2, 3, 7), (3, 1, 7)) v (%s)', columns))
$$;

SELECT columns, pg_temp.triangle(columns) FROM unnest(ARRAY[
    'source, target, amount', 'dst, src, amount', '"From", "TO", amount', 'sender, receiver, x',
    'payer, payee, x', 'from_account, to_account, x', 'receiver_id, sender_id, x',
    '"fromAddress", "toAddress", x', 'src, dst, total']) AS columns;

SELECT pg_temp.triangle('a, b, c', 'a', 'b'), pg_temp.triangle('a, b, c', 'b', 'a');
SELECT pg_temp.triangle('src, dst, c', source => 'src');
SELECT hccc_cover(query => 'VALUES (1, 2), (2, 3), (3, 1)', options => '{"effort": 0}');

SELECT pg_temp.triangle('a, b, c');
SELECT hccc_cover(query => 'SELECT 1 AS from_bank, 2 AS to_bank, 3 AS from_account, 4 AS to_account');
SELECT hccc_cover(query => 'SELECT 1 AS src, 2 AS dst, 3 AS payer, 4 AS payee');
SELECT hccc_cover(query => 'SELECT 1 AS src');
SELECT hccc_cover(query => 'SELECT');
SELECT pg_temp.triangle('src, dst, c', 'scr', 'dst');
SELECT pg_temp.triangle('src, dst, c', 'src', 'src');
SELECT pg_temp.triangle('a, b, c', 'a');

-- Further pairs, which never change a pick of the usual ones.
SELECT columns, pg_temp.triangle(columns) FROM unnest(ARRAY[
    'seller, buyer, total', 'borrower_id, lender_id, x', 'owner, owned, stake',
    'package, depends_on, x']) AS columns;
CREATE TEMP TABLE loans (lender text, borrower text, msg_from text, msg_to text, booked date);
INSERT INTO loans VALUES ('k', 'l', 'l', 'z'), ('l', 'm', 'm', 'z'), ('m', 'k', 'k', 'z');
SELECT count(*) FROM hccc_cover('loans');
SELECT count(*) FROM hccc_cover('loans', source => 'lender', target => 'borrower');
SELECT count(*) FROM hccc_cover('loans', source => 'msg_from', target => 'msg_to');

-- A hint offers only columns that could be ids, and whose types can be compared.
SELECT hccc_cover(query => $$SELECT now() AS x, 1.5::float8 AS y, 7 AS z, 'a' AS wer, 'b' AS wem$$);
SELECT hccc_cover(query => $$SELECT now() AS x, 7 AS y, 'a' AS z$$);

-- A table's reference to itself, also of several columns and among partitions.
CREATE TEMP TABLE crew (site_id int, no int PRIMARY KEY, coach_id int REFERENCES crew);
INSERT INTO crew VALUES (8, 7, 8), (9, 8, 9), (1, 9, 7);
SELECT cycle FROM hccc_cycles('crew');
CREATE TEMP TABLE units (firm int, no int, up int, PRIMARY KEY (firm, no), FOREIGN KEY (firm, up) REFERENCES units)
PARTITION BY LIST (firm);
CREATE TEMP TABLE all_units PARTITION OF units DEFAULT;
INSERT INTO units VALUES (1, 1, 2), (1, 2, 1), (2, 1, 2), (2, 2, NULL);
SELECT cycle FROM hccc_cycles('units', min_length => 2);
-- These parents are rows of another table.
CREATE TEMP TABLE notes (id int, body text, parent_id int REFERENCES crew);
SELECT cycle FROM hccc_cycles('notes');

-- Ids of several columns.
CREATE TEMP TABLE wires (from_branch int, no text, to_branch bigint, no_2 varchar);
INSERT INTO wires VALUES (9, 'a b', 9, 'c'), (9, 'c', 10, 'a b'), (10, 'a b', 9, 'a b'),
    (9, NULL, 9, 'c');
SELECT count(*) FROM hccc_cover('wires', min_length => 1);
SELECT cycle FROM hccc_cycles('wires',
    options => '{"source": ["from_branch", "no"], "target": ["to_branch", "no_2"]}');
SELECT hccc_cover('wires', options => '{"source": ["from_branch", "no"], "target": ["no_2"]}');
SELECT hccc_cover('wires', options => '{"source": ["no", "no"], "target": ["to_branch", "no_2"]}');
SELECT hccc_cover('wires', source => 'no', options => '{"source": ["no"], "target": ["no_2"]}');
