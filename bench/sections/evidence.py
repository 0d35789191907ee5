"""hccc_cycles against a recursive CTE, and what hccc_explain adds to a cover."""

import statistics

import report
from baselines import cycles_query, indexed_edges
from database import Database
from datasets import ALL_GRAPHS

CTE_RUNS = {3: 3, 4: 1}


def timed_count(database: Database, query: str, runs: int) -> tuple[int, float]:
    """The number of rows, which stay on the server, and the median milliseconds."""
    times = [database.milliseconds(f"SELECT count(*) FROM ({query}) listed") for _ in range(runs)]
    return database.cursor.fetchone()[0], statistics.median(times)


def listing(database: Database) -> None:
    table = database.graph("wiki-Vote")
    indexed = indexed_edges(database, table)
    results = []
    report_rows: list[list[object]] = []
    for k, runs in CTE_RUNS.items():
        cycles, own_ms = timed_count(database, f"SELECT * FROM hccc_cycles('{table}', {k})", 5)
        bare = f"""SELECT * FROM hccc_cycles('{table}', {k}, options => '{{"hops": false}}')"""
        _, bare_ms = timed_count(database, bare, 5)
        expected, cte_ms = timed_count(database, cycles_query(indexed, k), runs)
        report_rows.append([k, cycles, cte_ms, own_ms, cte_ms / own_ms, bare_ms, cte_ms / bare_ms])
        results.append((k, cycles == expected, cte_ms / own_ms, cte_ms / bare_ms))
    header = ["k", "Cycles", "CTE ms", "`hccc_cycles` ms", "Ratio", "Without `hops` ms", "Ratio"]
    report.table("Listing the cycles of wiki-Vote", header, report_rows)
    for k, agree, ratio, bare_ratio in results:
        report.target(f"both list equally many cycles at k = {k}", agree)
        report.at_least(f"the CTE's time over that of hccc_cycles at k = {k}", ratio, 20)
        report.at_least(f"the same without hops at k = {k}", bare_ratio, 50)


def explaining(database: Database) -> None:
    rows: list[list[object]] = []
    inexact, scans = 0, []
    for graph in ALL_GRAPHS:
        table = database.graph(graph.file)
        _, count_ms = timed_count(database, f"SELECT FROM {table}", 5)
        ms = database.milliseconds(
            f"SELECT count(*), sum(cycles_exact::int), max(cycles) FROM hccc_explain('{table}', 5)"
        )
        size, exact, most = database.cursor.fetchone()
        inexact += size - exact
        scans.append(ms / count_ms)
        rows.append([graph.label, size, exact, most, ms, ms / count_ms])
    header = ["Graph", "Cover", "Exact counts", "Largest count", "`hccc_explain` ms", "Scans"]
    report.table("Evidence for a cover, k = 5", header, rows)
    report.at_most("the number of inexact counts", inexact, 0)
    report.at_most("the mean of hccc_explain, in scans,", statistics.geometric_mean(scans), 15)


def run(database: Database) -> None:
    listing(database)
    explaining(database)
