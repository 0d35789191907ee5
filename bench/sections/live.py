"""hccc_closes against recursive queries, on a longer history, and at hubs. The guard's cost."""

import statistics
from dataclasses import dataclass

import report
from database import Database

DAY = 86400
SAMPLE = 300


@dataclass(frozen=True)
class Case:
    label: str
    table: str
    k: int
    timed: bool = False

    def closes(self, table: str = "") -> str:
        options = f'{{"time": "ts", "window": {DAY}}}' if self.timed else "{}"
        return f"""SELECT length FROM hccc_closes('{table or self.table}', to_jsonb(r), {self.k},
                                                  options => '{options}')"""

    def one_ended(self) -> str:
        """Breadth first from the target, and stops at the first way back."""
        if not self.timed:
            return f"""
                WITH RECURSIVE way (v, hops) AS (
                    SELECT r.dst, 1
                    UNION SELECT e.dst, hops + 1 FROM way JOIN {self.table} e ON e.src = v
                    WHERE hops < {self.k} AND e.dst <> r.dst AND (hops > 1 OR e.dst <> r.src))
                SELECT hops FROM way WHERE v = r.src LIMIT 1"""
        # The row may be any hop, so the time may fall back once, to that of the ring's first row.
        return f"""
            WITH RECURSIVE way (v, path, at, latest, wrapped) AS (
                SELECT r.dst, ARRAY[r.dst], r.ts, r.ts, false
                UNION ALL
                SELECT e.dst, path || e.dst, e.ts, greatest(latest, e.ts), wrapped OR e.ts < at
                FROM way JOIN {self.table} e ON e.src = v
                 AND e.ts >= CASE WHEN wrapped THEN at ELSE latest - {DAY} END
                 AND e.ts <= CASE WHEN wrapped THEN r.ts ELSE r.ts + {DAY} END
                WHERE cardinality(path) < {self.k} AND v <> r.src AND e.dst <> ALL (path)
                  AND (e.ts >= at OR e.ts <= r.ts) AND (v <> r.dst OR e.dst <> r.src))
            SELECT cardinality(path) FROM way WHERE v = r.src LIMIT 1"""

    def two_ended(self) -> str:
        """Half of the hops back from the source, then ahead from the target until they meet."""
        back = (self.k - 1) // 2
        return f"""
            WITH RECURSIVE back (v, hops) AS (
                SELECT r.src, 0
                UNION SELECT e.src, hops + 1 FROM back JOIN {self.table} e ON e.dst = v
                WHERE hops < {back} AND e.src NOT IN (r.src, r.dst)),
            ahead (v, hops) AS (
                SELECT r.dst, 1
                UNION SELECT e.dst, hops + 1 FROM ahead JOIN {self.table} e ON e.src = v
                WHERE hops < {self.k - back} AND e.dst NOT IN (r.src, r.dst))
            SELECT hops FROM ahead WHERE (v IN (SELECT v FROM back)) IS TRUE
            LIMIT 1"""


def indexed_copy(database: Database, name: str, rows: str, timed: bool) -> str:
    """Both indexes hold every column, which suits the recursive queries best."""
    database.execute(f"CREATE UNLOGGED TABLE {name} AS {rows}")
    for near, far in (("src", "dst"), ("dst", "src")):
        database.execute(f"CREATE INDEX ON {name} ({near}, {'ts, ' if timed else ''}{far})")
    database.warm(name)
    return name


def choose_rows(database: Database, case: Case, rows: str = "", count: int = SAMPLE) -> None:
    """The rows to ask about: a fixed sample of the table's own, unless others are given."""
    rows = rows or f"SELECT * FROM {case.table} r WHERE src <> dst ORDER BY md5(r::text)"
    database.execute(f"DROP TABLE IF EXISTS asked; CREATE TABLE asked AS {rows} LIMIT {count}")


def ask(database: Database, query: str) -> tuple[list[float], list[bool]]:
    """Each row's milliseconds and answer, in the server and with a kept plan, as in a trigger."""
    database.execute(
        f"""CREATE OR REPLACE FUNCTION ask() RETURNS TABLE (ms float8, closes boolean)
            LANGUAGE plpgsql SET jit = off SET plan_cache_mode = force_generic_plan
            SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off
            SET enable_bitmapscan = off SET enable_memoize = off AS $$
            DECLARE r asked; answer int; start timestamptz;
            BEGIN
                FOR r IN TABLE asked LOOP
                    start := clock_timestamp();
                    {query} INTO answer;
                    ms := 1000 * date_part('epoch', clock_timestamp() - start);
                    closes := answer IS NOT NULL;
                    RETURN NEXT;
                END LOOP;
            END $$"""
    )
    runs: list[list[tuple[float, bool]]] = []
    spent_ms = 0.0
    # Each row's best of five runs, or of fewer for a slow query.
    while len(runs) < 5 and spent_ms < 500:
        spent_ms += database.milliseconds("SELECT * FROM ask()")
        runs.append(database.cursor.fetchall())
    return [min(ms for ms, _ in row) for row in zip(*runs)], [answer for _, answer in runs[0]]


