"""The calls of `cliffs` on ten times the rows, which should take about ten times as long."""

from collections.abc import Iterator

import report
from database import Database
from sections.cliffs import CASES, timed
from shapes import ROWS, shape


def run(database: Database) -> None:
    steps: list[float] = []

    def measure() -> Iterator[list[object]]:
        for at, case in enumerate(CASES):
            small, large = (
                timed(database, case.statement(shape(database, case.shape, rows)))[0]
                for rows in (ROWS, 10 * ROWS)
            )
            # Together they would push each other out of memory.
            if all(later.shape != case.shape for later in CASES[at + 1 :]):
                database.execute(f"DROP TABLE {shape(database, case.shape, 10 * ROWS)}")
            steps.append(large / small)
            yield [case.label, f"`{case.shape}`", small, large, large / small]

    header = ["Call", "Table", "ms", "Ten times the rows, ms", "Step"]
    report.table("Ten times the rows", header, measure())
    report.at_most("the largest step", max(steps), 20)
