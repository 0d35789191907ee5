"""R-MAT graphs up to 1.47 billion rows: time, memory and cancel. Run by make bench-scale."""

import os
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

import report
import rmat
from backend import Backend
from database import Database

BY_DEFAULT = False
ONE_PASS = """5, options => '{"effort": 0}'"""


@dataclass
class Run:
    rows: int
    vertices: int
    edges: int
    cover: int
    verified: bool
    count_s: float
    call_s: float
    peak_bytes: int
    growth_bytes: int
    deaf_ms: float
    cancel_ms: float


def note(text: str) -> None:
    """The largest graph takes long enough to want news on the way."""
    print(text, file=sys.stderr, flush=True)


def cancel_when_large(table: str, size_bytes: int) -> float:
    """A cancel takes longest when there is most memory to give back."""
    backend = Backend()
    running = backend.start(f"SELECT count(*) FROM hccc_cover('{table}', {ONE_PASS})")
    while backend.growth_bytes() < size_bytes and not running.done():
        time.sleep(0.002)
    start = time.perf_counter()
    backend.connection.cancel()
    if running.exception() is None:
        raise RuntimeError("the call ended before it was cancelled")
    return (time.perf_counter() - start) * 1000


def measure(database: Database, rows: int) -> Run:
    table = rmat.foreign_table(database, rows)
    count_ms = database.milliseconds(f"SELECT count(*) FROM {table}")
    watched = Backend()
    start = time.perf_counter()
    running = watched.start(
        f"""CREATE TABLE {table}_cover AS
            SELECT * FROM hccc_cover('{table}', {ONE_PASS}, id_type => NULL::bigint); SELECT 1"""
    )
    deaf_ms = watched.longest_deaf_ms(running, database)
    running.result()
    call_ms = (time.perf_counter() - start) * 1000
    growth = watched.growth_bytes()
    note(f"{rows:,} rows: count(*) took {count_ms / 1000:.1f} s, the call {call_ms / 1000:.1f} s")
    note(f"growth {growth:,} bytes, longest wait {deaf_ms:.0f} ms")
    summary = Backend().row(f"SELECT * FROM hccc_summary('{table}', {ONE_PASS})")
    note(str(summary))
    verdict = Backend().row(f"SELECT * FROM hccc_verify(ARRAY(TABLE {table}_cover), '{table}', 5)")
    note(str(verdict))
    return Run(
        rows=rows,
        vertices=summary["vertices"],
        edges=summary["edges"],
        cover=database.value(f"SELECT count(*) FROM {table}_cover"),
        verified=verdict["valid"] and verdict["minimal"],
        count_s=count_ms / 1000,
        call_s=call_ms / 1000,
        peak_bytes=summary["peak_bytes"],
        growth_bytes=growth,
        deaf_ms=deaf_ms,
        cancel_ms=cancel_when_large(table, growth * 9 // 10),
    )


def table_rows(runs: list[Run]) -> Iterator[list[object]]:
    for before, run in zip([None, *runs], runs):
        yield [
            run.rows,
            run.edges,
            run.vertices,
            run.cover,
            run.count_s,
            run.call_s,
            run.call_s / run.count_s,
            run.peak_bytes / 2**20,
            run.growth_bytes / 2**20,
            run.peak_bytes / run.edges,
            before and run.call_s / before.call_s,
            before and run.peak_bytes / before.peak_bytes,
            run.deaf_ms,
            run.cancel_ms,
        ]


def run(database: Database) -> None:
    sizes = os.environ.get("HCCC_ROWS", "15e6 150e6 1.47e9").split()
    runs = [measure(database, int(float(size))) for size in sizes]
    header = """Rows, Distinct edges, Vertices, Cover, `count(*)` s, Call s, Ratio, `peak_bytes` MB,
        Process growth MB, Bytes an edge, Time step, Memory step, Longest wait ms, Cancel ms"""
    titles = [title.strip() for title in header.split(",")]
    report.table("Synthetic R-MAT graphs, one pass, k = 5", titles, table_rows(runs))
    for one in runs:
        at = f"at {one.rows:,} rows"
        report.target(f"{at} the cover is valid and minimal", one.verified)
        report.at_most(f"{at} the call over count(*)", one.call_s / one.count_s, 10)
        allowed = 12 * one.edges + 64 * one.vertices
        report.at_most(f"{at} memory over its allowance", max(one.peak_bytes, one.growth_bytes) / allowed, 1)
        error = abs(one.peak_bytes / one.growth_bytes - 1)
        report.at_most(f"{at} the error of peak_bytes in percent", error * 100, 10)
        report.at_most(f"{at} the slowest cancel in ms", one.deaf_ms + one.cancel_ms, 200)
