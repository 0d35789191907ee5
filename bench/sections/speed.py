"""The whole SQL call at effort 0, against count(*), for bigint, text and uuid ids."""

from statistics import geometric_mean

import report
from database import Database
from datasets import ALL_GRAPHS

LIMITS = {"bigint": 4, "text": 8, "uuid": 8}


def run(database: Database) -> None:
    rows: list[list[object]] = []
    ratios: dict[str, list[float]] = {id_type: [] for id_type in LIMITS}
    worst_size = 0.0
    for graph in ALL_GRAPHS:
        row: list[object] = [graph.label]
        for id_type in LIMITS:
            table = database.graph(graph.file, id_type)
            call = f"""SELECT hccc_cover('{table}', 5, options => '{{"effort": 0}}')"""
            count_ms, call_ms = database.against_count(table, call)
            size = database.cursor.rowcount
            if id_type == "bigint":
                row += [database.value(f"SELECT count(*) FROM {table}"), size, count_ms, call_ms]
                worst_size = max(worst_size, size / graph.degree_order)
            ratios[id_type].append(call_ms / count_ms)
            row.append(call_ms / count_ms)
        rows.append(row)
    header = ["Graph", "Rows", "Cover", "`count(*)` ms", "Call ms", *(f"Ratio, {t}" for t in LIMITS)]
    report.table("One pass, k = 5", header, rows)
    for id_type, limit in LIMITS.items():
        report.at_most(f"the mean ratio with {id_type} ids", geometric_mean(ratios[id_type]), limit)
    report.at_most("the largest cover over its reference size", worst_size, 1.01)
