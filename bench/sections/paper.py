"""The tables of Peng et al. at k = 5, what `auto` gains over them, and edge covers."""

from collections.abc import Iterator
from statistics import geometric_mean

import report
import time_cap
from algorithms import Run, measure, size_cell, time_cell
from database import Database
from datasets import PAPER_GRAPHS, Graph

ALGORITHMS = ("darc-dv", "bur", "bur+", "tdb", "tdb+", "tdb++", "auto")
TOP_DOWN = ("tdb", "tdb+", "tdb++")
ORDERS = ("degree", "id")
PAPER_WITH_2_CYCLES = {"WKV": 714, "ASC": 5285, "GNU": 222, "EU": 1270, "SAD": 27461, "WND": 51466}

# By graph, order and algorithm.
Runs = dict[tuple[Graph, str, str], Run | None]


def size_table(runs: Runs, order: str) -> None:
    rows = []
    for graph in PAPER_GRAPHS:
        size = {name: size_cell(runs[graph, order, name]) for name in ALGORITHMS}
        rows.append(
            [graph.label, size["darc-dv"], graph.paper_darc_dv, size["bur"], size["bur+"]]
            + [graph.paper_bur_plus, size["tdb++"], graph.paper_tdb, size["auto"]]
        )
    header = ["Graph", "`darc-dv`", "Paper's DARC-DV", "`bur`", "`bur+`", "Paper's BUR+"]
    header += ["`tdb++`", "Paper's TDB++", "`auto`, effort 0"]
    report.table(f"Cover size, k = 5, {order} order", header, rows)


def time_table(runs: Runs, order: str) -> None:
    report.table(
        f"`solve_ms`, k = 5, {order} order",
        ["Graph", *(f"`{name}`" for name in ALGORITHMS[:-1]), "`auto`, effort 0"],
        ([g.label, *(time_cell(runs[g, order, name]) for name in ALGORITHMS)] for g in PAPER_GRAPHS),
    )


def gain_of_auto(runs: Runs) -> None:
    def ratio(graph: Graph, order: str) -> float | None:
        slow, fast = runs[graph, order, "tdb++"], runs[graph, "degree", "auto"]
        return slow.solve_ms / fast.solve_ms if slow and fast else None

    def mean(order: str) -> float | None:
        known = [value for graph in PAPER_GRAPHS if (value := ratio(graph, order))]
        return geometric_mean(known) if len(known) == len(PAPER_GRAPHS) else None

    rows = [(graph.label, ratio(graph, "id"), ratio(graph, "degree")) for graph in PAPER_GRAPHS]
    rows.append(("Geometric mean", mean("id"), mean("degree")))
    report.table(
        "`solve_ms` of `tdb++` over that of `auto` at effort 0",
        ["Graph", "`tdb++` in id order", "`tdb++` in degree order"],
        ([value or time_cap.TIMED_OUT for value in row] for row in rows),
    )
    finished = [(g, run) for g in PAPER_GRAPHS for name in TOP_DOWN if (run := runs[g, "id", name])]
    report.target(
        f"the {len(finished)} top-down runs in id order that finish have the reference sizes",
        all(run.size == graph.id_order for graph, run in finished),
    )


def two_cycle_rows(database: Database, runs: Runs) -> Iterator[list[object]]:
    for graph in PAPER_GRAPHS:
        without = runs[graph, "degree", "tdb++"]
        counted = measure(database, graph, "tdb++", min_length=2, repeat_seconds=0)
        ratio = counted.size / without.size if counted and without else None
        paper = PAPER_WITH_2_CYCLES[graph.label]
        paper_ratio = paper / graph.paper_tdb if graph.paper_tdb else None
        yield [graph.label, size_cell(without), size_cell(counted), ratio, paper, paper_ratio]


def edge_covers(database: Database) -> None:
    def cover(graph: Graph, algorithm: str) -> tuple[int, float] | None:
        sql = "SELECT count(*) FROM hccc_edge_cover(%s, 5, %s, id_type => NULL::bigint)"
        table = database.graph(graph.file)

        def call() -> tuple[int, float]:
            ms = database.milliseconds(sql, table, algorithm)
            return database.cursor.fetchone()[0], ms

        return time_cap.in_server(database, call)

    results = [(graph, cover(graph, "darc"), cover(graph, "auto")) for graph in PAPER_GRAPHS]
    timed_out = (time_cap.TIMED_OUT,) * 2
    report.table(
        "Edge covers, k = 5",
        ["Graph", "`darc` edges", "`darc` call ms", "`auto` edges", "`auto` call ms"],
        ([graph.label, *(darc or timed_out), *(auto or timed_out)] for graph, darc, auto in results),
    )
    report.target(
        "the edge cover of auto is no larger than that of darc, wherever darc finishes",
        all(auto and auto[0] <= darc[0] for _, darc, auto in results if darc),
    )


def run(database: Database) -> None:
    runs: Runs = {
        (graph, order, name): measure(database, graph, name, order=order, repeat_seconds=1)
        for graph in PAPER_GRAPHS
        for order in ORDERS
        for name in ALGORITHMS
    }
    for order in ORDERS:
        size_table(runs, order)
        time_table(runs, order)
    gain_of_auto(runs)
    report.table(
        "`tdb++` with 2-cycles, k = 5, degree order",
        ["Graph", "Without", "With", "Ratio", "Paper, with", "Paper's ratio"],
        two_cycle_rows(database, runs),
    )
    edge_covers(database)
