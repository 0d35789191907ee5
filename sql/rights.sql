-- Rows are read as the caller.
\set SHOW_CONTEXT never
CREATE ROLE regress_analyst;
CREATE TABLE ledger (src text, dst text, branch text, secret text);
INSERT INTO ledger VALUES
    ('1', '2', 'north', 'hidden'), ('2', '3', 'north', 'hidden'), ('3', '1', 'north', 'hidden'),
    ('x', 'y', 'south', 'hidden'), ('y', 'z', 'south', 'hidden'), ('z', 'x', 'south', 'hidden');

SET ROLE regress_analyst;
SELECT hccc_cover('ledger');
SELECT hccc_cover(query => 'SELECT src, dst FROM ledger');
RESET ROLE;

-- Rights on the two columns are enough, and open no others.
GRANT SELECT (src, dst) ON ledger TO regress_analyst;
SET ROLE regress_analyst;
SELECT count(*) FROM hccc_cover('ledger');
SELECT hccc_cover('ledger', target => 'secret', source => 'src');
RESET ROLE;

-- Hidden rows are in no count, no cycle and no error: x, y and z would fail the cast.
ALTER TABLE ledger ENABLE ROW LEVEL SECURITY;
CREATE POLICY north ON ledger USING (branch = 'north');
SET ROLE regress_analyst;
SELECT vertices, edges, cover_size FROM hccc_summary('ledger');
SELECT count(*) FROM hccc_cover('ledger', id_type => NULL::int);
SELECT * FROM hccc_verify('{1}'::int[], query => 'SELECT src::int, dst::int FROM ledger');

-- The limits are for superusers to set.
SET hccc.max_memory = '1TB';
SET hccc.max_threads = 64;
RESET ROLE;

DROP TABLE ledger;
DROP ROLE regress_analyst;
