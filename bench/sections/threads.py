"""Two threads against one, on a stored R-MAT graph and on the small real graphs."""

import os
import statistics

import report
import rmat
from database import Database
from datasets import ALL_GRAPHS


def compare(database: Database, label: str, table: str, runs: int) -> tuple[list[object], float]:
    """A row of the table, and the speed-up of the whole call."""
    arguments = f"""'{table}', 5, options => '{{"effort": 0}}'"""
    call_ms: dict[int, list[float]] = {1: [], 2: []}
    solve_ms: dict[int, list[float]] = {1: [], 2: []}
    covers = set()
    for _ in range(runs):
        for threads in (1, 2):
            database.execute(f"SET hccc.max_threads = {threads}")
            call_ms[threads].append(database.milliseconds(f"SELECT hccc_cover({arguments})"))
            covers.add(tuple(database.cursor.fetchall()))
            solve_ms[threads].append(database.value(f"SELECT solve_ms FROM hccc_summary({arguments})"))
    database.execute("RESET hccc.max_threads")
    if len(covers) != 1:
        report.target(f"the cover of {label} does not depend on threads", False)
    one, two = (statistics.median(call_ms[threads]) for threads in (1, 2))
    solving = statistics.median(solve_ms[1]) / statistics.median(solve_ms[2])
    return [label, one, two, one / two, solving], one / two


def run(database: Database) -> None:
    header = ["Graph", "One thread ms", "Two threads ms", "Speed-up", "Speed-up of `solve_ms`"]
    sizes = [int(float(size)) for size in os.environ.get("HCCC_ROWS", "15e6").split()]
    large = [
        compare(database, f"R-MAT, {n:,} rows", rmat.stored_table(database, n), 5 if n < 1e8 else 1)
        for n in sizes
    ]
    report.table("Threads on large graphs, one pass, k = 5", header, (row for row, _ in large))
    report.at_least("the least speed-up", min(gain for _, gain in large), 1.4)
    small = [compare(database, g.label, database.graph(g.file), 9) for g in ALL_GRAPHS]
    report.table("Threads on small graphs, one pass, k = 5", header, (row for row, _ in small))
    report.at_least("the mean speed-up", statistics.geometric_mean(gain for _, gain in small), 1)
