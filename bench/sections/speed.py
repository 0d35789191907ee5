"""The whole SQL call against count(*): one pass and the default, and ids of other types."""

from collections.abc import Iterator
from statistics import geometric_mean

import report
from database import Database
from datasets import ALL_GRAPHS

ONE_PASS = """SELECT hccc_cover('{}', 5, options => '{{"effort": 0}}')"""
# The default covers of version 1.0.0.
RELEASED_SIZES = {"WKV": 435, "ASC": 594, "GNU": 177, "EU": 593, "SAD": 5755, "WND": 23348, "CNR": 31557}
# How a number becomes an id of each type, and the most scans that one pass may take.
ID_TYPES = {
    "numeric": ("{0}::numeric", 10),
    "row": ("({0} % 50, {0} / 50)::bank_account", 15),
}


def main_job(database: Database) -> None:
    rows: list[list[object]] = []
    one_pass, default, excess = [], [], []
    for graph in ALL_GRAPHS:
        table = database.graph(graph.file)
        count_ms, pass_ms = database.against_count(table, ONE_PASS.format(table))
        pass_size = database.cursor.rowcount
        one_pass.append(pass_ms / count_ms)
        again_ms, call_ms = database.against_count(table, f"SELECT hccc_cover('{table}', 5)", 5)
        size = database.cursor.rowcount
        default.append(call_ms / again_ms)
        excess += [pass_size - graph.degree_order, size - RELEASED_SIZES[graph.label]]
        rows.append([graph.label, count_ms, pass_size, pass_ms, one_pass[-1], size, call_ms, default[-1]])
    header = ["Graph", "`count(*)` ms", "One pass", "ms", "Scans", "Default", "ms", "Scans"]
    report.table("The main job, k = 5, bigint ids", header, rows)
    report.at_most("the mean of one pass, in scans,", geometric_mean(one_pass), 2.5)
    report.at_most("the mean of the default call, in scans,", geometric_mean(default), 5)
    report.at_most("the most that a cover is larger than in 1.0.0", max(excess), 0)


def text_and_uuid(database: Database) -> None:
    for id_type in ("text", "uuid"):
        tables = (database.graph(graph.file, id_type) for graph in ALL_GRAPHS)
        times = [database.against_count(table, ONE_PASS.format(table), 3) for table in tables]
        mean = geometric_mean(call_ms / count_ms for count_ms, call_ms in times)
        report.at_most(f"the mean of one pass with {id_type} ids, in scans,", mean, 8)


def scans_by_id_type(database: Database) -> Iterator[tuple[str, float, int]]:
    """A million payments, of which a few accounts take most."""
    draw = "floor(2e5 * ((hashint8extended(i, {}) & 4294967295)::float8 / 4294967296) ^ 3)::bigint"
    database.execute(
        f"""CREATE TYPE bank_account AS (bank int, number text);
            CREATE UNLOGGED TABLE payments AS SELECT {draw.format(1)} AS a, {draw.format(2)} AS b
            FROM generate_series(1::bigint, 1000000) i"""
    )

    def scans(columns: str, call: str) -> float:
        database.execute(f"CREATE UNLOGGED TABLE typed_ids AS SELECT {columns} FROM payments")
        database.warm("typed_ids")
        count_ms, call_ms = database.against_count("typed_ids", call, 3)
        database.execute("DROP TABLE typed_ids")
        return call_ms / count_ms

    for name, (expression, limit) in ID_TYPES.items():
        ends = f"{expression.format('a')} AS src, {expression.format('b')} AS dst"
        yield name, scans(ends, ONE_PASS.format("typed_ids")), limit
    parts = "(a % 50)::int AS a1, (a / 50)::text AS a2, (b % 50)::int AS b1, (b / 50)::text AS b2"
    options = '{"effort": 0, "source": ["a1", "a2"], "target": ["b1", "b2"]}'
    yield "two columns", scans(parts, f"SELECT hccc_cover('typed_ids', 5, options => '{options}')"), 15
    database.execute("DROP TABLE payments; DROP TYPE bank_account")


def run(database: Database) -> None:
    results = list(scans_by_id_type(database))
    report.table("One pass over a million skewed payments, k = 5", ["Ids", "Scans", "Target"], results)
    for name, ratio, limit in results:
        report.at_most(f"one pass with {name} ids, in scans,", ratio, limit)
    main_job(database)
    text_and_uuid(database)
