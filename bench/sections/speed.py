"""The whole SQL call against count(*): one pass and the default, a first call, and text and uuid ids."""

from statistics import geometric_mean, median

import report
from database import Database
from datasets import ALL_GRAPHS

ONE_PASS = """SELECT hccc_cover('{}', 5, options => '{{"effort": 0}}')"""
# The default covers of version 1.1.0.
RELEASED_SIZES = {
    "WKV": 435,
    "ASC": 594,
    "GNU": 177,
    "EU": 592,
    "SAD": 5742,
    "WND": 23343,
    "CNR": 31524,
    "TWI": 22938,
    "IBM": 3700,
}


def main_job(database: Database) -> None:
    rows: list[list[object]] = []
    one_pass, default, excess, growth = [], [], [], []
    for graph in ALL_GRAPHS:
        table = database.graph(graph.file)
        count_ms, pass_ms = database.against_count(table, ONE_PASS.format(table))
        pass_size = database.cursor.rowcount
        one_pass.append(pass_ms / count_ms)
        again_ms, call_ms = database.against_count(table, f"SELECT hccc_cover('{table}', 5)", 5)
        size = database.cursor.rowcount
        default.append(call_ms / again_ms)
        excess.append(pass_size - graph.degree_order)
        growth.append(100 * (size / RELEASED_SIZES[graph.label] - 1))
        rows.append([graph.label, count_ms, pass_size, pass_ms, one_pass[-1], size, call_ms, default[-1]])
    header = ["Graph", "`count(*)` ms", "One pass", "ms", "Scans", "Default", "ms", "Scans"]
    report.table("The main job, k = 5, bigint ids", header, rows)
    report.at_most("the mean of one pass, in scans,", geometric_mean(one_pass), 2.5)
    report.at_most("the mean of the default call, in scans,", geometric_mean(default), 5)
    report.at_most("the slowest default call, in scans,", max(default), 10)
    report.at_most("the most that one pass is larger than in 1.1.0", max(excess), 0)
    report.at_most("the most that a default cover is larger than in 1.1.0, in percent,", max(growth), 0.2)


def first_call(database: Database) -> None:
    """A connection's first statement fills the server's caches, and its first call loads the library."""
    table = database.graph(ALL_GRAPHS[0].file)
    rows: list[list[object]] = []
    for label, sql in (("`count(*)`", f"SELECT count(*) FROM {table}"), ("One pass", ONE_PASS.format(table))):
        runs = [[fresh.milliseconds(sql) for _ in range(3)] for fresh in (Database() for _ in range(15))]
        rows.append([label, *(median(times) for times in zip(*runs))])
    report.table(f"A new connection, on {ALL_GRAPHS[0].label}", ["Call", "First ms", "Second", "Third"], rows)


def text_and_uuid(database: Database) -> None:
    for id_type in ("text", "uuid"):
        tables = (database.graph(graph.file, id_type) for graph in ALL_GRAPHS)
        times = [database.against_count(table, ONE_PASS.format(table), 3) for table in tables]
        mean = geometric_mean(call_ms / count_ms for count_ms, call_ms in times)
        report.at_most(f"the mean of one pass with {id_type} ids, in scans,", mean, 8)


def run(database: Database) -> None:
    main_job(database)
    first_call(database)
    text_and_uuid(database)
