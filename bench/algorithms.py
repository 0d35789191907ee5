"""Runs one vertex cover algorithm under the time cap."""

import json
import statistics
import time
from dataclasses import dataclass

import time_cap
from database import Database
from datasets import Graph

MOST_RUNS = 5


@dataclass(frozen=True)
class Run:
    size: int
    solve_ms: float


def measure(
    database: Database,
    graph: Graph,
    algorithm: str,
    *,
    k: int = 5,
    order: str = "degree",
    min_length: int = 3,
    repeat_seconds: float = 0.3,
) -> Run | None:
    """At effort 0. Repeats for `repeat_seconds` and takes the median. None is a time-out."""
    sql = "SELECT * FROM hccc_summary(%s, %s, %s, min_length => %s, options => %s)"
    options = json.dumps({"order": order, "effort": 0})
    arguments = (database.graph(graph.file), k, algorithm, min_length, options)
    stop = time.perf_counter() + repeat_seconds
    times: list[float] = []
    while True:
        row = time_cap.in_server(database, lambda: database.row(sql, *arguments))
        if row is None:
            return None
        times.append(row["solve_ms"])
        if len(times) == MOST_RUNS or time.perf_counter() >= stop:
            return Run(row["cover_size"], statistics.median(times))


def size_cell(run: Run | None) -> object:
    return run.size if run else time_cap.TIMED_OUT


def time_cell(run: Run | None) -> object:
    return run.solve_ms if run else time_cap.TIMED_OUT
