"""The calls of `cliffs`, and a few more, on ten times the rows, which should take about ten times as long."""

from collections.abc import Iterator

import report
from database import Database
from sections.cliffs import AMOUNT, CASES, TIME, Case, timed
from shapes import ROWS, shape

# Their table is too small for a scan to measure them by, so they have no target in scans.
REPEATED_PAIRS = (
    Case("`amount`, vertices", "dozen", 0, 5, AMOUNT, "hccc_vertices"),
    Case("`amount`, profile", "dozen", 0, 5, AMOUNT, "hccc_profile"),
    Case("`time`, `amount`, profile", "dozen", 0, 5, TIME | AMOUNT, "hccc_profile"),
)


def run(database: Database) -> None:
    cases = CASES + REPEATED_PAIRS
    steps: list[float] = []

    def measure() -> Iterator[list[object]]:
        for at, case in enumerate(cases):
            small, large = (
                timed(database, case.statement(shape(database, case.shape, rows)))[0]
                for rows in (ROWS, 10 * ROWS)
            )
            # Together they would push each other out of memory.
            if all(later.shape != case.shape for later in cases[at + 1 :]):
                database.execute(f"DROP TABLE {shape(database, case.shape, 10 * ROWS)}")
            steps.append(large / small)
            yield [case.label, f"`{case.shape}`", small, large, large / small]

    header = ["Call", "Table", "ms", "Ten times the rows, ms", "Step"]
    report.table("Ten times the rows", header, measure())
    report.at_most("the largest step", max(steps), 20)
    report.at_most("the largest step on repeated pairs", max(steps[len(CASES) :]), 15)