def figures(times: list[float]) -> list[float]:
    return [statistics.mean(times), statistics.median(times), statistics.quantiles(times, n=100)[98]]


def against_queries(database: Database, cases: list[Case]) -> None:
    rows: list[list[object]] = []
    far: dict[str, float] = {}
    near: dict[str, float] = {}
    for case in cases:
        queries = {"recursive, from one end": case.one_ended()}
        if not case.timed:
            queries["recursive, from both ends"] = case.two_ended()
        ours = {"hccc_closes": case.closes()}
        for label, ratios in (("any", far), ("two steps away", near)):
            if ratios is near:
                sample = f"SELECT * FROM {case.table} r WHERE src <> dst ORDER BY md5(r::text)"
                choose_rows(database, case, f"SELECT * FROM ({sample}) r WHERE ({case.closes()}) = 3")
            else:
                choose_rows(database, case)
            results = {name: ask(database, query) for name, query in (ours | queries).items()}
            for name, (times, answers) in results.items():
                assert answers == results["hccc_closes"][1], f"{name} disagrees on {case.label}"
                rows.append([case.label, label, name, sum(answers), *figures(times)])
            means = {name: statistics.mean(times) for name, (times, _) in results.items()}
            ratios[case.label] = min(means[name] for name in queries) / means["hccc_closes"]
    header = ["Graph", "Rows", "Asked with", "Rings", "Mean ms", "Median ms", "99th percentile ms"]
    report.table(f"Does this row close a ring? Up to {SAMPLE} rows each", header, rows)
    report.table("The speed-up over the best recursive query", ["Graph", "Ratio"], map(list, far.items()))
    for label, ratio in far.items():
        # On the sparse graphs, a call's fixed cost is more than a fifth of the whole query.
        if label.startswith("wiki-Vote"):
            report.at_least(f"the speed-up over the best recursive query on {label}", ratio, 5)
    for label, ratio in near.items():
        report.at_most(f"a near answer's time over that query's on {label}", 1 / ratio, 3)


def longer_history(database: Database, case: Case) -> None:
    span = database.value(f"SELECT max(ts) - min(ts) + 2 * {DAY} FROM {case.table}")
    eras = f"SELECT src, dst, ts + era * {span}::bigint AS ts FROM generate_series(-5, 4) era"
    long = indexed_copy(database, "live_history", f"{eras}, {case.table}", True)
    choose_rows(database, case)
    short_ms, long_ms = (statistics.mean(ask(database, case.closes(t))[0]) for t in ("", long))
    database.execute(f"DROP TABLE {long}")
    report.table(
        f"A longer history of {case.label}",
        ["History", "Mean ms"],
        [["As it is", short_ms], ["Ten times", long_ms]],
    )
    report.at_most("a check's time on ten times the history, as a ratio", long_ms / short_ms, 1.5)


def load_time(database: Database, case: Case) -> float:
    options = f', "time": "ts", "window": {DAY}' * case.timed
    summary = f"""SELECT load_ms FROM hccc_summary('{case.table}', 3,
                                                   options => '{{"effort": 0{options}}}')"""
    return float(statistics.median(database.value(summary) for _ in range(3)))


def at_hubs(database: Database, cases: list[Case]) -> None:
    """New rows from the 12 vertices with most rows in to the 12 with most out, at a busy time."""
    rows: list[list[object]] = []
    worst = 0.0
    for case in cases:
        hubs = f"(SELECT {{0}} FROM {case.table} GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 12)"
        busiest = f"SELECT ts / {DAY} * {DAY} FROM {case.table} GROUP BY 1 ORDER BY count(*) DESC"
        choose_rows(
            database,
            case,
            f"""SELECT a.dst AS src, b.src AS dst {f', ({busiest} LIMIT 1) AS ts' * case.timed}
                FROM {hubs.format('dst')} a, {hubs.format('src')} b""",
        )
        load_ms = load_time(database, case)
        hub_ms = max(ask(database, case.closes())[0])
        choose_rows(database, case)
        slowest = max(hub_ms, *ask(database, case.closes())[0])
        worst = max(worst, slowest / load_ms)
        rows.append([case.label, slowest, load_ms, slowest / load_ms])
    report.table("The slowest check, hubs included", ["Graph", "Check ms", "Load ms", "Ratio"], rows)
    report.at_most("the slowest check's time over the time to load the table", worst, 2)


