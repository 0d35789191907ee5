"""hccc_order against count(*) on a million edges without a cycle, and against the edge cover."""

import statistics

import report
from database import ID_EXPRESSIONS, Database

EDGES = 1_000_000
ORDER = "SELECT count(*) FROM hccc_order('{}')"
COVER = "SELECT count(*) FROM hccc_edge_cover('{}', NULL, min_length => 1)"


def make_graph(database: Database, vertices: int, id_type: str, turned: int = 0) -> str:
    """Random edges that lead up a hidden order, except for the first `turned`."""
    table = f"order_{vertices}_{id_type}_{turned}"
    spelt = ID_EXPRESSIONS.get(id_type, "{}").format("(({}) * 48271 % 2147483647)")
    database.execute(
        f"""CREATE UNLOGGED TABLE {table} AS
        SELECT {spelt.format(f"CASE WHEN (a < b) = (n > {turned}) THEN a ELSE b END")} AS src,
               {spelt.format(f"CASE WHEN (a < b) = (n > {turned}) THEN b ELSE a END")} AS dst
        FROM generate_series(1, {EDGES}) n, abs(hashint8extended(n, 1) % {vertices}) a,
             abs(hashint8extended(n, 2) % {vertices}) b WHERE a <> b"""
    )
    database.warm(table)
    return table


def without_cycles(database: Database) -> None:
    rows: list[list[object]] = []
    scans = {}
    for id_type in ("bigint", "text"):
        for vertices in (100_000, 250_000, 1_000_000):
            table = make_graph(database, vertices, id_type)
            count_ms, order_ms = database.against_count(table, ORDER.format(table), 5)
            scans[id_type, vertices] = order_ms / count_ms
            rows.append([id_type, database.value(ORDER.format(table)), count_ms, order_ms, order_ms / count_ms])
    report.table("A million edges and no cycle", ["Ids", "Vertices", "`count(*)` ms", "Order ms", "Scans"], rows)
    for (id_type, vertices), value in scans.items():
        report.at_most(f"the order of up to {vertices:,} {id_type} ids, in scans,", value, 10)


def with_cycles(database: Database) -> None:
    rows: list[list[object]] = []
    excess = []
    for turned in (20, 2_000):
        table = make_graph(database, 100_000, "bigint", turned)
        statements = (f"SELECT count(*) FROM {table}", COVER.format(table), ORDER.format(table))
        runs = [[database.milliseconds(sql) for sql in statements] for _ in range(5)]
        count_ms, cover_ms, order_ms = (statistics.median(run[i] for run in runs) for i in range(3))
        excess.append((order_ms - cover_ms) / count_ms)
        rows.append([turned, count_ms, cover_ms, order_ms, excess[-1]])
    header = ["Edges turned round", "`count(*)` ms", "Edge cover ms", "Order ms", "More scans"]
    report.table("A million edges with cycles", header, rows)
    report.at_most("the most that the order adds to the edge cover, in scans,", max(excess), 10)


def run(database: Database) -> None:
    without_cycles(database)
    with_cycles(database)
