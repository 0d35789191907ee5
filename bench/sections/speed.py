"""The whole SQL call against count(*): one pass and the default, and text and uuid ids."""

from statistics import geometric_mean

import report
from database import Database
from datasets import ALL_GRAPHS

ONE_PASS = """SELECT hccc_cover('{}', 5, options => '{{"effort": 0}}')"""
# The default covers of version 1.0.0.
RELEASED_SIZES = {"WKV": 435, "ASC": 594, "GNU": 177, "EU": 593, "SAD": 5755, "WND": 23348, "CNR": 31557}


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


def run(database: Database) -> None:
    main_job(database)
    text_and_uuid(database)