def through_layers(database: Database) -> None:
    """The hardest input: nearly every row is on a shortest way back, so none can be left unread."""
    layers = """
        SELECT 1::bigint AS src, 1000 + n::bigint AS dst, 0::bigint AS ts FROM generate_series(0, 299) n
        UNION ALL SELECT l * 1000 + a, (l + 1) * 1000 + b, (a * 7919 + b * 104729) % 1000 + l * 1000
        FROM generate_series(1, 2) l, generate_series(0, 299) a, generate_series(0, 299) b
        UNION ALL SELECT 3000 + n, 2, 5000 FROM generate_series(0, 299) n"""
    rows: list[list[object]] = []
    for label, timed in (("Without time", False), ("In time order", True)):
        case = Case(label, indexed_copy(database, "live_layers", layers, timed), 5, timed)
        choose_rows(database, case, "SELECT 2 AS src, 1 AS dst, 6000 AS ts")
        (check_ms,), (closes,) = ask(database, case.closes())
        assert closes
        load_ms = load_time(database, case)
        database.execute(f"DROP TABLE {case.table}")
        rows.append([label, check_ms, load_ms, check_ms / load_ms])
        report.at_most(f"the time through dense layers over a load, {label.lower()},", check_ms / load_ms, 2)
    report.table("A check that needs all 180,600 rows", ["Rule", "Check ms", "Load ms", "Ratio"], rows)


GUARD = "CREATE TRIGGER g AFTER INSERT OR UPDATE ON live_parts FOR EACH ROW EXECUTE FUNCTION hccc_guard()"


def guard_cost(database: Database) -> None:
    chain = "INSERT INTO live_parts SELECT n, n + 1 FROM generate_series(1, {}) n"
    counter = """ALTER TABLE live_parts ADD uses int DEFAULT 0;
        CREATE OR REPLACE FUNCTION pg_temp.count_use() RETURNS trigger LANGUAGE plpgsql AS
            'BEGIN UPDATE live_parts SET uses = uses + 1 WHERE src = NEW.dst; RETURN NULL; END';
        CREATE TRIGGER count_use AFTER INSERT ON live_parts FOR EACH ROW EXECUTE FUNCTION pg_temp.count_use();"""
    one_by_one = "DO $$ BEGIN FOR n IN 1..10000 LOOP INSERT INTO live_parts VALUES (n / 3, n); END LOOP; END $$"
    writes = [
        ("10,000 statements of one row", "", one_by_one),
        ("One path of 10,000 rows at once", "", chain.format(10_000)),
        ("One path of 100,000 rows at once", "", chain.format(100_000)),
        ("8,000 rows, and a trigger that updates the table", counter, chain.format(8_000)),
        ("80,000 rows, and that trigger", counter, chain.format(80_000)),
    ]

    def milliseconds(setup: str, write: str) -> float:
        indexed_copy(database, "live_parts", "SELECT 0 AS src, 0 AS dst LIMIT 0", False)
        database.execute(setup)
        took = database.milliseconds(write)
        database.execute("DROP TABLE live_parts")
        return took

    rows = [
        (label, milliseconds(f"{setup} SELECT", write), milliseconds(setup + GUARD, write))
        for label, setup, write in writes
    ]
    report.table("Writing under a guard with no hop limit", ["Write", "Without ms", "With ms"], rows)
    report.at_most("the time for ten times the rows beside that trigger", rows[4][2] / rows[3][2], 15)


def guard_creation(database: Database) -> None:
    shapes = {
        "A tree": "SELECT n AS src, n / 2 AS dst FROM generate_series(1, 5000000) n",
        "Ten edges a vertex": """SELECT v AS src, v + 1 + abs(hashint4(n) % 1000) AS dst
            FROM generate_series(1, 5000000) n, abs(hashint4(-n) % 500000) v""",
    }

    def measure(label: str, rows: str) -> list[object]:
        database.execute(f"CREATE UNLOGGED TABLE live_parts AS {rows}")
        database.warm("live_parts")
        guard_ms = database.milliseconds(GUARD)
        index_ms = database.milliseconds("CREATE INDEX ON live_parts (src, dst)")
        database.execute("DROP TABLE live_parts")
        return [label, guard_ms, index_ms, guard_ms / index_ms]

    report.table(
        "Creating a guard on 5 million rows",
        ["Rows", "Guard ms", "Index ms", "Ratio"],
        (measure(label, rows) for label, rows in shapes.items()),
    )


def run(database: Database) -> None:
    guard_cost(database)
    guard_creation(database)
    through_layers(database)
    cases = []
    for label, table, k, timed in (
        ("p2p-Gnutella31, k = 6", database.graph("p2p-Gnutella31"), 6, False),
        ("wiki-Vote, k = 5", database.graph("wiki-Vote"), 5, False),
        ("sx-mathoverflow, k = 5, one day", database.mathoverflow(), 5, True),
    ):
        copy = indexed_copy(database, f"live_{table}", f"TABLE {table}", timed)
        cases.append(Case(label, copy, k, timed))
    against_queries(database, cases)
    longer_history(database, cases[-1])
    at_hubs(database, cases)
    for case in cases:
        database.execute(f"DROP TABLE {case.table} CASCADE")
