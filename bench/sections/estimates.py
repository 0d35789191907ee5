"""The estimated counts of hccc_explain, against the cycles that hccc_cycles lists."""

import json

import report
import rmat
from database import Database
from shapes import shape

SAMPLE = 30
# Listing more would take too long.
MOST_CYCLES = 3_000_000


def errors(database: Database, table: str, k: int, rule: dict[str, object]) -> list[float]:
    """For a sample of the estimates, the factor between each one and the truth, ascending."""
    database.execute(
        f"""SELECT vertex, cycles FROM hccc_explain(%s, %s, options => %s)
            WHERE NOT cycles_exact AND cycles <= {MOST_CYCLES} ORDER BY md5(vertex) LIMIT {SAMPLE}""",
        table,
        k,
        json.dumps(rule),
    )
    factors = []
    for vertex, estimate in database.cursor.fetchall():
        options = json.dumps(rule | {"through": [vertex], "hops": False})
        truth = database.value("SELECT count(*) FROM hccc_cycles(%s, %s, options => %s)", table, k, options)
        factors.append(max(estimate / truth, truth / estimate))
    return sorted(factors)


def run(database: Database) -> None:
    cases: list[tuple[str, str, int, dict[str, object]]] = [
        ("R-MAT, 4 million rows", rmat.stored_table(database, 4_000_000), 5, {}),
        ("`towns`, 3 million rows", shape(database, "towns", 3_000_000), 5, {}),
        ("`skewed`, k = 6", shape(database, "skewed"), 6, {}),
        ("`skewed`, `time`", shape(database, "skewed"), 5, {"time": "at"}),
    ]
    results = {label: errors(database, table, k, rule) for label, table, k, rule in cases}
    rows: list[list[object]] = [
        [label, len(factors), factors[len(factors) // 2], factors[len(factors) * 9 // 10 - 1], factors[-1]]
        for label, factors in results.items()
    ]
    header = ["Table", "Sample", "Median factor", "90th percentile", "Largest"]
    report.table("Estimated counts", header, rows)
    for label, factors in results.items():
        close = sum(factor <= 1.5 for factor in factors) / len(factors)
        report.at_least(f"{label}: the percentage within a factor of 1.5", close * 100, 90)
