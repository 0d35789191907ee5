"""What users do today: list cycles with a recursive CTE or NetworkX, then cover them greedily."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import baselines
import report
import time_cap
from database import Database
from datasets import PAPER_GRAPHS, Graph

LIMITS = (3, 4, 5)


@dataclass(frozen=True)
class Listed:
    cycles: int
    cover_size: int
    milliseconds: float


def list_and_cover(list_cycles: Callable[[], list[list[int]] | None]) -> Listed | None:
    """The time cap applies to each of the two steps."""
    start = time.perf_counter()
    if (cycles := list_cycles()) is None:
        return None
    listed = cycles
    if (cover := time_cap.in_python(lambda: baselines.greedy_cover(listed))) is None:
        return None
    return Listed(len(cycles), len(cover), (time.perf_counter() - start) * 1000)


def with_cte(database: Database, table: str, k: int) -> Listed | None:
    def fetch() -> list[list[int]]:
        database.execute(baselines.cycles_query(table, k))
        return [path for (path,) in database.cursor]

    return list_and_cover(lambda: time_cap.in_server(database, fetch))


def with_networkx(database: Database, table: str, k: int) -> Listed | None:
    def fetch() -> list[list[int]] | None:
        database.execute(f"SELECT src, dst FROM {table}")
        edges = database.cursor.fetchall()
        return time_cap.in_python(lambda: list(baselines.networkx_cycles(edges, k)))

    return list_and_cover(fetch)


def rows(database: Database, graph: Graph) -> Iterator[list[object]]:
    table = database.graph(graph.file)
    indexed = baselines.indexed_edges(database, table)
    methods = [with_cte, with_networkx] if baselines.NETWORKX_VERSION else [with_cte]
    results = [
        time_cap.by_hop_limit(LIMITS, lambda k: method(database, indexed, k)) for method in methods
    ]
    for k in LIMITS:
        finished = [listed for result in results if (listed := result.get(k))]
        if len({listed.cycles for listed in finished}) > 1:
            report.target(f"both baselines list the same cycles of {graph.label} at k = {k}", False)
        row: list[object] = [graph.label, k]
        row += [finished[0].cycles, finished[0].cover_size] if finished else [None, None]
        for result in results:
            unfinished = time_cap.TIMED_OUT if k in result else "skipped"
            row.append(listed.milliseconds if (listed := result.get(k)) else unfinished)
        ms = database.milliseconds("SELECT hccc_cover(%s, %s)", table, k)
        yield [*row, database.cursor.rowcount, ms]


def run(database: Database) -> None:
    header = ["Graph", "k", "Cycles", "Greedy cover", "Recursive CTE ms"]
    if baselines.NETWORKX_VERSION:
        header.append(f"NetworkX {baselines.NETWORKX_VERSION} ms")
    database.execute("SET work_mem = '256MB'; SET jit = off")
    try:
        report.table(
            "Listing cycles for a greedy cover, against `hccc_cover` with its defaults",
            [*header, "`hccc_cover`", "`hccc_cover` ms"],
            (row for graph in PAPER_GRAPHS for row in rows(database, graph)),
        )
    finally:
        database.execute("RESET work_mem; RESET jit")
    if not baselines.NETWORKX_VERSION:
        print("NetworkX is left out, because python3-networkx is not installed.")
