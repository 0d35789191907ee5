"""Cover sizes and bounds against the best published, by default and with a time limit."""

from collections.abc import Iterator

import report
from database import Database
from datasets import ALL_GRAPHS, PAPER_GRAPHS

OPTIONS = """options => '{"time_limit": "10 seconds"}'"""
FILES = {graph.label: graph.file for graph in ALL_GRAPHS}
# The winners of the PACE 2025 hitting set and PACE 2022 feedback vertex set heuristic tracks, given
# 10 s, and the optima of instances from the PACE 2022 exact track.
ROOT = {"WKV": 361, "SAD": 4128}
DIVERSES = {"WKV": 502, "ASC": 3683, "SAD": 22988}
PACE_OPTIMA = {7: 276, 9: 450, 13: 547, 17: 364, 23: 452, 25: 273, 33: 277, 43: 521, 59: 214, 67: 513}


def default_call(database: Database) -> None:
    rows: list[list[object]] = []
    margins = []
    for graph in PAPER_GRAPHS:
        table = database.graph(graph.file)
        size = database.value(f"SELECT count(*) FROM hccc_cover('{table}', 5)")
        bound = int(database.value(f"SELECT lower_bound FROM hccc_summary('{table}', 5)"))
        margins.append((graph.paper_bur_plus or 0) - size)
        rows.append([graph.label, graph.paper_bur_plus, size, bound])
    header = ["Graph", "Paper's best", "Cover", "Bound"]
    report.table("The default call, k = 5", header, rows)
    report.at_least("the smallest lead over the paper's best", min(margins), 1)


def ten_seconds(database: Database) -> None:
    rows: list[list[object]] = []
    excesses, shares, times = [], [], []
    for graph in ALL_GRAPHS:
        found = database.row(f"SELECT * FROM hccc_summary('{database.graph(graph.file)}', 5, {OPTIONS})")
        size, bound = found["cover_size"], int(found["lower_bound"])
        times.append((found["load_ms"] + found["solve_ms"] + found["bound_ms"]) / 1000)
        excesses.append(size - graph.best_known)
        if graph.lower_bound:
            shares.append(100 * bound / graph.lower_bound)
        rows.append([graph.label, graph.best_known, size, graph.lower_bound, bound, found["optimal"], times[-1]])
    header = ["Graph", "Best known", "Cover", "Known bound", "Bound", "Optimal", "Seconds"]
    report.table("`hccc_summary` with a time limit of 10 s, k = 5", header, rows)
    report.at_most("the largest excess over the best known", max(excesses), 0)
    report.at_least("the weakest bound, in percent of the known one,", min(shares), 95)
    report.at_most("the longest call with a 10 s limit, in seconds,", max(times), 10.5)


def rivals() -> Iterator[tuple[str, str, str, str, int]]:
    """Label, file, cycle arguments, rival and the rival's size."""
    unbounded = "k => NULL, min_length => 2"
    for label, size in ROOT.items():
        yield label, FILES[label], "k => 3", "Root", size
    for label, size in DIVERSES.items():
        yield label, FILES[label], unbounded, "DiVerSeS", size
    for number, size in PACE_OPTIMA.items():
        yield f"e_{number:03}", f"pace/e_{number:03}", unbounded, "optimum", size


def other_rules(database: Database) -> None:
    rows: list[list[object]] = []
    excesses, verdicts = [], []
    for label, file, rule, rival, rival_size in rivals():
        arguments = f"'{database.graph(file)}', {rule}"
        seconds = database.milliseconds(f"SELECT hccc_cover({arguments}, {OPTIONS})") / 1000
        cover = [vertex for (vertex,) in database.cursor.fetchall()]
        verdicts.append(database.value(f"SELECT minimal FROM hccc_verify(%s::text[], {arguments})", cover))
        excesses.append(len(cover) - rival_size)
        rows.append([label, f"`{rule}`", rival, rival_size, len(cover), seconds])
    header = ["Graph", "Cycles", "Reference", "Its size", "Cover", "Seconds"]
    report.table("`hccc_cover` with a time limit of 10 s, against PACE solvers", header, rows)
    report.at_most("the largest excess over a PACE solver", max(excesses), 0)
    report.target("each of these covers is valid and minimal", all(verdicts))


def exact(database: Database) -> None:
    rows: list[list[object]] = []
    proven = []
    for graph in (g for g in ALL_GRAPHS if g.lower_bound == g.best_known):
        table = database.graph(graph.file)
        found = database.row(f"SELECT * FROM hccc_summary('{table}', 5, 'exact', {OPTIONS})")
        proven.append(found["optimal"] and found["cover_size"] == graph.best_known)
        total_ms = found["load_ms"] + found["solve_ms"] + found["bound_ms"]
        rows.append([graph.label, found["cover_size"], found["optimal"], total_ms])
    report.table("`exact`, k = 5", ["Graph", "Cover", "Optimal", "Call ms"], rows)
    report.target("`exact` proves both known optima within 10 s", all(proven))


def run(database: Database) -> None:
    default_call(database)
    exact(database)
    ten_seconds(database)
    other_rules(database)
