"""hccc_cycles against a recursive CTE, and what hccc_explain adds to a cover."""

import statistics
from collections.abc import Iterator

import report
from baselines import cycles_query, indexed_edges
from database import Database
from datasets import PAPER_GRAPHS

# The CTE takes most of a minute at k = 4.
CTE_RUNS = {3: 3, 4: 1}


def timed_count(database: Database, query: str, runs: int) -> tuple[int, float]:
    """The number of rows, which stay on the server, and the median milliseconds."""
    times = [database.milliseconds(f"SELECT count(*) FROM ({query}) listed") for _ in range(runs)]
    return database.cursor.fetchone()[0], statistics.median(times)


def listing(database: Database) -> None:
    table = database.graph("wiki-Vote")
    indexed = indexed_edges(database, table)
    results = []
    for k, runs in CTE_RUNS.items():
        cycles, own_ms = timed_count(database, f"SELECT * FROM hccc_cycles('{table}', {k})", 5)
        expected, cte_ms = timed_count(database, cycles_query(indexed, k), runs)
        results.append((k, cycles, expected, own_ms, cte_ms, cte_ms / own_ms))
    report.table(
        "Listing the cycles of wiki-Vote",
        ["k", "Cycles", "By the CTE", "`hccc_cycles` ms", "CTE ms", "Ratio"],
        results,
    )
    for k, cycles, expected, _, _, ratio in results:
        report.target(f"both list equally many cycles at k = {k}", cycles == expected)
        report.at_least(f"the CTE's time over that of hccc_cycles at k = {k}", ratio, 20)


def explaining(database: Database) -> Iterator[list[object]]:
    for graph in PAPER_GRAPHS:
        table = database.graph(graph.file)
        size, cover_ms = timed_count(database, f"SELECT hccc_cover('{table}', 5)", 1)
        exact, explain_ms = timed_count(
            database, f"SELECT FROM hccc_explain('{table}', 5) WHERE cycles_exact", 1
        )
        yield [graph.label, size, exact, cover_ms, explain_ms]


def run(database: Database) -> None:
    listing(database)
    report.table(
        "Evidence for a cover, k = 5",
        ["Graph", "Cover", "Exact counts", "`hccc_cover` ms", "`hccc_explain` ms"],
        explaining(database),
    )
